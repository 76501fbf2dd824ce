//! `roomtwin/sensors/…`: ids, ambiguity, and bindings that last.

use std::sync::Arc;

use roomtwin_core::twin::Role;

use super::rig::{Rig, building, twin};
use crate::Rule;

#[test]
fn every_spelling_feeds_and_finds_one_point() {
    let mut rig = Rig::new("", "");
    let spellings =
        ["101/temperature", "A/temperature", "office/Temp", "main:101/temperature", "main:%4Fffice/temperature"];
    for (value, spelling) in spellings.iter().enumerate() {
        assert_eq!(rig.table.find(spelling).is_some(), value > 0, "{spelling}");
        rig.send(&format!("roomtwin/sensors/{spelling}"), value.to_string());
        assert_eq!(rig.shown(), [format!("main:A/temperature={value}")]);
    }
    let point = rig.point("101/temperature");
    assert_eq!((point.class, point.unit, point.rule), ("Zone_Air_Temperature_Sensor", Some("DEG_C"), Rule::Topic));
}

#[test]
fn one_message_holds_several_quantities() {
    let mut rig = Rig::new("", "");
    rig.send(
        "roomtwin/sensors/101",
        r#"{"temperature": {"value": 71.6, "unit": "°F"}, "co2": "640", "mode": "eco", "ts": 1772442899}"#,
    );
    assert_eq!(rig.shown(), ["main:A/co2=640", "main:A/mode=eco", "main:A/temperature=22"]);
    assert_eq!(rig.point("101/mode").class, "Point");
    assert_eq!(rig.reading("101/temperature").time.to_string(), "2026-03-02T09:14:59Z");
}

