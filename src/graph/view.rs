//! Graphs as one query sees them: stored layers and live readings, matched as one set of triples.

use std::slice;

use roomtwin_sensors::Snapshot;

use super::BuildingGraph;
use super::live::{Live, Readings};
use super::ontology::ONTOLOGY;
use super::store::{Id, Index, Key, Node, Owner, Run, Spread};
use super::vocab::rdf;

/// A triple pattern. `None` matches any term.
#[derive(Clone, Copy)]
pub struct Pattern {
    keys: [Option<Key>; 3],
    object_is_literal: bool,
    /// The building that its subject or object belongs to.
    owner: Option<Owner>,
    /// It asks for `rdf:type`, without the classes that are inferred.
    only_stated: bool,
}

impl Pattern {
    pub fn new(nodes: [Option<&Node<'_>>; 3]) -> Self {
        let [subject, _, object] = nodes;
        Self {
            keys: nodes.map(|node| node.map(Node::key)),
            object_is_literal: object.is_some_and(Node::is_literal),
            owner: subject.and_then(Node::owner).or_else(|| object?.owner()),
            only_stated: false,
        }
    }

    pub fn stated_types(subject: Option<&Node<'_>>, class: Option<&Node<'_>>) -> Self {
        let mut pattern = Self { only_stated: true, ..Self::new([subject, None, class]) };
        pattern.keys[1] = Some(Key::of(rdf::TYPE));
        pattern
    }
}

/// One graph: a building or the ontology. No two of its layers share a triple.
#[derive(Clone)]
pub struct Part<'a> {
    pub building: Option<&'a BuildingGraph>,
    layers: Vec<Layer<'a>>,
}

#[derive(Clone, Copy)]
enum Layer<'a> {
    Stored(&'a Index),
    Live(&'a Readings, &'a Snapshot),
}

impl<'a> Part<'a> {
    pub fn ontology() -> Self {
        Self { building: None, layers: vec![Layer::Stored(&ONTOLOGY)] }
    }

    pub fn building(building: &'a BuildingGraph, live: &'a Live, snapshot: &'a Snapshot) -> Self {
        let stored = [building.triples(), building.connections(), &live.descriptions].map(Layer::Stored);
        Self { building: Some(building), layers: [&stored[..], &[Layer::Live(&live.readings, snapshot)]].concat() }
    }

    pub fn triples(&self) -> Matches<'_> {
        Matches::new(slice::from_ref(self), Pattern::new([None; 3]))
    }

    pub fn spread(&self, pattern: Pattern) -> Spread {
        let mut total = Spread::default();
        for layer in &self.layers {
            total += match layer {
                Layer::Stored(index) => index.spread(pattern.keys),
                Layer::Live(readings, _) => readings.spread(pattern.keys, pattern.object_is_literal),
            };
        }
        total
    }

    fn is_open(&self) -> bool {
        self.building.is_some_and(BuildingGraph::is_open)
    }

    fn may_match(&self, pattern: Pattern) -> bool {
        pattern.owner.is_none() || self.is_open() || self.building.map(BuildingGraph::owner) == pattern.owner
    }
}

impl<'a> Layer<'a> {
    fn candidates(self, pattern: Pattern) -> Run<'a> {
        match self {
            Self::Stored(index) => index.matches(pattern.keys),
            Self::Live(readings, _) => readings.candidates(pattern.keys, pattern.object_is_literal),
        }
    }

    fn resolve(self, triple: [Id; 3], pattern: Pattern) -> Option<[Node<'a>; 3]> {
        match self {
            Self::Stored(index) if pattern.only_stated && index.is_inferred_type(triple[0], triple[2]) => None,
            Self::Stored(index) => Some(triple.map(|id| Node::Stored(index.entry(id)))),
            Self::Live(readings, snapshot) => {
                let object = readings.object(triple, snapshot)?;
                let stored = |id| Node::Stored(readings.index.entry(id));
                let fits = pattern.keys[2].is_none_or(|wanted| wanted == object.key());
                fits.then(|| [stored(triple[0]), stored(triple[1]), object])
            }
        }
    }
}

/// The matches of a pattern in the union of some graphs, each triple once.
pub struct Matches<'a> {
    parts: &'a [Part<'a>],
    pattern: Pattern,
    part: usize,
    /// The layer of that part after the one that `candidates` come from.
    next_layer: usize,
    candidates: Run<'a>,
    /// Whether this or an earlier part has Turtle files, without which no two graphs share a triple.
    may_repeat: bool,
}

impl<'a> Matches<'a> {
    pub fn new(parts: &'a [Part<'a>], pattern: Pattern) -> Self {
        Self { parts, pattern, part: 0, next_layer: 0, candidates: Run::default(), may_repeat: false }
    }

    fn came_before(&self, triple: &[Node<'a>; 3]) -> bool {
        let pattern = Pattern { only_stated: self.pattern.only_stated, ..Pattern::new(triple.each_ref().map(Some)) };
        let is_open = self.parts[self.part].is_open();
        let mut earlier = self.parts[..self.part].iter().filter(|part| is_open || part.is_open());
        earlier.any(|part| Matches::new(slice::from_ref(part), pattern).next().is_some())
    }
}

impl<'a> Iterator for Matches<'a> {
    type Item = [Node<'a>; 3];

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let part = self.parts.get(self.part)?;
            if let Some(candidate) = self.candidates.next() {
                let triple = part.layers[self.next_layer - 1].resolve(candidate, self.pattern);
                if let Some(triple) = triple.filter(|triple| !(self.may_repeat && self.came_before(triple))) {
                    return Some(triple);
                }
            } else if let Some(layer) = part.layers.get(self.next_layer).filter(|_| part.may_match(self.pattern)) {
                self.candidates = layer.candidates(self.pattern);
                self.next_layer += 1;
                self.may_repeat |= part.is_open();
            } else {
                self.part += 1;
                self.next_layer = 0;
            }
        }
    }
}
