//! Order, retained messages and staleness.

use super::rig::{NOW, Rig};
use crate::TimeSource;

const TOPIC: &str = "roomtwin/sensors/101/co2";

fn timed(value: u32, time: &str) -> String {
    format!(r#"{{"value": {value}, "time": "{time}"}}"#)
}

#[test]
fn a_late_or_repeated_reading_leaves_the_last_value_as_it_is() {
    let mut rig = Rig::new("", "");
    for payload in [timed(600, NOW), timed(500, "2026-03-02T09:14:00Z"), timed(600, NOW)] {
        rig.send(TOPIC, payload);
    }
    assert_eq!(rig.shown(), ["main:A/co2=600"]);
    assert_eq!(rig.batch().records.iter().map(|record| record.is_latest).collect::<Vec<_>>(), [true, false, true]);
}

#[test]
fn a_wrong_clock_freezes_nothing() {
    for wrong in ["2099-01-01T00:00:00Z", "1970-01-01T00:03:10", "1e300"] {
        let mut rig = Rig::new("", "");
        rig.send(TOPIC, timed(500, wrong));
        let reading = rig.reading("101/co2");
        assert_eq!((reading.time, reading.time_source), (rig.now, TimeSource::WrongClock));
        rig.send(TOPIC, timed(600, "2026-03-02T09:14:59Z"));
        assert_eq!(rig.shown(), ["main:A/co2=600"]);
    }
}

#[test]
fn readings_go_on_when_our_own_clock_is_set_back() {
    let mut rig = Rig::new("", "");
    rig.send(TOPIC, "500");
    rig.wait(-3600);
    rig.send(TOPIC, timed(600, "2026-03-02T08:15:00Z"));
    assert_eq!(rig.shown(), ["main:A/co2=600"]);
}

#[test]
fn readings_that_arrive_together_get_different_times() {
    let mut rig = Rig::new("", "");
    (0..3).for_each(|_| rig.send(TOPIC, "500"));
    let times: Vec<_> = rig.batch().records.iter().map(|record| record.reading.time.subsec_microsecond()).collect();
    assert_eq!(times, [0, 1, 2]);
}

#[test]
fn a_retained_value_is_never_fresh() {
    let mut rig = Rig::new("", "");
    rig.send_retained(TOPIC, "500");
    assert!(rig.reading("101/co2").age_unknown());
    rig.wait(3601);
    rig.send_retained(TOPIC, "500");
    assert_eq!(rig.shown(), ["main:A/co2=500 stale"], "subscribing again does not renew it");

    rig.send(TOPIC, "600");
    rig.send_retained(TOPIC, "500");
    assert_eq!(rig.shown(), ["main:A/co2=600"]);
    assert!(!rig.reading("101/co2").age_unknown());
}

#[test]
fn a_retained_value_with_a_time_has_that_age() {
    let mut rig = Rig::new("", "");
    rig.send_retained(TOPIC, &timed(500, "2026-03-01T09:15:00Z"));
    assert_eq!(rig.shown(), ["main:A/co2=500 stale"]);
    assert!(!rig.reading("101/co2").age_unknown());
}

#[test]
fn no_value_is_not_zero() {
    for payload in ["null", "NaN", r#"{"value": null}"#, r#"{"value": NaN}"#, r#"{"value": ""}"#] {
        let mut rig = Rig::new("", "");
        rig.send(TOPIC, "500");
        rig.send(TOPIC, "");
        assert_eq!(rig.shown(), ["main:A/co2=500"]);
        rig.send(TOPIC, payload);
        assert_eq!(rig.shown(), ["main:A/co2=500 stale"], "{payload}");
        rig.assert_refused("no value");
        rig.send(TOPIC, "600");
        assert_eq!(rig.shown(), ["main:A/co2=600"]);
    }
}

#[test]
fn a_silent_point_turns_stale_and_the_version_tells() {
    let mut rig = Rig::new("stale_after = '10m'", "door,102,contact,,,,,never");
    rig.send(TOPIC, "500");
    rig.send("door", "open");
    let version = rig.table.version();
    rig.wait(600);
    assert_eq!(rig.table.version(), version);
    rig.wait(1);
    assert_eq!(rig.shown(), ["main:A/co2=500 stale", "main:B/contact=true"]);
    assert!(rig.table.version() > version);
}

#[test]
fn a_late_message_does_not_replace_one_from_a_wrong_clock() {
    let mut rig = Rig::new("", "");
    rig.send("roomtwin/sensors/101/co2", r#"{"value": 500, "time": 0}"#);
    rig.send("roomtwin/sensors/101/co2", r#"{"value": 400, "time": "2026-03-01T09:15:00Z"}"#);
    assert_eq!(rig.shown(), ["main:A/co2=500"]);
}
