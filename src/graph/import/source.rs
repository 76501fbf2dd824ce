//! The Turtle files of a building as one graph, with superclasses and inverses written out.

use std::borrow::Cow;

use oxigraph::model::{BlankNode, NamedNodeRef, Term, TermRef, Triple};
use percent_encoding::percent_decode_str;
use roomtwin_core::brick::{Class, class};
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::TurtleFile;
use crate::ontology::implied_classes;
use crate::store::{Builder, Id, Index, Key};
use crate::vocab::{brick, in_namespace, owl, rdf, rdfs, rec, reference, same_in_brick};

pub struct Source<'a> {
    pub index: Index,
    /// The first file that has each term as a subject, or else as an object.
    files: FxHashMap<Id, &'a str>,
}

impl<'a> Source<'a> {
    pub fn new(building: &str, files: &[&'a TurtleFile]) -> Self {
        let triples = || files.iter().flat_map(|file| &file.triples);
        let mut parents = FxHashMap::<Term, Vec<Term>>::default();
        for Triple { subject, predicate, object } in triples() {
            if *predicate == rdfs::SUB_CLASS_OF || *predicate == owl::EQUIVALENT_CLASS {
                parents.entry(subject.clone().into()).or_default().push(object.clone());
            }
            if *predicate == owl::EQUIVALENT_CLASS {
                parents.entry(object.clone()).or_default().push(subject.clone().into());
            }
        }
        let mut out = Builder::default();
        let (mut as_subject, mut as_object) = (FxHashMap::default(), FxHashMap::default());
        for file in files {
            let mut blanks =
                Blanks { scope: xxh3_64(format!("{building}/{}", file.name).as_bytes()), seen: FxHashMap::default() };
            for Triple { subject, predicate, object: term } in &file.triples {
                let subject = out.foreign(blanks.rename(subject.clone().into()));
                let object = out.foreign(blanks.rename(term.clone()));
                as_subject.entry(subject).or_insert(file.name.as_str());
                as_object.entry(object).or_insert(file.name.as_str());
                out.link(subject, predicate.as_ref(), object);
                if *predicate == rdf::TYPE {
                    out.mark_type(subject, object, true);
                    write_superclasses(&mut out, subject, term, &parents);
                } else if !term.is_literal() {
                    out.link_both_ways(subject, predicate.as_ref(), object);
                    if let Some(same) = in_brick(predicate.as_ref()) {
                        out.link_both_ways(subject, same, object);
                    }
                }
            }
        }
        as_object.extend(as_subject);
        Self { index: out.finish(), files: as_object }
    }

    pub fn file(&self, node: Id) -> &'a str {
        self.files.get(&node).copied().unwrap_or_default()
    }

