//! Rooms from walls.

use glam::{DVec2, DVec3};
use roomtwin_core::model::{Origin, is_global_id};
use roomtwin_core::twin::{RoomRow, Twin};
use roomtwin_demo::{IfcBody, IfcWriter, Office, Part};

use super::check::*;
use crate::{FindRooms, apply_room_list, build, find_rooms};

fn found_with(text: &str, choice: FindRooms) -> Twin {
    let mut model = roomtwin_ifc::read_file("house.ifc", text.as_bytes()).unwrap();
    find_rooms(&mut model, choice);
    let twin = build(model);
    assert_closed_and_apart(&twin);
    twin
}

fn found(ifc: &IfcWriter) -> Twin {
    found_with(&ifc.to_ifc(), FindRooms::Floors)
}

/// The net areas of the found rooms, to a tenth, in the order of their numbers.
fn areas(twin: &Twin) -> Vec<f64> {
    let rooms = twin.rooms.iter().filter(|room| room.space.origin == Origin::Found);
    rooms.map(|room| (room.net_area.unwrap() * 10.0).round() / 10.0).collect()
}

fn ids(twin: &Twin) -> Vec<&str> {
    twin.rooms.iter().map(|room| room.space.identity.id.as_str()).collect()
}

fn slab(ifc: &mut IfcWriter, [x0, y0]: [f64; 2], [x1, y1]: [f64; 2], top: f64) -> Part {
    ifc.add("IfcSlab", "Slab", IfcBody::cuboid([x0, y0, top - 0.2], [x1, y1, top]))
}

/// Outer walls round 10 by 5 m, with a slab at each height. Gives the south wall.
fn shell(ifc: &mut IfcWriter, slabs: &[f64], top: f64) -> Part {
    for &height in slabs {
        slab(ifc, [-0.3, -0.3], [10.3, 5.3], height);
    }
    walls_round(ifc, [0.0, 0.0], [10.0, 5.0], 0.3, top)[0]
}

/// One storey, 3 m high, with stretches of a wall of 0.2 m at x = 4.1.
fn house(stretches: &[[f64; 2]]) -> IfcWriter {
    let mut ifc = ground_floor();
    shell(&mut ifc, &[0.0, 3.2], 3.0);
    for &[from, to] in stretches {
        ifc.wall([4.1, from], [4.1, to], 0.2, 0.0, 3.0);
    }
    ifc
}

/// Two rooms, each with an outer door, and a sensor in the second.
fn with_doors(wall_at: f64, seed: u64) -> IfcWriter {
    let mut ifc = IfcWriter { seed, ..ground_floor() };
    let south = shell(&mut ifc, &[0.0, 3.2], 3.0);
    ifc.wall([wall_at, 0.0], [wall_at, 5.0], 0.2, 0.0, 3.0);
    for (name, x) in [("West door", 1.0), ("East door", 8.0)] {
        let door = ifc.door(south, [x, -0.1], [x + 1.0, -0.1], 0.0, 2.1);
        ifc[door].name = name.into();
    }
    ifc.add("IfcSensor", "T2", IfcBody::cuboid([9.0, 2.0, 1.0], [9.1, 2.1, 1.1]));
    ifc
}

#[test]
fn found_rooms_get_all_that_modelled_ones_get() {
    let twin = found(&with_doors(4.1, 0));
    assert_eq!((numbers(&twin, 0..2), areas(&twin)), (vec!["L0-01", "L0-02"], vec![20.0, 29.0]));
    assert_eq!(neighbours(&twin, "L0-01"), ["L0-02"]);
    assert!((twin.rooms[0].net_volume.unwrap() - 60.0).abs() < 1e-3);
    assert!((twin.rooms[0].solid.as_ref().unwrap().volume() - 4.4 * 5.6 * 3.2).abs() < 1e-2);
    assert_eq!((&twin.openings[1].rooms, twin.devices[0].room), (&vec![1], Some(1)));
    assert_eq!(warnings(&twin), ["found-rooms"]);
    assert!(twin.warnings[0].message.contains("found 2 rooms"), "{}", twin.warnings[0].message);
}

