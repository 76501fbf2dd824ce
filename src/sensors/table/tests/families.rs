//! Each family of JSON payloads, with its traps.

use super::rig::Rig;

#[test]
fn zigbee2mqtt() {
    let mut rig = Rig::new("patterns = ['zigbee2mqtt/{room}']", "");
    let state = r#"{"temperature": 21.7, "contact": true, "pressure": 1013, "battery": 87, "voltage": 2900, "linkquality": 96,
        "illuminance": 21000, "illuminance_lux": 126, "update": {"battery": 1}, "last_seen": "2026-03-02T10:14:00+01:00"}"#;
    rig.send("zigbee2mqtt/101", state);
    let expected =
        ["battery=87", "contact=false", "illuminance=126", "pressure=101300", "temperature=21.7", "voltage=2.9"];
    assert_eq!(rig.shown(), expected.map(|line| format!("main:A/{line}")));
    let stale = |rig: &Rig| rig.shown().iter().filter(|line| line.ends_with("stale")).count();

    rig.send_retained("zigbee2mqtt/101/availability", r#"{"state":"offline"}"#);
    rig.send("zigbee2mqtt/101", state);
    assert_eq!(stale(&rig), 6, "a cached state is no sign of life");
    rig.send("zigbee2mqtt/101/availability", "online");
    assert_eq!(stale(&rig), 0);
    rig.send("zigbee2mqtt/bridge/state", r#"{"state":"offline"}"#);
    assert_eq!(stale(&rig), 6);
    rig.assert_nothing_refused();
}

#[test]
fn tasmota() {
    let mut rig =
        Rig::new("patterns = ['tele/r{room}/SENSOR']", "tele/r101/SENSOR,102,temperature,DS18B20-2.Temperature");
    rig.send(
        "tele/r101/SENSOR",
        r#"{"Time": "2026-03-02T10:14:00", "SCD40": {"CarbonDioxide": 742, "Temperature": 71.6, "Humidity": null},
            "DS18B20-2": {"Id": "0316", "Temperature": 50}, "BMP": {"Pressure": 750.0}, "ESP32": {"Temperature": 130},
            "ENERGY": {"TotalStartTime": "2024-01-01T00:00:00", "Total": 12.5, "Power": 40}, "TempUnit": "F", "PressureUnit": "mmHg"}"#,
    );
    let expected = [
        "A/co2=742",
        "A/energy=12.5",
        "A/humidity= stale",
        "A/power=40",
        "A/pressure=99991.7905613",
        "A/temperature=22",
        "B/temperature=10",
    ];
    assert_eq!(rig.shown(), expected.map(|line| format!("main:{line}")));
    assert_eq!(rig.reading("101/co2").time.to_string(), "2026-03-02T09:14:00Z");
    rig.send_retained("tele/r101/LWT", "Offline");
    assert!(rig.shown().iter().all(|line| line.ends_with("stale")));
}

