//! Spaces that are modelled badly, or are no rooms at all.

use roomtwin_core::twin::{Role, Twin, ZoneRow};
use roomtwin_demo::{IfcBody, IfcWriter};

use super::check::*;
use crate::add_listed_zones;

fn roles(twin: &Twin) -> Vec<Role> {
    twin.rooms.iter().map(|room| room.role).collect()
}

fn two_rooms() -> IfcWriter {
    let mut ifc = ground_floor();
    let rooms = [room(&mut ifc, "1", [0.0, 0.0], [4.0, 5.0]), room(&mut ifc, "2", [4.2, 0.0], [8.0, 5.0])];
    ifc.wall([4.1, 0.0], [4.1, 5.0], 0.2, 0.0, 3.0);
    ifc.zone("Both", &rooms);
    ifc
}

#[test]
fn rooms_that_overlap_a_little() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [4.1, 5.0]);
    room(&mut ifc, "2", [3.9, 0.0], [9.0, 5.0]);
    let twin = check(&ifc, &[("1", 60.0, 6), ("2", 75.0, 6)]);
    assert_eq!(neighbours(&twin, "1"), ["2"]);
    assert!(twin.warnings[0].message.contains("overlap by about 3.00 m³"), "{:?}", twin.warnings);
}

#[test]
fn net_usable_and_gross_copies_of_the_same_rooms() {
    let mut ifc = two_rooms();
    room(&mut ifc, "usable 1", [-0.1, -0.1], [4.1, 5.1]);
    room(&mut ifc, "usable 2", [4.1, -0.1], [8.1, 5.1]);
    room(&mut ifc, "same as 1", [0.0, 0.0], [4.0, 5.0]);
    ifc.space("gross", IfcBody::cuboid([-0.3, -0.3, 0.0], [8.3, 5.3, 0.1]));
    let twin = check(&ifc, &[("1", 61.5, 6), ("2", 58.5, 6)]);
    assert_eq!(roles(&twin), [Role::Room, Role::Room, Role::Area, Role::Area, Role::Area, Role::Area]);
    assert_eq!(numbers(&twin, named(&twin, "gross").covers.clone()), ["1", "2"]);
    assert_eq!(neighbours(&twin, "1"), ["2"]);
}

#[test]
fn grounds_are_an_area_and_a_terrace_is_a_room() {
    let mut ifc = two_rooms();
    for (number, y) in [("garden", 6.0), ("terrace", -5.2)] {
        let outdoors = room(&mut ifc, number, [0.0, y], [8.0, y + 5.0]);
        ifc[outdoors].predefined_type = Some("EXTERNAL");
    }
    ifc.add("IfcSlab", "Deck", IfcBody::cuboid([0.0, -5.2, -0.2], [8.0, 0.0, 0.0]));
    assert_eq!(roles(&read(&[&ifc]))[2..], [Role::Area, Role::Room]);
}

#[test]
fn the_rooms_of_the_file_with_the_walls_are_the_real_ones() {
    let mut services = IfcWriter { seed: 1, unit: Some(0.3048), ..ground_floor() };
    room(&mut services, "smaller copy", [0.1, 0.1], [3.9, 4.9]);
    let twin = read(&[&services, &two_rooms()]);
    assert_eq!(named(&twin, "smaller copy").role, Role::Area);
    assert_eq!(neighbours(&twin, "1"), ["2"]);
    assert_eq!(twin.storeys.len(), 1);
    assert_eq!(warnings(&twin), ["repeated-rooms"]);
}

#[test]
fn two_files_with_the_same_rooms_give_one_set() {
    let twin = read(&[&two_rooms(), &two_rooms()]);
    assert_eq!((twin.rooms.len(), twin.elements.len(), twin.zones.len()), (2, 1, 1));
    assert_eq!(warnings(&twin), ["repeated-rooms"]);
}

#[test]
fn two_files_give_one_site_and_one_building() {
    let services = IfcWriter { seed: 7, ..IfcWriter::default() };
    let project = read(&[&two_rooms(), &services]).project;
    assert_eq!((project.sites.len(), project.buildings.len()), (1, 1));
}

#[test]
fn two_things_with_one_global_id_stay_two() {
    let mut ifc = ground_floor();
    for (number, x) in [("1", 0.0), ("2", 5.0)] {
        let space = room(&mut ifc, number, [x, 0.0], [x + 4.0, 5.0]);
        ifc[space].global_id = Some("0123456789012345678901".into());
    }
    let twin = check(&ifc, &[("1", 60.0, 6), ("2", 60.0, 6)]);
    assert_eq!(twin.rooms[1].space.identity.id, "0123456789012345678901-2");
    assert_eq!(warnings(&twin), ["duplicate-global-id"]);
}

