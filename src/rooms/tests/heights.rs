//! Where solids begin and end in height. These rooms have no outer walls, so their outlines stay as drawn.

use roomtwin_core::twin::{Neighbour, Relation};
use roomtwin_demo::{IfcBody, IfcWriter};

use super::check::*;

/// A space 5 m deep.
fn space(ifc: &mut IfcWriter, number: &str, [x0, x1]: [f64; 2], [low, high]: [f64; 2]) {
    ifc.space(number, IfcBody::cuboid([x0, 0.0, low], [x1, 5.0, high]));
}

fn slab(ifc: &mut IfcWriter, [x0, x1]: [f64; 2], top: f64) {
    ifc.add("IfcSlab", "Slab", IfcBody::cuboid([x0, 0.0, top - 0.25], [x1, 5.0, top]));
}

/// Two slopes of 1 in 2 over x from 0 to 8, whose upper sides are at 3.3 m at the eaves.
fn gable_roof(ifc: &mut IfcWriter) {
    let height = |x: f64| 5.3 - (x - 4.0).abs() / 2.0;
    for [from, to] in [[-1.0, 4.0], [4.0, 9.0]] {
        let slope = IfcBody::between(&rectangle([from, -1.0], [to, 6.0]), |x, _| height(x) - 0.3, |x, _| height(x));
        ifc.add("IfcRoof", "Roof", slope);
    }
}

#[test]
fn slab_and_ceiling_void_go_to_the_room_below() {
    let mut ifc = ground_floor();
    space(&mut ifc, "below", [0.0, 4.0], [0.0, 2.6]);
    space(&mut ifc, "above", [0.0, 4.0], [4.0, 6.6]);
    slab(&mut ifc, [0.0, 4.0], 4.0);
    slab(&mut ifc, [0.0, 4.0], 7.5);
    let twin = check(&ifc, &[("below", 20.0 * 4.0, 6), ("above", 20.0 * 3.5, 6)]);
    assert_eq!(twin.rooms[0].neighbours, [Neighbour { room: 1, relation: Relation::Above }]);
    assert_eq!(twin.rooms[1].neighbours, [Neighbour { room: 0, relation: Relation::Below }]);
    assert_eq!(twin.interfaces[0].elements, [0]);
}

#[test]
fn floors_that_differ_by_their_finish_share_a_level() {
    let mut ifc = ground_floor();
    space(&mut ifc, "hall", [0.0, 8.0], [0.0, 2.7]);
    space(&mut ifc, "tiles", [0.0, 4.0], [3.0, 6.0]);
    space(&mut ifc, "carpet", [4.0, 8.0], [3.04, 6.0]);
    check(&ifc, &[("hall", 120.0, 7), ("tiles", 60.0, 6), ("carpet", 60.0, 6)]);
}

#[test]
fn room_under_a_pitched_roof() {
    let mut ifc = ground_floor();
    let attic = IfcBody::cuboid([0.0; 3], [8.0, 5.0, 6.0])
        .cut([4.0, 0.0, 5.0], [-1.0, 0.0, 2.0])
        .cut([4.0, 0.0, 5.0], [1.0, 0.0, 2.0]);
    ifc.space("attic", attic);
    check(&ifc, &[("attic", 40.0 * 4.0, 7)]);
    gable_roof(&mut ifc);
    check(&ifc, &[("attic", 40.0 * 4.3, 7)]);
}

#[test]
fn flat_topped_rooms_rise_to_the_roof() {
    let mut ifc = ground_floor();
    space(&mut ifc, "eaves", [0.0, 2.0], [0.0, 2.5]);
    space(&mut ifc, "ridge", [2.0, 8.0], [0.0, 2.5]);
    gable_roof(&mut ifc);
    check(&ifc, &[("eaves", 10.0 * 3.8, 6), ("ridge", 40.0 * 4.3 - 38.0, 7)]);
}

