//! The points of a Brick model, and the rooms that they reach.

use std::collections::BTreeSet;

use oxigraph::model::NamedNodeRef;

use super::matching::{Matcher, Matches, is_room, is_zone};
use super::source::Source;
use crate::graph::store::Id;
use crate::graph::vocab::{UNIT_NAMESPACE, brick, rdfs, reference};
use crate::rooms::Twin;
use crate::sensors::BrickPoint;
use crate::spatial::Thing;

/// Zones within zones and parts of parts are followed this far, which also ends a cycle.
const MAX_STEPS: usize = 4;

/// A room of the twin, or one that only the Turtle files know.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Ours(usize),
    Theirs(Id),
}

pub struct PointFinder<'a> {
    pub source: &'a Source<'a>,
    pub twin: &'a Twin,
    pub matcher: &'a Matcher<'a>,
    pub matches: &'a Matches,
}

impl PointFinder<'_> {
    /// Real models leave some points without a class that Brick still has.
    pub fn is_point(&self, node: Id) -> bool {
        let source = self.source;
        source.is_a(node, "Point")
            || (source.brick_classes(node).next().is_none()
                && source.objects(node, brick::IS_POINT_OF).next().is_some())
    }

    pub fn rooms(&self, point: Id) -> BTreeSet<Place> {
        let owners =
            [brick::IS_POINT_OF, brick::HAS_LOCATION].into_iter().flat_map(|to| self.source.objects(point, to));
        let named = self.matcher.named(point).into_iter().flat_map(|thing| self.rooms_of_thing(thing));
        let served = owners.flat_map(|owner| self.rooms_served(owner, MAX_STEPS));
        served.chain(named).collect()
    }

    /// Nothing for a blank node, which could not be told from another after a reload.
    pub fn describe(&self, point: Id, rooms: &BTreeSet<Place>) -> Option<BrickPoint> {
        let source = self.source;
        let class =
            source.brick_classes(point).filter(|class| class.is_a("Point")).max_by_key(|class| class.lineage().len());
        let owners =
            source.objects(point, brick::IS_POINT_OF).filter_map(|owner| self.matches.things.get(&owner).copied());
        let device = owners.chain(self.matcher.named(point)).find_map(|thing| match thing {
            Thing::Element(element) => Some(self.twin.elements[element].identity.id.clone()),
            _ => None,
        });
        let room_id = |place: &Place| match *place {
            Place::Ours(room) => Some(self.twin.rooms[room].space.identity.id.clone()),
            Place::Theirs(_) => None,
        };
        Some(BrickPoint {
            file: source.file(point).into(),
            iri: source.iri(point)?.into(),
            class: class.map_or("Point", |class| class.name).into(),
            name: source.objects(point, rdfs::LABEL).find_map(|label| source.text(label)).map(Into::into),
            timeseries_id: self.referred(point, reference::HAS_TIMESERIES_ID),
            topic: self.referred(point, reference::MQTT_TOPIC),
            unit: (source.objects(point, brick::HAS_UNIT)).find_map(|unit| {
                source.iri(unit)?.replacen("https:", "http:", 1).strip_prefix(UNIT_NAMESPACE).map(Into::into)
            }),
            rooms: rooms.iter().filter_map(room_id).collect(),
            device,
        })
    }

    /// A text on one of the point's references, or on the point itself.
    fn referred(&self, point: Id, predicate: NamedNodeRef<'_>) -> Option<String> {
        let source = self.source;
        let holders = source.objects(point, reference::HAS_EXTERNAL_REFERENCE).chain([point]);
        let mut texts =
            holders.flat_map(|holder| source.objects(holder, predicate)).filter_map(|text| source.text(text));
        texts.find(|text| !text.is_empty()).map(Into::into)
    }

    /// The rooms that a node is or holds; for equipment those that it feeds, or its whole does, or else where it is.
    fn rooms_served(&self, node: Id, steps: usize) -> Vec<Place> {
        let source = self.source;
        let fed = || source.objects(node, brick::FEEDS).flat_map(|fed| self.rooms_in(fed, MAX_STEPS)).collect();
        let through_whole = || {
            let wholes =
                source.objects(node, brick::IS_PART_OF).filter(|&whole| steps > 0 && source.is_a(whole, "Equipment"));
            wholes.flat_map(|whole| self.rooms_served(whole, steps - 1)).collect()
        };
        let located =
            || source.objects(node, brick::HAS_LOCATION).flat_map(|place| self.rooms_in(place, MAX_STEPS)).collect();
        let modelled = || self.matches.things.get(&node).map(|&thing| self.rooms_of_thing(thing)).unwrap_or_default();
        let ways: [&dyn Fn() -> Vec<Place>; 5] =
            [&|| self.rooms_in(node, MAX_STEPS), &fed, &through_whole, &located, &modelled];
        ways.iter().map(|way| way()).find(|rooms| !rooms.is_empty()).unwrap_or_default()
    }

    /// A room itself, or the rooms of a zone. A floor or a building gives none.
    fn rooms_in(&self, node: Id, steps: usize) -> Vec<Place> {
        match self.matches.things.get(&node) {
            Some(Thing::Element(_)) => Vec::new(),
            Some(&place) => self.rooms_of_thing(place),
            None if is_room(self.source, node) => vec![Place::Theirs(node)],
            None if steps > 0 && is_zone(self.source, node) => {
                self.source.objects(node, brick::HAS_PART).flat_map(|part| self.rooms_in(part, steps - 1)).collect()
            }
            None => Vec::new(),
        }
    }

    fn rooms_of_thing(&self, thing: Thing) -> Vec<Place> {
        match thing {
            Thing::Room(room) => vec![Place::Ours(room)],
            Thing::Zone(zone) => self.twin.zones[zone].rooms.iter().copied().map(Place::Ours).collect(),
            Thing::Element(element) => {
                let device = self.twin.devices.iter().find(|device| device.element == element);
                device.and_then(|device| device.room).map(Place::Ours).into_iter().collect()
            }
        }
    }
}