#[test]
fn spaces_with_a_wrong_storey_or_none() {
    let mut ifc = two_rooms();
    let upper = ifc.storey("Upper", 3.0);
    for (number, x0, x1, storey) in [("wrong", 0.0, 4.0, Some(0)), ("none", 4.2, 8.0, None)] {
        let space = ifc.space(number, IfcBody::cuboid([x0, 0.0, 3.0], [x1, 5.0, 6.0]));
        ifc[space].storey = storey;
    }
    let twin = check(&ifc, &[("wrong", 61.5, 6), ("none", 58.5, 6)]);
    assert_eq!(["wrong", "none"].map(|number| named(&twin, number).space.storey), [Some(upper); 2]);
    assert_eq!(warnings(&twin), ["wrong-storey"]);
}

#[test]
fn meshes_that_are_open_or_inside_out() {
    let whole = || IfcBody::cuboid([0.0; 3], [4.0, 5.0, 3.0]);
    let mut one_face_turned = whole().faces();
    one_face_turned[3][0].reverse();
    let mut faults =
        vec![whole().inside_out(), IfcBody::Faces(one_face_turned), whole().without_face(1).without_face(0)];
    faults.extend((0..6).flat_map(|face| [whole().without_face(face), whole().without_face(face).inside_out()]));
    for shape in faults {
        let mut ifc = ground_floor();
        ifc.space("1", shape);
        room(&mut ifc, "2", [4.2, 0.0], [8.0, 5.0]);
        let twin = check(&ifc, &[("1", 61.5, 6), ("2", 58.5, 6)]);
        assert!((twin.rooms[0].net_volume.unwrap() - 60.0).abs() < 1e-3);
        assert_eq!(neighbours(&twin, "1"), ["2"]);
    }
}

#[test]
fn a_room_that_cannot_be_resolved_keeps_a_solid_and_is_named() {
    let mut ifc = two_rooms();
    ifc.space("foil", IfcBody::cuboid([20.0, 0.0, 0.0], [25.0, 4.0, 0.002]));
    let twin = check(&ifc, &[("1", 61.5, 6), ("2", 58.5, 6), ("foil", 0.04, 6)]);
    assert_eq!(warnings(&twin), ["unresolved-room"]);
    assert!(twin.warnings[0].message.contains("\"foil\""));
}

#[test]
fn rooms_without_a_shape_share_one_warning() {
    let mut ifc = two_rooms();
    ifc.space("3", None);
    ifc.space("4", None);
    let twin = check(&ifc, &[("1", 61.5, 6)]);
    assert_eq!(roles(&twin), [Role::Room; 4]);
    assert_eq!(warnings(&twin), ["rooms-without-shape"]);
}

#[test]
fn millimetres_that_are_stated_as_metres_are_pointed_out() {
    let mut ifc = ground_floor();
    ifc.space("1", IfcBody::cuboid([0.0; 3], [4000.0, 5000.0, 3000.0]));
    assert_eq!(warnings(&read(&[&ifc])), ["implausible-size"]);
}

#[test]
fn a_zone_has_no_inner_faces() {
    let mut ifc = two_rooms();
    ifc.space("3", IfcBody::cuboid([0.0, 0.0, 3.0], [8.0, 5.0, 6.0]));
    let mut twin = read(&[&ifc]);
    let rows = ["1", "\u{a0}2", "３", "9"].iter().zip(2..).map(|(room, line)| ZoneRow {
        line,
        zone: "All".into(),
        room: (*room).into(),
    });
    add_listed_zones(&mut twin, "zones.csv", &rows.collect::<Vec<_>>());
    let solids: Vec<_> = twin.zones.iter().map(|zone| zone.solid.as_ref().unwrap()).collect();
    solids.iter().for_each(|solid| assert_closed(solid));
    assert_eq!(
        Vec::from_iter(solids.iter().map(|solid| (solid.volume().round(), solid.faces.len()))),
        [(120.0, 6), (240.0, 6)]
    );
    assert!(twin.warnings[0].message.starts_with("zones.csv: line 5: no room is called \"9\""));
}

#[test]
fn a_garage_stays_a_room_under_its_parking_bays() {
    let mut ifc = ground_floor();
    room(&mut ifc, "Garage", [0.0, 0.0], [10.0, 8.0]);
    for x in [0.0, 2.5, 5.0, 7.5] {
        let bay = room(&mut ifc, "Bay", [x, 0.0], [x + 2.5, 5.0]);
        ifc[bay].predefined_type = Some("PARKING");
    }
    assert_eq!(roles(&read(&[&ifc])), [Role::Room, Role::Area, Role::Area, Role::Area, Role::Area]);
}