#[test]
fn room_half_under_a_storey_and_half_under_a_higher_roof() {
    let mut ifc = ground_floor();
    space(&mut ifc, "hall", [0.0, 10.0], [0.0, 2.7]);
    space(&mut ifc, "upper", [0.0, 4.0], [3.0, 6.0]);
    slab(&mut ifc, [0.0, 4.0], 3.0);
    slab(&mut ifc, [4.0, 10.0], 4.5);
    check(&ifc, &[("hall", 20.0 * 3.0 + 30.0 * 4.5, 8), ("upper", 60.0, 7)]);
}

#[test]
fn split_levels() {
    let mut ifc = ground_floor();
    space(&mut ifc, "left low", [0.0, 4.0], [0.0, 2.7]);
    space(&mut ifc, "left high", [0.0, 4.0], [3.0, 5.7]);
    space(&mut ifc, "right low", [4.2, 8.0], [-1.5, 1.2]);
    space(&mut ifc, "right high", [4.2, 8.0], [1.5, 5.7]);
    // Below the left rooms there is nothing to share the wall with.
    let right_low = 3.8 * 5.0 * 1.5 + 3.9 * 5.0 * 1.5;
    let expected = [
        ("left low", 61.5, 7),
        ("left high", 4.1 * 5.0 * 2.7, 6),
        ("right low", right_low, 8),
        ("right high", 3.9 * 5.0 * 4.2, 7),
    ];
    assert_eq!(neighbours(&check(&ifc, &expected), "left low"), ["left high", "right low", "right high"]);
}

#[test]
fn mezzanine_in_a_stepped_hall() {
    let mut ifc = ground_floor();
    // The hall's section is an L: drawn in plan, and stood up.
    let section = [[0.0, 0.0], [10.0, 0.0], [10.0, 6.0], [4.2, 6.0], [4.2, 2.7], [0.0, 2.7]];
    let IfcBody::Faces(lying) = IfcBody::between(&section, |_, _| -5.0, |_, _| 0.0) else { unreachable!() };
    let stand = |ring: Vec<glam::DVec3>| ring.into_iter().map(|at| glam::DVec3::new(at.x, -at.z, at.y)).collect();
    ifc.space("hall", IfcBody::Faces(lying.into_iter().map(|face| face.into_iter().map(stand).collect()).collect()));
    space(&mut ifc, "mezzanine", [0.0, 4.0], [3.0, 6.0]);
    check(&ifc, &[("mezzanine", 61.5, 6), ("hall", 300.0 - 61.5, 8)]);
}

#[test]
fn mezzanine_drawn_inside_its_hall() {
    let mut ifc = ground_floor();
    space(&mut ifc, "hall", [0.0, 10.0], [0.0, 6.0]);
    space(&mut ifc, "mezzanine", [0.0, 4.0], [3.0, 6.0]);
    let twin = check(&ifc, &[("mezzanine", 60.0, 6), ("hall", 240.0, 8)]);
    assert_eq!(neighbours(&twin, "hall").first(), Some(&"mezzanine"));
}

#[test]
fn stairwell_through_two_storeys_with_different_walls() {
    let mut ifc = ground_floor();
    space(&mut ifc, "stairs", [0.0, 3.0], [0.0, 6.0]);
    space(&mut ifc, "below", [3.4, 8.0], [0.0, 2.7]);
    space(&mut ifc, "above", [3.2, 8.0], [3.0, 6.0]);
    check(&ifc, &[("stairs", 15.0 * (3.2 + 3.1), 8), ("below", 15.0 * 4.8, 6), ("above", 15.0 * 4.9, 7)]);
}

#[test]
fn cupboard_under_a_stair() {
    let mut ifc = ground_floor();
    let outline = rectangle([0.0, 0.0], [4.0, 1.5]);
    ifc.space("cupboard", IfcBody::between(&outline, |_, _| 0.0, |x, _| 0.6 + x / 2.0));
    ifc.space("stair", IfcBody::between(&outline, |x, _| 0.8 + x / 2.0, |_, _| 5.0));
    check(&ifc, &[("cupboard", 6.0 * 1.8, 6), ("stair", 6.0 * 3.2, 6)]);
}

