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
            let room_node = room.map(|room| self.rooms[room]);
            let storey_node = storey.map(|storey| self.storeys[storey]);
            for place in self.with_outer_places([room_node, storey_node]) {
                self.has_element(place, bot::CONTAINS_ELEMENT, node);
            }
            let Some(device) = classes[index] else { continue };
            self.out.brick_type(node, device.equipment);
            self.refer_to_ifc(node, &element.identity);
            if let Some(place) = room_node.or(storey_node) {
                self.out.link_both_ways(node, brick::HAS_LOCATION, place);
            }
            if let Some((class, quantity)) = device.point {
                let room = room.map(|room| twin.rooms[room].space.identity.id.clone());
                points.push(DeclaredPoint { device: element.identity.id.clone(), room, class, quantity });
            }
        }
        self.write_boundaries();
        self.write_systems(&classes);
        points
    }

    /// The places that are given, then those that contain them.
    fn with_outer_places(&self, inner: [Option<Id>; 2]) -> Vec<Id> {
        let mut places: Vec<Id> = inner.into_iter().flatten().collect();
        for place in inner.iter().flatten() {
            if let Some(outer) = self.around.get(place) {
                places.extend(outer);
            }
        }
        places
    }

    fn has_element(&mut self, place: Id, relation: NamedNodeRef<'_>, element: Id) {
        self.out.link(place, relation, element);
        self.out.link(place, bot::HAS_ELEMENT, element);
    }

    fn write_boundaries(&mut self) {
        let twin = self.twin;
        for (index, room) in twin.rooms.iter().enumerate() {
            for &element in &room.adjacent_elements {
                self.write_boundary(self.rooms[index], self.elements[element]);
            }
        }
        for opening in &twin.openings {
            for &room in &opening.rooms {
                self.write_boundary(self.rooms[room], self.elements[opening.element]);
            }
        }
    }

    fn write_boundary(&mut self, room: Id, element: Id) {
        self.has_element(room, bot::ADJACENT_ELEMENT, element);
        for &place in self.around.get(&room).into_iter().flatten() {
            self.out.link(place, bot::HAS_ELEMENT, element);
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
        let mut equipment = Vec::new();
        for (element, device) in twin.elements.iter().zip(classes) {
            match device {
                Some(device) if element.specific_class != "IfcSensor" => equipment.push(Some(device.equipment)),
                _ => equipment.push(None),
            }
        }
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
