//! The gateways of commercial buildings: a value is right, or it is refused with a reason.

use super::rig::{Rig, building, twin};

const NOW_MS: i64 = 1_772_442_900_000;

/// `row` begins at the quantity. Gives the point's value, with `stale` if it is, and the reason for any refusal.
fn read(row: &str, payload: &str) -> (String, String) {
    let mut rig = Rig::new("", &format!("gw,101,{row}"));
    rig.send("gw", payload);
    let reason = rig.table.refusals().first().map(|refusal| refusal.reason.clone()).unwrap_or_default();
    (rig.shown()[0].split_once('=').unwrap().1.to_owned(), reason)
}

#[test]
fn a_unit_is_applied_wherever_it_is_stated() {
    for (row, payload, value) in [
        ("power", r#"{"presentValue": 12.5, "units": 48}"#, "12500"),
        ("power", r#"{"present-value": 12.5, "unit": 48}"#, "12500"),
        ("power", r#"{"value": 12.5, "unit": 48}"#, "12.5"),
        ("power", r#"{"value": 12.5, "engineering_units": "kilowatts"}"#, "12500"),
        ("power,,48", "2.5", "2500"),
        ("Thermal_Power_Sensor,,tons", "2", "7033.70568413"),
        ("Reactive_Power_Sensor,,kvar", "2", "2000"),
        ("voc,,µg/m³", "80", "80"),
        ("airflow", r#"{"presentValue": 120, "units": 87}"#, "432"),
        ("temperature", r#"{"value": 71.6, "engUnit": "°F"}"#, "22"),
        ("temperature", r#"{"value": 71.6, "EngineeringUnits": {"displayName": {"text": "°F"}}}"#, "22"),
        ("temperature", r#"{"temperature": 71.6, "temperature_unit": "F"}"#, "22"),
        ("temperature", r#"{"temperature": 71.6, "co2": 500, "units": {"temperature": "F"}}"#, "22"),
        ("temperature,ZoneTemp", r#"[{"ZoneTemp": 71.6}, {"ZoneTemp": {"units": "degreesFahrenheit"}}]"#, "22"),
        ("temperature", r#"[71.6, {"units": "F", "type": "float"}]"#, "22"),
        ("temperature,,°F", r#"{"presentValue": 71.6, "units": "noUnits"}"#, "22"),
        ("temperature", r#"{"value": 71.6, "meta": {"units": "F"}}"#, "22"),
        ("temperature", r#"[{"name": "rh", "value": 44}, {"name": "temp", "value": 71.6, "unit": "F"}]"#, "22"),
        ("temperature,,°F", r#"{"presentValue": 71.6, "units": 95}"#, "22"),
        ("temperature", "71.6 °F {overridden} @ 8", "22"),
        ("delta_t,,K", r#"{"delta_t": 5.2}"#, "5.2"),
        ("lift,,K", "5.2", "5.2"),
        ("lift", r#"{"value": 9, "units": 120}"#, "5"),
        ("Supply_Air_Temperature_Proportional_Band_Parameter,,°F", "9", "5"),
    ] {
        assert_eq!(read(row, payload), (value.to_owned(), String::new()), "{row} {payload}");
    }
}

#[test]
fn a_unit_that_is_unknown_or_does_not_fit_refuses_the_value() {
    for unit in ["73", "4711", "121", "\"furlong\"", "{\"id\": 4}"] {
        let (value, reason) = read("temperature", &format!(r#"{{"presentValue": 55, "units": {unit}}}"#));
        assert!(value.is_empty() && reason.contains("does not convert to °C"), "{unit}: {value} {reason}");
    }
    assert!(read("power", r#"{"power": 5, "unit": "kvar", "id": "m1"}"#).1.contains("does not convert"));
}

#[test]
fn a_listed_point_with_no_unit_keeps_the_first_that_is_stated() {
    let mut rig = Rig::new("", "gw,101,load");
    rig.send("gw", r#"{"value": 2, "unit": "kW"}"#);
    rig.restart();
    rig.load(&[building("main", &twin(), "gw,101,load")]);
    assert_eq!((rig.shown(), rig.point("101/load").unit), (vec!["main:A/load=2000".to_owned()], Some("W")));
    rig.send("gw", r#"{"value": 2, "unit": "A"}"#);
    rig.assert_refused("does not convert to W");
}

#[test]
fn homie_states_the_unit_before_or_after_the_value() {
    let mut rig = Rig::new("", "homie/a/air/t,101,temperature\nhomie/5/b/air/t,102,temperature");
    rig.send_retained("homie/a/air/t", "71.6");
    rig.send_retained("homie/a/air/t/$unit", "°F");
    rig.send_retained("homie/5/b/$description", r#"{"nodes": {"air": {"properties": {"t": {"unit": "°F"}}}}}"#);
    rig.send("homie/5/b/air/t", "50");
    rig.send("homie/5/b/$state", "lost");
    assert_eq!(rig.shown(), ["main:A/temperature=22", "main:B/temperature=10 stale"]);
}

#[test]
fn a_value_that_is_marked_as_bad_makes_its_point_stale_and_says_why() {
    for (payload, cause) in [
        (r#"{"presentValue": -40, "statusFlags": [0, 1, 0, 0]}"#, "statusFlags has fault set"),
        (r#"{"presentValue": -40, "status-flags": "0001"}"#, "out of service"),
        (r#"{"presentValue": -40, "statusFlags": {"inAlarm": false, "fault": true}}"#, "fault"),
        (r#"{"presentValue": -40, "statusFlags": {"value": [2], "bitsUsed": 4}}"#, "fault"),
        (r#"{"presentValue": -40, "reliability": "openLoop"}"#, "reliability is openLoop"),
        (r#"{"presentValue": -40, "reliability": 4}"#, "reliability is 4"),
        (r#"{"presentValue": -40, "outOfService": true}"#, "outOfService"),
        (r#"{"value": 0, "quality": "BAD"}"#, "quality is BAD"),
        (r#"{"temperature": 0, "quality": "Uncertain_LastUsableValue"}"#, "Uncertain"),
        (r#"{"v": 0, "q": 24}"#, "q is 24"),
        (r#"{"val": 0, "q": 66}"#, "q is 66"),
        (r#"{"value": {"value": 0}, "statusCode": {"value": 2147483648}}"#, "statusCode"),
        (r#"{"StatusCode": {"Symbol": "BadNoCommunication"}}"#, "BadNoCommunication"),
        (r#"{"value": "18.00", "status": "{down,stale}"}"#, "status is"),
        (r#"{"value": 18, "status": 4}"#, "status is 4"),
        (r#"{"temperature": 18, "status": "fault"}"#, "status is fault"),
        (r#"{"value": 18, "meta": {"quality": "bad"}}"#, "quality is bad"),
        (r#"{"error": 3002}"#, "error is 3002"),
        (r#"{"temperature": 0, "errors": ["temperature"]}"#, "under errors"),
        ("18.0 °C {fault} @ def", "{fault}"),
        ("670760.96", "KNX"),
        ("32767", "Modbus"),
        ("-3276.8", "Modbus"),
    ] {
        let mut rig = Rig::new("", "gw,101,temperature");
        let key = if payload.contains("temperature") { "temperature" } else { "value" };
        rig.send("gw", format!(r#"{{"{key}": 21}}"#));
        rig.send("gw", payload);
        assert_eq!(rig.shown(), ["main:A/temperature=21 stale"], "{payload}");
        assert!(rig.table.snapshot(rig.now).stale_reason(0).unwrap().contains(cause), "{payload}");
        rig.send("gw", format!(r#"{{"{key}": 22}}"#));
        assert_eq!(rig.shown(), ["main:A/temperature=22"], "{payload}");
    }
}

#[test]
fn a_good_mark_costs_nothing() {
    for payload in [
        r#"{"presentValue": 640, "statusFlags": [1, 0, 1, 0], "reliability": "no-fault-detected", "outOfService": false}"#,
        r#"{"presentValue": 640, "statusFlags": "{false,false,false,false}", "eventState": "normal"}"#,
        r#"{"value": 640, "quality": 192, "status": "{ok}", "error": null, "statusCode": 0}"#,
        r#"{"val": 640, "q": 0, "ack": true, "lc": 1772442000000}"#,
        r#"{"co2": 640, "quality": "bad", "status": "down"}"#,
        r#"{"value": 640, "timestamp": "Mon Mar 2 10:15:00 CET 2026"}"#,
    ] {
        assert_eq!(read("co2", payload), ("640".to_owned(), String::new()), "{payload}");
    }
    assert_eq!(read("energy,,,,,,1", "65535").0, "65535", "a meter passes every number");
}

#[test]
fn an_error_code_is_no_reading_and_a_later_value_is() {
    let mut rig = Rig::new("", "up,101,co2,CO2_A");
    for (body, shown) in [
        (r#""values": {}, "errors": {"CO2_A": 3002}"#, "main:A/co2= stale"),
        (r#""values": {"CO2_A": 640}, "errors": {}"#, "main:A/co2=640"),
        (r#""values": {}, "errors": {"CO2_A": 3002}"#, "main:A/co2=640 stale"),
    ] {
        rig.send("up", format!(r#"{{"node": "n1", {body}}}"#));
        assert_eq!(rig.shown(), [shown]);
    }
}

#[test]
fn a_row_picks_its_value_by_name() {
    for messages in [
        &[
            r#"{"values": [{"id": "A.T", "v": 21, "q": true}, {"id": "B.T", "v": 9}]}"#,
            r#"{"values": [{"id": "B.T", "v": 24}]}"#,
        ][..],
        &[
            r#"{"objectName": "A.T", "value": 21}"#,
            r#"{"objectName": "B.T", "value": 24}"#,
            r#"{"objectName": "C.T", "value": 9}"#,
        ],
        &[r#"[{"device": "B.T", "temperature": 24, "co2": 9}, {"device": "A.T", "temperature": 21}]"#],
        &["air,host=gw,name=A.T temperature=21,co2=640i 1772442900000000000\nair,name=B.T,unit=F temperature=75.2"],
    ] {
        let mut rig = Rig::new("", "gw,101,temperature,A.T\ngw,102,temperature,B.T");
        messages.iter().for_each(|message| rig.send("gw", message));
        assert_eq!(rig.shown(), ["main:A/temperature=21", "main:B/temperature=24"], "{messages:?}");
        rig.assert_nothing_refused();
    }
}

#[test]
fn a_position_or_name_that_fits_two_sources_feeds_neither() {
    let pair = r#"[{"device": "d1", "name": "T", "value": 21}, {"device": "d2", "name": "T", "value": 24}]"#;
    let mut rig = Rig::new("", "gw,101,temperature,/0/value\ngw,102,temperature,T\ngw,007,temperature,d2/T");
    rig.send("gw", pair);
    rig.send("gw", r#"[{"device": "d2", "name": "T", "value": 25}]"#);
    rig.assert_refused("both \"d1/T\" and \"d2/T\"");
    assert_eq!(rig.shown()[1..], ["main:B/temperature= stale", "main:C/temperature=25"]);

    let mut rig = Rig::new("", "gw,101,temperature,/0/value");
    rig.send("gw", pair);
    rig.send("gw", r#"[{"device": "d2", "name": "T", "value": 25}]"#);
    assert_eq!(rig.shown(), ["main:A/temperature=21 stale"]);
}

#[test]
fn a_row_with_no_path_takes_the_only_value_until_there_is_another() {
    assert_eq!(read("temperature", r#"{"humidity": 44}"#).0, "");
    let mut rig = Rig::new("", "gw,101,temperature");
    rig.send("gw", r#"{"ZN-T": 21.5, "rssi": -70}"#);
    assert_eq!(rig.shown(), ["main:A/temperature=21.5"]);
    rig.send("gw", r#"{"ZN-SP": 20}"#);
    rig.assert_refused("both /ZN-T and /ZN-SP");
    assert_eq!(rig.shown(), ["main:A/temperature=21.5 stale"]);
}

#[test]
fn a_batch_gives_each_value_its_time() {
    let earlier = NOW_MS - 600_000;
    for (row, payload) in [
        (
            "zt",
            format!(r#"[{{"ts": {NOW_MS}, "values": {{"zt": 22.5}}}}, {{"ts": {earlier}, "values": {{"zt": 20}}}}]"#),
        ),
        ("", format!(r#"[{{"ts": {earlier}, "val": 20}}, {{"ts": {NOW_MS}, "val": 22.5}}]"#)),
        (
            "zt",
            format!(
                r#"{{"values": [{{"id": "zt", "v": 20, "t": {earlier}}}, {{"id": "zt", "v": 22.5, "t": {NOW_MS}}}]}}"#
            ),
        ),
    ] {
        let mut rig = Rig::new("", &format!("gw,101,temperature,{row}"));
        rig.send("gw", &payload);
        assert_eq!(
            (rig.shown(), rig.batch().records.len()),
            (vec!["main:A/temperature=22.5".to_owned()], 2),
            "{payload}"
        );
        rig.assert_nothing_refused();
    }
}

#[test]
fn a_path_that_never_matches_is_reported() {
    let mut rig = Rig::new("", "gw,101,temperature,zt\ngw,102,temperature,tz");
    rig.send("gw", r#"{"zt": 21}"#);
    assert_eq!(rig.table.snapshot(rig.now).views().map(|view| view.unmatched).collect::<Vec<_>>(), [false, true]);
    rig.wait(300);
    rig.assert_refused("path of these rows: \"tz\"");
}

#[test]
fn a_row_scales_inverts_and_names_states() {
    for (row, payload, value) in [
        ("temperature,,,,,,0.1", "215", "21.5"),
        ("temperature,,°F,,,,1/10,-40", "1116", "22"),
        ("temperature,,,,,,,(40)", "62", "22"),
        ("power,,,,,,10", "65535", " stale"),
        ("contact,,,,,,,,true", "1", "false"),
        ("valve,,,,,,,,x", "30", "70"),
        ("occupancy,,,,,,,,,1=occupied;2=unoccupied;3=null", "2.0", "false"),
        ("occupancy,,,,,,,,,1=occupied;2=unoccupied;3=null", "3", " stale"),
        ("mode,,,,,,,,,cool|heat|auto", r#"{"presentValue": 2}"#, "heat"),
        ("mode,,,,,,,,,cool|heat|auto", "4", ""),
    ] {
        assert_eq!(read(row, payload).0, value, "{row} {payload}");
    }
}

#[test]
fn a_pattern_gives_a_room_only_what_is_the_rooms() {
    let mut rig = Rig::new(
        "patterns = ['zigbee2mqtt/{room}/{quantity}', 'shellies/r-{room}/#', 'v3/{room}', 'knx/{room}/{quantity}']",
        "",
    );
    rig.send("zigbee2mqtt/101/contact", "true");
    rig.send("zigbee2mqtt/101/pressure", "1013");
    rig.send("shellies/r-101/temperature", "54.3");
    rig.send("knx/007/temperature", format!(r#"{{"val": 21.5, "ts": {NOW_MS}, "lc": 1}}"#));
    rig.send("v3/102", r#"{"end_device_ids": {}, "uplink_message": {"decoded_payload": {"humidity": 41, "pressure": 1008.6, "pir": "trigger"}}}"#);
    let expected = [
        "A/contact=false",
        "A/device_temperature=54.3",
        "A/pressure=101300",
        "B/humidity=41",
        "B/motion=true",
        "B/pressure=100860",
        "C/temperature=21.5",
    ];
    assert_eq!(rig.shown(), expected.map(|line| format!("main:{line}")));
}

#[test]
fn watched_topics_are_listed_until_something_binds_them() {
    let mut rig = Rig::new("watch = ['#']\npublish_rooms = true\npatterns = ['+/+/main/{room}']", "");
    for topic in ["bms/a", "bms/b", "bms/a", "bms/a/set", "roomtwin/geometry/main", "roomtwin/rooms/main/A"] {
        rig.send(topic, "21");
    }
    let listed = |rig: &Rig| {
        rig.table
            .unbound_topics()
            .topics
            .iter()
            .map(|(topic, it)| format!("{topic} {}", it.messages))
            .collect::<Vec<_>>()
    };
    assert_eq!((listed(&rig), rig.table.counts().points), (vec!["bms/a 2".to_owned(), "bms/b 1".to_owned()], 0));
    rig.load(&[building("main", &twin(), "bms/a,101,temperature")]);
    assert_eq!(listed(&rig), ["bms/b 1"]);
    (0..10_010).for_each(|n| rig.send(&format!("flood/{n}"), "1"));
    assert_eq!((listed(&rig).len(), rig.table.unbound_topics().left_out), (10_000, 11));
}
