//! Adds the Turtle files to a building's graph, with their places and devices replaced by the model's.

use std::collections::{BTreeMap, BTreeSet};

use oxigraph::model::{NamedNode, TermRef};
use roomtwin_core::brick::class;
use roomtwin_core::model::Warning;
use roomtwin_sensors::BrickPoint;
use roomtwin_spatial::Thing;
use rustc_hash::{FxHashMap, FxHashSet};

use super::TurtleFile;
use super::matching::{Matcher, Matches};
use super::places::match_places;
use super::points::{Place, PointFinder};
use super::source::Source;
use crate::building::{Writer, element_rooms};
use crate::store::{Id, Key};
use crate::vocab::{brick, in_namespace, owl, rdf, rdfs, rt, skos};

const NAMES_SHOWN: usize = 5;

pub struct Imported {
    pub points: Vec<BrickPoint>,
    pub warnings: Vec<Warning>,
    /// Our IRI for each of the user's that was matched.
    pub matched: FxHashMap<Key, NamedNode>,
}

pub fn import(writer: &mut Writer<'_>, files: &[&TurtleFile]) -> Imported {
    let source = Source::new(writer.building, files);
    let matcher = Matcher::new(&source, writer.twin);
    let mut matches = matcher.matches(&writer.things());
    match_places(&source, writer, &mut matches);
    let finder = PointFinder {
        source: &source,
        twin: writer.twin,
        element_rooms: element_rooms(writer.twin),
        matcher: &matcher,
        matches: &matches,
    };
    let mut joiner = Joiner { writer, source: &source, matches: &matches };
    let mut points = Vec::new();
    let mut with_unit = FxHashSet::default();
    for node in source.subjects().filter(|&node| finder.is_point(node)) {
        let rooms = finder.rooms(node);
        joiner.hang_point(node, &rooms);
        let Some(point) = finder.describe(node, &rooms) else { continue };
        if point.unit.is_some() {
            with_unit.insert(node);
        }
        points.push(point);
    }
    joiner.copy_triples(&with_unit);
    Imported { points, matched: joiner.link_matches(), warnings: warnings(&source, &matches) }
}

struct Joiner<'a, 'twin> {
    writer: &'a mut Writer<'twin>,
    source: &'a Source<'a>,
    matches: &'a Matches,
}

impl Joiner<'_, '_> {
    /// What a node of the files is in the building's graph.
    fn node(&mut self, theirs: Id) -> Id {
        match self.matches.things.get(&theirs) {
            Some(&Thing::Room(room)) => self.writer.rooms[room],
            Some(&Thing::Zone(zone)) => self.writer.zones[zone],
            Some(&Thing::Element(element)) => self.writer.elements[element],
            None => match self.matches.places.get(&theirs) {
                Some(&ours) => ours,
                None => self.writer.out.copy(self.source.index.entry(theirs)),
            },
        }
    }

    fn hang_point(&mut self, point: Id, rooms: &BTreeSet<Place>) {
        let point = self.node(point);
        self.writer.out.infer_type(point, in_namespace(brick::NAMESPACE, "Point").as_ref());
        for &place in rooms {
            let room = match place {
                Place::Ours(room) => self.writer.rooms[room],
                Place::Theirs(room) => self.node(room),
            };
            self.writer.out.link_both_ways(room, brick::HAS_POINT, point);
        }
    }

    /// Leaves out what the live layer says of a point: its value, and the unit that the value is converted to.
    fn copy_triples(&mut self, points_with_unit: &FxHashSet<Id>) {
        let index = &self.source.index;
        let old_values: FxHashSet<Id> = self.source.pairs(brick::LAST_KNOWN_VALUE).map(|(_, value)| value).collect();
        let live = [brick::LAST_KNOWN_VALUE, rt::STALE, rt::AGE_UNKNOWN].map(Key::of);
        let [unit, label, is_a] = [brick::HAS_UNIT, rdfs::LABEL, rdf::TYPE].map(Key::of);
        for [subject, predicate, object] in index.matches([None; 3]) {
            let key = index.entry(predicate).key;
            if live.contains(&key)
                || old_values.contains(&subject)
                || (key == unit && points_with_unit.contains(&subject))
            {
                continue;
            }
            // A second label would double the rows of every query that asks for one.
            let is_second_label = key == label && self.has_our_label(subject);
            let predicate = if is_second_label { self.writer.out.id(skos::ALT_LABEL) } else { self.node(predicate) };
            let triple = [self.node(subject), predicate, self.node(object)];
            self.writer.out.push(triple);
            if key == is_a {
                self.writer.out.mark_type(triple[0], triple[2], !index.is_inferred_type(subject, object));
            }
        }
    }

