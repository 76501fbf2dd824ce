//! Sites, buildings, storeys, rooms, zones and the interfaces between rooms.

use oxigraph::model::NamedNodeRef;
use roomtwin_core::brick::class;
use roomtwin_core::geometry::Solid;
use roomtwin_core::twin::{Relation, Role, Room};
use roomtwin_export::room_obj;

use super::writer::Writer;
use crate::store::Id;
use crate::vocab::{bot, brick, rec, rt};

/// A place, followed by the places that contain it.
type Chain = Vec<Id>;

impl Writer<'_> {
    pub fn write_places(&mut self) {
        let twin = self.twin;
        let buildings = self.write_buildings();
        let mut storeys: Vec<Chain> = Vec::new();
        for storey in &twin.storeys {
            let node = self.thing(&storey.identity, &[bot::STOREY, bot::ZONE, rec::LEVEL]);
            self.out.brick_type(node, class("Floor"));
            self.out.measure(node, rt::ELEVATION, storey.elevation);
            storeys.push(self.place_in(&buildings[storey.building.unwrap_or(0)], bot::HAS_STOREY, node));
        }
        for (index, room) in twin.rooms.iter().enumerate() {
            let around = room.space.storey.map_or(&buildings[0], |storey| &storeys[storey]);
            self.write_space(self.rooms[index], room, around);
        }
        self.write_zones(&buildings[0]);
        self.write_interfaces();
    }

    /// Gives at least one building: without an `IfcBuilding`, the graph's own IRI stands for it.
    fn write_buildings(&mut self) -> Vec<Chain> {
        const CLASSES: [NamedNodeRef<'_>; 3] = [bot::BUILDING, bot::ZONE, rec::BUILDING];
        let project = &self.twin.project;
        let mut sites = Vec::new();
        for site in &project.sites {
            sites.push(self.thing(site, &[bot::SITE, bot::ZONE, rec::SITE]));
        }
        for &site in &sites {
            self.out.brick_type(site, class("Site"));
        }
        let mut buildings = Vec::new();
        for building in &project.buildings {
            buildings.push((self.thing(building, &CLASSES), building.file));
        }
        if buildings.is_empty() {
            let node = self.node(&[]);
            self.out.types(node, &CLASSES);
            buildings.push((node, 0));
        }
        self.sites.clone_from(&sites);
        self.buildings = buildings.iter().map(|&(node, _)| node).collect();
        let mut chains = Vec::new();
        for (node, file) in buildings {
            self.out.brick_type(node, class("Building"));
            let index = project.sites.iter().position(|site| site.file == file).unwrap_or(0);
            let site = sites.get(index).copied();
            chains.push(self.place_in(site.as_slice(), bot::HAS_BUILDING, node));
        }
        chains
    }

    fn place_in(&mut self, around: &[Id], relation: NamedNodeRef<'_>, node: Id) -> Chain {
        if let Some(&parent) = around.first() {
            self.out.link(parent, relation, node);
            self.out.link_both_ways(parent, brick::HAS_PART, node);
        }
        self.contain(around, node);
        [&[node], around].concat()
    }

    fn contain(&mut self, around: &[Id], node: Id) {
        for &outer in around {
            self.out.link(outer, bot::CONTAINS_ZONE, node);
        }
        self.around.entry(node).or_default().extend(around);
    }

    fn write_space(&mut self, node: Id, room: &Room, around: &[Id]) {
        let identity = &room.space.identity;
        let long_name = room.space.long_name.as_deref().filter(|name| !name.is_empty());
        self.identify(node, identity, long_name.or(identity.name.as_deref()));
        self.out.text(node, rt::NUMBER, identity.name.as_deref());
        self.out.text(node, rt::ORIGIN, room.space.origin.word());
        self.out.measure(node, rt::NET_AREA, room.net_area);
        self.out.measure(node, rt::NET_VOLUME, room.net_volume);
        match room.role {
            Role::Room => {
                self.out.types(node, &[bot::SPACE, bot::ZONE, rec::ROOM]);
                self.out.brick_type(node, class("Room"));
                // A room that we found is in no file, and has no class.
                if !identity.ifc_class.is_empty() {
                    self.refer_to_ifc(node, identity);
                }
                self.place_in(around, bot::HAS_SPACE, node);
                self.write_solid(node, room.solid.as_ref());
                self.write_surroundings(node, room);
            }
            Role::Area => {
                self.out.types(node, &[rt::AREA_CLASS, bot::ZONE, rec::ZONE]);
                self.out.brick_type(node, class("Zone"));
                self.contain(around, node);
                for &covered in &room.covers {
                    self.contain(&[node], self.rooms[covered]);
                }
            }
        }
    }

    fn write_solid(&mut self, node: Id, solid: Option<&Solid>) {
        let Some(solid) = solid else { return };
        self.out.measure(node, rt::GROSS_VOLUME, solid.volume());
        self.out.text(node, bot::HAS_SIMPLE_3D_MODEL, room_obj(solid).as_str());
    }

    fn write_surroundings(&mut self, node: Id, room: &Room) {
        for neighbour in &room.neighbours {
            let relation = match neighbour.relation {
                Relation::Beside => rt::ROOM_BESIDE,
                Relation::Above => rt::ROOM_ABOVE,
                Relation::Below => rt::ROOM_BELOW,
            };
            self.out.link(node, relation, self.rooms[neighbour.room]);
            self.out.link(node, bot::ADJACENT_ZONE, self.rooms[neighbour.room]);
        }
        for &other in &room.opens_to {
            self.out.link(node, rt::OPENS_TO, self.rooms[other]);
        }
        for way in room.looks.iter() {
            self.out.text(node, rt::FACES, way.word());
        }
    }

    fn write_zones(&mut self, building: &[Id]) {
        let twin = self.twin;
        for zone in &twin.zones {
            let node = self.thing(&zone.identity, &[rt::ZONE, bot::ZONE, rec::ZONE]);
            self.out.brick_type(node, class("Zone"));
            self.contain(building, node);
            self.write_solid(node, zone.solid.as_ref());
            for &member in &zone.rooms {
                match twin.rooms[member].role {
                    Role::Room => {
                        self.place_in(&[node], bot::HAS_SPACE, self.rooms[member]);
                    }
                    Role::Area => self.contain(&[node], self.rooms[member]),
                }
            }
        }
    }

    fn write_interfaces(&mut self) {
        let twin = self.twin;
        for interface in &twin.interfaces {
            let [first, second] = interface.rooms.map(|room| twin.rooms[room].space.identity.id.as_str());
            // The IRI must not depend on the order of the rooms in the file.
            let node = match interface.relation {
                Relation::Beside => self.node(&[first.min(second), "beside", first.max(second)]),
                Relation::Above => self.node(&[first, "below", second]),
                Relation::Below => self.node(&[second, "below", first]),
            };
            self.out.types(node, &[bot::INTERFACE]);
            self.out.measure(node, rt::AREA, interface.area);
            for room in interface.rooms {
                self.out.link(node, bot::INTERFACE_OF, self.rooms[room]);
            }
            for &element in &interface.elements {
                self.out.link(node, bot::INTERFACE_OF, self.elements[element]);
            }
        }
    }
}
