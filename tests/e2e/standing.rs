//! Standing queries.

use serde_json::Value;

use crate::chain::EVENTS;
use crate::harness::{WorkFolder, office};

const TOPIC: &str = "roomtwin/queries/main/beside smoke";
const BESIDE_SMOKE: &str = "SELECT ?number {
    ?point a brick:Smoke_Alarm ; brick:isPointOf ?room ; brick:lastKnownValue/brick:value ?alarm FILTER (STR(?alarm) = 'true')
    ?room rt:roomBeside/rt:number ?number } ORDER BY ?number";

fn numbers(result: &Value) -> Vec<&str> {
    result["results"]["bindings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["number"]["value"].as_str().unwrap())
        .collect()
}

#[test]
fn a_result_is_published_when_it_differs_and_cleared_with_its_file() {
    let work = WorkFolder::with_office();
    work.write("models/other/office.ifc", office(&["--storeys", "2", "--seed", "5"]));
    work.write("models/beside smoke.rq", BESIDE_SMOKE);
    work.write("roomtwin.toml", "query.standing_interval = '50ms'");
    let daemon = work.start();
    let mqtt = daemon.mqtt();
    mqtt.subscribe("roomtwin/queries/#");
    assert_eq!(numbers(&mqtt.receive_json(TOPIC)), [""; 0]);

    mqtt.publish("roomtwin/sensors/other:105/smoke", "ON");
    mqtt.publish("roomtwin/sensors/main:101/temperature", "21");
    daemon.wait_for_temperature("101", "21");
    mqtt.publish("roomtwin/sensors/main:102/smoke", "ON");
    assert_eq!(numbers(&mqtt.receive_json(TOPIC)), ["101", "103", "115"]);
    mqtt.publish("roomtwin/sensors/main:102/smoke", "OFF");
    assert_eq!(numbers(&mqtt.receive_json(TOPIC)), [""; 0]);

    work.remove("models/beside smoke.rq");
    assert_eq!(mqtt.receive(), (TOPIC.into(), String::new()));
}

#[test]
fn a_query_that_fails_is_reported_and_holds_up_no_other() {
    let work = WorkFolder::with_office();
    work.write("roomtwin.toml", "query.timeout = '2s'");
    let daemon = work.start();
    let mqtt = daemon.mqtt();
    mqtt.subscribe(EVENTS);
    work.write("models/slow.rq", crate::bad_input::ENDLESS);
    work.write("models/typo.rq", "SELECT ?x {\n ?x a }");
    work.write("models/quick.rq", "ASK { ?room rt:number '101' }");
    let building = daemon.wait_for_building("main", |building| {
        building["failed_queries"][0].is_object() && building["error"].is_string()
    });
    assert!(building["failed_queries"][0]["error"].as_str().unwrap().contains("time limit of 2s"));
    assert!(building["error"].as_str().unwrap().starts_with("typo.rq: "));
    while mqtt.receive_json(EVENTS)["event"] != "query-failed" {}
    mqtt.subscribe("roomtwin/queries/main/quick");
    assert_eq!(mqtt.receive_json("roomtwin/queries/main/quick")["boolean"], true);
}

#[test]
fn a_new_order_of_the_same_rows_is_published() {
    let work = WorkFolder::with_office();
    let warmest_first = "SELECT ?number { ?room rt:number ?number ; brick:hasPoint/brick:lastKnownValue/brick:value ?t }\
                         ORDER BY DESC(?t)";
    work.write("models/warmest.rq", warmest_first);
    work.write("roomtwin.toml", "query.standing_interval = '50ms'");
    let daemon = work.start();
    let mqtt = daemon.mqtt();
    let topic = "roomtwin/queries/main/warmest";
    mqtt.subscribe(topic);
    mqtt.publish("roomtwin/sensors/101/temperature", "21");
    mqtt.publish("roomtwin/sensors/102/temperature", "20");
    while numbers(&mqtt.receive_json(topic)) != ["101", "102"] {}
    mqtt.publish("roomtwin/sensors/102/temperature", "22");
    assert_eq!(numbers(&mqtt.receive_json(topic)), ["102", "101"]);
}
