//! Standing queries that are alerts.

use crate::harness::{WorkFolder, eventually};

const TOPIC: &str = "roomtwin/alerts/main/hot";
const HOT: &str = "# roomtwin: alert=critical for=300ms
    SELECT ?room ?number ?celsius { ?room rt:number ?number ; brick:hasPoint/brick:lastKnownValue/brick:value ?celsius
    FILTER (?celsius > 30) }";

#[test]
fn an_alert_is_raised_outlives_a_kill_and_is_cleared_by_its_row_or_its_file() {
    let work = WorkFolder::with_office();
    work.write("models/hot.rq", HOT);
    work.write("roomtwin.toml", "query.standing_interval = '50ms'");
    let daemon = work.start();
    let mqtt = daemon.mqtt();
    mqtt.subscribe("roomtwin/alerts/#");
    assert_eq!(mqtt.receive_json(TOPIC).to_string(), r#"{"raised":[]}"#);
    mqtt.publish("roomtwin/sensors/101/temperature", "31");
    let (topic, payload) = mqtt.receive();
    let alert: serde_json::Value = serde_json::from_str(&payload).unwrap();
    assert_eq!(topic, format!("{TOPIC}/{}", alert["id"].as_str().unwrap()));
    assert_eq!(
        [&alert["severity"], &alert["values"]["number"], &alert["values"]["celsius"]],
        ["critical", "101", "31"]
    );
    assert_ne!(alert["since"], alert["raised"]);
    assert_eq!(daemon.json("/api/v1/alerts")["alerts"][0], alert);
    assert!(daemon.json("/api/v1/alerts?building=other")["alerts"][0].is_null());
    assert_eq!(daemon.metric("roomtwin_raised_alerts"), 1.0);
    assert_eq!(daemon.reading_count("101/temperature"), 1);
    drop((mqtt, daemon));

    let daemon = work.start();
    let mqtt = daemon.mqtt();
    mqtt.subscribe(&topic);
    assert_eq!(mqtt.receive_json(&topic), alert);
    mqtt.publish("roomtwin/sensors/102/temperature", "32");
    let listed = daemon.wait_for_json("/api/v1/alerts", |listed| listed["alerts"][1].is_object());
    assert_eq!(listed["alerts"][0], alert);
    mqtt.publish("roomtwin/sensors/101/temperature", "22");
    eventually("the topic to be cleared", || (mqtt.receive() == (topic.clone(), String::new())).then_some(()));
    assert_eq!(daemon.json("/api/v1/alerts")["cleared"][0]["id"], alert["id"]);

    work.remove("models/hot.rq");
    let listed = daemon.wait_for_json("/api/v1/alerts", |listed| listed["alerts"][0].is_null());
    assert_eq!(listed["cleared"][0]["values"]["number"], "102");
}

#[test]
fn a_slip_in_the_options_refuses_the_file() {
    let work = WorkFolder::new();
    work.write("hot.rq", HOT.replace("critical", "urgent"));
    assert!(work.run(&["check", "hot.rq"]).stdout.contains(r#"hot.rq: line 1: "alert=urgent" is no option"#));
}
