//! Points and their rooms while files change under the running daemon.

use serde_json::Value;

use crate::harness::{Daemon, WorkFolder, office};

const PLACES: &str = "SELECT ?point ?room ?number ?value {
    ?point brick:isPointOf ?room ; brick:lastKnownValue/brick:value ?value . ?room rt:number ?number } ORDER BY ?number";

fn global_id(daemon: &Daemon, pattern: &str) -> String {
    daemon.rows(&format!("SELECT ?id {{ ?thing {pattern} ; rt:globalId ?id }}")).remove(0)
}

fn warnings(building: &Value, code: &str) -> usize {
    building["warnings"].as_array().unwrap().iter().filter(|warning| warning["code"] == code).count()
}

#[test]
fn points_stay_in_their_rooms_when_every_global_id_changes() {
    let export = |seed: &str| office(&["--storeys", "1", "--seed", seed]);
    let work = WorkFolder::new();
    work.write("models/office.ifc", export("1"));
    let mut daemon = work.start();
    let [room, listed] = ["32", "33"].map(|number| global_id(&daemon, &format!("rt:number '{number}'")));
    let device = global_id(&daemon, "rdfs:label 'Temperature sensor 34'");
    work.write("models/points.csv", format!("topic,room,quantity\nroomtwin/sensors/elsewhere/x,{listed},temperature"));
    daemon.wait_for_building("main", |building| building["revision"] == 2);
    let publish = |daemon: &Daemon, value: &str| {
        let ends = ["31/temperature", &format!("{room}/temperature"), "elsewhere/x", &format!("{device}/temperature")];
        daemon.mqtt().publish_all(ends.map(|end| (format!("roomtwin/sensors/{end}"), value)));
        daemon.wait_for_temperature("34", value);
    };
    publish(&daemon, "20");
    let before = daemon.rows(PLACES);
    assert_eq!(before.len(), 4);

    for (seed, revision) in [("2", 3), ("3", 4)] {
        work.write("models/office.ifc", export(seed));
        let building = daemon.wait_for_building("main", |building| building["revision"] == revision);
        assert_eq!((warnings(&building, "rematched-room"), warnings(&building, "doubtful-rematch")), (15, 0));
        assert_ne!(global_id(&daemon, "rt:number '32'"), room);
        assert_eq!(daemon.rows(PLACES), before);
    }
    let second = global_id(&daemon, "rt:number '32'");
    assert!(daemon.process.stop().success());
    work.write("models/office.ifc", export("4"));
    daemon = work.start();
    publish(&daemon, "21");
    assert_eq!(daemon.rows(PLACES), before.iter().map(|row| row.replace(",20", ",21")).collect::<Vec<_>>());
    for spelling in [&room, &second, "32"] {
        assert_eq!(
            daemon.json(&format!("/api/v1/history?point={spelling}/temperature"))["readings"].as_array().unwrap().len(),
            2
        );
    }
}

#[test]
fn an_unbound_point_brings_its_history_to_its_room() {
    let work = WorkFolder::new();
    let daemon = work.start();
    daemon.mqtt().publish_all(["20", "21"].map(|value| ("roomtwin/sensors/34/temperature".to_owned(), value)));
    daemon.wait_for_json("/api/v1/points?unbound=true", |shown| shown["points"][0]["reading"]["value"] == 21.0);
    work.write("models/office.ifc", office(&["--storeys", "1"]));
    daemon.wait_for_temperature("34", "21");
    let history = daemon.json("/api/v1/history?point=34/temperature");
    assert!(
        history["point"].as_str().unwrap().starts_with("main:") && history["readings"][1]["value"] == 21.0,
        "{history}"
    );
}

#[test]
fn a_point_list_is_read_again_however_it_is_saved() {
    let work = WorkFolder::new();
    work.write("models/office.ifc", office(&["--storeys", "1"]).replace("'31'", "'007'"));
    let daemon = work.start();
    let list = |topic: usize| format!("topic,room,quantity,unit\nt/{topic},007,temperature,°F\nu,7,co2,\n");
    let files: [Vec<u8>; 4] = [
        list(0).into(),
        format!("\u{feff}{}", list(1).replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&list(2).replace(',', ";").replace('\n', "\r\n")).0.into(),
        format!(
            "\u{feff}Our sensors\n,,,\n{}",
            list(3).replace("topic,room", " TOPIC , Room ").replace("\nu", "\n\nu")
        )
        .into(),
    ];
    for (index, file) in files.iter().enumerate() {
        // Retained, so that it arrives once the daemon has subscribed.
        daemon.mqtt().publish_retained(&format!("t/{index}"), (50 + 9 * index).to_string());
        work.write("models/points.csv", file);
        daemon.wait_for_temperature("007", &(10 + 5 * index).to_string());
        let shown = daemon.json("/api/v1/buildings").to_string();
        assert!(shown.contains(r#"there is no room \"7\"; the nearest are \"007\""#), "{shown}");
    }
}

#[test]
fn the_sample_point_list_fits_the_demo_office() {
    let work = WorkFolder::with_office();
    work.write("models/points.csv", include_str!("../../config/points.csv"));
    let points = work.start().json("/api/v1/points")["points"].take();
    let points = points.as_array().unwrap();
    assert!(points.len() == 6 && points.iter().all(|point| point["unbound"].is_null()), "{points:#?}");
}

#[test]
fn sensors_follow_a_model_that_is_moved_to_another_folder() {
    let work = WorkFolder::with_office();
    let daemon = work.start();
    daemon.mqtt().publish("roomtwin/sensors/102/temperature", "21");
    daemon.wait_for_temperature("102", "21");
    let is_in = |building: &'static str| move |reply: &Value| reply["points"][0]["building"] == building;
    std::fs::create_dir(work.path("models/hq")).unwrap();
    std::fs::rename(work.path("models/office.ifc"), work.path("models/hq/office.ifc")).unwrap();
    daemon.wait_for_json("/api/v1/points", is_in("hq"));
    assert!(daemon.process.stop().success());
    std::fs::rename(work.path("models/hq"), work.path("models/annex")).unwrap();
    work.start().wait_for_json("/api/v1/points", is_in("annex"));
}
