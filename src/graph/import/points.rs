//! The points of a Brick model, and the rooms that they reach.

use std::collections::BTreeSet;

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
        if source.is_a(node, "Point") {
            return true;
        }
        let has_class = source.brick_classes(node).next().is_some();
        !has_class && source.objects(node, brick::IS_POINT_OF).next().is_some()
    }

    pub fn rooms(&self, point: Id) -> BTreeSet<Place> {
        let mut rooms = BTreeSet::new();
        for relation in [brick::IS_POINT_OF, brick::HAS_LOCATION] {
            for owner in self.source.objects(point, relation) {
                rooms.extend(self.rooms_served(owner));
            }
        }
        if let Some(thing) = self.matcher.named(point) {
            rooms.extend(self.rooms_of_thing(thing));
        }
        rooms
    }

    /// Nothing for a blank node, which could not be told from another after a reload.
    pub fn describe(&self, point: Id, rooms: &BTreeSet<Place>) -> Option<BrickPoint> {
        let source = self.source;
        let class =
            source.brick_classes(point).filter(|class| class.is_a("Point")).max_by_key(|class| class.lineage().len());
        let mut room_ids = Vec::new();
        for place in rooms {
            if let Place::Ours(room) = *place {
                room_ids.push(self.twin.rooms[room].space.identity.id.clone());
            }
        }
        Some(BrickPoint {
            file: source.file(point).into(),
            iri: source.iri(point)?.into(),
            class: class.map_or("Point", |class| class.name).into(),
            name: source.objects(point, rdfs::LABEL).find_map(|label| source.text(label)).map(Into::into),
            timeseries_id: self.referred(point, reference::HAS_TIMESERIES_ID),
            topic: self.referred(point, reference::MQTT_TOPIC),
            unit: self.unit(point),
            rooms: room_ids,
            device: self.device(point).map(|element| self.twin.elements[element].identity.id.clone()),
        })
    }

    /// The element that the point belongs to, or else the one that it names.
    fn device(&self, point: Id) -> Option<usize> {
        for owner in self.source.objects(point, brick::IS_POINT_OF) {
            if let Some(&Thing::Element(element)) = self.matches.things.get(&owner) {
                return Some(element);
            }
        }
        match self.matcher.named(point) {
            Some(Thing::Element(element)) => Some(element),
            _ => None,
        }
    }

    /// The name of the point's QUDT unit, whose IRI may begin with http or https.
    fn unit(&self, point: Id) -> Option<String> {
        for unit in self.source.objects(point, brick::HAS_UNIT) {
            let Some(iri) = self.source.iri(unit) else { continue };
            if let Some(name) = iri.replacen("https:", "http:", 1).strip_prefix(UNIT_NAMESPACE) {
                return Some(name.into());
            }
        }
        None
    }

    /// A text on one of the point's references, or on the point itself.
    fn referred(&self, point: Id, predicate: NamedNodeRef<'_>) -> Option<String> {
        let source = self.source;
        for holder in source.objects(point, reference::HAS_EXTERNAL_REFERENCE).chain([point]) {
            for object in source.objects(holder, predicate) {
                if let Some(text) = source.text(object)
                    && !text.is_empty()
                {
                    return Some(text.into());
                }
            }
        }
        None
    }

    /// The rooms that a node is or holds. For equipment: those that it or its whole feeds, or else where it is.
    fn rooms_served(&self, node: Id) -> Vec<Place> {
        let source = self.source;
        let rooms = self.rooms_in([node]);
        if !rooms.is_empty() {
            return rooms;
        }
        let mut equipment = source.reach([node], brick::IS_PART_OF, |part| source.is_a(part, "Equipment"));
        equipment.retain(|&whole| whole == node || source.is_a(whole, "Equipment"));
        for relation in [brick::FEEDS, brick::HAS_LOCATION] {
            for &whole in &equipment {
                let rooms = self.rooms_in(source.objects(whole, relation));
                if !rooms.is_empty() {
                    return rooms;
                }
            }
        }
        for whole in &equipment {
            let Some(&thing) = self.matches.things.get(whole) else { continue };
            let rooms = self.rooms_of_thing(thing);
            if !rooms.is_empty() {
                return rooms;
            }
        }
        Vec::new()
    }

    /// The rooms among some places, and in the zones among them. A floor or a building gives none.
    fn rooms_in(&self, places: impl IntoIterator<Item = Id>) -> Vec<Place> {
        let mut rooms = Vec::new();
        for place in self.source.reach(places, brick::HAS_PART, |place| is_zone(self.source, place)) {
            match self.matches.things.get(&place) {
                Some(Thing::Element(_)) => {}
                Some(&ours) => rooms.extend(self.rooms_of_thing(ours)),
                None if is_room(self.source, place) => rooms.push(Place::Theirs(place)),
                None => {}
            }
        }
        rooms
    }

    fn rooms_of_thing(&self, thing: Thing) -> Vec<Place> {
        match thing {
            Thing::Room(room) => vec![Place::Ours(room)],
            Thing::Zone(zone) => self.twin.zones[zone].rooms.iter().copied().map(Place::Ours).collect(),
            Thing::Element(element) => Vec::from_iter(self.element_rooms[element].map(Place::Ours)),
        }
    }
}