#[test]
fn atrium_with_storeys_around_it() {
    let mut ifc = ground_floor();
    ifc.space("atrium", IfcBody::cuboid([4.0, 4.0, 0.0], [10.0, 10.0, 9.0]));
    for (number, low, high) in [("1", 0.0, 2.7), ("2", 3.0, 5.7), ("3", 6.0, 9.0)] {
        ifc.space(
            number,
            IfcBody::cuboid([0.0, 0.0, low], [14.0, 14.0, high]).with_hole(&rectangle([3.8, 3.8], [10.2, 10.2])),
        );
    }
    let ring = (196.0 - 6.2 * 6.2) * 3.0;
    check(&ifc, &[("atrium", 6.2 * 6.2 * 9.0, 14), ("1", ring, 10), ("2", ring, 10), ("3", ring, 10)]);
}

#[test]
fn room_drawn_up_into_the_next_storey() {
    let mut ifc = ground_floor();
    space(&mut ifc, "below", [0.0, 4.0], [0.0, 4.0]);
    space(&mut ifc, "above", [0.0, 4.0], [3.0, 7.0]);
    let twin = check(&ifc, &[("below", 60.0, 6), ("above", 80.0, 6)]);
    assert_eq!(warnings(&twin), ["overlapping-rooms"]);
    assert_eq!(neighbours(&twin, "below"), ["above"]);
}

#[test]
fn a_ramp_goes_on_over_the_store_below_it() {
    let mut ifc = ground_floor();
    ifc.space("Ramp", IfcBody::between(&rectangle([0.0, 0.0], [20.0, 4.0]), |x, _| 0.15 * x, |x, _| 2.5 + 0.15 * x));
    ifc.space("Store", IfcBody::between(&rectangle([8.0, 0.0], [20.0, 4.0]), |_, _| 0.0, |x, _| 0.15 * x));
    let twin = read(&[&ifc]);
    assert_closed_and_apart(&twin);
    let volumes = twin.rooms.iter().map(|room| room.solid.as_ref().unwrap().volume().round());
    assert_eq!(volumes.collect::<Vec<_>>(), [200.0, 101.0]);
}

#[test]
fn a_low_space_in_a_tall_storey_has_the_room_above_as_its_neighbour() {
    let mut ifc = ground_floor();
    space(&mut ifc, "1", [0.0, 4.0], [0.0, 2.4]);
    space(&mut ifc, "2", [0.0, 4.0], [5.0, 8.0]);
    let twin = check(&ifc, &[("1", 100.0, 6), ("2", 60.0, 6)]);
    assert_eq!(neighbours(&twin, "1"), ["2"]);
}

#[test]
fn rooms_stay_under_a_hipped_roof() {
    let mut ifc = ground_floor();
    space(&mut ifc, "narrow", [0.0, 1.5], [0.0, 2.6]);
    space(&mut ifc, "wide", [1.5, 5.0], [0.0, 2.6]);
    let height = |x: f64, y: f64| 4.5 - 0.6 * (x - 2.5).abs().max((y - 2.5).abs());
    for (from, to) in roomtwin_core::geometry::sides(&rectangle([-0.5, -0.5], [5.5, 5.5])) {
        ifc.add("IfcRoof", "Roof", IfcBody::between(&[from, to, [2.5, 2.5]], |x, y| height(x, y) - 0.1, height));
    }
    let twin = read(&[&ifc]);
    assert_closed_and_apart(&twin);
    for corner in twin.rooms.iter().flat_map(|room| &room.solid.as_ref().unwrap().vertices) {
        assert!(corner.z < height(corner.x, corner.y) + 0.35, "{corner}");
    }
}
