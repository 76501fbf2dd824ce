//! What the tests share.

use glam::DVec3;
use roomtwin_core::geometry::{Bounds, Mesh, Scene, Solid, sides};
use roomtwin_core::model::Model;
use roomtwin_core::twin::{Room, Twin};
use roomtwin_demo::{IfcBody, IfcWriter, Part};

use crate::build;

pub fn ground_floor() -> IfcWriter {
    let mut ifc = IfcWriter::default();
    ifc.storey("Ground", 0.0);
    ifc
}

/// A room on the ground floor, 3 m high.
pub fn room(ifc: &mut IfcWriter, number: &str, [x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Part {
    ifc.space(number, IfcBody::cuboid([x0, y0, 0.0], [x1, y1, 3.0]))
}

pub fn rectangle([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> [[f64; 2]; 4] {
    [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

/// Four walls outside a rectangle, from the ground up: south, east, north and west.
pub fn walls_round(ifc: &mut IfcWriter, [x0, y0]: [f64; 2], [x1, y1]: [f64; 2], thickness: f64, top: f64) -> [Part; 4] {
    let [left, front, right, back] = [x0 - thickness, y0 - thickness, x1 + thickness, y1 + thickness];
    [[left, front, right, y0], [x1, y0, right, y1], [left, y1, right, back], [left, y0, x0, y1]]
        .map(|[x0, y0, x1, y1]| ifc.add("IfcWall", "Outer wall", IfcBody::cuboid([x0, y0, 0.0], [x1, y1, top])))
}

pub fn read(files: &[&IfcWriter]) -> Twin {
    read_texts(&files.iter().map(|ifc| ifc.to_ifc()).collect::<Vec<_>>())
}

pub fn named<'a>(twin: &'a Twin, number: &str) -> &'a Room {
    twin.rooms.iter().find(|room| room.space.identity.name.as_deref() == Some(number)).unwrap()
}

pub fn numbers(twin: &Twin, rooms: impl IntoIterator<Item = usize>) -> Vec<&str> {
    rooms.into_iter().map(|room| twin.rooms[room].space.identity.name.as_deref().unwrap()).collect()
}

pub fn neighbours<'a>(twin: &'a Twin, number: &str) -> Vec<&'a str> {
    numbers(twin, named(twin, number).neighbours.iter().map(|neighbour| neighbour.room))
}

pub fn warnings(twin: &Twin) -> Vec<&str> {
    twin.warnings.iter().map(|warning| warning.code).collect()
}

/// Asserts each room's volume and number of faces, and that all solids are closed and apart.
#[track_caller]
pub fn check(ifc: &IfcWriter, expected: &[(&str, f64, usize)]) -> Twin {
    let twin = read(&[ifc]);
    assert_closed_and_apart(&twin);
    let litres = |volume: f64| (volume * 1000.0).round() / 1000.0;
    let measure = |number: &str| {
        let solid = named(&twin, number).solid.as_ref().unwrap();
        (litres(solid.volume()), solid.faces.len())
    };
    let found: Vec<_> = expected.iter().map(|&(number, ..)| (number, measure(number))).collect();
    let expected: Vec<_> = expected.iter().map(|&(number, volume, faces)| (number, (litres(volume), faces))).collect();
    assert_eq!(found, expected);
    twin
}

#[track_caller]
pub fn assert_closed(solid: &Solid) {
    let mut edges: Vec<(u32, u32)> = solid.faces.iter().flatten().flat_map(|ring| sides(ring)).collect();
    let mut reversed: Vec<(u32, u32)> = edges.iter().map(|&(from, to)| (to, from)).collect();
    edges.sort_unstable();
    reversed.sort_unstable();
    assert_eq!(edges, reversed, "an edge has no reverse");
    for face in &solid.faces {
        let (normal, first) = (solid.area_vector(face).normalize(), solid.vertices[face[0][0] as usize]);
        let is_in_plane = |&vertex: &u32| (solid.vertices[vertex as usize] - first).dot(normal).abs() < 5e-4;
        assert!(face.iter().flatten().all(is_in_plane), "a face is not planar");
    }
    assert!(solid.volume() > 0.0);
}

/// No point just inside a corner of one solid, or anywhere at random, is in two.
#[track_caller]
pub fn assert_closed_and_apart(twin: &Twin) {
    let solids: Vec<&Solid> = twin.rooms.iter().filter_map(|room| room.solid.as_ref()).collect();
    solids.iter().for_each(|solid| assert_closed(solid));
    let meshes: Vec<Mesh> = solids.iter().map(|solid| solid.to_mesh()).collect();
    let scene = Scene::new(meshes.iter().map(Some));
    let corners = || solids.iter().flat_map(|solid| solid.vertices.iter().copied());
    let bounds = Bounds::of(corners());
    let mut random = fastrand::Rng::with_seed(3);
    let mut share = || DVec3::new(random.f64(), random.f64(), random.f64());
    let mut points: Vec<DVec3> = (0..300).map(|_| bounds.min + bounds.size() * share()).collect();
    points.extend(corners().map(|corner| corner + (share() - 0.5) * 0.06));
    for point in points {
        assert!(scene.holding(point).len() <= 1, "solids overlap at {point}");
    }
}

/// The text of a file in `tests/fixtures/models`.
pub fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../tests/fixtures/models/{name}.ifc", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn read_texts(texts: &[impl AsRef<str>]) -> Twin {
    let mut models = Vec::new();
    for (at, text) in texts.iter().enumerate() {
        models.push(roomtwin_ifc::read_file(&format!("{at}.ifc"), text.as_ref().as_bytes()).unwrap());
    }
    build(Model::merge(models))
}

/// The text of a file, with further records at its end.
pub fn with_records(text: &str, records: &str) -> String {
    let (before, after) = text.rsplit_once("ENDSEC;").unwrap();
    format!("{before}{records}\nENDSEC;{after}")
}

/// The text of a file with one passage changed.
#[track_caller]
pub fn changed(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "no {from}");
    text.replace(from, to)
}

/// The number of the room that a device is in.
pub fn room_of<'a>(twin: &'a Twin, name: &str) -> Option<&'a str> {
    let device =
        twin.devices.iter().find(|device| twin.elements[device.element].identity.name.as_deref() == Some(name));
    numbers(twin, device.unwrap().room).pop()
}
