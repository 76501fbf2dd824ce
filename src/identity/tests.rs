use roomtwin_core::model::Model;
use roomtwin_core::twin::Twin;
use roomtwin_demo::{IfcBody, IfcWriter};

use super::*;

/// Rooms in a row along X, as (number, from, to), on each of two storeys. The first holds a sensor.
fn model(seed: u64, rooms: &[(&str, f64, f64)]) -> Model {
    let mut ifc = IfcWriter { seed, ..IfcWriter::default() };
    for floor in [0.0, 3.0] {
        ifc.storey(&format!("Level {floor} of export {seed}"), floor);
        for &(number, from, to) in rooms {
            ifc.space(number, IfcBody::cuboid([from, 0.0, floor], [to, 4.0, floor + 2.7]));
        }
        ifc.add("IfcSensor", "Sensor", IfcBody::cuboid([1.0, 1.0, floor + 1.0], [1.1, 1.1, floor + 1.1]));
    }
    roomtwin_ifc::read_file(&format!("{seed}.ifc"), ifc.to_ifc().as_bytes()).unwrap()
}

fn export(seed: u64, rooms: &[(&str, f64, f64)]) -> Twin {
    roomtwin_rooms::build(model(seed, rooms))
}

const ROOMS: [(&str, f64, f64); 3] = [("1", 0.0, 4.0), ("2", 4.2, 8.0), ("3", 8.2, 12.0)];

fn ids(twin: &Twin) -> Vec<&str> {
    let devices = twin.devices.iter().map(|device| &twin.elements[device.element].identity);
    twin.rooms.iter().map(|room| &room.space.identity).chain(devices).map(|identity| identity.id.as_str()).collect()
}

fn reports<'a>(twin: &'a Twin, code: &str) -> Vec<&'a str> {
    twin.warnings.iter().filter(|warning| warning.code == code).map(|warning| warning.message.as_str()).collect()
}

/// The numbers of the ground floor's rooms that kept an id, and the doubts about the first of its old rooms.
fn after(rooms: &[(&str, f64, f64)]) -> (Vec<String>, String) {
    let (mut first, mut second) = (export(1, &ROOMS), export(2, rooms));
    let known = keep_ids(&mut first, &Known::default());
    keep_ids(&mut second, &known);
    let kept = second
        .rooms
        .iter()
        .take(rooms.len())
        .map(|room| &room.space.identity)
        .filter(|identity| identity.id != identity.global_id);
    let doubt =
        second.warnings.iter().find(|warning| warning.code == "doubtful-rematch" && warning.ids[0] == ids(&first)[0]);
    (
        kept.filter_map(|identity| identity.name.clone()).collect(),
        doubt.map(|warning| warning.message.clone()).unwrap_or_default(),
    )
}

#[test]
fn ids_last_through_exports_and_restarts() {
    let mut twins = [1, 2, 3, 3, 1].map(|seed| export(seed, &ROOMS));
    let mut known = Known::default();
    let mut history = Vec::new();
    for twin in &mut twins {
        known = serde_json::from_str(&serde_json::to_string(&keep_ids(twin, &known)).unwrap()).unwrap();
        history.push((reports(twin, "rematched-room").len(), reports(twin, "rematched-device").len()));
    }
    assert!(twins.iter().all(|twin| ids(twin) == ids(&twins[0])));
    assert_eq!(history, [(0, 0), (6, 2), (6, 2), (0, 0), (0, 0)]);
    let global_id = |export: usize| twins[export].rooms[0].space.identity.global_id.clone();
    assert_eq!(known.former_global_ids(&global_id(0)), [global_id(1), global_id(2)]);
}

#[test]
fn ids_last_when_the_old_export_is_deleted_after_the_new_one_has_come() {
    for order in [[1, 2], [2, 1]] {
        let both = || roomtwin_rooms::build(Model::merge(order.map(|seed| model(seed, &ROOMS)).into()));
        let mut twins = [export(1, &ROOMS), both(), both(), export(2, &ROOMS), export(2, &ROOMS)];
        twins.iter_mut().fold(Known::default(), |known, twin| keep_ids(twin, &known));
        assert_eq!([ids(&twins[3]), ids(&twins[4])], [ids(&twins[0]), ids(&twins[0])], "{order:?}");
        assert_eq!(ids(&twins[1]), ids(&twins[2]));
        assert_eq!(twins.iter().flat_map(|twin| reports(twin, "rematched-room")).count(), 6);
        assert_eq!(twins.iter().flat_map(|twin| reports(twin, "doubtful-rematch")).count(), 0);
    }
}

#[test]
fn a_moved_wall_changes_no_id() {
    assert_eq!(
        after(&[("1", 0.0, 5.0), ("2", 5.2, 8.0), ("3", 8.2, 12.0)]),
        (vec!["1".into(), "2".into(), "3".into()], String::new())
    );
}

