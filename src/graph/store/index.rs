//! Triples in three sort orders, so that the matches of any pattern are one slice.

use std::ops::AddAssign;

use rustc_hash::FxHashMap;

use super::terms::Terms;
use super::{Entry, Key};

/// A term's place in one index.
pub type Id = u32;

const SUBJECT: usize = 0;
const PREDICATE: usize = 1;
const OBJECT: usize = 2;

#[derive(Debug, Default)]
pub struct Index {
    terms: Terms,
    by_subject: Sorted,
    by_predicate: Sorted,
    by_object: Sorted,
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
        let entries = terms.entries();
        inferred_types.sort_unstable();
        inferred_types.dedup();
        inferred_types.shrink_to_fit();
        triples.sort_unstable_by_key(|&[s, p, o]| (u128::from(s) << 64) | (u128::from(p) << 32) | u128::from(o));
        triples.dedup();
        // Each stable sort keeps the order before it for its ties: SPO, then OSP, then POS.
        let by_subject = Sorted::by(SUBJECT, &triples, entries.len());
        drop(triples);
        let by_object = Sorted::by(OBJECT, &by_subject.triples, entries.len());
        let by_predicate = Sorted::by(PREDICATE, &by_object.triples, entries.len());
        let mut distinct = FxHashMap::<Id, [u32; 2]>::default();
        for (side, (sorted, position)) in [(&by_subject, SUBJECT), (&by_predicate, OBJECT)].into_iter().enumerate() {
            for run in sorted.triples.chunk_by(|a, b| a[PREDICATE] == b[PREDICATE] && a[position] == b[position]) {
                distinct.entry(run[0][PREDICATE]).or_default()[side] += 1;
            }
        }
        Self { terms, by_subject, by_predicate, by_object, distinct, inferred_types }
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
    pub fn matches(&self, [subject, predicate, object]: [Option<Key>; 3]) -> &[[Id; 3]] {
        let find = |key: Option<Key>| key.map_or(Some(None), |key| self.id(key).map(Some));
        // The predicate goes first: most layers lack it, and its slot of the table is in the cache.
        let Some(predicate) = find(predicate) else { return &[] };
        let Some(object) = find(object) else { return &[] };
        let Some(subject) = find(subject) else { return &[] };
        self.matches_ids([subject, predicate, object])
    }

    pub fn matches_ids(&self, pattern: [Option<Id>; 3]) -> &[[Id; 3]] {
        match pattern {
            [None, None, None] => &self.by_subject.triples,
            [Some(subject), None, None] => self.by_subject.starting(subject),
            [Some(subject), Some(predicate), object] => {
                narrow(narrow(self.by_subject.starting(subject), PREDICATE, Some(predicate)), OBJECT, object)
            }
            [None, Some(predicate), object] => narrow(self.by_predicate.starting(predicate), OBJECT, object),
            [subject, None, Some(object)] => narrow(self.by_object.starting(object), SUBJECT, subject),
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

#[derive(Debug, Default)]
struct Sorted {
    triples: Vec<[Id; 3]>,
    /// Where the triples of each term begin, and then their end.
    starts: Vec<u32>,
}

impl Sorted {
    /// A counting sort, which is stable.
    fn by(position: usize, unsorted: &[[Id; 3]], terms: usize) -> Self {
        let mut starts = vec![0; terms + 1];
        for triple in unsorted {
            starts[triple[position] as usize] += 1;
        }
        for term in 1..=terms {
            starts[term] += starts[term - 1];
        }
        let mut triples = vec![[0; 3]; unsorted.len()];
        for triple in unsorted.iter().rev() {
            let start = &mut starts[triple[position] as usize];
            *start -= 1;
            triples[*start as usize] = *triple;
        }
        Self { triples, starts }
    }

    fn starting(&self, id: Id) -> &[[Id; 3]] {
        &self.triples[self.starts[id as usize] as usize..self.starts[id as usize + 1] as usize]
    }
}

fn narrow(triples: &[[Id; 3]], position: usize, id: Option<Id>) -> &[[Id; 3]] {
    let Some(id) = id else { return triples };
    let rest = &triples[triples.partition_point(|triple| triple[position] < id)..];
    &rest[..rest.partition_point(|triple| triple[position] == id)]
}
