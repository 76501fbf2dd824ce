//! The main job from end to end.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::harness::{Daemon, Mqtt, Process, WorkFolder, eventually, office};

pub const MANIFEST: &str = "roomtwin/geometry/main";
pub const EVENTS: &str = "roomtwin/events/main";

const WARM_BESIDE_101: &str = "SELECT ?number {
    ?room rt:number '101' ; rt:roomBeside ?next . ?next rt:number ?number ; brick:hasPoint ?point .
    ?point a brick:Zone_Air_Temperature_Sensor ; brick:lastKnownValue/brick:value ?celsius FILTER (?celsius > 24) }";

#[test]
fn on_the_embedded_broker() {
    let work = WorkFolder::new();
    let daemon = work.start();
    run_through(&work, &daemon, || ());
    assert!(daemon.process.stop().success());
}

/// `interlude` runs in the middle, and may restart the broker.
pub fn run_through(work: &WorkFolder, daemon: &Daemon, interlude: impl FnOnce()) {
    let mqtt = listen(daemon);
    work.write("models/office.ifc", office(&[]));
    let (rooms, first) = next_revision(&mqtt);
    assert_eq!(ids(&rooms), first["rooms"].as_object().unwrap().keys().cloned().collect());
    assert_eq!(rooms.len(), 45);
    assert_eq!(mqtt.receive_json(EVENTS)["added"].as_array().unwrap().len(), 45);

    mqtt.publish("roomtwin/sensors/102/temperature", "26.5");
    mqtt.publish("roomtwin/sensors/105", r#"{"temperature": 27}"#);
    daemon.wait_for_rows(WARM_BESIDE_101, &["102"]);

    interlude();
    daemon.wait_until_ready();
    let mqtt = listen(daemon);
    mqtt.publish("roomtwin/sensors/102/temperature", "20");
    daemon.wait_for_rows(WARM_BESIDE_101, &[]);
    let mut retained = BTreeSet::new();
    while retained.len() < 46 {
        retained.insert(mqtt.receive().0);
    }
    // The broker is in step once this has come back.
    work.write("models/mark.rq", "not SPARQL");
    mqtt.receive_json(EVENTS);
    work.remove("models/mark.rq");

    let moved = office(&["--move-wall", "0.5"]);
    work.write("models/office.ifc", &moved);
    let (rooms, second) = next_revision(&mqtt);
    let hash_differs = |id: &&String| first["rooms"][id] != second["rooms"][id];
    assert_eq!(ids(&rooms), first["rooms"].as_object().unwrap().keys().filter(hash_differs).cloned().collect());
    let numbers: BTreeSet<_> =
        rooms.iter().map(|(_, json)| json_of(json)["name"].as_str().unwrap().to_owned()).collect();
    assert!(numbers.contains("101") && numbers.contains("102") && numbers.len() < 10, "{numbers:?}");
    assert_eq!(mqtt.receive_json(EVENTS)["changed"].as_array().unwrap().len(), rooms.len());

    work.write("models/office.ifc", &moved[..moved.len() / 2]);
    let (before, refusal) = mqtt.receive_until(EVENTS);
    assert_eq!(before, []);
    assert!(refusal.contains("office.ifc: the file is cut short"), "{refusal}");
    let building = daemon.wait_for_building("main", |_| true);
    assert_eq!(building["revision"], second["revision"]);
    assert!(building["error"].as_str().unwrap().contains("cut short"));
    daemon.process.wait_for_log("refused office.ifc: the file is cut short");
    daemon.wait_for_temperature("102", "20");

    work.remove("models/office.ifc");
    let (cleared, manifest) = mqtt.receive_until(MANIFEST);
    assert_eq!((cleared.len(), manifest.as_str()), (45, ""));
    assert!(cleared.iter().all(|(_, payload)| payload.is_empty()));
    assert_eq!(daemon.rows("SELECT ?room { ?room a bot:Space }"), [""; 0]);
}

fn listen(daemon: &Daemon) -> Mqtt {
    let mqtt = daemon.mqtt();
    mqtt.subscribe("roomtwin/geometry/#");
    mqtt.subscribe(EVENTS);
    mqtt
}

fn next_revision(mqtt: &Mqtt) -> (Vec<(String, String)>, Value) {
    let (rooms, manifest) = mqtt.receive_until(MANIFEST);
    (rooms, json_of(&manifest))
}

fn json_of(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn ids(rooms: &[(String, String)]) -> BTreeSet<String> {
    rooms.iter().map(|(topic, _)| topic.strip_prefix("roomtwin/geometry/main/rooms/").unwrap().to_owned()).collect()
}

#[test]
fn the_demo_prints_a_query_whose_temperatures_move() {
    let work = WorkFolder::new();
    let demo = Process::spawn(&mut work.command(&["demo", "--http", "127.0.0.1:0", "--mqtt-listen", "127.0.0.1:0"]));
    let url = demo.wait_for_log("roomtwin query --url ").split(' ').next().unwrap().to_owned();
    let log = demo.log();
    let query = log.split_once("roomtwin query").unwrap().1.split('\'').nth(1).unwrap();
    let ask = || work.run(&["query", "--url", &url, "--format", "csv", query]).success();
    let first = eventually("ten rooms", || Some(ask()).filter(|rows| rows.lines().count() == 11));
    eventually("the temperatures to move", || (ask() != first).then_some(()));
    assert!(demo.stop().success());
}