#[test]
fn what_is_in_doubt_is_reported_and_not_guessed() {
    let cases: [(&[_], &[&str], _); 4] = [
        (&[("1", 0.0, 2.8), ("1a", 3.0, 4.0), ROOMS[1], ROOMS[2]], &["2", "3"], "split"),
        (&[("1", 0.0, 8.0), ROOMS[2]], &["3"], "merged"),
        (&[("9", 0.0, 4.0), ROOMS[1], ROOMS[2]], &["2", "3"], "another number"),
        (&[("2", 0.0, 4.0), ("1", 4.2, 8.0), ROOMS[2]], &["3"], "another number"),
    ];
    for (rooms, expected, cause) in cases {
        let (kept, doubt) = after(rooms);
        assert_eq!(kept, expected);
        assert!(doubt.contains(cause), "{doubt}");
    }
}

#[test]
fn a_room_that_was_away_for_a_while_gets_its_id_back() {
    let mut twins = [export(1, &ROOMS), export(2, &ROOMS[..2]), export(3, &ROOMS)];
    twins.iter_mut().fold(Known::default(), |known, twin| keep_ids(twin, &known));
    assert_eq!(ids(&twins[2]), ids(&twins[0]));
}

#[test]
fn two_rooms_with_one_global_id_stay_two_even_if_they_change_places_in_the_file() {
    let export = |rooms: [(&str, f64); 2]| {
        let mut ifc = IfcWriter::default();
        ifc.storey("Ground", 0.0);
        for (number, x) in rooms {
            let room = ifc.space(number, IfcBody::cuboid([x, 0.0, 0.0], [x + 4.0, 4.0, 3.0]));
            ifc[room].global_id = "0123456789012345678901".to_owned().into();
        }
        roomtwin_rooms::build(roomtwin_ifc::read_file("a.ifc", ifc.to_ifc().as_bytes()).unwrap())
    };
    let mut twins = [export([("1", 0.0), ("2", 5.0)]), export([("2", 5.0), ("1", 0.0)])];
    twins.iter_mut().fold(Known::default(), |known, twin| keep_ids(twin, &known));
    let (before, after) = (ids(&twins[0]), ids(&twins[1]));
    assert_ne!(before[0], before[1]);
    assert_eq!(before, [after[1], after[0]]);
}

#[test]
fn a_newer_format_is_refused() {
    let error = serde_json::from_str::<Known>(r#"{"format": 2, "things": {}}"#).unwrap_err();
    assert!(error.to_string().contains("format 2 is not format 1"));
}

/// A house of 12 by 4 m with partitions and no doors, whose rooms are found unless `spaces` are given.
fn walled(seed: u64, partitions: &[f64], spaces: &[(&str, f64, f64)]) -> Twin {
    let mut ifc = IfcWriter { seed, ..IfcWriter::default() };
    ifc.storey("Ground", 0.0);
    for y in [-0.1, 4.1] {
        ifc.wall([-0.2, y], [12.2, y], 0.2, 0.0, 2.7);
    }
    for &x in partitions.iter().chain(&[-0.1, 12.1]) {
        ifc.wall([x, 0.0], [x, 4.0], 0.2, 0.0, 2.7);
    }
    for &(number, from, to) in spaces {
        ifc.space(number, IfcBody::cuboid([from, 0.0, 0.0], [to, 4.0, 2.7]));
    }
    let mut model = roomtwin_ifc::read_file("house.ifc", ifc.to_ifc().as_bytes()).unwrap();
    roomtwin_rooms::find_rooms(&mut model, roomtwin_rooms::FindRooms::Floors);
    roomtwin_rooms::build(model)
}

fn numbers(twin: &Twin) -> Vec<&str> {
    twin.rooms.iter().map(|room| room.space.identity.name.as_deref().unwrap()).collect()
}

#[test]
fn found_rooms_keep_their_ids_and_numbers_by_their_place() {
    let divided = [2.0, 4.1, 8.6];
    let mut twins = [walled(1, &[4.1, 8.1], &[]), walled(2, &divided, &[]), walled(3, &divided, &[])];
    twins.iter_mut().fold(Known::default(), |known, twin| keep_ids(twin, &known));
    assert_eq!(numbers(&twins[1]), ["L0-01", "L0-04", "L0-02", "L0-03"]);
    assert_eq!(ids(&twins[1])[2..], ids(&twins[0])[1..]);
    let new = ids(&twins[1])[1];
    assert!(!ids(&twins[0]).contains(&new) && roomtwin_core::model::is_global_id(new), "{new}");
    assert_eq!((ids(&twins[2]), numbers(&twins[2])), (ids(&twins[1]), numbers(&twins[1])));
}

#[test]
fn real_spaces_take_over_from_found_rooms_unless_they_split_one() {
    let spaces = [("1", 0.0, 3.5), ("Closet", 3.5, 4.0), ROOMS[1], ("3a", 8.2, 10.0), ("3b", 10.0, 12.0)];
    let mut twins = [walled(1, &[4.1, 8.1], &[]), walled(2, &[4.1, 8.1], &spaces)];
    twins.iter_mut().fold(Known::default(), |known, twin| keep_ids(twin, &known));
    let (before, after) = (ids(&twins[0]), ids(&twins[1]));
    assert_eq!([after[0], after[2]], before[..2]);
    assert_eq!(numbers(&twins[1]), spaces.map(|space| space.0));
    assert!(!after.contains(&before[2]));
    assert!(reports(&twins[1], "doubtful-rematch")[0].contains("split"));
}
