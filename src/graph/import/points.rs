//! The points of a Brick model, and the rooms that they reach.

use std::collections::BTreeSet;
use std::iter::once;

use oxigraph::model::NamedNodeRef;
use roomtwin_core::twin::Twin;
use roomtwin_sensors::BrickPoint;
use roomtwin_spatial::Thing;

use super::matching::{Matcher, Matches, is_room, is_zone};
use super::source::Source;
use crate::store::Id;
use crate::vocab::{UNIT_NAMESPACE, brick, rdfs, reference};

/// A room of the twin, or one that only the Turtle files know.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Ours(usize),
    Theirs(Id),
}

pub struct PointFinder<'a> {
    pub source: &'a Source<'a>,
    pub twin: &'a Twin,
    pub element_rooms: Vec<Option<usize>>,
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
        let served = owners.flat_map(|owner| self.rooms_served(owner));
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

    /// The rooms that a node is or holds. For equipment: those that it or its whole feeds, or else where it is.
    fn rooms_served(&self, node: Id) -> Vec<Place> {
        let source = self.source;
        let wholes = source.reach([node], brick::IS_PART_OF, |part| source.is_a(part, "Equipment"));
        let equipment = || wholes.iter().copied().filter(|&whole| whole == node || source.is_a(whole, "Equipment"));
        let through = |relation| equipment().map(move |whole| self.rooms_in(source.objects(whole, relation)));
        let modelled = equipment().filter_map(|whole| Some(self.rooms_of_thing(*self.matches.things.get(&whole)?)));
        let mut ways = once(self.rooms_in([node]))
            .chain(through(brick::FEEDS))
            .chain(through(brick::HAS_LOCATION))
            .chain(modelled);
        ways.find(|rooms| !rooms.is_empty()).unwrap_or_default()
    }

    /// The rooms among some places, and in the zones among them. A floor or a building gives none.
    fn rooms_in(&self, places: impl IntoIterator<Item = Id>) -> Vec<Place> {
        let rooms = |place| match self.matches.things.get(&place) {
            Some(Thing::Element(_)) => Vec::new(),
            Some(&ours) => self.rooms_of_thing(ours),
            None => Vec::from_iter(is_room(self.source, place).then_some(Place::Theirs(place))),
        };
        let places = self.source.reach(places, brick::HAS_PART, |place| is_zone(self.source, place));
        places.into_iter().flat_map(rooms).collect()
    }

    fn rooms_of_thing(&self, thing: Thing) -> Vec<Place> {
        match thing {
            Thing::Room(room) => vec![Place::Ours(room)],
            Thing::Zone(zone) => self.twin.zones[zone].rooms.iter().copied().map(Place::Ours).collect(),
            Thing::Element(element) => Vec::from_iter(self.element_rooms[element].map(Place::Ours)),
        }
    }
}
