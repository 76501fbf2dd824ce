//! Buildings without spaces, and the formats in which rooms are handed on.

use std::fs;

use serde_json::Value;

use crate::harness::{Daemon, WorkFolder, office};

const PLACES: &str =
    "SELECT ?point ?room ?value { ?point brick:isPointOf ?room ; brick:lastKnownValue/brick:value ?value }";

/// One storey of the office, whose spaces are blanked out of the text and of the relations.
fn without_spaces(flags: &[&str]) -> String {
    let text = office(&[&["--storeys", "1"], flags].concat());
    let spaces: Vec<&str> = text.lines().filter_map(|line| Some(line.split_once("=IFCSPACE(")?.0)).collect();
    let names_space = |line: &str| line.split(['(', ')', ',', '=']).any(|word| spaces.contains(&word));
    text.lines().filter(|line| !names_space(line)).collect::<Vec<_>>().join("\n")
}

fn convert(work: &WorkFolder, arguments: &[&str]) -> Vec<Value> {
    work.run(&[&["convert", "-o", "twin.json"], arguments].concat()).success();
    let twin: Value = serde_json::from_slice(&fs::read(work.path("twin.json")).unwrap()).unwrap();
    twin["rooms"].as_array().unwrap().clone()
}

#[test]
fn a_point_keeps_its_room_and_history_when_a_wall_moves_and_real_spaces_come() {
    let work = WorkFolder::new();
    work.write("models/office.ifc", without_spaces(&[]));
    let mut daemon = work.start();
    let about_room = |daemon: &Daemon| {
        let query = "SELECT ?number ?origin ?area { ?room bot:containsElement/rdfs:label 'Temperature sensor 31' ;
            a bot:Space ; rt:number ?number ; rt:origin ?origin ; rt:netArea ?exact BIND(ROUND(?exact) AS ?area) }";
        daemon.rows(query).join(" ")
    };
    let mut readings = 0;
    let mut publish = |daemon: &Daemon, number: &str| {
        readings += 1;
        daemon.mqtt().publish_all([("roomtwin/sensors/L0-02/temperature".to_owned(), readings.to_string().as_str())]);
        daemon.wait_for_temperature(number, &readings.to_string());
        assert_eq!(daemon.reading_count(&format!("{number}/temperature")), readings);
        let [row] = &daemon.rows(PLACES)[..] else { panic!("there is not one point") };
        row.rsplit_once(',').unwrap().0.to_owned()
    };
    assert_eq!(about_room(&daemon), "L0-02,found,18");
    let place = publish(&daemon, "L0-02");

    work.write("models/office.ifc", without_spaces(&["--move-wall", "0.8", "--seed", "2"]));
    daemon.wait_for_building("main", |building| building["revision"] == 2);
    assert_eq!((about_room(&daemon), publish(&daemon, "L0-02")), ("L0-02,found,22".into(), place.clone()));

    work.write("models/rooms.csv", "room;number;name\r\nL0-02;E.01;Büro\r\n");
    daemon.wait_for_building("main", |building| building["revision"] == 3);
    assert_eq!((about_room(&daemon), publish(&daemon, "E.01")), ("E.01,found,22".into(), place.clone()));
    assert!(daemon.get("/api/v1/buildings/main/twin.csv").ok().contains("L0-02,E.01,Büro,"));

    assert!(daemon.process.stop().success());
    work.write("models/office.ifc", office(&["--storeys", "1", "--move-wall", "0.8", "--seed", "3"]));
    daemon = work.start();
    daemon.wait_for_building("main", |building| building["revision"] == 4);
    assert_eq!((about_room(&daemon), publish(&daemon, "31")), ("31,modelled,22".into(), place));
}

#[test]
fn the_written_room_list_loads_as_it_is_and_once_it_is_filled_in() {
    let work = WorkFolder::new();
    work.write("models/office.ifc", without_spaces(&[]));
    assert_eq!(convert(&work, &["models", "--find-rooms", "off"]).len(), 0);
    let before = convert(&work, &["models"]);
    work.run(&["convert", "models", "-o", "models/rooms.csv"]).success();
    assert_eq!((before.len(), convert(&work, &["models"])), (15, before));

    let list = fs::read_to_string(work.path("models/rooms.csv")).unwrap();
    work.write("models/rooms.csv", list.replace("L0-03,,", "L0-03,007,\"Tea, coffee\""));
    work.write("models/zones.csv", "zone,room\nQuiet,007");
    let rooms = convert(&work, &["models"]);
    assert_eq!((rooms[2]["name"].as_str(), rooms[2]["long_name"].as_str()), (Some("007"), Some("Tea, coffee")));
    let report = work.run(&["check", "models"]).success();
    assert!(report.contains("1 warning") && report.contains("found 15 rooms"), "{report}");
    work.run(&["convert", "models/office.ifc", "-o", "models/rooms.csv"]).assert_fails(2, "may have been filled in");
}

#[test]
fn the_ifc_export_reads_back_and_never_replaces_an_input() {
    let work = WorkFolder::new();
    work.write("models/office.ifc", without_spaces(&[]));
    work.run(&["convert", "models", "-o", "models/office.ifc"]).assert_fails(2, "is one of the inputs");
    work.run(&["convert", "models", "-o", "rooms.ifc"]).success();
    let (first, again) = (convert(&work, &["models"]), convert(&work, &["rooms.ifc"]));
    assert_eq!(again.len(), 15);
    for (first, again) in first.iter().zip(&again) {
        for key in ["id", "name", "storey", "origin", "neighbours"] {
            assert_eq!(first[key], again[key], "{key}");
        }
        assert!((first["gross_volume"].as_f64().unwrap() - again["net_volume"].as_f64().unwrap()).abs() < 0.01);
    }
}

#[test]
fn the_demo_runs_on_a_building_of_the_users() {
    let work = WorkFolder::new();
    work.write("mine.ifc", without_spaces(&[]));
    let demo = |model| ["demo", "--model", model, "--http", "127.0.0.1:0", "--mqtt-listen", "127.0.0.1:0"];
    let daemon = Daemon::spawn(&mut work.command(&demo("mine.ifc")));
    let query =
        "SELECT (COUNT(DISTINCT ?room) AS ?n) { ?room rt:origin 'found' ; brick:hasPoint/brick:lastKnownValue ?value }";
    daemon.wait_until_ready();
    daemon.wait_for_rows(query, &["15"]);

    work.write("broken.ifc", "hello");
    work.run(&demo("broken.ifc")).assert_fails(1, "broken.ifc: this is not an IFC file");
    work.run(&[&demo("mine.ifc")[..], &["--find-rooms", "off"]].concat()).assert_fails(1, "there are no rooms");
}