#[test]
fn ids_last_through_a_moved_wall_a_new_export_and_a_new_room() {
    let first = found(&with_doors(4.1, 0));
    assert!(ids(&first).iter().all(|id| is_global_id(id)));
    assert_eq!(ids(&found(&with_doors(6.5, 1))), ids(&first));
    let mut divided = with_doors(4.1, 2);
    divided.wall([7.0, 0.0], [7.0, 5.0], 0.2, 0.0, 3.0);
    let third = found(&divided);
    assert_eq!([ids(&third)[0], ids(&third)[2]], ids(&first)[..]);
}

#[test]
fn the_office_without_its_spaces_has_the_same_rooms() {
    let text = Office { storeys: 2, ..Office::default() }.to_ifc();
    let modelled = found_with(&text, FindRooms::Gaps);
    assert_eq!((modelled.rooms.len(), warnings(&modelled)), (30, vec![]));
    let bare: Vec<&str> = text.lines().filter(|line| !line.contains("=IFCSPACE(")).collect();
    let twin = found_with(&bare.join("\n"), FindRooms::Floors);
    let sizes = |twin: &Twin| {
        let mut volumes: Vec<f64> = twin.rooms.iter().map(|room| room.net_volume.unwrap()).collect();
        volumes.sort_by(f64::total_cmp);
        volumes
    };
    assert_eq!((twin.rooms.len(), twin.interfaces.len()), (30, modelled.interfaces.len()));
    for (volume, right) in sizes(&twin).into_iter().zip(sizes(&modelled)) {
        assert!((volume - right).abs() < 0.005 * right, "{volume} for {right}");
    }
}

#[test]
fn a_gap_parts_two_rooms_only_if_it_is_as_narrow_as_a_door() {
    for stretches in [&[[0.1, 4.8]][..], &[[0.0, 4.5]], &[[0.0, 2.0], [2.9, 5.0]], &[[0.0, 4.1]]] {
        assert_eq!(areas(&found(&house(stretches))), [20.0, 29.0], "{stretches:?}");
    }
    assert_eq!(areas(&found(&house(&[[0.0, 1.0], [4.0, 5.0]]))), [49.6]);
    assert_eq!(areas(&found(&house(&[[0.0, 3.0]]))), [49.4]);
}

#[test]
fn an_opening_through_a_wall_parts_two_rooms_unless_it_is_as_wide_as_one() {
    for (width, rooms) in [(0.9, 2), (4.5, 1)] {
        let mut ifc = house(&[]);
        let wall = ifc.wall([4.1, 0.0], [4.1, 5.0], 0.2, 0.0, 3.0);
        ifc.opening(wall, IfcBody::cuboid([3.0, 0.25, 0.0], [5.0, 0.25 + width, 2.4]));
        assert_eq!(found(&ifc).rooms.len(), rooms);
    }
}

#[test]
fn a_corridor_is_not_cut_at_its_pilasters_and_a_duct_is_no_room() {
    let mut ifc = house(&[]);
    ifc.wall([0.0, 1.2], [10.0, 1.2], 0.2, 0.0, 3.0);
    ifc.add("IfcColumn", "Pilaster", IfcBody::cuboid([5.0, 0.0, 0.0], [5.3, 0.2, 3.0]));
    ifc.wall([9.0, 4.1], [10.0, 4.1], 0.2, 0.0, 3.0);
    ifc.wall([9.1, 4.2], [9.1, 5.0], 0.2, 0.0, 3.0);
    assert_eq!(areas(&found(&ifc)), [10.9, 36.0]);
}

#[test]
fn a_proxy_parts_two_rooms_if_it_is_shaped_like_a_wall() {
    for (height, rooms) in [(3.0, 2), (2.0, 1)] {
        let mut ifc = house(&[]);
        ifc.add("IfcBuildingElementProxy", "Object 7", IfcBody::along([4.1, 0.0], [4.1, 5.0], 0.2, 0.0, height));
        assert_eq!(found(&ifc).rooms.len(), rooms);
    }
}

