//! A small twin for the formats' tests: rooms 1 and 2 side by side, and 101 over room 1.

use glam::{DVec3, dvec3};
use roomtwin_core::geometry::{Rectangle, Solid};
use roomtwin_core::model::{Element, Identity, Space, Storey};
use roomtwin_core::twin::{
    Behind, Device, FaceInfo, Interface, Neighbour, Opening, OpeningKind, Relation, Room, Twin, Zone,
};

use super::{Format, Options, write};

pub fn twin() -> Twin {
    let mut rooms =
        vec![room("1", 0, DVec3::ZERO), room("2", 0, dvec3(4.0, 0.0, 0.0)), room("101", 1, dvec3(0.0, 0.0, 3.0))];
    for (room, face, other) in [(0, 5, 1), (1, 4, 0)] {
        rooms[room].faces[face] = FaceInfo { behind: Behind::Room(other), elements: vec![0] };
        rooms[room].neighbours.push(Neighbour { room: other, relation: Relation::Beside });
    }
    let element = |name: &str| Element { identity: identity(name, name), ..Element::default() };
    let storey = |id, name, z| Storey { identity: identity(id, name), elevation: Some(z), building: None };
    Twin {
        storeys: vec![storey("storey-0", "Ground", 0.0), storey("storey-1", "Upstairs", 3.0)],
        rooms,
        elements: ["wall", "door", "window", "sensor"].map(element).into(),
        interfaces: vec![Interface { rooms: [0, 1], relation: Relation::Beside, area: 15.0, elements: vec![0] }],
        openings: vec![
            Opening { element: 1, kind: OpeningKind::Door, rooms: vec![0, 1], rectangle: upright(4.0, 0.0, 2.0) },
            Opening { element: 2, kind: OpeningKind::Window, rooms: vec![2], rectangle: upright(0.0, 4.0, 5.0) },
        ],
        devices: vec![Device { element: 3, room: Some(1), rectangle: upright(7.9, 1.4, 1.5) }],
        zones: vec![Zone {
            identity: identity("zone", "East and west"),
            rooms: vec![0, 1],
            solid: Some(Solid::cuboid(DVec3::ZERO, dvec3(8.0, 5.0, 3.0))),
        }],
        ..Twin::default()
    }
}

fn identity(id: &str, name: &str) -> Identity {
    Identity { id: id.into(), global_id: id.into(), name: Some(name.into()), ..Identity::default() }
}

fn room(number: &str, storey: usize, corner: DVec3) -> Room {
    let identity = identity(&format!("room-{number}"), number);
    Room {
        space: Space { identity, long_name: Some("Office".into()), storey: Some(storey), ..Space::default() },
        net_area: Some(18.0),
        solid: Some(Solid::cuboid(corner, corner + dvec3(4.0, 5.0, 3.0))),
        faces: vec![FaceInfo { behind: Behind::Outside, elements: Vec::new() }; 6],
        ..Room::default()
    }
}

fn upright(x: f64, low: f64, high: f64) -> Option<Rectangle> {
    Some([dvec3(x, 1.0, low), dvec3(x, 2.0, low), dvec3(x, 2.0, high), dvec3(x, 1.0, high)])
}

pub fn text(twin: &Twin, format: Format) -> String {
    String::from_utf8(write(twin, format, &Options::default()).unwrap()).unwrap()
}
