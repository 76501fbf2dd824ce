//! How walls are shared out in plan. Rooms are 3 m high, and without a slab they end at their ceiling.

use std::f64::consts::{PI, TAU};

use glam::DVec2;
use roomtwin_core::twin::{Behind, Compass};
use roomtwin_demo::IfcBody;

use super::check::*;

/// A regular polygon round (5, 5), by the distance of its sides from there.
fn polygon(corners: u32, apothem: f64) -> Vec<DVec2> {
    let step = TAU / f64::from(corners);
    (0..corners).map(|at| 5.0 + DVec2::from_angle(step * f64::from(at)) * apothem / (step / 2.0).cos()).collect()
}

#[test]
fn an_inner_wall_is_halved_and_outer_walls_are_taken_in() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [4.0, 5.0]);
    room(&mut ifc, "2", [4.2, 0.0], [7.0, 5.0]);
    ifc.wall([4.1, 0.0], [4.1, 5.0], 0.2, 0.0, 3.0);
    walls_round(&mut ifc, [0.0, 0.0], [7.0, 5.0], 0.3, 3.0);
    let twin = check(&ifc, &[("1", 4.4 * 5.6 * 3.0, 6), ("2", 3.2 * 5.6 * 3.0, 6)]);

    let [interface] = &twin.interfaces[..] else { panic!("{:?}", twin.interfaces) };
    assert!((interface.area - 15.0).abs() < 1e-3);
    assert_eq!(interface.elements, [0]);
    let shared: Vec<_> = twin.rooms[0].faces.iter().filter(|face| face.behind == Behind::Room(1)).collect();
    assert_eq!(shared.iter().map(|face| &face.elements).collect::<Vec<_>>(), [&[0]]);
    assert_eq!(twin.rooms[0].looks, [Compass::North, Compass::South, Compass::West]);
    assert_eq!(warnings(&twin), [""; 0]);

    ifc.true_north = Some(DVec2::X);
    assert_eq!(read(&[&ifc]).rooms[0].looks, [Compass::East, Compass::South, Compass::West]);
}

#[test]
fn slanted_wall() {
    let mut ifc = ground_floor();
    ifc.space("1", IfcBody::prism(&[[0.0, 0.0], [2.9, 0.0], [4.9, 4.0], [0.0, 4.0]], 0.0, 3.0));
    ifc.space("2", IfcBody::prism(&[[3.1, 0.0], [10.0, 0.0], [10.0, 4.0], [5.1, 4.0]], 0.0, 3.0));
    walls_round(&mut ifc, [0.0, 0.0], [10.0, 4.0], 0.3, 3.0);
    check(&ifc, &[("1", 4.3 * 4.6 * 3.0, 6), ("2", 6.3 * 4.6 * 3.0, 6)]);
}

#[test]
fn curved_wall() {
    let mut ifc = ground_floor();
    ifc.space("round", IfcBody::prism(&polygon(24, 2.0), 0.0, 3.0));
    ifc.space("hall", IfcBody::cuboid([0.0; 3], [10.0, 10.0, 3.0]).with_hole(&polygon(24, 2.2)));
    let round = 24.0 * (PI / 24.0).tan() * 2.1 * 2.1 * 3.0;
    check(&ifc, &[("round", round, 26), ("hall", 300.0 - round, 30)]);
}

#[test]
fn curved_wall_whose_two_sides_are_divided_differently() {
    let mut ifc = ground_floor();
    ifc.space("round", IfcBody::prism(&polygon(24, 2.0), 0.0, 3.0));
    ifc.space("hall", IfcBody::cuboid([0.0; 3], [10.0, 10.0, 3.0]).with_hole(&polygon(31, 2.2)));
    let twin = read(&[&ifc]);
    assert_closed_and_apart(&twin);
    let [round, hall] = ["round", "hall"].map(|number| named(&twin, number).solid.clone().unwrap());
    assert!((round.volume() + hall.volume() - 300.0).abs() < 1e-3);
    assert!((round.volume() - PI * 2.1 * 2.1 * 3.0).abs() < 0.5, "{}", round.volume());
    assert!(round.faces.len() <= 26 + 4, "{} faces", round.faces.len());
}

#[test]
fn curved_outer_wall() {
    let mut ifc = ground_floor();
    ifc.space("round", IfcBody::prism(&polygon(24, 3.0), 0.0, 3.0));
    ifc.add("IfcWall", "Ring", IfcBody::prism(&polygon(24, 3.3), 0.0, 3.0).with_hole(&polygon(24, 3.0)));
    check(&ifc, &[("round", 24.0 * (PI / 24.0).tan() * 3.3 * 3.3 * 3.0, 26)]);
}