    pub fn term(&self, node: Id) -> TermRef<'_> {
        self.index.entry(node).term()
    }

    pub fn iri(&self, node: Id) -> Option<&str> {
        if let TermRef::NamedNode(iri) = self.term(node) { Some(iri.as_str()) } else { None }
    }

    /// The part of a node's IRI after its last `#`, `/` or `:`.
    pub fn local_name(&self, node: Id) -> Option<&str> {
        self.iri(node)?.rsplit(['#', '/', ':']).next()
    }

    /// The subjects and objects of a predicate.
    pub fn pairs(&self, predicate: NamedNodeRef<'_>) -> impl Iterator<Item = (Id, Id)> + use<'_> {
        self.index.matches([None, Some(Key::of(predicate)), None]).map(|[subject, _, object]| (subject, object))
    }

    pub fn objects(&self, node: Id, predicate: NamedNodeRef<'_>) -> impl Iterator<Item = Id> + use<'_> {
        self.index.matches([Some(self.index.entry(node).key), Some(Key::of(predicate)), None]).map(|triple| triple[2])
    }

    /// The nodes and all that a predicate leads to from those that `goes_on`, each once and the nearest first.
    pub fn reach(
        &self,
        nodes: impl IntoIterator<Item = Id>,
        predicate: NamedNodeRef<'_>,
        goes_on: impl Fn(Id) -> bool,
    ) -> Vec<Id> {
        let mut reached = Vec::from_iter(nodes);
        let mut seen: FxHashSet<Id> = reached.iter().copied().collect();
        let mut next = 0;
        while let Some(&node) = reached.get(next) {
            if goes_on(node) {
                reached.extend(self.objects(node, predicate).filter(|&object| seen.insert(object)));
            }
            next += 1;
        }
        reached
    }

    pub fn text(&self, node: Id) -> Option<&str> {
        if let TermRef::Literal(literal) = self.term(node) { Some(literal.value().trim()) } else { None }
    }

    pub fn types(&self, node: Id) -> impl Iterator<Item = &str> {
        self.objects(node, rdf::TYPE).filter_map(|class| self.iri(class))
    }

    pub fn brick_classes(&self, node: Id) -> impl Iterator<Item = &'static Class> {
        self.types(node).filter_map(|iri| class(iri.strip_prefix(brick::NAMESPACE)?))
    }

    pub fn has_type(&self, node: Id, classes: &[NamedNodeRef<'_>]) -> bool {
        self.types(node).any(|iri| classes.iter().any(|class| class.as_str() == iri))
    }

    /// What a node is called: in its references to IFC, in its labels, and at the end of its IRI.
    pub fn names(&self, node: Id) -> Vec<Cow<'_, str>> {
        let mut texts = Vec::new();
        for entity in self.objects(node, reference::HAS_EXTERNAL_REFERENCE) {
            texts.extend(self.objects(entity, reference::IFC_NAME));
        }
        texts.extend(self.objects(node, rdfs::LABEL).chain(self.objects(node, rec::NAME)));
        let texts = texts.into_iter().filter_map(|text| self.text(text)).map(Cow::from);
        texts.chain(self.decoded_name(node)).collect()
    }

    /// Where a node may have a GlobalId: any text of its own or of its references, and the end of its IRI.
    pub fn possible_ids(&self, node: Id) -> impl Iterator<Item = Cow<'_, str>> {
        let holders = self.objects(node, reference::HAS_EXTERNAL_REFERENCE).chain([node]);
        let triples = holders.flat_map(|holder| self.index.matches_ids([Some(holder), None, None]));
        triples.filter_map(|triple| self.text(triple[2])).map(Cow::from).chain(self.decoded_name(node))
    }

    fn decoded_name(&self, node: Id) -> Option<Cow<'_, str>> {
        Some(percent_decode_str(self.local_name(node)?).decode_utf8_lossy())
    }

    pub fn is_a(&self, node: Id, brick_class: &str) -> bool {
        self.types(node).any(|iri| iri.strip_prefix(brick::NAMESPACE) == Some(brick_class))
    }

    /// Every subject, in the order of the files.
    pub fn subjects(&self) -> impl Iterator<Item = Id> {
        let mut subjects: Vec<Id> = self.index.matches([None; 3]).map(|triple| triple[0]).collect();
        subjects.dedup();
        subjects.into_iter()
    }
}

/// Names blank nodes by their order, so that the same files give the same graph and no two files share one.
struct Blanks {
    scope: u64,
    seen: FxHashMap<BlankNode, usize>,
}

impl Blanks {
    fn rename(&mut self, term: Term) -> Term {
        let Term::BlankNode(blank) = term else { return term };
        let next = self.seen.len();
        BlankNode::new_unchecked(format!("b{:x}n{}", self.scope, self.seen.entry(blank).or_insert(next))).into()
    }
}

/// Follows the files' own classes, and from there Brick's tree.
fn write_superclasses(out: &mut Builder, node: Id, class_term: &Term, parents: &FxHashMap<Term, Vec<Term>>) {
    let mut seen = FxHashSet::from_iter([class_term]);
    let mut open = vec![class_term];
    while let Some(term) = open.pop() {
        let Term::NamedNode(iri) = term else { continue };
        out.infer_type(node, iri.as_ref());
        // This finds a name in the wrong letter case too.
        if let Some(known) = iri.as_str().strip_prefix(brick::NAMESPACE).and_then(class) {
            out.infer_type(node, in_namespace(brick::NAMESPACE, known.name).as_ref());
        }
        // A class of the user's can be equivalent to one of Brick's, or above it.
        if !parents.is_empty() {
            for entry in implied_classes(Key::of(iri)) {
                if let Some((other, _)) = parents.get_key_value(&entry.term().into_owned())
                    && seen.insert(other)
                {
                    open.push(other);
                }
            }
        }
        open.extend(parents.get(term).into_iter().flatten().filter(|parent| seen.insert(parent)));
    }
}

/// Brick's own word for one of the RealEstateCore relations that Brick 1.4 models use.
fn in_brick(predicate: NamedNodeRef<'_>) -> Option<NamedNodeRef<'static>> {
    if predicate == rec::HAS_PART {
        Some(brick::HAS_PART)
    } else if predicate == rec::IS_PART_OF {
        Some(brick::IS_PART_OF)
    } else {
        same_in_brick(predicate)
    }
}
