//! Triples in three sort orders, so that the matches of any pattern lie together.

use std::ops::AddAssign;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::sorted::{OBJECT, PREDICATE, Run, SUBJECT, Sorted};
use super::terms::Terms;
use super::{Entry, Key};
use crate::memory::unmetered;

/// A term's place in one index.
pub type Id = u32;

#[derive(Debug, Default)]
pub struct Index {
    terms: Terms,
    by_subject: Sorted,
    by_predicate: Sorted,
    /// Only a pattern with an object and no predicate needs it, so it is made for the first of those.
    by_object: OnceLock<Sorted>,
    /// How many different subjects and objects each predicate has.
    distinct: FxHashMap<Id, [u32; 2]>,
    /// The subjects and objects of the `rdf:type` triples that only follow from others, sorted.
    inferred_types: Vec<[Id; 2]>,
}

/// How many triples match a pattern, and over how many subjects and objects its predicate spreads.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spread {
    pub triples: f64,
    pub subjects: f64,
    pub objects: f64,
}

impl AddAssign for Spread {
    fn add_assign(&mut self, other: Self) {
        self.triples += other.triples;
        self.subjects += other.subjects;
        self.objects += other.objects;
    }
}

impl Index {
    pub(super) fn new(mut terms: Terms, mut triples: Vec<[Id; 3]>, mut inferred_types: Vec<[Id; 2]>) -> Self {
        terms.shrink_to_fit();
        let count = terms.entries().len();
        inferred_types.sort_unstable();
        inferred_types.dedup();
        inferred_types.shrink_to_fit();
        triples.sort_unstable_by_key(|&[s, p, o]| (u128::from(s) << 64) | (u128::from(p) << 32) | u128::from(o));
        triples.dedup();
        // Each stable sort keeps the order before it for its ties: SPO, then OSP, then POS.
        let by_subject = Sorted::by(SUBJECT, triples.iter().copied(), count);
        drop(triples);
        let by_predicate = Sorted::by(PREDICATE, Sorted::by(OBJECT, by_subject.all(), count).all(), count);
        let mut distinct = FxHashMap::<Id, [u32; 2]>::default();
        by_subject.for_each_beginning(|_, predicate| distinct.entry(predicate).or_default()[0] += 1);
        by_predicate.for_each_beginning(|predicate, _| distinct.entry(predicate).or_default()[1] += 1);
        Self { terms, by_subject, by_predicate, by_object: OnceLock::new(), distinct, inferred_types }
    }

    pub fn is_inferred_type(&self, subject: Id, class: Id) -> bool {
        self.inferred_types.binary_search(&[subject, class]).is_ok()
    }

    pub fn entry(&self, id: Id) -> &Entry {
        &self.terms.entries()[id as usize]
    }

    pub fn id(&self, key: Key) -> Option<Id> {
        self.terms.id(key)
    }

    /// The triples with these terms. `None` matches any.
    pub fn matches(&self, [subject, predicate, object]: [Option<Key>; 3]) -> Run<'_> {
        let find = |key: Option<Key>| key.map_or(Some(None), |key| self.id(key).map(Some));
        // The predicate goes first: most layers lack it, and its slot of the table is in the cache.
        let Some(predicate) = find(predicate) else { return Run::default() };
        let Some(object) = find(object) else { return Run::default() };
        let Some(subject) = find(subject) else { return Run::default() };
        self.matches_ids([subject, predicate, object])
    }

    pub fn matches_ids(&self, pattern: [Option<Id>; 3]) -> Run<'_> {
        match pattern {
            [None, None, None] => self.by_subject.all(),
            [Some(subject), predicate @ Some(_), object] | [Some(subject), predicate, object @ None] => {
                self.by_subject.starting(subject, [predicate, object])
            }
            [None, Some(predicate), object] => self.by_predicate.starting(predicate, [object, None]),
            [subject, None, Some(object)] => {
                let sort = || unmetered(|| Sorted::by(OBJECT, self.by_subject.all(), self.terms.entries().len()));
                self.by_object.get_or_init(sort).starting(object, [subject, None])
            }
        }
    }

    pub fn spread(&self, pattern: [Option<Key>; 3]) -> Spread {
        let [subjects, objects] = match pattern[PREDICATE] {
            Some(predicate) => self.id(predicate).and_then(|id| self.distinct.get(&id).copied()).unwrap_or_default(),
            None => [self.terms.entries().len() as u32; 2],
        };
        Spread { triples: self.matches(pattern).len() as f64, subjects: subjects.into(), objects: objects.into() }
    }
}