#[test]
fn inner_wall_of_changing_thickness() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [4.0, 6.0]);
    ifc.space("2", IfcBody::prism(&[[4.2, 0.0], [8.0, 0.0], [8.0, 6.0], [4.4, 6.0], [4.4, 3.0], [4.2, 3.0]], 0.0, 3.0));
    let first = (4.1 * 3.0 + 4.2 * 3.0) * 3.0;
    check(&ifc, &[("1", first, 8), ("2", 144.0 - first, 8)]);
}

#[test]
fn outer_wall_of_changing_thickness() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [6.0, 4.0]);
    ifc.wall([0.0, -0.1], [2.5, -0.1], 0.2, 0.0, 3.0);
    ifc.wall([2.5, -0.25], [6.0, -0.25], 0.5, 0.0, 3.0);
    check(&ifc, &[("1", (24.0 + 2.5 * 0.2 + 3.5 * 0.5) * 3.0, 8)]);
}

#[test]
fn layered_wall_with_a_cavity() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [6.0, 4.0]);
    for (middle, thickness) in [(-0.1, 0.2), (-0.25, 0.1), (-0.4, 0.1)] {
        ifc.wall([0.0, middle], [6.0, middle], thickness, 0.0, 3.0);
    }
    let twin = check(&ifc, &[("1", 6.0 * 4.45 * 3.0, 6)]);
    assert_eq!(twin.rooms[0].adjacent_elements, [0, 1, 2]);
}

#[test]
fn wall_made_of_several_elements() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [9.0, 4.0]);
    for start in [0.0, 3.0, 6.0] {
        ifc.wall([start, -0.15], [start + 3.0, -0.15], 0.3, 0.0, 3.0);
    }
    let twin = check(&ifc, &[("1", 9.0 * 4.3 * 3.0, 6)]);
    assert_eq!(twin.rooms[0].adjacent_elements, [0, 1, 2]);
}

#[test]
fn thick_wall_between_rooms() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [4.0, 5.0]);
    room(&mut ifc, "2", [5.2, 0.0], [9.0, 5.0]);
    assert_eq!(neighbours(&check(&ifc, &[("1", 60.0, 6)]), "1"), [""; 0]);
    ifc.wall([4.6, 0.0], [4.6, 5.0], 1.2, 0.0, 3.0);
    assert_eq!(neighbours(&check(&ifc, &[("1", 4.6 * 15.0, 6), ("2", 4.4 * 15.0, 6)]), "1"), ["2"]);
}

#[test]
fn curtain_wall_of_panels() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [6.0, 4.0]);
    let curtain_wall = ifc.add("IfcCurtainWall", "Facade", None);
    for start in [0.0, 1.5, 3.0, 4.5] {
        let panel =
            ifc.add("IfcPlate", "Panel", IfcBody::cuboid([start + 0.05, -0.15, 0.0], [start + 1.45, -0.1, 3.0]));
        ifc.join(curtain_wall, panel);
    }
    let twin = check(&ifc, &[("1", 6.0 * 4.15 * 3.0, 6)]);
    assert_eq!(twin.rooms[0].adjacent_elements, [0]);
}

#[test]
fn room_that_surrounds_a_room() {
    let mut ifc = ground_floor();
    ifc.space("ring", IfcBody::cuboid([0.0; 3], [10.0, 10.0, 3.0]).with_hole(&rectangle([3.0, 3.0], [7.0, 7.0])));
    room(&mut ifc, "core", [3.2, 3.2], [6.8, 6.8]);
    let core = 3.8 * 3.8 * 3.0;
    assert_eq!(neighbours(&check(&ifc, &[("core", core, 6), ("ring", 300.0 - core, 10)]), "ring"), ["core"]);
}

#[test]
fn partitions_inside_one_space() {
    let mut ifc = ground_floor();
    let outline = [[0.0, 0.0], [3.0, 0.0], [3.0, 3.5], [3.1, 3.5], [3.1, 0.0], [8.0, 0.0], [8.0, 5.0], [0.0, 5.0]];
    ifc.space("1", IfcBody::prism(&outline, 0.0, 3.0).with_hole(&rectangle([5.0, 1.0], [5.15, 4.0])));
    ifc.wall([3.05, 0.0], [3.05, 3.5], 0.1, 0.0, 3.0);
    ifc.wall([5.075, 1.0], [5.075, 4.0], 0.15, 0.0, 3.0);
    walls_round(&mut ifc, [0.0, 0.0], [8.0, 5.0], 0.25, 3.0);
    check(&ifc, &[("1", 8.5 * 5.5 * 3.0, 6)]);
}