    /// The building that stands in where a model has none has no label.
    fn has_our_label(&self, theirs: Id) -> bool {
        let is_stand_in = |ours| self.writer.twin.project.buildings.is_empty() && self.writer.buildings.contains(ours);
        self.matches.things.contains_key(&theirs)
            || self.matches.places.get(&theirs).is_some_and(|ours| !is_stand_in(ours))
    }

    fn link_matches(&mut self) -> FxHashMap<Key, NamedNode> {
        let index = &self.source.index;
        let mut matched = FxHashMap::default();
        let nodes = self.matches.things.keys().chain(self.matches.places.keys());
        for &theirs in nodes.filter(|&&theirs| self.source.iri(theirs).is_some()) {
            let (ours, theirs) = (self.node(theirs), self.writer.out.copy(index.entry(theirs)));
            if ours != theirs
                && let TermRef::NamedNode(iri) = self.writer.out.term(ours)
            {
                matched.insert(self.writer.out.key(theirs), iri.into_owned());
                self.writer.out.link(ours, owl::SAME_AS, theirs);
                self.writer.out.link(theirs, owl::SAME_AS, ours);
            }
        }
        matched
    }
}

fn warnings(source: &Source<'_>, matches: &Matches) -> Vec<Warning> {
    let is_unknown =
        |name: &str| class(name).is_none_or(|known| known.name != name && known.name.eq_ignore_ascii_case(name));
    let classes = source.pairs(rdf::TYPE).map(|(_, class)| class);
    let unknown_classes: Vec<Id> = classes
        .filter(|&class| source.iri(class).and_then(|iri| iri.strip_prefix(brick::NAMESPACE)).is_some_and(is_unknown))
        .collect();
    let with_old_value: Vec<Id> = source.pairs(brick::LAST_KNOWN_VALUE).map(|(point, _)| point).collect();
    let kinds = [
        ("brick-room-unknown", "rooms that match no room of the model by GlobalId or number", &matches.unknown_rooms),
        (
            "brick-place-unknown",
            "buildings and floors that match none of the model; give them a ref:ifcGlobalID",
            &matches.unknown_places,
        ),
        (
            "brick-room-ambiguous",
            "rooms that are not matched, as several have their number; give them a ref:ifcGlobalID",
            &matches.ambiguous_rooms,
        ),
        (
            "brick-class-unknown",
            "classes that are no point, equipment, location or collection of Brick 1.4.4",
            &unknown_classes,
        ),
        (
            "brick-value-ignored",
            "points whose brick:lastKnownValue is left out, as values come from MQTT",
            &with_old_value,
        ),
    ];
    kinds.into_iter().flat_map(|(code, what, nodes)| summaries(source, code, what, nodes)).collect()
}

/// One warning for each file, with the first few names.
fn summaries(source: &Source<'_>, code: &'static str, what: &str, nodes: &[Id]) -> Vec<Warning> {
    let mut by_file = BTreeMap::<_, BTreeSet<_>>::new();
    for &node in nodes {
        by_file.entry(source.file(node)).or_default().insert(node);
    }
    let summary = |(file, nodes): (&str, BTreeSet<Id>)| {
        let names: Vec<_> =
            nodes.iter().take(NAMES_SHOWN).map(|&node| source.local_name(node).unwrap_or("[]")).collect();
        let more =
            if nodes.len() > NAMES_SHOWN { format!(" and {} more", nodes.len() - NAMES_SHOWN) } else { String::new() };
        Warning::new(code, Vec::new(), format!("{file}: {what}: {}{more}", names.join(", ")))
    };
    by_file.into_iter().map(summary).collect()
}
