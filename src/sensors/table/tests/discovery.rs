//! Home Assistant's discovery.

use super::rig::{Rig, building, twin};
use crate::Rule;

const CONFIG: &str = "homeassistant/sensor/node/t/config";
const TEMPERATURE: &str = r#"{"~": "hq/node", "stat_t": "~/state", "val_tpl": "{{ value_json.t | float }}", "dev_cla": "temperature",
    "unit_of_meas": "°F", "avty_t": "~/lwt", "pl_not_avail": "gone", "exp_aft": 900, "dev": {"ids": "node", "sa": "Office"}}"#;

#[test]
fn an_announced_sensor_is_bound_by_its_area_and_outlives_a_restart() {
    let mut rig = Rig::new("", "");
    rig.send_retained(CONFIG, TEMPERATURE);
    rig.send_retained("hq/node/lwt", "gone");
    rig.send_retained("hq/node/state", r#"{"t": 50, "other": 1}"#);
    assert_eq!(rig.shown(), ["main:A/temperature=10 stale"]);
    assert_eq!(rig.point("101/temperature").rule, Rule::HomeAssistant);
    rig.restart();
    rig.load(&[building("main", &twin(), "")]);
    rig.send("hq/node/state", r#"{"t": 71.6}"#);
    assert_eq!(rig.shown(), ["main:A/temperature=22"]);
    rig.wait(901);
    assert_eq!(rig.shown(), ["main:A/temperature=22 stale"]);
}

#[test]
fn a_changed_announcement_moves_the_point_and_an_empty_one_removes_it() {
    let mut rig = Rig::new("", "");
    rig.send(CONFIG, TEMPERATURE.replace(r#", "sa": "Office""#, ""));
    rig.send("hq/node/state", r#"{"t": 50}"#);
    assert_eq!(rig.shown(), ["hq%2Fnode%2Fstate/temperature=10 unbound"]);
    for (area, id) in [("102", "main:B/temperature=10"), ("Office", "main:A/temperature=10")] {
        rig.send(CONFIG, TEMPERATURE.replace("Office", area));
        rig.wait(1);
        assert_eq!(rig.shown(), [id]);
    }
    assert_eq!(rig.renames(), ["hq%2Fnode%2Fstate/temperature -> main:B/temperature"]);
    rig.send(CONFIG, "");
    rig.wait(1);
    assert_eq!(rig.table.counts().points, 0);
}

#[test]
fn a_key_that_is_announced_later_is_read_at_once() {
    let mut rig = Rig::new("", "");
    for (config, payload) in
        [(CONFIG, TEMPERATURE.to_owned()), ("homeassistant/sensor/node/u/config", TEMPERATURE.replace(".t ", ".u "))]
    {
        rig.send(config, payload);
        rig.send("hq/node/state", r#"{"t": 50, "u": 68}"#);
    }
    assert_eq!((rig.table.counts().points, rig.table.counts().readings), (2, 3));
}

#[test]
fn a_device_announces_several_components() {
    let mut rig = Rig::new("", "");
    rig.send(
        "homeassistant/device/x/config",
        r#"{"device": {"identifiers": ["0a1b2c3d"], "suggested_area": "Office"}, "state_topic": "zigbee2mqtt/x",
            "availability": [{"topic": "a"}, {"topic": "b"}], "availability_mode": "any",
            "cmps": {"door": {"p": "binary_sensor", "device_class": "door", "value_template": "{{ value_json[\"contact\"] }}",
                              "payload_on": false, "payload_off": true},
                     "signal": {"p": "sensor", "entity_category": "diagnostic", "value_template": "{{ value_json.linkquality }}"},
                     "lamp": {"p": "light"},
                     "scaled": {"p": "sensor", "value_template": "{{ value_json.raw / 10 }}"}}}"#,
    );
    rig.assert_refused("\"{{ value_json.raw / 10 }}\" is not supported");
    rig.send("zigbee2mqtt/x", r#"{"contact": false, "linkquality": 90, "raw": 217}"#);
    rig.send("a", "offline");
    assert_eq!(rig.shown(), ["main:D/contact=true"], "the IFC device wins over the area");
    rig.send("b", "offline");
    assert_eq!(rig.shown(), ["main:D/contact=true stale"]);
}

#[test]
fn a_unit_that_does_not_fit_is_refused_and_not_ignored() {
    let mut rig = Rig::new("", "");
    rig.send(CONFIG, TEMPERATURE.replace("°F", "°Ré"));
    rig.send("hq/node/state", r#"{"t": 17}"#);
    rig.assert_refused("\"°Ré\" is unknown");
    assert_eq!(rig.table.counts().readings, 0);
}

#[test]
fn discovery_can_be_turned_off() {
    let rig = Rig::empty("discovery_prefix = ''");
    assert_eq!(*rig.table.filters(), ["roomtwin/sensors/#"]);
}

#[test]
fn an_entity_has_the_area_that_another_of_its_device_suggests() {
    let mut rig = Rig::new("", "");
    rig.send("homeassistant/sensor/a/config", r#"{"stat_t": "n/a", "dev_cla": "humidity", "dev": {"ids": ["n1"]}}"#);
    rig.send("n/a", "40");
    rig.send("homeassistant/sensor/b/config", r#"{"stat_t": "n/b", "dev": {"ids": ["n1"], "sa": "102"}}"#);
    rig.wait(1);
    assert_eq!(rig.shown(), ["main:B/humidity=40"]);
}

fn announce(rig: &mut Rig, entity: &str, options: &str) {
    rig.send(&format!("homeassistant/{entity}/config"), format!(r#"{{{options}, "dev": {{"sa": "101"}}}}"#));
}

#[test]
fn what_only_shares_a_device_class_is_not_the_rooms() {
    let mut rig = Rig::new("", "");
    for (key, class, unit) in [
        ("temperature", "temperature", "°C"),
        ("dew_point", "temperature", "°C"),
        ("eco2", "volatile_organic_compounds_parts", "ppm"),
        ("dt", "temperature_delta", "K"),
    ] {
        let options = format!(
            r#""stat_t": "n", "val_tpl": "{{{{ value_json.{key} }}}}", "dev_cla": "{class}", "unit_of_meas": "{unit}""#
        );
        announce(&mut rig, &format!("sensor/{key}"), &options);
    }
    rig.send("n", r#"{"temperature": 22, "dew_point": 9.5, "eco2": 650, "dt": 4.5}"#);
    let expected = ["dewpoint=9.5", "eco2=650", "temperature=22", "temperature_delta=4.5"];
    assert_eq!(rig.shown(), expected.map(|line| format!("main:A/{line}")));
}

#[test]
fn a_thermostat_gives_its_temperature_and_setpoint() {
    let mut rig = Rig::new("", "");
    announce(
        &mut rig,
        "climate/trv",
        r#""curr_temp_t": "n", "curr_temp_tpl": "{{ value_json.t }}", "temp_stat_t": "s", "temp_unit": "F""#,
    );
    rig.send("n", r#"{"t": 71.6}"#);
    rig.send("s", "68");
    assert_eq!(rig.shown(), ["main:A/setpoint=20", "main:A/temperature=22"]);
}

#[test]
fn a_wildcard_topic_is_one_sensor_through_any_gateway_and_a_template_tells_that_it_is_dead() {
    let mut rig = Rig::new("", "");
    let availability = r#"[{"t": "node", "pl_not_avail": "no", "val_tpl": "{{'yes' if value_json.value else 'no'}}"}]"#;
    announce(
        &mut rig,
        "sensor/t",
        &format!(r#""stat_t": "home/+/AA01", "dev_cla": "temperature", "avty": {availability}"#),
    );
    rig.send("home/gw1/AA01", "21");
    rig.send("home/gw2/AA01", "22");
    rig.send("node", r#"{"value": true}"#);
    assert_eq!(rig.shown(), ["main:A/temperature=22"]);
    rig.send("node", r#"{"value": false}"#);
    assert_eq!(rig.shown(), ["main:A/temperature=22 stale"]);
}

#[test]
fn each_entity_that_gives_no_point_has_its_reason() {
    let mut rig = Rig::new("", "");
    announce(&mut rig, "light/a", r#""stat_t": "a""#);
    announce(&mut rig, "sensor/b", r#""stat_t": "b", "ent_cat": "diagnostic""#);
    announce(&mut rig, "sensor/c", r#""name": "c""#);
    announce(&mut rig, "sensor/d", r#""stat_t": "d/#""#);
    let reasons: Vec<String> = rig.table.unbound_topics().skipped.into_values().flatten().collect();
    let causes = ["no sensor or thermostat", "category diagnostic", "no state topic", "too wide"];
    assert!(
        reasons.len() == 4 && reasons.iter().zip(causes).all(|(reason, cause)| reason.contains(cause)),
        "{reasons:?}"
    );
}