#[test]
fn columns_and_pilasters_are_absorbed() {
    let mut ifc = ground_floor();
    let outline = [
        [0.4, 0.0],
        [6.0, 0.0],
        [6.0, 2.0],
        [5.7, 2.0],
        [5.7, 2.5],
        [6.0, 2.5],
        [6.0, 5.0],
        [0.0, 5.0],
        [0.0, 0.4],
        [0.4, 0.4],
    ];
    ifc.space("1", IfcBody::prism(&outline, 0.0, 3.0).with_hole(&rectangle([2.0, 2.0], [2.9, 2.9])));
    ifc.add("IfcColumn", "Column", IfcBody::cuboid([2.0, 2.0, 0.0], [2.9, 2.9, 3.0]));
    room(&mut ifc, "2", [6.2, 0.0], [9.0, 5.0]);
    check(&ifc, &[("1", 6.1 * 15.0, 6), ("2", 2.9 * 15.0, 6)]);
}

#[test]
fn a_window_niche_is_absorbed() {
    let mut ifc = ground_floor();
    let outline = [[0.0, 0.0], [2.0, 0.0], [2.0, -0.15], [3.5, -0.15], [3.5, 0.0], [6.0, 0.0], [6.0, 4.0], [0.0, 4.0]];
    ifc.space("1", IfcBody::prism(&outline, 0.0, 3.0));
    walls_round(&mut ifc, [0.0, 0.0], [6.0, 4.0], 0.4, 3.0);
    check(&ifc, &[("1", 6.8 * 4.8 * 3.0, 6)]);
}

#[test]
fn open_side_with_no_wall() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [4.0, 5.0]);
    room(&mut ifc, "2", [4.0, 0.0], [7.0, 5.0]);
    room(&mut ifc, "3", [7.2, 0.0], [9.0, 5.0]);
    walls_round(&mut ifc, [0.0, 0.0], [9.0, 5.0], 0.3, 3.0);
    let twin = check(&ifc, &[("1", 4.3 * 5.6 * 3.0, 6), ("2", 3.1 * 5.6 * 3.0, 6)]);
    assert_eq!(numbers(&twin, named(&twin, "2").opens_to.clone()), ["1"]);
}

#[test]
fn rooms_that_meet_at_a_corner_are_no_neighbours() {
    let mut ifc = ground_floor();
    for (number, x, y) in [("1", 0.0, 0.0), ("2", 4.2, 0.0), ("3", 0.0, 4.2), ("4", 4.2, 4.2)] {
        room(&mut ifc, number, [x, y], [x + 4.0, y + 4.0]);
    }
    let twin = check(&ifc, &["1", "2", "3", "4"].map(|number| (number, 4.1 * 4.1 * 3.0, 6)));
    assert_eq!(neighbours(&twin, "1"), ["2", "3"]);
}

#[test]
fn shaft_with_no_space() {
    let mut ifc = ground_floor();
    ifc.space("1", IfcBody::cuboid([0.0; 3], [10.0, 10.0, 3.0]).with_hole(&rectangle([3.8, 3.8], [6.2, 6.2])));
    walls_round(&mut ifc, [4.0, 4.0], [6.0, 6.0], 0.2, 3.0);
    let twin = check(&ifc, &[("1", 96.0 * 3.0, 10)]);
    assert_eq!(twin.rooms[0].faces.iter().filter(|face| face.behind == Behind::Unknown).count(), 4);
    assert_eq!(warnings(&twin), ["gap-without-space"]);
}

#[test]
fn courtyard_with_no_space() {
    let mut ifc = ground_floor();
    ifc.space("1", IfcBody::cuboid([0.0; 3], [20.0, 20.0, 3.0]).with_hole(&rectangle([4.7, 4.7], [15.3, 15.3])));
    walls_round(&mut ifc, [5.0, 5.0], [15.0, 15.0], 0.3, 3.0);
    let twin = check(&ifc, &[("1", 300.0 * 3.0, 10)]);
    assert!(twin.rooms[0].faces.iter().all(|face| face.behind == Behind::Outside));
    assert_eq!(warnings(&twin), [""; 0]);
}

#[test]
fn rooms_drawn_to_the_finish_and_to_the_centre_in_one_model() {
    let mut ifc = ground_floor();
    room(&mut ifc, "finish", [0.0, 0.0], [4.0, 5.0]);
    room(&mut ifc, "centre", [4.1, -0.15], [8.1, 5.15]);
    room(&mut ifc, "also centre", [8.1, -0.15], [12.15, 5.15]);
    ifc.wall([4.1, 0.0], [4.1, 5.0], 0.2, 0.0, 3.0);
    ifc.wall([8.1, 0.0], [8.1, 5.0], 0.2, 0.0, 3.0);
    walls_round(&mut ifc, [0.0, 0.0], [12.0, 5.0], 0.3, 3.0);
    let twin = check(&ifc, &[("finish", 4.35 * 16.8, 6), ("centre", 4.05 * 16.8, 6), ("also centre", 4.2 * 16.8, 6)]);
    assert_eq!(named(&twin, "centre").opens_to, [0; 0]);
}
