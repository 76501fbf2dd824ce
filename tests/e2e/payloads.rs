//! Each family of payloads, from a real broker to SPARQL.

use std::process::Command;

use jiff::{SignedDuration, Timestamp};

use crate::harness::{Daemon, Mqtt, Outcome, WorkFolder, office};

/// One row for each point that has a value: room, class, value, stale.
const READINGS: &str = "SELECT ?number (STRAFTER(STR(?class), '#') AS ?name) ?value ?stale {
    VALUES ?class { brick:Temperature_Sensor brick:Humidity_Sensor brick:CO2_Sensor brick:Contact_Sensor
                    brick:Occupancy_Sensor brick:Position_Sensor brick:Power_Sensor }
    ?point a ?class ; brick:isPointOf/rt:number ?number ; brick:lastKnownValue/brick:value ?value ; rt:stale ?stale
} ORDER BY ?number ?name";

struct Bench {
    daemon: Daemon,
    mqtt: Mqtt,
    work: WorkFolder,
}

/// `rows` stand below the header `topic,room,quantity,path,unit`.
fn start(settings: &str, rows: &str) -> Bench {
    let work = WorkFolder::new();
    work.write("models/office.ifc", office(&["--storeys", "1"]));
    work.write("models/points.csv", format!("topic,room,quantity,path,unit\n{rows}"));
    work.write("roomtwin.toml", format!("[sensors]\n{settings}"));
    let daemon = work.start();
    Bench { mqtt: daemon.mqtt(), daemon, work }
}

impl Bench {
    #[track_caller]
    fn expect(&self, rows: &[&str]) {
        self.daemon.wait_for_rows(READINGS, rows);
    }

    #[track_caller]
    fn expect_refusal(&self, cause: &str) {
        self.daemon.wait_for_json("/api/v1/refusals", |shown| shown.to_string().contains(cause));
    }
}

fn ago(seconds: i64) -> Timestamp {
    Timestamp::from_second(Timestamp::now().as_second() - seconds).unwrap()
}

