//! Each rule of the cookbook, on a day with its fault and on a day without.

use jiff::{Timestamp, ToSpan};
use serde_json::{Value, json};

use crate::harness::{Process, WorkFolder, eventually};

/// A box with a reheat valve and a cooling coil, as a Brick model has it.
const BOX: &str = "@prefix brick: <https://brickschema.org/schema/Brick#> . @prefix : <urn:x:> .
    @prefix ref: <https://brickschema.org/schema/Brick/ref#> .
    :room_106 a brick:Room . :box a brick:Fan_Coil_Unit ; brick:feeds :room_106 ; brick:hasPart :hot, :cold .
    :hot a brick:Reheat_Valve . :cold a brick:Chilled_Water_Valve .
    :h a brick:Valve_Command ; brick:isPointOf :hot ; ref:hasTimeseriesId 'hot' .
    :c a brick:Valve_Command ; brick:isPointOf :cold ; ref:hasTimeseriesId 'cold' .";

/// Each room's message so many half hours ago. The day without faults comes close to each.
fn messages(ago: i64, is_faulty: bool) -> Vec<(&'static str, Value)> {
    let either = |faulty: f64, sound: f64| if is_faulty { faulty } else { sound };
    let usual = 21.0 + (ago % 3) as f64 / 10.0;
    vec![
        ("101", json!({"temperature": usual, "contact": true, "valve": either(60.0, 2.0)})),
        ("102", json!({"temperature": usual + either(9.0, 4.0)})),
        ("103", json!({"temperature": usual, "setpoint": if is_faulty || ago < 2 { 24 } else { 21 }})),
        ("104", json!({"co2": 1500 + ago, "occupancy": is_faulty})),
        ("105", json!({"Heating_Command": true, "Cooling_Command": is_faulty, "occupancy": true})),
        ("106", json!({"contact": !is_faulty})),
        ("hot", json!({"value": either(40.0, 0.0)})),
        ("cold", json!({"value": 70})),
        ("107", json!({"humidity": if is_faulty || ago < 20 { 41 } else { 42 }})),
        ("108", json!({"valve": 50, "occupancy": false, "motion": !is_faulty})),
        ("109", json!({"temperature": usual, "Heating_Zone_Air_Temperature_Setpoint": either(25.0, 16.0)})),
    ]
}

/// `expected` has each rule with the numbers of its rooms.
fn check(is_faulty: bool, expected: [(&str, &[&str]); 7]) {
    let work = WorkFolder::with_office();
    work.write("models/box.ttl", BOX);
    let daemon = work.start();
    let now = Timestamp::now();
    let mut day = Vec::new();
    for ago in (0..48).rev() {
        for (name, mut payload) in messages(ago, is_faulty) {
            payload["time"] = json!(now - (ago * 30).minutes());
            day.push((format!("roomtwin/sensors/{name}"), payload.to_string()));
        }
    }
    let count = day.len() as f64;
    daemon.mqtt().publish_all(day);
    eventually("the day's messages", || (daemon.metric("roomtwin_messages_total") >= count).then_some(()));
    assert_eq!(daemon.json("/api/v1/refusals")["count"], 0);

    let cookbook = daemon.json("/api/v1/cookbook");
    let rules: Vec<_> =
        cookbook["queries"].as_array().unwrap().iter().filter(|it| it.to_string().contains("alert=")).collect();
    assert_eq!(rules.len(), expected.len());
    for (rule, (name, numbers)) in rules.into_iter().zip(expected) {
        assert_eq!(rule["name"], name);
        let rows = daemon.rows(rule["query"].as_str().unwrap());
        let found: Vec<_> = rows.iter().map(|row| row.split(',').nth(1).unwrap()).collect();
        assert_eq!(found, numbers, "{name}");
    }
}

#[test]
fn each_rule_finds_its_fault_and_nothing_on_a_day_without() {
    let expected: [(&str, &[&str]); 7] = [
        ("heating-with-window-open", &["101"]),
        ("far-from-setpoint", &["103", "109"]),
        // The box itself has no number.
        ("heating-and-cooling", &["", "105", "106"]),
        ("high-co2-while-occupied", &["104"]),
        ("stuck-sensor", &["107"]),
        ("far-from-neighbours", &["102"]),
        ("conditioned-while-empty", &["108"]),
    ];
    check(true, expected);
    check(false, expected.map(|(name, _)| (name, &[][..])));
}

#[test]
fn the_rules_find_the_faults_of_the_demo() {
    let work = WorkFolder::new();
    let demo = Process::spawn(&mut work.command(&["demo", "--http", "127.0.0.1:0", "--mqtt-listen", "127.0.0.1:0"]));
    let url = demo.wait_for_log("roomtwin query --url ").split(' ').next().unwrap().to_owned();
    let ask = |name: &str| {
        let file = format!("@{}/config/queries/{name}.rq", env!("CARGO_MANIFEST_DIR"));
        work.run(&["query", "--url", &url, "--format", "csv", &file]).success()
    };
    for (name, cell) in
        [("heating-with-window-open", ",104"), ("far-from-setpoint", ",208,"), ("stuck-sensor", ",109,")]
    {
        eventually(name, || ask(name).contains(cell).then_some(()));
    }
    for name in ["heating-and-cooling", "conditioned-while-empty"] {
        assert_eq!(ask(name).lines().count(), 1, "{name}");
    }
    // These depend on the time of day, and must only run.
    for name in ["high-co2-while-occupied", "far-from-neighbours"] {
        ask(name);
    }
    assert!(ask("hours-too-warm").contains(",42,"));
    let energy = ask("energy-used");
    let kilowatt_hours: f64 = energy.lines().nth(1).unwrap().split(',').nth(1).unwrap().parse().unwrap();
    assert!((143.0..=148.0).contains(&kilowatt_hours), "{energy}");
}
