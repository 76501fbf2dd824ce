//! Questions about models that were written as IFC and read back.

use std::f64::consts::PI;

use glam::{DVec2, dvec3};
use roomtwin_core::twin::Twin;
use roomtwin_demo::{IfcBody, IfcWriter, Office};
use roomtwin_ifc::{element_bodies, read_bodies, read_file};
use roomtwin_rooms as rooms;

use crate::{Direction, SpatialIndex, Thing, Topology};

struct Building {
    twin: Twin,
    shapes: SpatialIndex,
}

impl Building {
    fn read(text: &str) -> Self {
        let twin = rooms::build(read_file("test.ifc", text.as_bytes()).unwrap());
        let bodies = element_bodies(&twin.elements, &[&read_bodies("test.ifc", text.as_bytes()).unwrap()]);
        Self { shapes: SpatialIndex::new(&twin, &bodies), twin }
    }

    fn element_name(&self, element: usize) -> &str {
        self.twin.elements[element].identity.name.as_deref().unwrap()
    }

    fn element(&self, name: &str) -> Thing {
        Thing::Element((0..self.twin.elements.len()).find(|&element| self.element_name(element) == name).unwrap())
    }

    fn number(&self, room: usize) -> &str {
        self.twin.rooms[room].space.identity.name.as_deref().unwrap()
    }

    fn room(&self, number: &str) -> Thing {
        Thing::Room((0..self.twin.rooms.len()).find(|&room| self.number(room) == number).unwrap())
    }

    fn connected_to(&self, name: &str) -> Vec<&str> {
        let pairs = self.shapes.connected_elements().into_iter().flat_map(|[a, b]| [(a, b), (b, a)]);
        let found = pairs.filter(|&(one, _)| self.element_name(one) == name);
        let mut names: Vec<&str> = found.map(|(_, other)| self.element_name(other)).collect();
        names.sort_unstable();
        names
    }
}

#[test]
fn a_straight_wall_is_connected_to_what_it_meets_and_to_nothing_else() {
    let mut ifc = IfcWriter::default();
    let wall = ifc.wall([0.0, 0.0], [6.0, 0.0], 0.2, 0.0, 3.0);
    ifc.window(wall, [1.0, 0.0], [2.0, 0.0], 1.0, 2.0);
    ifc.opening(wall, IfcBody::cuboid([4.0, -0.1, 2.0], [4.5, 0.1, 2.5]));
    for (class, name, min, max) in [
        ("IfcSlab", "Floor", [-1.0, -3.0, -0.2], [7.0, 3.0, 0.0]),
        ("IfcWall", "Butting wall", [3.0, 0.1, 0.0], [3.2, 3.0, 3.0]),
        ("IfcWall", "Wall 3 mm off", [6.003, -0.1, 0.0], [7.0, 0.1, 3.0]),
        ("IfcBeam", "Beam through it", [5.0, -2.0, 2.6], [5.2, 2.0, 2.9]),
        ("IfcColumn", "Column inside it", [2.5, -0.05, 0.1], [2.6, 0.05, 2.9]),
        ("IfcColumn", "Column 1 cm off", [0.0, 0.11, 0.0], [0.3, 0.4, 3.0]),
        ("IfcDuctSegment", "Duct clear in its hole", [4.1, -2.0, 2.1], [4.4, 2.0, 2.4]),
    ] {
        ifc.add(class, name, IfcBody::cuboid(min, max));
    }
    ifc.rotation = 25.0;
    let expected = ["Beam through it", "Butting wall", "Column inside it", "Floor", "Wall 3 mm off", "Window"];
    assert_eq!(Building::read(&ifc.to_ifc()).connected_to("Wall"), expected);
}