#[test]
fn bare_values_and_flat_json() {
    let bench = start("", "hq/31/t,31,temperature,,°F\nhq/32/env,32,humidity,/air/rh\nhq/32/env,32,co2");
    bench.mqtt.publish("hq/31/t", " 71,6 ");
    bench.mqtt.publish("hq/31/t", "");
    for (age, humidity, co2) in [(5, "\"44\"", "640"), (60, "10", "400"), (2, "45", "null")] {
        let time = ago(age).as_millisecond();
        bench.mqtt.publish("hq/32/env", format!(r#"{{"ts": {time}, "air": {{"rh": {humidity}}}, "co2": {co2}}}"#));
    }
    bench.expect(&["31,Temperature_Sensor,22,false", "32,CO2_Sensor,640,true", "32,Humidity_Sensor,45,false"]);
}

#[test]
fn zigbee2mqtt() {
    let bench = start("", "zigbee2mqtt/l2/window,31,contact\nzigbee2mqtt/l2/window,31,temperature");
    let state = format!(r#"{{"contact": true, "temperature": 21.7, "linkquality": 96, "last_seen": "{}"}}"#, ago(5));
    bench.mqtt.publish("zigbee2mqtt/l2/window", &state);
    bench.expect(&["31,Contact_Sensor,false,false", "31,Temperature_Sensor,21.7,false"]);
    bench.mqtt.publish_retained("zigbee2mqtt/bridge/state", r#"{"state": "offline"}"#);
    bench.mqtt.publish("zigbee2mqtt/l2/window", &state);
    bench.mqtt.publish("roomtwin/sensors/32/co2", "500");
    bench.expect(&["31,Contact_Sensor,false,true", "31,Temperature_Sensor,21.7,true", "32,CO2_Sensor,500,false"]);
}

#[test]
fn tasmota() {
    let bench = start("patterns = ['tele/r{room}-node/SENSOR']\ntime_zone = 'EST5'", "");
    let local = (ago(5) - SignedDuration::from_hours(5)).strftime("%Y-%m-%dT%H:%M:%S");
    let chip = r#""SCD40-1": {"CarbonDioxide": 742, "Temperature": 71.6, "Humidity": null}"#;
    bench.mqtt.publish("tele/r31-node/SENSOR", format!(r#"{{"Time": "{local}", {chip}, "TempUnit": "F"}}"#));
    bench.expect(&["31,CO2_Sensor,742,false", "31,Temperature_Sensor,22,false"]);
    bench.mqtt.publish_retained("tele/r31-node/LWT", "Offline");
    bench.expect(&["31,CO2_Sensor,742,true", "31,Temperature_Sensor,22,true"]);
}

#[test]
fn shelly() {
    let rows = "ht/events/rpc,31,temperature\nht/events/rpc,31,humidity\nplug/status/switch:0,32,power\n\
                shellies/ht-1/sensor/temperature,33,temperature,,F";
    let bench = start("", rows);
    for (method, component) in [
        ("NotifyFullStatus", r#""temperature:0": {"id": 0, "tC": 21.7, "tF": 71.1}"#),
        ("NotifyEvent", r#""temperature:0": {"tC": 99}"#),
        ("NotifyStatus", r#""humidity:0": {"id": 0, "rh": 44.1}"#),
    ] {
        let time = ago(1).as_second();
        bench.mqtt.publish(
            "ht/events/rpc",
            format!(r#"{{"method": "{method}", "params": {{"ts": {time}.42, {component}}}}}"#),
        );
    }
    bench.mqtt.publish("plug/status/switch:0", r#"{"id": 0, "output": true, "apower": 8.5}"#);
    bench.mqtt.publish("shellies/ht-1/sensor/temperature", "50");
    bench.mqtt.publish_retained("plug/online", "false");
    bench.expect(&[
        "31,Humidity_Sensor,44.1,false",
        "31,Temperature_Sensor,21.7,false",
        "32,Power_Sensor,8.5,true",
        "33,Temperature_Sensor,10,false",
    ]);
}

#[test]
fn esphome_with_home_assistant_discovery() {
    let bench = start("", "");
    bench.mqtt.publish_retained("node/sensor/air/state", "71.6");
    bench.mqtt.publish_retained(
        "homeassistant/sensor/node/air/config",
        r#"{"~": "node", "stat_t": "~/sensor/air/state", "dev_cla": "temperature", "unit_of_meas": "°F",
            "avty_t": "~/status", "dev": {"ids": "node", "sa": "Meeting room"}}"#,
    );
    bench.expect(&["41,Temperature_Sensor,22,false"]);
    assert_eq!(bench.daemon.rows("SELECT ?unknown { ?point rt:ageUnknown ?unknown }"), ["true"]);
    assert_eq!(bench.daemon.get("/api/v1/history?point=41/temperature&format=csv").ok(), "time,value\n");
    for (topic, payload, row) in [
        ("sensor/air/state", "nan", "22,true"),
        ("sensor/air/state", "50", "10,false"),
        ("status", "offline", "10,true"),
    ] {
        bench.mqtt.publish_retained(&format!("node/{topic}"), payload);
        bench.expect(&[&format!("41,Temperature_Sensor,{row}")]);
    }
}

#[test]
fn senml() {
    let bench = start("patterns = ['senml/{room}']", "");
    let base = format!(r#""bn": "hq:r31:", "bt": {}, "bu": "K", "bv": 290"#, ago(0).as_second());
    let records = r#""n": "temp", "v": 4.85}, {"n": "temp", "t": -60, "v": 1}, {"n": "occupancy", "vb": true},
                     {"n": "valve", "u": "%", "bv": 0, "v": 0.25"#;
    bench.mqtt.publish("senml/31", format!("[{{{base}, {records}}}]"));
    bench.expect(&[
        "31,Occupancy_Sensor,true,false",
        "31,Position_Sensor,25,false",
        "31,Temperature_Sensor,21.7,false",
    ]);
    bench.mqtt.publish("senml/31", r#"[{"n": "temp", "v": 1, "scale_": 10}]"#);
    bench.expect_refusal("must be understood");
}

#[test]
fn the_things_stack_and_chirpstack() {
    let (stack, chirp) = ("v3/iaq@acme/devices/r31/up", "application/5d0c/device/0a1b/event/up");
    let bench = start("", &format!("{stack},31,co2\n{chirp},32,occupancy,pir"));
    let time = ago(1).strftime("%Y-%m-%dT%H:%M:%S.123456789Z");
    for (envelope, message) in [
        ("", r#""decoded_payload": {"co2": 742}"#),
        (r#""simulated": true,"#, r#""decoded_payload": {"co2": 9}"#),
        ("", r#""frm_payload": "ANkC5g==""#),
    ] {
        bench.mqtt.publish(
            stack,
            format!(
                r#"{{"end_device_ids": {{}}, "received_at": "{time}", {envelope} "uplink_message": {{{message}}}}}"#
            ),
        );
    }
    bench.mqtt.publish(
        chirp,
        format!(r#"{{"time": "{time}", "deviceInfo": {{"devEui": "0a1b"}}, "object": {{"pir": 1.0}}}}"#),
    );
    bench.expect(&["31,CO2_Sensor,742,false", "32,Occupancy_Sensor,true,false"]);
    bench.expect_refusal("payload formatter");
}

#[test]
fn udmi() {
    let topic = "/devices/VAV-31/events/pointset";
    let bench = start("patterns = ['/devices/VAV-{room}/events/pointset']", &format!("{topic},31,temperature,,degF"));
    for point in
        [r#""zone_air_temperature_sensor": {"present_value": 71.6}"#, r#""co2_level_sensor": {"present_value": 500}"#]
    {
        bench.mqtt.publish(
            topic,
            format!(
                r#"{{"version": "1.5.7", "timestamp": "{}", "partial_update": true, "points": {{{point}}}}}"#,
                ago(1)
            ),
        );
    }
    bench.expect(&["31,CO2_Sensor,500,false", "31,Temperature_Sensor,22,false"]);
}

#[test]
#[ignore = "needs pysparkplug; run by .ci/checks/sparkplug.sh"]
fn sparkplug_from_another_encoder() {
    let rows = [
        (31, "temperature,Zone/Temp"),
        (32, "temperature,Int8"),
        (33, "temperature,Int16"),
        (34, "power,Int32"),
        (35, "power,Int64"),
        (36, "power,UInt32"),
        (37, "contact,Door"),
    ];
    let bench = start(
        "sparkplug_rebirth = true",
        &rows.map(|(room, rest)| format!("spBv1.0/hq/DDATA/gw/vav,{room},{rest}\n")).concat(),
    );
    let node = |step: &str| {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/tools/sparkplug_node.py");
        Outcome::of(
            Command::new("python")
                .args([script, &bench.daemon.mqtt_port().to_string(), step])
                .current_dir(bench.work.path("")),
        )
        .success();
    };
    let expect = |values: [&str; 7], stale: bool| {
        let classes = ["Temperature", "Temperature", "Temperature", "Power", "Power", "Power", "Contact"];
        let rows: Vec<_> = (31..)
            .zip(classes)
            .zip(values)
            .map(|((room, class), value)| format!("{room},{class}_Sensor,{value},{stale}"))
            .collect();
        bench.expect(&rows.iter().map(String::as_str).collect::<Vec<_>>());
    };
    node("birth-on-request");
    bench.expect_refusal("birth was missed");
    expect(["22", "-1", "-1", "-1", "-1", "1", "false"], false);
    node("data");
    let changed = ["21.7", "-5", "-30", "-70000", "-5000000000", "4000000000", "true"];
    expect(changed, false);
    assert!(
        bench.daemon.get("/api/v1/history?point=31/temperature&format=csv").ok().contains("Z,10\n"),
        "the historical value"
    );
    node("death");
    expect(changed, true);
}