#[test]
fn cubicles_belong_to_their_room() {
    let mut ifc = house(&[]);
    let front = ifc.wall([0.0, 1.4], [2.0, 1.4], 0.04, 0.1, 2.1);
    for x in [1.0, 2.0] {
        ifc.wall([x, 0.0], [x, 1.42], 0.04, 0.1, 2.1);
        ifc.door(front, [x - 0.8, 1.4], [x - 0.2, 1.4], 0.1, 2.1);
    }
    assert_eq!(areas(&found(&ifc)), [50.0]);
}

#[test]
fn panels_with_gaps_for_their_mullions_and_a_curved_wall_close_a_room() {
    let mut ifc = ground_floor();
    slab(&mut ifc, [-5.0, -1.0], [5.0, 5.0], 0.0);
    slab(&mut ifc, [-5.0, -1.0], [5.0, 5.0], 3.2);
    let arc = |radius: f64| {
        (0..=32).map(move |step| DVec2::from_angle(f64::from(step) / 32.0 * std::f64::consts::PI) * radius)
    };
    ifc.add("IfcWall", "Apse", IfcBody::prism(&Vec::from_iter(arc(4.3).chain(arc(4.0).rev())), 0.0, 3.0));
    for bay in 0..8 {
        let x = f64::from(bay) - 4.0;
        for (low, high) in [(0.05, 1.45), (1.55, 2.95)] {
            ifc.typed(
                "IfcPlate",
                "CURTAIN_PANEL",
                "Pane",
                IfcBody::cuboid([x + 0.05, -0.03, low], [x + 0.95, 0.0, high]),
            );
        }
    }
    assert_eq!(areas(&found(&ifc)), [25.1]);
}

#[test]
fn a_courtyard_and_a_roof_terrace_are_outdoors() {
    let mut ifc = ground_floor();
    slab(&mut ifc, [-0.3, -0.3], [12.3, 12.3], 0.0);
    let roof = slab(&mut ifc, [-0.3, -0.3], [12.3, 12.3], 3.2);
    ifc.opening(roof, IfcBody::cuboid([4.0, 4.0, 2.9], [8.0, 8.0, 3.3]));
    walls_round(&mut ifc, [0.0, 0.0], [12.0, 12.0], 0.3, 4.9);
    walls_round(&mut ifc, [4.0, 4.0], [8.0, 8.0], 0.3, 4.9);
    assert_eq!(areas(&found(&ifc)), [122.8]);
}

#[test]
fn levels_come_from_the_slabs_and_a_model_needs_neither_storeys_nor_a_roof() {
    let mut ifc = IfcWriter::default();
    shell(&mut ifc, &[0.0, 3.2], 6.0);
    let twin = found(&ifc);
    assert_eq!((numbers(&twin, 0..2), areas(&twin)), (vec!["L0-01", "L1-01"], vec![50.0, 50.0]));
    assert_eq!(Vec::from_iter(twin.storeys.iter().map(|storey| storey.elevation)), [Some(0.0), Some(3.2)]);
    assert_eq!(neighbours(&twin, "L0-01"), ["L1-01"]);

    let mut walls_only = ground_floor();
    shell(&mut walls_only, &[], 3.0);
    assert_eq!(found(&walls_only).rooms[0].net_volume.map(f64::round), Some(150.0));
}

#[test]
fn a_roof_closes_an_attic() {
    let mut ifc = ground_floor();
    slab(&mut ifc, [-0.3, -1.0], [10.3, 7.0], 0.0);
    for x in [-0.15, 10.15] {
        let wall = IfcBody::along([x, 0.0], [x, 6.0], 0.3, 0.0, 3.5);
        ifc.add("IfcWall", "Gable", wall.cut([0.0, 3.0, 3.0], [0.0, -1.0, 1.0]).cut([0.0, 3.0, 3.0], [0.0, 1.0, 1.0]));
    }
    let underside = |_: f64, y: f64| 3.0 - (y - 3.0).abs();
    for [from, to] in [[0.0, 3.0], [3.0, 6.0]] {
        let outline = rectangle([-0.3, from], [10.3, to]);
        ifc.add("IfcRoof", "Roof", IfcBody::between(&outline, underside, |x, y| underside(x, y) + 0.3));
    }
    let twin = found(&ifc);
    assert_eq!(areas(&twin), [54.3]);
    assert!((twin.rooms[0].net_volume.unwrap() - 89.2).abs() < 0.1, "{:?}", twin.rooms[0].net_volume);
}

