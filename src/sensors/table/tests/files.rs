//! Point lists, Brick points, IFC devices and patterns, and their precedence.

use std::sync::Arc;

use roomtwin_identity::Known;

use super::rig::{Rig, building, twin};
use crate::{BrickPoint, Building, Rule, read_list};

fn messages(building: &Building) -> Vec<&str> {
    building.warnings().iter().map(|warning| warning.message.as_str()).collect()
}

#[test]
fn a_row_binds_its_topic_path_and_unit() {
    let mut rig = Rig::new("", "env,007,temperature,/a~1b/0,°F\nenv,007,humidity,rh\nenv,,co2,,,plant-co2,TS-7");
    assert_eq!(rig.shown(), ["main:C/humidity=", "main:C/temperature=", "plant-co2="]);
    rig.send("env", r#"{"a/b": [71.6], "rh": 44, "CO2": 640, "other": 1}"#);
    rig.send("env", r#"{"rh": 45}"#);
    assert_eq!(rig.shown(), ["main:C/humidity=45", "main:C/temperature=22", "plant-co2=640"]);
    rig.assert_nothing_refused();
}

#[test]
fn a_row_that_cannot_be_bound_names_its_line_and_the_nearest_rooms() {
    let building =
        building("main", &twin(), "a,7,co2\n\nb,Lab,co2\nc,101,co2\nc,101,co2\nd,101,co2,,,x\ne,102,co2,,,x");
    assert_eq!(
        messages(&building),
        [
            r#"points.csv, line 2: there is no room "7"; the nearest are "007", "101", "102""#,
            r#"points.csv, line 4: "Lab" is ambiguous, as it fits main:B, main:C: use a GlobalId"#,
            "points.csv, line 6: the row repeats line 5, and is skipped",
            r#"points.csv, line 8: the id "x" is already that of another room or quantity, on "d"; the row is skipped"#,
        ]
    );
}

#[test]
fn an_unbound_row_keeps_its_readings_until_its_room_comes() {
    let mut rig = Rig::new("", "a,103,co2");
    rig.send("a", "500");
    assert_eq!(rig.shown(), ["main:103/co2=500 unbound"]);
    let mut twin = twin();
    twin.rooms[0].space.identity.name = Some("103".into());
    rig.restart();
    rig.load(&[building("main", &twin, "a,103,co2")]);
    assert_eq!(rig.shown(), ["main:A/co2=500"]);
    assert_eq!(rig.renames(), ["main:103/co2 -> main:A/co2"]);
}

#[test]
fn two_sensors_of_one_room_stay_two_points() {
    let mut rig = Rig::new("patterns = ['site/{room}/+']", "a,101,co2\nb,101,co2");
    for (topic, value) in [("site/102/window", 3), ("site/102/door", 4)] {
        rig.send(topic, format!(r#"{{"co2": {value}}}"#));
    }
    rig.send("a", "1");
    rig.send("b", "2");
    let before = rig.shown();
    assert_eq!((before.len(), &*before[0], &*before[2]), (4, "main:A/co2=1", "main:B/co2=3"));
    rig.restart();
    rig.load(&[building("main", &twin(), "a,101,co2\nb,101,co2")]);
    assert_eq!(rig.shown(), before);
}

#[test]
fn rows_keep_their_ids_when_they_are_sorted_added_or_taken_away() {
    let mut rig = Rig::new("patterns = ['site/{room}']", "a,101,co2\nb,101,co2");
    rig.send("a", "1");
    rig.send("b", "2");
    rig.send("site/102", r#"{"co2": 3}"#);
    let before = rig.shown();
    rig.restart();
    rig.load(&[building("main", &twin(), "new,101,co2\nb,101,co2\na,101,co2\nother,102,co2")]);
    rig.send("a", "1");
    assert_eq!(Vec::from_iter(rig.shown().into_iter().filter(|line| !line.ends_with('='))), before);
    rig.load(&[building("main", &twin(), "b,101,co2")]);
    assert_eq!(rig.shown(), before[1..]);
}

#[test]
fn a_row_takes_its_history_along_when_it_is_mended_or_given_an_id_but_not_to_another_room() {
    let mut rig = Rig::new("", "a,1O1,co2");
    rig.send("a", "500");
    for (row, renames) in [
        ("a,101,co2", &["main:1O1/co2 -> main:A/co2"][..]),
        ("a,101,co2,,,x", &["main:A/co2 -> x"]),
        ("a,102,co2", &[]),
    ] {
        rig.load(&[building("main", &twin(), row)]);
        assert_eq!(rig.renames(), renames, "{row}");
    }
}

#[test]
fn sensors_of_an_ifc_device_keep_their_ids_while_the_building_loads() {
    let mut rig = Rig::new("patterns = ['site/{room}/+/+']", "");
    rig.send("site/101/TS-7/z", r#"{"co2": 1}"#);
    rig.send("site/101/TS-7/a", r#"{"co2": 2}"#);
    let before = rig.shown();
    rig.restart();
    assert_eq!(rig.shown(), before.iter().map(|line| format!("{line} unbound")).collect::<Vec<_>>());
    rig.load(&[building("main", &twin(), "")]);
    assert_eq!((rig.shown(), rig.renames()), (before, vec![]));
}

#[test]
fn two_buildings_do_not_share_a_given_id() {
    let mut rig = Rig::empty("");
    rig.load(&[building("annex", &twin(), "a,101,co2,,,x"), building("main", &twin(), "b,101,co2,,,x")]);
    rig.send("b", "500");
    assert_eq!(rig.shown(), ["main:x=500", "x="]);
    rig.assert_refused("the building \"annex\" has a point \"x\" too");
}

#[test]
fn a_key_that_fits_twice_is_not_guessed() {
    let mut rig = Rig::new("", "a,101,temperature,t\nb,102,temperature,t");
    rig.send("a", r#"{"in": {"t": 21}, "out": {"t": 5}}"#);
    rig.assert_refused("both /out/t and /in/t fit");
    rig.send("b", r#"{"out": {"t": 5}, "t": 21}"#);
    assert_eq!(rig.shown(), ["main:A/temperature=", "main:B/temperature=21"]);
}

#[test]
fn a_message_without_the_listed_key_shows_the_keys_that_it_has() {
    let mut rig = Rig::new("", "a,101,temperature,tmp");
    rig.send("a", r#"{"t": 21, "x": {"y": 1}}"#);
    rig.assert_refused("it has /t, /x/y");
}

#[test]
fn patterns_name_building_room_device_and_quantity() {
    let mut rig = Rig::new("patterns = ['site/{building}/{room}/{quantity}', 'nodes/n-{device}', 'flat/{room}/#']", "");
    rig.send("site/main/101/co2", "500");
    rig.send("site/main/Office/co2", "600");
    rig.send("nodes/n-TS-7", r#"{"rh": 40}"#);
    rig.send("flat/007/sensor/temperature/state", "21");
    rig.send("flat/007/temperature/set", "30");
    assert_eq!(rig.shown(), ["main:A/co2=600", "main:C/temperature=21", "main:D/humidity=40"]);
    assert_eq!(rig.point("101/co2").rule, Rule::Pattern);
}

#[test]
fn an_ifc_device_takes_its_own_topic_and_topics_with_its_id() {
    let mut rig = Rig::new("device_topics = ['lora/#']", "");
    rig.send("plant/ahu", r#"{"power": 900}"#);
    rig.send("lora/0a1b2c3d/up", r#"{"co2": 500}"#);
    rig.send("lora/white/up", r#"{"co2": 600}"#);
    assert_eq!(rig.shown(), ["main:D/co2=500", "main:D/power=900"]);
    assert_eq!(rig.point("D/power").rule, Rule::IfcDevice);
}

#[test]
fn each_rule_yields_to_the_ones_before_it() {
    let topic = "site/101/TS-7";
    let brick = BrickPoint {
        iri: "urn:x:p".into(),
        class: "CO2_Level_Sensor".into(),
        topic: Some(topic.into()),
        rooms: vec!["B".into()],
        ..BrickPoint::default()
    };
    let list = read_list("p.csv", format!("topic,room,quantity\n{topic},007,co2").as_bytes()).unwrap();
    let mut without_devices = twin();
    without_devices.devices.clear();
    let steps = [
        (without_devices, crate::List::default(), vec![], "main:A/co2", Rule::Pattern),
        (twin(), crate::List::default(), vec![], "main:D/co2", Rule::IfcDevice),
        (twin(), crate::List::default(), vec![brick.clone()], "main:B/co2", Rule::Brick),
        (twin(), list, vec![brick], "main:C/co2", Rule::PointList),
    ];
    let mut rig = Rig::empty("patterns = ['site/{room}/+']");
    rig.send("homeassistant/sensor/x/config", r#"{"stat_t": "site/101/TS-7", "val_tpl": "{{ value_json.co2 }}", "dev_cla": "carbon_dioxide", "dev": {"sa": "102"}}"#);
    for (twin, list, brick_points, id, rule) in steps {
        rig.load(&[Arc::new(Building::new("main", &twin, &Known::default(), &[&list], brick_points))]);
        rig.send(topic, r#"{"co2": 500}"#);
        let last_points: Vec<_> = rig.batch().records.into_iter().map(|record| record.point).collect();
        assert_eq!((last_points, rig.point(id).rule), (vec![id.into()], rule));
    }
}

#[test]
fn a_brick_point_is_fed_by_its_timeseries_id_and_in_its_unit() {
    let point = |id: &str, unit: &str| BrickPoint {
        file: "brick.ttl".into(),
        iri: format!("urn:x:{unit}"),
        class: "Supply_Air_Temperature_Sensor".into(),
        timeseries_id: Some(id.into()),
        unit: Some(unit.into()),
        ..BrickPoint::default()
    };
    let building =
        Building::new("main", &twin(), &Known::default(), &[], vec![point("ahu/1", "DEG_F"), point("b", "PA")]);
    assert!(messages(&building)[0].starts_with("brick.ttl: <urn:x:PA> gets no readings: the unit PA"));
    let mut rig = Rig::empty("");
    rig.load(&[Arc::new(building)]);
    rig.send("roomtwin/sensors/ahu%2F1", "71.6");
    assert_eq!(rig.shown(), ["ahu/1=22"]);
    assert_eq!(rig.point("ahu/1").iri.as_deref(), Some("urn:x:DEG_F"));
}

#[test]
fn a_building_that_comes_later_takes_no_id_from_another() {
    let (main, annex) = (building("main", &twin(), "b,101,co2,,,x"), building("annex", &twin(), "a,101,co2,,,x"));
    let mut rig = Rig::new("", "b,101,co2,,,x");
    rig.send("b", "500");
    rig.load(&[annex.clone(), main]);
    assert_eq!(rig.shown(), ["annex:x=", "x=500"]);
    rig.load(&[annex]);
    assert_eq!(rig.shown(), ["annex:x="]);
}

#[test]
fn rows_keep_their_readings_while_their_list_is_away_and_when_they_get_a_path() {
    let mut rig = Rig::new("", "b,101,co2");
    for rows in ["a,101,co2\nb,101,co2", "", "a,101,co2\nb,101,co2", "a,101,co2,v\nb,101,co2,v"] {
        rig.load(&[building("main", &twin(), rows)]);
        assert!(rows.is_empty() || &*rig.point("main:A/co2").topic == "b", "{rows}");
    }
}

#[test]
fn readings_stay_with_their_rooms_when_ids_are_numbered_anew() {
    let mut rig = Rig::new("", "a,101,co2,,,T1\nb,102,co2,,,T2");
    rig.send("a", "1");
    rig.send("b", "2");
    let renumbered = [building("main", &twin(), "c,007,co2,,,T1\na,101,co2,,,T2\nb,102,co2,,,T3")];
    for _ in 0..2 {
        rig.restart();
        rig.load(&renumbered);
        assert_eq!(rig.shown(), ["T1=", "T2=1", "T3=2"]);
    }
}
