//! Messages that are wrong, huge or endless.

use super::rig::{Rig, building, twin};

#[test]
fn each_fault_is_refused_with_its_cause() {
    let many = format!("[{}1]", "1,".repeat(20_000));
    let cases: [(&str, Vec<u8>, &str); 14] = [
        ("101/co2", vec![b'1'; 300_000], "too large: 300000 bytes"),
        ("101/co2", "[".repeat(100_000).into(), "recursion limit"),
        ("101", format!("{}1{}", r#"{"abc":"#.repeat(100), "}".repeat(100)).into(), "nested too deeply"),
        ("101/co2", many.into(), "more than 10000 values"),
        ("101/co2", vec![0xff, 0xfe, 0x31], "binary"),
        ("101/co2", vec![0, 1, 2], "binary"),
        ("101/co2", r#"{"value": 5"#.into(), "not valid JSON: EOF"),
        ("101/co2", "high".into(), "\"high\" is not a number"),
        ("101/co2", "1,200".into(), "decimal comma or grouped thousands"),
        ("101/co2", r#"{"value": 5, "unit": "°C"}"#.into(), "does not convert to ppm"),
        ("101/co2", r#"{"value": 5, "time": "noon"}"#.into(), "\"noon\" is not a time"),
        ("101", "5".into(), "needs its quantity"),
        ("1/01/co2", "5".into(), "write a / in an id as %2F"),
        ("101/co2", "{}".into(), "holds no value"),
    ];
    let mut rig = Rig::new("", "");
    for (topic, payload, cause) in &cases {
        rig.send(&format!("roomtwin/sensors/{topic}"), payload);
        rig.assert_refused(cause);
    }
    rig.send(&format!("roomtwin/sensors/{}/co2", "x".repeat(600)), "5");
    rig.assert_refused("topic is longer");
    assert_eq!((rig.table.counts().refused, rig.table.counts().readings), (cases.len() as u64 + 1, 0));
}

#[test]
fn one_bad_value_does_not_cost_the_others() {
    let mut rig = Rig::new("", "");
    rig.send(
        "roomtwin/sensors/101",
        "\u{feff} {\"temperature\": 579.27, \"co2\": 500, \"note\": \"NaN \\\" inf\", \"rh\": -Infinity}\0",
    );
    assert_eq!(
        rig.shown(),
        ["main:A/co2=500", "main:A/humidity= stale", "main:A/note=NaN \" inf", "main:A/temperature="]
    );
    assert!(rig.table.refusals()[1].reason.starts_with("\"temperature\": 579.27 is outside"));
}

#[test]
fn topics_need_not_be_ascii() {
    let mut rig = Rig::new("patterns = ['été/{room}/{quantity}']", "温度/计,101,temperature");
    rig.send("温度/计", "21");
    rig.send("été/102/température", "22");
    rig.send("roomtwin/sensors/Büro/co2", "500");
    assert_eq!(rig.shown(), ["Büro/co2=500 unbound", "main:A/temperature=21", "main:B/température=22"]);
}

#[test]
fn a_flood_of_topics_leaves_room_for_real_sensors() {
    let mut rig = Rig::new("max_points = 100\npatterns = ['site/{room}/#']", "");
    for n in 0..1000 {
        rig.send(&format!("roomtwin/sensors/{n}x/co2"), "1");
        rig.send(&format!("site/{n}/status"), "offline");
        rig.send(&format!("homeassistant/sensor/{n}/config"), format!(r#"{{"stat_t": "t/{n}"}}"#));
    }
    rig.send("roomtwin/sensors/101/co2", "500");
    assert_eq!((rig.table.counts().points, rig.table.counts().unbound), (51, 50));
    for n in 0..1000 {
        rig.send("roomtwin/sensors/101/co2", format!(r#"{{"value": 600, "key{n}": 1}}"#));
        rig.send(&format!("roomtwin/sensors/101/word{n}"), "1");
    }
    rig.assert_refused("sensors.max_points");
    assert_eq!(rig.reading("101/co2").value.to_string(), "600");
    let table = &rig.table;
    let keys: usize = table.registry.routes.values().map(|route| route.by_key.len()).sum();
    assert_eq!(
        (table.registry.feeds.len(), table.saved_bindings.announcements.entity_count(), table.presence.len()),
        (100, 100, 100)
    );
    assert!(keys <= 501 && table.registry.routes.len() <= 100 && table.refusals().len() == 50, "{keys}");
}

#[test]
fn a_wide_pattern_does_not_read_the_daemons_own_output() {
    let mut rig = Rig::new("patterns = ['+/+/{room}']", "");
    rig.send("roomtwin/geometry/main", r#"{"revision": 1}"#);
    assert_eq!(rig.table.counts().points, 0);
}

#[test]
fn a_name_that_ends_like_a_second_sensors_id_keeps_its_id() {
    let mut rig = Rig::new("patterns = ['+/{room}/#']", "");
    rig.send("d/a~c7d3318d", "1");
    let before = rig.shown();
    rig.restart();
    rig.load(&[building("main", &twin(), "")]);
    assert_eq!(rig.shown(), before);
}