#[test]
fn a_hall_rises_past_its_gallery() {
    let mut ifc = ground_floor();
    shell(&mut ifc, &[0.0, 6.2], 6.0);
    slab(&mut ifc, [0.0, 0.0], [2.0, 5.0], 3.2);
    let twin = found(&ifc);
    assert_eq!(areas(&twin), [50.0, 10.0]);
    assert_eq!(twin.rooms[0].net_volume.map(f64::round), Some(10.0 * 3.0 + 40.0 * 6.0));
}

#[test]
fn each_half_of_a_split_level_has_its_own_floor() {
    let mut ifc = ground_floor();
    shell(&mut ifc, &[0.0, 4.4], 4.2);
    slab(&mut ifc, [6.0, 0.0], [10.0, 5.0], 1.2);
    let twin = found(&ifc);
    let floors = twin.rooms.iter().map(|room| room.space.mesh.as_ref().unwrap().bounds().min.z);
    assert_eq!((areas(&twin), Vec::from_iter(floors)), (vec![30.0, 20.0], vec![0.0, 1.2]));
}

#[test]
fn a_floor_with_spaces_is_left_alone_unless_its_gaps_are_asked_for() {
    let mut ifc = ground_floor();
    shell(&mut ifc, &[0.0, 3.2, 6.4], 6.2);
    ifc.wall([4.1, 0.0], [4.1, 5.0], 0.2, 0.0, 3.0);
    room(&mut ifc, "1", [0.0, 0.0], [4.0, 5.0]);
    let choices = [(FindRooms::Off, &[][..]), (FindRooms::Floors, &[50.0]), (FindRooms::Gaps, &[29.0, 50.0])];
    for (choice, expected) in choices {
        assert_eq!(areas(&found_with(&ifc.to_ifc(), choice)), expected, "{choice:?}");
    }
    ifc.space("2", None);
    assert_eq!(areas(&found_with(&ifc.to_ifc(), FindRooms::Gaps)), [50.0]);
}

#[test]
fn a_row_picks_its_room_by_number_point_door_or_device() {
    let twin = found(&with_doors(4.1, 0));
    let named = RoomRow { line: 2, number: Some("102".into()), name: Some("Kitchen".into()), ..RoomRow::default() };
    let rows = [
        RoomRow { room: Some("l0-02".into()), ..named.clone() },
        RoomRow { point: Some(DVec3::new(7.0, 2.0, 1.0)), ..named.clone() },
        RoomRow { door: Some("east door".into()), ..named.clone() },
        RoomRow { device: Some("T2".into()), ..named.clone() },
    ];
    for row in &rows {
        let mut listed = twin.clone();
        apply_room_list(&mut listed, "rooms.csv", std::slice::from_ref(row));
        assert_eq!((numbers(&listed, 0..2), warnings(&listed)), (vec!["L0-01", "102"], vec!["found-rooms"]));
        assert_eq!(listed.rooms[1].space.long_name.as_deref(), Some("Kitchen"));
    }

    let mut listed = twin.clone();
    let rows = [
        RoomRow { room: Some("L0-01".into()), ..rows[1].clone() },
        RoomRow { line: 3, ..rows[2].clone() },
        RoomRow { line: 4, room: Some("L7-01".into()), ..named },
    ];
    apply_room_list(&mut listed, "rooms.csv", &rows);
    assert_eq!(numbers(&listed, 0..2), ["L0-01", "102"]);
    let said =
        ["line 2: its cells pick both \"L0-02\"", "line 3: line 2 has already", "line 4: no room is called \"L7-01\""];
    for (warning, text) in listed.warnings[1..4].iter().zip(said) {
        assert!(warning.message.contains(text), "{}", warning.message);
    }
}
