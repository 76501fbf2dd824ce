//! What outlives the process.

use std::fs;
use std::path::Path;

use crate::harness::{Daemon, Outcome, WorkFolder, eventually, office};

const HISTORY: &str = "/api/v1/history?point=34/temperature&format=csv";
const STORED: &str = "time,value\n2026-01-05T10:00:00Z,20\n2026-01-05T10:10:00Z,21.5\n";

/// The fixture was made with the same steps.
fn used_site() -> (WorkFolder, Daemon) {
    let work = WorkFolder::new();
    work.write("models/office.ifc", office(&["--storeys", "1"]));
    let daemon = work.start();
    for (value, time) in [("20", "10:00"), ("21.5", "10:10")] {
        daemon.mqtt().publish(
            "roomtwin/sensors/34/temperature",
            format!(r#"{{"value": {value}, "time": "2026-01-05T{time}:00Z"}}"#),
        );
    }
    daemon.wait_for_temperature("34", "21.5");
    assert_eq!(daemon.get(HISTORY).ok(), STORED);
    (work, daemon)
}

fn assert_remembers(daemon: &Daemon) {
    daemon.wait_for_temperature("34", "21.5");
    assert_eq!(daemon.get(HISTORY).ok(), STORED);
}

#[test]
fn buildings_and_readings_survive_a_kill_with_the_folder_gone_or_the_file_broken() {
    let (work, daemon) = used_site();
    drop(daemon);
    fs::rename(work.path("models"), work.path("away")).unwrap();
    let daemon = work.start();
    assert_remembers(&daemon);
    assert!(daemon.json("/api/v1/buildings")["error"].as_str().unwrap().starts_with("cannot read the folder"));
    assert!(daemon.process.stop().success());

    work.write("models/office.ifc", "ISO-10303-21;\nHEADER;");
    let daemon = work.start();
    assert_remembers(&daemon);
    assert_eq!(daemon.wait_for_building("main", |building| building["error"].is_string())["revision"], 1);
}

#[test]
fn a_model_exported_anew_between_two_runs_keeps_its_ids() {
    let (work, daemon) = used_site();
    let query = "SELECT ?room ?id { ?room rt:number '34' ; rt:globalId ?id }";
    let before = daemon.rows(query).remove(0);
    drop(daemon);
    work.write("models/office.ifc", office(&["--storeys", "1", "--seed", "77"]));
    let daemon = work.start();
    assert_remembers(&daemon);
    let after = daemon.rows(query).remove(0);
    assert!(before != after && before.split(',').next() == after.split(',').next(), "{before} {after}");
}

#[test]
fn a_model_deleted_between_two_runs_is_gone() {
    let (work, daemon) = used_site();
    drop(daemon);
    work.remove("models/office.ifc");
    work.start().wait_for_json("/api/v1/buildings", |all| all["buildings"] == serde_json::json!([]));
}

#[test]
fn a_backup_of_a_running_daemon_serves_in_its_place() {
    let (work, daemon) = used_site();
    work.run(&["backup", "copy"]).success();
    work.run(&["backup", "copy"]).assert_fails(1, "copy is not empty");
    Outcome::of(&mut work.daemon_command(&[])).assert_fails(1, "another roomtwin is using the state folder");
    drop(daemon);
    fs::remove_dir_all(work.path("models")).unwrap();
    assert_remembers(&work.start_with(&["--state", "copy"]));
}

/// Never make this fixture anew: it stands for the state folders of all who run an early release.
#[test]
fn a_state_folder_of_format_1_opens() {
    let work = WorkFolder::new();
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/state-1.zip");
    zip::ZipArchive::new(fs::File::open(fixture).unwrap()).unwrap().extract(work.path("state")).unwrap();
    work.write("roomtwin.toml", "[history]\nmax_age = 'never'\n[sensors]\nforget_after = 'never'");
    fs::remove_dir(work.path("models")).unwrap();
    let daemon = work.start();
    assert_remembers(&daemon);
    assert_eq!(daemon.json("/api/v1/status")["instance"], "fixture");
}

/// Never make this fixture anew either. Its history has format 2: January's readings are left only as summaries,
/// those of 20 December are packed, and the last one is a row.
#[test]
fn a_history_of_format_2_opens() {
    let work = WorkFolder::new();
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/state-2.zip");
    zip::ZipArchive::new(fs::File::open(fixture).unwrap()).unwrap().extract(work.path("state")).unwrap();
    let settings = "[history]\nmax_age = 'never'\nsummary_max_age = 'never'\n[sensors]\nforget_after = 'never'";
    work.write("roomtwin.toml", settings);
    fs::remove_dir(work.path("models")).unwrap();
    let daemon = work.start();
    daemon.wait_for_temperature("34", "22.25");
    let history = |query: &str| daemon.get(&format!("/api/v1/history?format=csv&point={query}")).ok().to_owned();
    let temperatures = "time,value\n2026-12-20T10:00:00Z,20\n2026-12-20T10:10:00.000123Z,0.30000000000000004\n\
        2026-12-23T10:00:00Z,22.25\n";
    assert_eq!(history("34/temperature"), temperatures);
    assert_eq!(history("34/occupancy"), "time,value\n2026-12-20T10:00:00Z,true\n2026-12-20T10:10:00Z,false\n");
    assert_eq!(history("boiler/mode"), "time,value\n2026-12-20T10:00:00Z,Frostschutz ä\n");
    let january = daemon.json("/api/v1/history?point=34/temperature&to=2026-02-01&aggregate=sum");
    assert_eq!(january["readings"][0]["value"], 18.0 + 19.5);

    // A reading a minute for a week, whose values count from 0 to 999 again and again.
    assert_eq!(daemon.reading_count("34/count"), 10_080);
    let hours = daemon.json("/api/v1/history?point=34/count&every=1h&aggregate=max");
    assert_eq!((&hours["readings"][0]["value"], &hours["readings"][167]["value"]), (&59.0.into(), &79.0.into()));
}

#[test]
fn a_state_folder_of_a_later_format_is_refused_and_left_alone() {
    let work = WorkFolder::new();
    work.write("state/buildings/main/building.json", r#"{"format": 2}"#);
    Outcome::of(&mut work.daemon_command(&[])).assert_fails(1, "building.json has format 2");
    assert_eq!(fs::read_to_string(work.path("state/buildings/main/building.json")).unwrap(), r#"{"format": 2}"#);
    assert_eq!(fs::read_dir(work.path("state")).unwrap().count(), 1);
}

#[test]
fn a_damaged_state_folder_is_reported_and_stops_nothing() {
    let (work, daemon) = used_site();
    assert!(daemon.process.stop().success());
    work.write("state/buildings/main/building.json", "{");
    work.write("state/history.db", "this is no database ".repeat(500));
    let daemon = work.start();
    daemon.process.wait_for_log("building.json is damaged");
    assert!(daemon.json("/api/v1/status")["history"].to_string().contains("damaged"));
    daemon.mqtt().publish("roomtwin/sensors/34/temperature", "18");
    daemon.wait_for_temperature("34", "18");
}

#[test]
fn a_full_disk_is_reported_and_stops_neither_live_values_nor_reloads() {
    let (work, daemon) = used_site();
    outlast_a_full_disk(&work, daemon, &[]);
}

/// Sends more readings than the broker passes on unacknowledged, and expects each in the history afterwards.
pub fn outlast_a_full_disk(work: &WorkFolder, daemon: Daemon, arguments: &[&str]) {
    let (mqtt, start) = (daemon.mqtt(), jiff::Timestamp::now().as_millisecond() - 60_000);
    daemon.process.fill_disk(true);
    let reading =
        |index| ("roomtwin/sensors/35/count".into(), format!(r#"{{"value": {index}, "time": {}}}"#, start + index));
    mqtt.publish_all((0..2500).map(reading));
    daemon.wait_for_json("/api/v1/status", |status| status["history"]["error"].is_string());
    let query = "ASK { ?room rt:number '36' ; brick:hasPoint/brick:lastKnownValue/brick:value ?v FILTER (?v = 25) }";
    eventually("a live value", || {
        mqtt.publish("roomtwin/sensors/36/temperature", "25");
        daemon.sparql(query).ok().contains("true").then_some(())
    });
    work.write("models/office.ifc", office(&["--storeys", "2"]));
    daemon.wait_for_building("main", |building| building["counts"]["rooms"] == 30);

    daemon.process.fill_disk(false);
    let count = "/api/v1/history?point=35/count&aggregate=count";
    daemon.wait_for_json(count, |history| history["readings"][0]["value"] == 2500.0);
    drop(daemon);
    assert_eq!(work.start_with(arguments).json(count)["readings"][0]["value"], 2500.0);
}