#[test]
fn a_fault_of_ours_is_named_and_costs_only_its_own_block() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [4.0, 5.0]);
    room(&mut ifc, "2", [100.0, 0.0], [104.0, 5.0]);
    let model = roomtwin_ifc::read_file("a.ifc", ifc.to_ifc().as_bytes()).unwrap();
    let twin = crate::pipeline::build_with(model, |scenes, block| {
        assert!(block != [1], "no way through");
        crate::solids::divide(scenes, block)
    });
    assert_eq!(warnings(&twin), ["unresolved-room"]);
    assert_eq!(twin.warnings[0].ids, [named(&twin, "2").space.identity.id.clone()]);
    assert!(twin.warnings[0].message.ends_with("which is a bug: no way through"), "{}", twin.warnings[0].message);
    assert_closed_and_apart(&twin);
}

#[test]
fn a_space_round_the_building_under_no_roof_is_its_grounds() {
    let mut ifc = two_rooms();
    walls_round(&mut ifc, [0.0, 0.0], [8.0, 5.0], 0.3, 3.0);
    let plot = IfcBody::cuboid([-9.0, -9.0, 0.0], [19.0, 15.0, 3.0]);
    ifc.space("round", plot.with_hole(&rectangle([-0.3, -0.3], [8.3, 5.3])));
    let mut roofed = ifc.clone();
    roofed.add("IfcRoof", "Roof", IfcBody::cuboid([-1.0, -1.0, 3.0], [9.0, 6.0, 3.2]));
    for twin in [read(&[&ifc]), read(&[&roofed])] {
        assert_eq!((named(&twin, "round").role, named(&twin, "1").looks.len()), (Role::Area, 3));
    }
    ifc.add("IfcRoof", "Roof of a hall", IfcBody::cuboid([-9.0, -9.0, 3.0], [19.0, 15.0, 3.2]));
    assert_eq!(named(&read(&[&ifc]), "round").role, Role::Room);
}

#[test]
fn a_room_looks_out_over_its_terrace() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [4.0, 5.0]);
    walls_round(&mut ifc, [0.0, 0.0], [4.0, 5.0], 0.3, 3.0);
    ifc.add("IfcRoof", "Roof", IfcBody::cuboid([-0.3, -0.3, 3.0], [4.3, 5.3, 3.2]));
    ifc.space("terrace", IfcBody::cuboid([-1.0, -4.0, 0.0], [5.0, -0.3, 3.2]));
    let twin = read(&[&ifc]);
    assert_eq!((neighbours(&twin, "1"), named(&twin, "1").looks.len()), (vec!["terrace"], 4));
}

#[test]
fn spaces_that_touch_are_not_open_to_each_other_through_a_board_beside_their_border() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [4.0, 5.0]);
    room(&mut ifc, "2", [4.0, 0.0], [8.0, 5.0]);
    assert_eq!(read(&[&ifc]).rooms[0].opens_to, [1]);
    ifc.wall([4.06, 0.0], [4.06, 5.0], 0.012, 0.0, 2.2);
    assert_eq!(read(&[&ifc]).rooms[0].opens_to, [0; 0]);
}

#[test]
fn a_space_that_lacks_a_face_is_named() {
    let mut ifc = ground_floor();
    ifc.space("1", IfcBody::cuboid([0.0; 3], [4.0, 5.0, 3.0]).without_face(3));
    assert_eq!(warnings(&read(&[&ifc])), ["space-not-closed"]);
}

#[test]
fn rooms_are_no_neighbours_along_the_partition_of_the_closets_between_them() {
    let mut ifc = ground_floor();
    room(&mut ifc, "1", [0.0, 0.0], [4.0, 5.0]);
    room(&mut ifc, "2", [5.5, 0.0], [9.0, 5.0]);
    room(&mut ifc, "south", [4.1, 0.0], [5.4, 1.9]);
    room(&mut ifc, "north", [4.1, 2.7], [5.4, 5.0]);
    for x in [4.05, 5.45] {
        ifc.wall([x, 0.0], [x, 5.0], 0.1, 0.0, 3.0);
    }
    ifc.add("IfcWall", "Wall for pipes", IfcBody::cuboid([4.1, 1.9, 0.0], [5.4, 2.7, 3.0]));
    assert_eq!(neighbours(&read(&[&ifc]), "1"), ["south", "north"]);
}
