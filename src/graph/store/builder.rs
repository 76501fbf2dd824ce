//! Collects the triples of an index.

use oxigraph::model::{Literal, LiteralRef, NamedNode, NamedNodeRef, Term, TermRef};
use roomtwin_core::brick::Class;
use rustc_hash::FxHashMap;

use super::node::canonical;
use super::{Entry, Id, Index, Key, Owner};
use crate::vocab::{INVERSES, brick, in_namespace, rdf};

#[derive(Default)]
pub struct Builder {
    entries: Vec<Entry>,
    ids: FxHashMap<Key, Id>,
    triples: Vec<[Id; 3]>,
    lineages: FxHashMap<&'static str, Vec<Id>>,
}

impl Builder {
    /// A literal must be in its canonical form; [`Self::foreign`] takes any.
    pub fn id<'a>(&mut self, term: impl Into<TermRef<'a>>) -> Id {
        let term = term.into();
        self.intern(Key::of(term), None, || term.into_owned())
    }

    pub fn foreign(&mut self, term: Term) -> Id {
        let term = canonical(term);
        self.intern(Key::of(&term), None, || term)
    }

    /// An IRI that we made for one building.
    pub fn own(&mut self, iri: NamedNode, owner: Owner) -> Id {
        self.intern(Key::of(&iri), Some(owner), || iri.into())
    }

    /// A term of another index.
    pub fn copy(&mut self, entry: &Entry) -> Id {
        self.intern(entry.key, entry.owner, || entry.term.clone())
    }

    pub fn key(&self, id: Id) -> Key {
        self.entries[id as usize].key
    }

    pub fn push(&mut self, triple: [Id; 3]) {
        self.triples.push(triple);
    }

    pub fn link(&mut self, subject: Id, predicate: NamedNodeRef<'_>, object: Id) {
        let predicate = self.id(predicate);
        self.push([subject, predicate, object]);
    }

    /// Adds a Brick relation together with its inverse.
    pub fn link_both_ways(&mut self, subject: Id, predicate: NamedNodeRef<'_>, object: Id) {
        self.link(subject, predicate, object);
        for [forward, backward] in INVERSES {
            if predicate == forward {
                self.link(object, backward, subject);
            } else if predicate == backward {
                self.link(object, forward, subject);
            }
        }
    }

    pub fn add<'a>(&mut self, subject: Id, predicate: NamedNodeRef<'_>, object: impl Into<TermRef<'a>>) {
        let object = self.id(object);
        self.link(subject, predicate, object);
    }

    pub fn text<'a>(&mut self, subject: Id, predicate: NamedNodeRef<'_>, text: impl Into<Option<&'a str>>) {
        if let Some(text) = text.into().filter(|text| !text.is_empty()) {
            self.add(subject, predicate, LiteralRef::new_simple_literal(text));
        }
    }

    /// Adds a length, area or volume without the digits that are only rounding noise.
    pub fn measure(&mut self, subject: Id, predicate: NamedNodeRef<'_>, measure: impl Into<Option<f64>>) {
        if let Some(measure) = measure.into() {
            self.add(subject, predicate, &Literal::from(tidy(measure)));
        }
    }

    pub fn types(&mut self, subject: Id, classes: &[NamedNodeRef<'_>]) {
        classes.iter().for_each(|&class| self.add(subject, rdf::TYPE, class));
    }

    /// Adds a Brick class and all its superclasses.
    pub fn brick_type(&mut self, subject: Id, class: impl Into<Option<&'static Class>>) {
        let Some(class) = class.into() else { return };
        if !self.lineages.contains_key(class.name) {
            let lineage =
                class.lineage().iter().map(|above| self.id(&in_namespace(brick::NAMESPACE, above.name))).collect();
            self.lineages.insert(class.name, lineage);
        }
        let predicate = self.id(rdf::TYPE);
        self.triples.extend(self.lineages[class.name].iter().map(|&above| [subject, predicate, above]));
    }

    pub fn finish(self) -> Index {
        Index::new(self.entries, self.ids, self.triples)
    }

    /// Leaves out what another index holds, so that the two can be read as one set.
    pub fn finish_beside(mut self, other: &Index) -> Index {
        let there: Vec<Option<Id>> = self.entries.iter().map(|entry| other.id(entry.key)).collect();
        self.triples.retain(|triple| {
            let pattern = triple.map(|id| there[id as usize]);
            pattern.contains(&None) || other.matches_ids(pattern).is_empty()
        });
        self.finish()
    }

    fn intern(&mut self, key: Key, owner: Option<Owner>, term: impl FnOnce() -> Term) -> Id {
        *self.ids.entry(key).or_insert_with(|| {
            self.entries.push(Entry { key, term: term(), owner });
            (self.entries.len() - 1) as Id
        })
    }
}

/// Rounds to a millionth, and turns -0 into 0.
pub fn tidy(measure: f64) -> f64 {
    (measure * 1e6).round() / 1e6 + 0.0
}