#[test]
fn a_plain_point_keeps_one_unit() {
    let mut rig = Rig::new("", "");
    rig.send("roomtwin/sensors/101/boiler", r#"{"value": 212, "unit": "F"}"#);
    rig.restart();
    rig.load(&[building("main", &twin(), "")]);
    assert_eq!((rig.shown(), rig.point("101/boiler").unit), (vec!["main:A/boiler=100".to_owned()], Some("DEG_C")));
}

#[test]
fn a_device_gives_its_room() {
    let mut rig = Rig::new("", "");
    rig.send("roomtwin/sensors/D/co2", "500");
    rig.send("roomtwin/sensors/TS-7/humidity", "40");
    assert_eq!(rig.shown(), ["main:D/co2=500", "main:D/humidity=40"]);
    assert_eq!(rig.point("D/co2").rooms, [Arc::from("B")]);
    assert_eq!(rig.point("D/humidity").rule, Rule::IfcDevice);
}

#[test]
fn an_unknown_or_ambiguous_id_is_unbound_with_the_reason() {
    let mut rig = Rig::new("", "");
    for (id, cause) in [
        ("7", "no room or device \"7\""),
        ("Lab", "main:B, main:C"),
        ("hq:101", "no building \"hq\""),
        ("a", "no room"),
    ] {
        rig.send(&format!("roomtwin/sensors/{id}/co2"), "500");
        assert!(rig.point(&format!("{id}/co2")).unbound.as_ref().unwrap().contains(cause), "{id}");
    }
}

#[test]
fn a_real_room_wins_over_an_area_with_its_number() {
    let mut twin = twin();
    twin.rooms[1].role = Role::Area;
    let mut rig = Rig::empty("");
    rig.load(&[building("main", &twin, "")]);
    rig.send("roomtwin/sensors/Lab/co2", "500");
    assert_eq!(rig.shown(), ["main:C/co2=500"]);
}

#[test]
fn an_unbound_point_joins_its_room_with_its_readings() {
    let mut rig = Rig::empty("");
    rig.send("roomtwin/sensors/101/co2", "500");
    rig.wait(1);
    rig.send("roomtwin/sensors/Office/co2", "600");
    rig.restart();
    assert_eq!(rig.shown(), ["101/co2=500 unbound", "Office/co2=600 unbound"]);
    rig.load(&[building("main", &twin(), "")]);
    assert_eq!(rig.shown(), ["main:A/co2=600"]);
    assert_eq!(rig.renames(), ["101/co2 -> main:A/co2", "Office/co2 -> main:A/co2"]);
}

#[test]
fn a_binding_outlasts_a_second_building_and_a_restart() {
    let both = [building("main", &twin(), ""), building("annex", &twin(), "")];
    let mut rig = Rig::new("", "");
    rig.send("roomtwin/sensors/101/co2", "500");
    rig.load(&both);
    rig.restart();
    rig.load(&both);
    rig.send("roomtwin/sensors/101/co2", "600");
    rig.send("roomtwin/sensors/102/co2", "700");
    rig.send("roomtwin/sensors/annex:102/co2", "800");
    assert_eq!(rig.shown(), ["102/co2=700 unbound", "annex:B/co2=800", "main:A/co2=600"]);
    assert_eq!(&*rig.point("101/co2").id, "main:A/co2");
    assert!(rig.point("102/co2").unbound.as_ref().unwrap().contains("put <building>: before it"));

    rig.load(&both[1..]);
    assert_eq!(rig.shown(), ["annex:B/co2=800", "main:A/co2=600 unbound"], "the other building inherits nothing");
}

#[test]
fn a_binding_follows_a_renamed_folder_and_a_renumbered_room() {
    let mut rig = Rig::new("", "");
    rig.send("roomtwin/sensors/101/co2", "500");
    rig.load(&[building("hq", &twin(), "")]);
    let mut renumbered = twin();
    renumbered.rooms[0].space.identity.name = Some("1.01".into());
    rig.load(&[building("hq", &renumbered, "")]);
    assert_eq!(rig.shown(), ["hq:A/co2=500"]);
}

#[test]
fn nothing_is_bound_by_a_bare_id_while_buildings_still_load() {
    let mut rig = Rig::empty("");
    rig.table.set_buildings(vec![building("main", &twin(), "")], false, rig.now);
    rig.send("roomtwin/sensors/101/co2", "500");
    rig.load(&[building("main", &twin(), ""), building("annex", &twin(), "")]);
    assert_eq!(rig.shown(), ["101/co2=500 unbound"]);
}

#[test]
fn a_snapshot_stays_as_it_was_and_shares_its_points() {
    let mut rig = Rig::new("", "");
    rig.send("roomtwin/sensors/101/co2", "500");
    let before = rig.table.snapshot(rig.now);
    rig.send("roomtwin/sensors/101/co2", "600");
    assert!(Arc::ptr_eq(before.points(), rig.table.snapshot(rig.now).points()));
    rig.send("roomtwin/sensors/102/co2", "700");
    assert!(!Arc::ptr_eq(before.points(), rig.table.snapshot(rig.now).points()));
    assert_eq!((before.points().len(), before.reading(0).unwrap().value.to_string()), (1, "500".to_owned()));
}

#[test]
fn a_point_that_stays_silent_is_forgotten() {
    let mut rig = Rig::new("forget_after = '2d'", "listed,101,co2");
    rig.send("listed", "500");
    rig.send("roomtwin/sensors/101/temprature", "20");
    rig.wait(3 * 24 * 3600);
    rig.restart();
    rig.load(&[building("main", &twin(), "listed,101,co2")]);
    assert_eq!(rig.shown(), ["main:A/co2=500 stale"]);
}

#[test]
fn two_values_of_one_quantity_in_a_message_are_two_points() {
    let mut rig = Rig::new("", "");
    rig.send("roomtwin/sensors/101", r#"{"outdoor": {"temperature": -5}, "temperature": 21}"#);
    rig.send("roomtwin/sensors/102", r#"{"a": {"co2": 1}, "b": {"co2": 2}}"#);
    rig.send("roomtwin/sensors/007", r#"{"temp": 1}"#);
    rig.send("roomtwin/sensors/007", r#"{"temperature": 2}"#);
    let shown = rig.shown();
    assert_eq!([&shown[0], &shown[2], &shown[4]], ["main:A/temperature=21", "main:B/co2=1", "main:C/temperature=2"]);
    assert!(shown.len() == 5 && shown[1].ends_with("=-5") && shown[3].ends_with("=2"), "{shown:?}");
    rig.restart();
    rig.load(&[building("main", &twin(), "")]);
    assert_eq!(rig.shown(), shown);
}

#[test]
fn a_unit_holds_wherever_the_message_states_it() {
    for payload in [
        r#"{"temperature": 22, "humidity": 40, "unit": "°C"}"#,
        r#"{"value": 22, "units": 62}"#,
        r#"{"value": 22, "unit_of_measurement": "°C"}"#,
        r#"{"temperature": {"value": 22}, "unit": "°C"}"#,
    ] {
        let mut rig = Rig::new("", "a,101,temperature,,°F");
        rig.send("a", payload);
        assert_eq!(rig.shown(), ["main:A/temperature=22"], "{payload}");
    }
    let mut rig = Rig::new("", "");
    rig.send("roomtwin/sensors/101", r#"{"temperature": 70.7, "unit": "Grad"}"#);
    rig.assert_refused("the unit \"Grad\" is unknown");
}

#[test]
fn a_message_that_has_lost_its_value_is_refused_on_a_topic_that_worked() {
    let mut rig = Rig::new("", "");
    rig.send("roomtwin/sensors/101/co2", "500");
    rig.send("roomtwin/sensors/101/co2", r#"{"a": 3, "b": 4}"#);
    rig.assert_refused("it has /a, /b");
}

#[test]
fn a_failed_sensor_is_still_stale_after_a_restart_until_it_reports() {
    let mut rig = Rig::new("", "");
    rig.send("roomtwin/sensors/101/co2", "500");
    for (payload, shown) in [("null", "main:A/co2=500 stale"), ("600", "main:A/co2=600")] {
        rig.send("roomtwin/sensors/101/co2", payload);
        rig.wait(1);
        rig.restart();
        rig.load(&[building("main", &twin(), "")]);
        assert_eq!(rig.shown(), [shown]);
    }
}