#[test]
fn a_curved_wall_is_not_connected_to_what_stands_inside_its_arc() {
    let arc = |radius: f64| (0..=24).map(move |step| DVec2::from_angle(PI * f64::from(step) / 24.0) * radius);
    let mut ifc = IfcWriter::default();
    ifc.add("IfcWall", "Curved wall", IfcBody::prism(&arc(5.2).chain(arc(5.0).rev()).collect::<Vec<_>>(), 0.0, 3.0));
    ifc.add("IfcColumn", "Column", IfcBody::cuboid([-0.2, 4.4, 0.0], [0.2, 4.8, 3.0]));
    ifc.wall([5.1, 0.0], [5.1, -3.0], 0.2, 0.0, 3.0);
    assert_eq!(Building::read(&ifc.to_ifc()).connected_to("Curved wall"), ["Wall"]);
}

#[test]
fn a_door_is_connected_to_its_wall_and_not_to_a_floor_that_it_clears() {
    let mut ifc = IfcWriter::default();
    ifc.add("IfcSlab", "Floor", IfcBody::cuboid([-1.0, -3.0, -0.2], [7.0, 3.0, 0.0]));
    let wall = ifc.wall([0.0, 0.0], [6.0, 0.0], 0.2, 0.0, 3.0);
    let opening = ifc.opening(wall, IfcBody::cuboid([1.0, -0.1, 0.0], [2.0, 0.1, 2.1]));
    ifc.fill(opening, "IfcDoor", IfcBody::cuboid([1.0, -0.02, 0.01], [2.0, 0.02, 2.1]));
    let building = Building::read(&ifc.to_ifc());
    assert_eq!(building.connected_to("Door"), ["Wall"]);
    let relation = building.shapes.topology(building.element("Door"), building.element("Wall"));
    assert_eq!(relation, Some(Topology::Touches));
}

#[test]
fn a_whole_has_the_shape_and_the_connections_of_its_parts() {
    let mut ifc = IfcWriter::default();
    let roof = ifc.add("IfcRoof", "Roof", None);
    for (name, x) in [("West half", 0.0), ("East half", 2.0)] {
        let half = ifc.add("IfcSlab", name, IfcBody::cuboid([x, 0.0, 3.0], [x + 2.0, 2.0, 3.5]));
        ifc.join(roof, half);
    }
    ifc.wall([0.1, 0.0], [0.1, 2.0], 0.2, 0.0, 3.0);
    let building = Building::read(&ifc.to_ifc());
    assert_eq!(building.shapes.volume(building.element("Roof")), Some(4.0));
    assert_eq!(building.connected_to("Roof"), ["Wall"]);
    assert_eq!(building.connected_to("West half"), ["East half", "Wall"]);
}

#[test]
fn rooms_and_zones_of_the_sample_office_are_their_gap_free_solids() {
    let office = Building::read(&Office::default().to_ifc());
    let shapes = &office.shapes;
    let lying = |direction, number| {
        let is_there = |&room: &usize| shapes.lies(Thing::Room(room), direction, office.room(number)) == Some(true);
        (0..office.twin.rooms.len()).filter(is_there).map(|room| office.number(room)).collect::<Vec<_>>()
    };
    assert_eq!(lying(Direction::Above, "42"), ["112", "212"]);
    assert_eq!(lying(Direction::East, "104"), ["105", "111"]);
    let topology = |a, b| shapes.topology(a, b).unwrap();
    assert_eq!(topology(office.room("101"), office.room("102")), Topology::Touches);
    assert_eq!(topology(office.room("114"), office.room("113")), Topology::Touches);
    assert_eq!(topology(office.element("Radiator 34.1"), office.room("34")), Topology::Within);
    assert_eq!(topology(Thing::Zone(0), office.room("102")), Topology::Contains);
    assert_eq!(shapes.distance(office.room("101"), office.room("103")), Some(3.6));
    assert_eq!(shapes.difference_volume(office.room("202"), Thing::Zone(0)), Some(0.0));
    let room_at = |x, y, z| shapes.room_at(dvec3(x, y, z)).map(|room| office.number(room));
    assert_eq!(
        [room_at(5.0, 6.0, 4.0), room_at(1.0, 6.0, 4.0), room_at(-1.0, 6.0, 4.0)],
        [Some("114"), Some("113"), None]
    );
}
