//! Walls, doors and devices, and where they are.

use oxigraph::model::NamedNodeRef;
use roomtwin_core::brick::{Class, DeviceClasses, class, device_classes};
use roomtwin_core::model::ElementKind;
use roomtwin_core::twin::{Role, Twin};

use super::feeds::feeds;
use super::writer::Writer;
use crate::store::Id;
use crate::vocab::{bot, brick, rt};

/// What a sensor in the model measures. It is in the graph until a live point of that device takes its place.
#[derive(Debug)]
pub struct DeclaredPoint {
    pub device: String,
    pub room: Option<String>,
    pub class: &'static Class,
    pub quantity: &'static str,
}

impl Writer<'_> {
    /// Gives the points that the model's sensors stand for.
    pub fn write_elements(&mut self) -> Vec<DeclaredPoint> {
        let twin = self.twin;
        let classes: Vec<_> = twin.elements.iter().map(device_classes).collect();
        let mut points = Vec::new();
        for (index, (element, room)) in twin.elements.iter().zip(element_rooms(twin)).enumerate() {
            let node = self.elements[index];
            self.identify(node, &element.identity, element.identity.name.as_deref());
            self.out.types(node, &[bot::ELEMENT]);
            self.out.types(node, kind_class(element.kind).as_slice());
            self.out.text(node, rt::PREDEFINED_TYPE, element.predefined_type.as_deref());
            if let Some(parent) = element.parent {
                self.out.link(self.elements[parent], bot::HAS_SUB_ELEMENT, node);
            }
            let storey = room.and_then(|room| twin.rooms[room].space.storey).or(element.storey);
            let places = [room.map(|room| self.rooms[room]), storey.map(|storey| self.storeys[storey])];
            let inner = places.iter().flatten();
            let outer = inner.clone().filter_map(|place| self.around.get(place)).flatten();
            for place in Vec::from_iter(inner.chain(outer).copied()) {
                self.has_element(place, bot::CONTAINS_ELEMENT, node);
            }
            let Some(device) = classes[index] else { continue };
            self.out.brick_type(node, device.equipment);
            self.refer_to_ifc(node, &element.identity);
            if let Some(place) = places[0].or(places[1]) {
                self.out.link_both_ways(node, brick::HAS_LOCATION, place);
            }
            points.extend(device.point.map(|(class, quantity)| DeclaredPoint {
                device: element.identity.id.clone(),
                room: room.map(|room| twin.rooms[room].space.identity.id.clone()),
                class,
                quantity,
            }));
        }
        self.write_boundaries();
        self.write_systems(&classes);
        points
    }

    fn has_element(&mut self, place: Id, relation: NamedNodeRef<'_>, element: Id) {
        self.out.link(place, relation, element);
        self.out.link(place, bot::HAS_ELEMENT, element);
    }

    fn write_boundaries(&mut self) {
        let twin = self.twin;
        let bounding = twin.rooms.iter().enumerate();
        let bounding = bounding.flat_map(|(index, room)| room.adjacent_elements.iter().map(move |&by| (index, by)));
        let openings =
            twin.openings.iter().flat_map(|opening| opening.rooms.iter().map(|&room| (room, opening.element)));
        for (room, element) in bounding.chain(openings) {
            self.has_element(self.rooms[room], bot::ADJACENT_ELEMENT, self.elements[element]);
            for &place in self.around.get(&self.rooms[room]).into_iter().flatten() {
                self.out.link(place, bot::HAS_ELEMENT, self.elements[element]);
            }
        }
    }

    fn write_systems(&mut self, classes: &[Option<DeviceClasses>]) {
        let twin = self.twin;
        for system in &twin.systems {
            let node = self.thing(&system.identity, &[]);
            self.out.brick_type(node, class("System"));
            for &member in system.members.iter().filter(|&&member| classes[member].is_some()) {
                self.out.link_both_ways(node, brick::HAS_PART, self.elements[member]);
            }
        }
        // What flows through a sensor in a duct is not fed by it.
        let elements = twin.elements.iter().zip(classes);
        let equipment: Vec<_> = elements
            .map(|(element, device)| device.filter(|_| element.specific_class != "IfcSensor").map(|it| it.equipment))
            .collect();
        for [source, target] in feeds(&equipment, &twin.flows, &twin.systems) {
            self.out.link_both_ways(self.elements[source], brick::FEEDS, self.elements[target]);
        }
    }
}

/// The room of each element: from geometry for a device, and else as the file declares it.
pub fn element_rooms(twin: &Twin) -> Vec<Option<usize>> {
    let is_room = |space: &usize| twin.rooms[*space].role == Role::Room;
    let mut rooms: Vec<_> = twin.elements.iter().map(|element| element.declared_space.filter(is_room)).collect();
    for device in &twin.devices {
        rooms[device.element] = device.room;
    }
    rooms
}

fn kind_class(kind: ElementKind) -> Option<NamedNodeRef<'static>> {
    match kind {
        ElementKind::Wall => Some(rt::WALL),
        ElementKind::CurtainWall => Some(rt::CURTAIN_WALL),
        ElementKind::Slab => Some(rt::SLAB),
        ElementKind::Roof => Some(rt::ROOF),
        ElementKind::Column => Some(rt::COLUMN),
        ElementKind::Covering => Some(rt::COVERING),
        ElementKind::Door => Some(rt::DOOR),
        ElementKind::Window => Some(rt::WINDOW),
        ElementKind::Device | ElementKind::Conduit | ElementKind::Other => None,
    }
}
