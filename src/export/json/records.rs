//! Each kind of thing as JSON. Records refer to each other by id, in sorted lists, so none depends on another's place.

use glam::DVec3;
use roomtwin_core::geometry::Rectangle;
use roomtwin_core::model::{Identity, Storey};
use roomtwin_core::twin::{
    Behind, Device, FaceInfo, Interface, Opening, OpeningKind, Relation, Role, Room, Twin, Zone,
};
use serde::Serialize;

use super::solid::SolidRecord;
use crate::number::{rounded, rounded_point};

#[derive(Serialize)]
pub struct Names<'a> {
    pub id: &'a str,
    global_id: Option<&'a str>,
    name: Option<&'a str>,
}

impl<'a> Names<'a> {
    fn new(identity: &'a Identity) -> Self {
        let global_id = Some(identity.global_id.as_str()).filter(|id| !id.is_empty());
        Self { id: &identity.id, global_id, name: identity.name.as_deref() }
    }
}

#[derive(Serialize)]
pub struct StoreyRecord<'a> {
    #[serde(flatten)]
    names: Names<'a>,
    elevation: Option<f64>,
}

impl<'a> StoreyRecord<'a> {
    pub fn new(storey: &'a Storey) -> Self {
        Self { names: Names::new(&storey.identity), elevation: storey.elevation.map(rounded) }
    }
}

#[derive(Serialize)]
pub struct RoomRecord<'a> {
    #[serde(flatten)]
    names: Names<'a>,
    long_name: Option<&'a str>,
    storey: Option<&'a str>,
    role: &'static str,
    origin: &'static str,
    net_area: Option<f64>,
    net_volume: Option<f64>,
    gross_volume: Option<f64>,
    neighbours: Vec<&'a str>,
    opens_to: Vec<&'a str>,
    looks: Vec<&'static str>,
    covers: Vec<&'a str>,
    solid: Option<RoomSolid<'a>>,
}

#[derive(Serialize)]
struct RoomSolid<'a> {
    #[serde(flatten)]
    shape: SolidRecord,
    /// For each face: a room's id, `outside` or `unknown`.
    behind: Vec<&'a str>,
    /// For each face, the elements that it stands for.
    elements: Vec<Vec<&'a str>>,
}

impl<'a> RoomRecord<'a> {
    pub fn new(twin: &'a Twin, room: &'a Room) -> Self {
        Self {
            names: Names::new(&room.space.identity),
            long_name: room.space.long_name.as_deref(),
            storey: room.space.storey.map(|storey| twin.storeys[storey].identity.id.as_str()),
            role: match room.role {
                Role::Room => "room",
                Role::Area => "area",
            },
            origin: room.space.origin.word(),
            net_area: room.net_area.map(rounded),
            net_volume: room.net_volume.map(rounded),
            gross_volume: room.solid.as_ref().map(|solid| rounded(solid.volume())),
            neighbours: sorted(room.neighbours.iter().map(|neighbour| room_id(twin, neighbour.room))),
            opens_to: room_ids(twin, &room.opens_to),
            looks: room.looks.iter().map(|compass| compass.word()).collect(),
            covers: room_ids(twin, &room.covers),
            solid: room.solid.as_ref().map(|solid| RoomSolid::new(twin, SolidRecord::new(solid), &room.faces)),
        }
    }
}

impl<'a> RoomSolid<'a> {
    fn new(twin: &'a Twin, shape: SolidRecord, faces: &[FaceInfo]) -> Self {
        let (mut behind, mut elements) = (Vec::new(), Vec::new());
        for &face in &shape.face_order {
            let Some(info) = faces.get(face) else {
                behind.push("unknown");
                elements.push(Vec::new());
                continue;
            };
            behind.push(match info.behind {
                Behind::Room(room) => room_id(twin, room),
                Behind::Outside => "outside",
                Behind::Unknown => "unknown",
            });
            elements.push(element_ids(twin, &info.elements));
        }
        Self { shape, behind, elements }
    }
}

#[derive(Serialize)]
pub struct OpeningRecord<'a> {
    #[serde(flatten)]
    pub names: Names<'a>,
    kind: &'static str,
    rooms: Vec<&'a str>,
    rectangle: Option<[DVec3; 4]>,
}

impl<'a> OpeningRecord<'a> {
    pub fn new(twin: &'a Twin, opening: &Opening) -> Self {
        Self {
            names: Names::new(&twin.elements[opening.element].identity),
            kind: match opening.kind {
                OpeningKind::Door => "door",
                OpeningKind::Window => "window",
            },
            rooms: room_ids(twin, &opening.rooms),
            rectangle: corners(opening.rectangle),
        }
    }
}

#[derive(Serialize)]
pub struct DeviceRecord<'a> {
    #[serde(flatten)]
    pub names: Names<'a>,
    ifc_class: &'a str,
    predefined_type: Option<&'a str>,
    room: Option<&'a str>,
    rectangle: Option<[DVec3; 4]>,
}

impl<'a> DeviceRecord<'a> {
    pub fn new(twin: &'a Twin, device: &Device) -> Self {
        let element = &twin.elements[device.element];
        Self {
            names: Names::new(&element.identity),
            ifc_class: &element.specific_class,
            predefined_type: element.predefined_type.as_deref(),
            room: device.room.map(|room| room_id(twin, room)),
            rectangle: corners(device.rectangle),
        }
    }
}

#[derive(Serialize)]
pub struct InterfaceRecord<'a> {
    rooms: [&'a str; 2],
    /// Where the second room is, seen from the first.
    relation: &'static str,
    area: f64,
    elements: Vec<&'a str>,
}

impl<'a> InterfaceRecord<'a> {
    pub fn new(twin: &'a Twin, interface: &Interface) -> Self {
        Self {
            rooms: interface.rooms.map(|room| room_id(twin, room)),
            relation: match interface.relation {
                Relation::Beside => "beside",
                Relation::Above => "above",
                Relation::Below => "below",
            },
            area: rounded(interface.area),
            elements: element_ids(twin, &interface.elements),
        }
    }
}

#[derive(Serialize)]
pub struct ZoneRecord<'a> {
    #[serde(flatten)]
    names: Names<'a>,
    rooms: Vec<&'a str>,
    solid: Option<SolidRecord>,
}

impl<'a> ZoneRecord<'a> {
    pub fn new(twin: &'a Twin, zone: &'a Zone) -> Self {
        let solid = zone.solid.as_ref().map(SolidRecord::new);
        Self { names: Names::new(&zone.identity), rooms: room_ids(twin, &zone.rooms), solid }
    }
}

fn corners(rectangle: Option<Rectangle>) -> Option<[DVec3; 4]> {
    rectangle.map(|corners| corners.map(rounded_point))
}

fn room_id(twin: &Twin, room: usize) -> &str {
    &twin.rooms[room].space.identity.id
}

fn room_ids<'a>(twin: &'a Twin, rooms: &[usize]) -> Vec<&'a str> {
    sorted(rooms.iter().map(|&room| room_id(twin, room)))
}

fn element_ids<'a>(twin: &'a Twin, elements: &[usize]) -> Vec<&'a str> {
    sorted(elements.iter().map(|&element| twin.elements[element].identity.id.as_str()))
}

fn sorted<'a>(ids: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut ids: Vec<&str> = ids.collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}
