//! Sparkplug B sessions. `.ci/checks/sparkplug.sh` checks the wire format against another encoder.

use prost::Message;

use super::rig::{Rig, building, twin};
use crate::payload::wire::{Metric, Payload, Value};

const ROWS: &str = "spBv1.0/hq/DDATA/gw/vav,101,temperature,Zone/Temp\nspBv1.0/hq/DBIRTH/gw/vav,101,offset,Offset";

fn send(rig: &mut Rig, kind: &str, seq: u64, metrics: Vec<Metric>) {
    rig.wait(1);
    let topic = format!("spBv1.0/hq/{kind}/gw{}", if kind.starts_with('D') { "/vav" } else { "" });
    let payload = Payload { timestamp: Some(rig.now.as_millisecond() as u64), metrics, seq: Some(seq) };
    rig.send(&topic, payload.encode_to_vec());
}

fn data(alias: u64, value: Value) -> Metric {
    Metric { alias: Some(alias), value: Some(value), ..Metric::default() }
}

fn declare(name: &str, alias: u64, datatype: u32, value: Value) -> Metric {
    Metric { name: Some(name.into()), datatype: Some(datatype), ..data(alias, value) }
}

fn session(number: u64) -> Vec<Metric> {
    vec![declare("bdSeq", 0, 8, Value::Long(number))]
}

fn born(settings: &str) -> Rig {
    let mut rig = Rig::new(settings, ROWS);
    send(&mut rig, "NBIRTH", 0, session(5));
    send(
        &mut rig,
        "DBIRTH",
        1,
        vec![declare("Zone/Temp", 17, 9, Value::Float(21.7)), declare("Offset", 18, 2, Value::Int(1))],
    );
    rig
}

#[test]
fn aliases_and_signs_come_from_the_birth() {
    let mut rig = born("");
    assert_eq!(rig.shown(), ["main:A/offset=1", "main:A/temperature=21.7"]);
    send(&mut rig, "DDATA", 2, vec![data(17, Value::Float(21.9)), data(18, Value::Int(0xFFFD))]);
    rig.wait(100_000);
    assert_eq!(rig.shown(), ["main:A/offset=-3", "main:A/temperature=21.9"], "silence is not staleness");

    send(&mut rig, "NBIRTH", 0, session(6));
    send(&mut rig, "DBIRTH", 1, vec![declare("Offset", 17, 3, Value::Int(0))]);
    send(&mut rig, "DDATA", 2, vec![data(17, Value::Int(u32::MAX))]);
    assert_eq!(rig.shown(), ["main:A/offset=-1", "main:A/temperature=21.9"]);
    rig.assert_nothing_refused();
}

#[test]
fn historical_and_null_metrics_replace_no_value() {
    let mut rig = born("");
    rig.batch();
    send(
        &mut rig,
        "DDATA",
        2,
        vec![
            Metric { is_historical: true, ..data(17, Value::Float(5.0)) },
            Metric { is_null: true, ..data(18, Value::Int(0)) },
        ],
    );
    assert_eq!(rig.shown(), ["main:A/offset=1 stale", "main:A/temperature=21.7"]);
    assert_eq!(rig.batch().records.len(), 1);
}

#[test]
fn only_the_death_of_this_session_counts() {
    let is_stale = |rig: &Rig| rig.shown().iter().all(|line| line.ends_with("stale"));
    let mut rig = born("");
    send(&mut rig, "NDEATH", 0, session(4));
    assert!(!is_stale(&rig));
    send(&mut rig, "NDEATH", 0, session(5));
    assert!(is_stale(&rig));

    let mut rig = born("");
    send(&mut rig, "DDEATH", 2, vec![]);
    assert!(is_stale(&rig));
    send(&mut rig, "DBIRTH", 3, vec![declare("Offset", 18, 2, Value::Int(2))]);
    assert_eq!(rig.shown(), ["main:A/offset=2", "main:A/temperature=21.7 stale"]);
}

#[test]
fn a_missed_birth_is_asked_for_only_if_allowed_and_only_once() {
    for (settings, requests) in [("", 0), ("sparkplug_rebirth = true", 1)] {
        let mut rig = born(settings);
        assert_eq!(rig.table.take_requests(), []);
        rig.restart();
        rig.load(&[building("main", &twin(), ROWS)]);
        (2..5).for_each(|seq| send(&mut rig, "DDATA", seq, vec![data(17, Value::Float(30.0))]));
        rig.assert_refused("birth was missed");
        assert_eq!(rig.shown(), ["main:A/offset=1 stale", "main:A/temperature=21.7 stale"]);
        let topics: Vec<_> = rig.table.take_requests().into_iter().map(|(topic, _)| topic).collect();
        assert_eq!(topics, vec!["spBv1.0/hq/NCMD/gw"; requests]);
    }
}

#[test]
fn a_pattern_discovers_metrics_and_other_nodes_are_left_alone() {
    let mut rig = Rig::new("sparkplug_rebirth = true\npatterns = ['spBv1.0/hq/DDATA/gw-{room}/+']", "");
    let payload = |metric| Payload { timestamp: None, metrics: vec![metric], seq: Some(0) }.encode_to_vec();
    rig.send("spBv1.0/hq/NBIRTH/gw-101", payload(declare("bdSeq", 0, 8, Value::Long(0))));
    rig.send("spBv1.0/hq/DDATA/other/x", payload(data(1, Value::Int(1))));
    assert_eq!(rig.table.take_requests(), []);
    rig.send("spBv1.0/hq/DBIRTH/gw-101/x", payload(declare("CO2", 1, 10, Value::Double(500.0))));
    assert_eq!(rig.shown(), ["main:A/co2=500"]);
    rig.assert_nothing_refused();
}

#[test]
fn another_device_may_use_the_same_aliases() {
    let mut rig = Rig::new("", &format!("{ROWS}\nspBv1.0/hq/DDATA/gw/other,102,co2,CO2"));
    send(&mut rig, "NBIRTH", 0, session(5));
    send(&mut rig, "DBIRTH", 1, vec![declare("Zone/Temp", 1, 9, Value::Float(21.0))]);
    let birth = Payload { timestamp: None, metrics: vec![declare("CO2", 1, 9, Value::Float(500.0))], seq: Some(2) };
    rig.send("spBv1.0/hq/DBIRTH/gw/other", birth.encode_to_vec());
    send(&mut rig, "DDATA", 3, vec![data(1, Value::Float(22.0))]);
    assert_eq!(rig.shown(), ["main:A/offset=", "main:A/temperature=22", "main:B/co2=500"]);
}

#[test]
fn a_birth_is_current_although_its_metric_changed_long_ago() {
    let mut rig = born("");
    let long_ago = Some(rig.now.as_millisecond() as u64 - 60_000);
    send(&mut rig, "NDEATH", 0, session(5));
    send(&mut rig, "NBIRTH", 0, session(6));
    send(
        &mut rig,
        "DBIRTH",
        1,
        vec![Metric { timestamp: long_ago, ..declare("Zone/Temp", 17, 9, Value::Float(20.0)) }],
    );
    assert_eq!(rig.shown()[1], "main:A/temperature=20");
}