#[test]
fn shelly() {
    let rows = "ht/events/rpc,101,temperature,,,t\nht/status/temperature:0,101,temperature,tF,,t\nht/events/rpc,101,battery\n\
                shellies/old/sensor/temperature,102,temperature,,°F\nshellies/old/sensor/humidity,102,humidity,,,,,1d";
    let mut rig = Rig::new("patterns = ['plug-{room}/status/+']", rows);
    let notify = |method, params| {
        format!(r#"{{"src": "ht", "method": "{method}", "params": {{"ts": 1772442899.42, {params}}}}}"#)
    };
    let full = r#""temperature:0": {"id": 0, "tC": 21.7, "tF": 71.1}, "devicepower:0": {"battery": {"V": 5.9, "percent": 80}}"#;
    rig.send("ht/events/rpc", notify("NotifyFullStatus", full));
    rig.send("ht/events/rpc", notify("NotifyStatus", r#""humidity:0": {"id": 0, "rh": 44.1}"#));
    rig.send("ht/events/rpc", notify("NotifyEvent", r#""temperature:0": {"tC": 99}"#));
    assert_eq!(
        (rig.reading("t").value.to_string(), rig.reading("t").time.to_string()),
        ("21.7".into(), "2026-03-02T09:14:59.42Z".into())
    );
    rig.send("ht/status/temperature:0", r#"{"id": 0, "tC": 22.0, "tF": 71.6}"#);
    rig.send(
        "plug-007/status/switch:0",
        r#"{"id": 0, "apower": 8.5, "aenergy": {"total": 1500}, "temperature": {"tC": 45}}"#,
    );
    rig.send("shellies/old/sensor/temperature", "50");
    rig.send("shellies/old/sensor/humidity", "40");
    rig.send("shellies/old/online", "false");
    let expected = [
        "main:A/battery=80",
        "main:B/humidity=40",
        "main:B/temperature=10 stale",
        "main:C/energy=1.5",
        "main:C/power=8.5",
        "t=22",
    ];
    assert_eq!(rig.shown(), expected);
    rig.assert_nothing_refused();
}

#[test]
fn esphome() {
    let mut rig = Rig::new("patterns = ['r{room}/#']", "");
    rig.send_retained("r101/status", "offline");
    rig.send_retained("r101/sensor/room_temperature/state", "21.7");
    rig.send("r101/debug", "[D][sensor:094]: Sending state");
    assert_eq!(rig.shown(), ["main:A/temperature=21.7 stale"]);
    rig.send("r101/status", "online");
    rig.send("r101/binary_sensor/presence/state", "ON");
    assert_eq!(rig.shown(), ["main:A/occupancy=true", "main:A/temperature=21.7"]);
    assert!(rig.reading("101/temperature").age_unknown());
}

#[test]
fn senml() {
    let mut rig = Rig::new(
        "",
        "pack,101,temperature\npack,101,humidity,hq:r1:rh\npack,101,occupancy,occ\npack,101,valve\npack,101,energy",
    );
    rig.send(
        "pack",
        r#"[{"bn": "hq:r1:", "bt": 1772442900, "bu": "Cel", "bv": 20, "n": "temp", "v": 1.5}, {"n": "temp", "t": -60, "v": 1},
            {"n": "rh", "u": "%RH", "bv": 0, "v": 44.1}, {"n": "occ", "vb": true, "x": 1}, {"n": "valve", "u": "%", "v": 0.25},
            {"bt": 0, "t": -30, "n": "energy", "u": "J", "bs": 3600000, "s": 3600000}]"#,
    );
    let expected = ["energy=2", "humidity=44.1", "occupancy=true", "temperature=21.5", "valve=25"];
    assert_eq!(rig.shown(), expected.map(|line| format!("main:A/{line}")));
    assert_eq!(rig.reading("101/energy").time.to_string(), "2026-03-02T09:14:30Z");
    assert_eq!(rig.batch().records.len(), 6);
    rig.send("pack", r#"[{"n": "temp", "v": 1, "scale_": 10}]"#);
    rig.assert_refused("\"scale_\" must be understood");
}

#[test]
fn the_things_stack() {
    let topic = "v3/iaq@acme/devices/r101/up";
    let mut rig = Rig::new(
        "patterns = ['v3/+/devices/r{room}/up']",
        &format!("{topic},101,rssi,/uplink_message/rx_metadata/0/rssi"),
    );
    let uplink = |more, message| {
        format!(
            r#"{{"end_device_ids": {{"device_id": "r101"}}, "received_at": "2026-03-02T09:14:00.123456789Z", {more} "uplink_message": {{"f_cnt": 3, "frm_payload": "AA==", {message} "rx_metadata": [{{"rssi": -80, "timestamp": 2463457000}}]}}}}"#
        )
    };
    rig.send(topic, uplink("", r#""decoded_payload": {"temperature": 21.7, "co2": 742}, "normalized_payload": [{"air": {"temperature": 21.7}}],"#));
    rig.send(topic, uplink(r#""simulated": true,"#, r#""decoded_payload": {"co2": 9},"#));
    assert_eq!(rig.shown(), ["main:A/co2=742", "main:A/rssi=-80", "main:A/temperature=21.7"]);
    for point in ["101/co2", "101/rssi"] {
        assert_eq!(rig.reading(point).time.to_string(), "2026-03-02T09:14:00.123456Z");
    }
    rig.send(topic, uplink("", ""));
    rig.assert_refused("payload formatter");
}

#[test]
fn chirpstack() {
    let mut rig = Rig::new("device_topics = ['application/+/device/+/event/+']", "");
    let mut send = |event, rest| {
        let payload = format!(
            r#"{{"time": "2026-03-02T09:14:00+00:00", "deviceInfo": {{"devEui": "0a1b2c3d", "tags": {{"room": "9"}}}}, {rest}}}"#
        );
        rig.send(&format!("application/5d0c/device/0a1b2c3d/event/{event}"), payload);
    };
    send("up", r#""fCnt": 311, "data": "AA==", "object": {"co2": 742.0, "occupancy": 1.0}"#);
    send("status", r#""margin": 7, "batteryLevel": 75.5"#);
    send("join", r#""devAddr": "0018""#);
    assert_eq!(rig.shown(), ["main:D/battery=75.5", "main:D/co2=742", "main:D/occupancy=true"]);
    rig.assert_nothing_refused();
}

#[test]
fn udmi() {
    let mut rig = Rig::new(
        "patterns = ['/devices/{device}/events/pointset']",
        "/devices/TS-7/events/pointset,101,airflow,flow,cfm",
    );
    rig.send(
        "/devices/TS-7/events/pointset",
        r#"{"version": "1.5.7", "timestamp": "2026-03-02T09:14:00Z", "partial_update": true,
            "points": {"zone_air_temperature_sensor": {"present_value": 21.7}, "flow": {"present_value": 100}}}"#,
    );
    assert_eq!(rig.shown(), ["main:A/airflow=169.901079552", "main:D/temperature=21.7"]);
    assert_eq!(rig.reading("D/temperature").time.to_string(), "2026-03-02T09:14:00Z");
}

#[test]
fn gateways_for_bacnet_and_knx() {
    let mut rig =
        Rig::new("", "bacnet/0_3,101,temperature,,64\nknx/3/1/14,102,temperature\nvav/all,007,temperature,ZoneTemp,F");
    rig.send("bacnet/0_3", r#"{"value": 50, "name": "ZN-T", "deviceId": "2140", "acquiredAt": 1772442890000}"#);
    rig.send("knx/3/1/14", r#"{"name": "Ist-Temperatur", "value": "21,70", "unit": "°C"}"#);
    rig.send("vav/all", r#"[{"ZoneTemp": 71.6}, {"ZoneTemp": {"units": "F"}}]"#);
    assert_eq!(rig.shown(), ["main:A/temperature=10", "main:B/temperature=21.7", "main:C/temperature=22"]);
    assert_eq!(rig.reading("101/temperature").time.to_string(), "2026-03-02T09:14:50Z");
}

#[test]
fn watt_minutes_and_millivolts_are_known_by_their_family() {
    let mut rig = Rig::new("", "shellies/a/relay/0/energy,101,energy\nz2m/b,102,voltage");
    rig.send("shellies/a/relay/0/energy", "60000");
    rig.send("z2m/b", r#"{"voltage": 3000, "battery_low": false}"#);
    assert_eq!(rig.shown(), ["main:A/energy=1", "main:B/voltage=3"]);
}
