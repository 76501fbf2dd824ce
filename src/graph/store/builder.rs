//! Collects the triples of an index.

use oxigraph::model::{Literal, LiteralRef, NamedNode, NamedNodeRef, Term, TermRef};
use roomtwin_core::brick::Class;
use rustc_hash::{FxHashMap, FxHashSet};

use super::node::canonical;
use super::terms::Terms;
use super::{Entry, Id, Index, Key, Owner};
use crate::ontology::implied_classes;
use crate::vocab::{INVERSES, brick, in_namespace, rdf};

#[derive(Default)]
pub struct Builder {
    terms: Terms,
    triples: Vec<[Id; 3]>,
    /// For each class in use, the others that it implies.
    implied: FxHashMap<Id, Vec<Id>>,
    /// Subjects with their classes.
    inferred_types: Vec<[Id; 2]>,
    stated_types: FxHashSet<[Id; 2]>,
}

impl Builder {
    /// A literal must be in its canonical form; [`Self::foreign`] takes any.
    pub fn id<'a>(&mut self, term: impl Into<TermRef<'a>>) -> Id {
        let term = term.into();
        self.intern(term, None)
    }

    pub fn foreign(&mut self, term: Term) -> Id {
        self.intern(canonical(term).as_ref(), None)
    }

    /// An IRI that we made for one building.
    pub fn own(&mut self, iri: NamedNode, owner: Owner) -> Id {
        self.intern(iri.as_ref().into(), Some(owner))
    }

    /// A term of another index.
    pub fn copy(&mut self, entry: &Entry) -> Id {
        self.terms.intern(entry.key, || entry.clone())
    }

    pub fn key(&self, id: Id) -> Key {
        self.terms.entries()[id as usize].key
    }

    pub fn term(&self, id: Id) -> TermRef<'_> {
        self.terms.entries()[id as usize].term()
    }

    pub fn push(&mut self, triple: [Id; 3]) {
        self.triples.push(triple);
    }

    pub fn link(&mut self, subject: Id, predicate: NamedNodeRef<'_>, object: Id) {
        let predicate = self.id(predicate);
        self.push([subject, predicate, object]);
    }

    /// Adds a relation together with its inverse, if it has one.
    pub fn link_both_ways(&mut self, subject: Id, predicate: NamedNodeRef<'_>, object: Id) {
        self.link(subject, predicate, object);
        for &[forward, backward] in INVERSES {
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

    /// Adds classes with all that they imply. A class that another of the subject's implies counts as inferred.
    pub fn types(&mut self, subject: Id, classes: &[NamedNodeRef<'_>]) {
        let predicate = self.id(rdf::TYPE);
        for &class in classes {
            let class = self.id(class);
            if !self.implied.contains_key(&class) {
                let implied = implied_classes(self.key(class)).into_iter().map(|entry| self.copy(entry)).collect();
                self.implied.insert(class, implied);
            }
            self.triples.push([subject, predicate, class]);
            for &other in &self.implied[&class] {
                self.triples.push([subject, predicate, other]);
                self.inferred_types.push([subject, other]);
            }
        }
    }

    pub fn brick_type(&mut self, subject: Id, class: impl Into<Option<&'static Class>>) {
        if let Some(class) = class.into() {
            self.types(subject, &[in_namespace(brick::NAMESPACE, class.name).as_ref()]);
        }
    }

    /// Adds a class that follows from what a user's file says, with all that it implies.
    pub fn infer_type(&mut self, subject: Id, class: NamedNodeRef<'_>) {
        self.types(subject, &[class]);
        let class = self.id(class);
        self.mark_type(subject, class, false);
    }

    /// Notes whether a user's file states a type. One that it states never counts as inferred.
    pub fn mark_type(&mut self, subject: Id, class: Id, is_stated: bool) {
        if is_stated {
            self.stated_types.insert([subject, class]);
        } else {
            self.inferred_types.push([subject, class]);
        }
    }

    pub fn finish(mut self) -> Index {
        self.inferred_types.retain(|pair| !self.stated_types.contains(pair));
        Index::new(self.terms, self.triples, self.inferred_types)
    }

    /// Leaves out what another index holds, so that the two can be read as one set.
    pub fn finish_beside(mut self, other: &Index) -> Index {
        let there: Vec<Option<Id>> = self.terms.entries().iter().map(|entry| other.id(entry.key)).collect();
        self.triples.retain(|triple| {
            let pattern = triple.map(|id| there[id as usize]);
            pattern.contains(&None) || other.matches_ids(pattern).is_empty()
        });
        self.finish()
    }

    fn intern(&mut self, term: TermRef<'_>, owner: Option<Owner>) -> Id {
        let key = Key::of(term);
        self.terms.intern(key, || Entry::with_key(key, term, owner))
    }
}

/// Rounds to a millionth, and turns -0 into 0.
pub fn tidy(measure: f64) -> f64 {
    (measure * 1e6).round() / 1e6 + 0.0
}
