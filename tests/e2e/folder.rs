//! What happens in model folders.

use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};

use crate::chain::EVENTS;
use crate::harness::{Daemon, WorkFolder, office};

const ROOMS: &str = "SELECT (COUNT(*) AS ?rooms) { ?room a bot:Space }";

fn small_office() -> String {
    office(&["--storeys", "1"])
}

fn file_names(building: &serde_json::Value) -> Vec<&str> {
    building["files"].as_array().unwrap().iter().map(|file| file["name"].as_str().unwrap()).collect()
}

#[test]
fn each_subfolder_is_a_building_and_a_broken_one_stops_no_other() {
    let work = WorkFolder::new();
    work.write("models/North wing #1/Arch Model.IFC", small_office());
    work.write("models/broken/a.ifc", "hello");
    work.write("models/_drafts/a.ifc", small_office());
    work.write("models/~$points.csv", [0, 1, 2]);
    let daemon = work.start();
    let buildings = daemon.json("/api/v1/buildings")["buildings"].clone();
    assert_eq!(buildings.as_array().unwrap().len(), 2);
    assert_eq!((&buildings[0]["name"], &buildings[0]["counts"]["rooms"]), (&"North wing #1".into(), &15.into()));
    assert!(buildings[1]["error"].as_str().unwrap().starts_with("a.ifc: this is not an IFC file"));
    let mqtt = daemon.mqtt();
    mqtt.subscribe("roomtwin/geometry/+");
    assert_eq!(mqtt.receive().0, "roomtwin/geometry/North wing %231");
    daemon.get("/api/v1/buildings/North%20wing%20%231/twin.json").ok();
}

#[test]
fn a_renamed_or_rewritten_file_changes_no_room() {
    let work = WorkFolder::new();
    work.write("models/v1.ifc", small_office());
    let daemon = work.start();
    let mqtt = daemon.mqtt();
    mqtt.subscribe(EVENTS);
    work.write("models/v1.ifc", small_office());
    work.write("models/mark.rq", "not SPARQL");
    daemon.wait_for_building("main", |building| file_names(building).contains(&"mark.rq"));
    assert_eq!(daemon.metric("roomtwin_loads_total"), 1.0);

    fs::rename(work.path("models/v1.ifc"), work.path("models/v2.ifc")).unwrap();
    let event = std::iter::repeat_with(|| mqtt.receive_json(EVENTS)).find(|event| event["revision"] == 2).unwrap();
    assert_eq!([&event["added"], &event["changed"], &event["removed"]].map(ToString::to_string), ["[]"; 3]);
}

#[test]
fn a_deleted_model_stays_until_its_successor_is_whole() {
    let work = WorkFolder::new();
    work.write("models/v1.ifc", small_office());
    let daemon = work.start();
    let successor = office(&["--storeys", "2"]);
    work.write("models/v2.ifc", &successor[..1000]);
    work.remove("models/v1.ifc");
    // A file of another kind, deleted later, shows that the grace for deletions has passed.
    work.write("models/mark.rq", "ASK {}");
    daemon.wait_for_building("main", |building| file_names(building).contains(&"mark.rq"));
    work.remove("models/mark.rq");
    daemon.wait_for_building("main", |building| file_names(building) == ["v1.ifc", "v2.ifc"]);
    assert_eq!(daemon.rows(ROOMS), ["15"]);

    work.write("models/v2.ifc", successor);
    daemon.wait_for_building("main", |building| file_names(building) == ["v2.ifc"] && building["error"].is_null());
    assert_eq!(daemon.rows(ROOMS), ["30"]);
}

#[test]
fn a_broken_point_list_leaves_the_last_good_one_in_force() {
    let work = WorkFolder::with_office();
    work.write("models/points.csv", "topic,room,quantity\nknx/1,101,temperature\nknx/2,999,temperature\n");
    let daemon = work.start();
    assert!(daemon.get("/api/v1/buildings").ok().contains("999"), "the row that cannot be bound is reported");
    work.write("models/points.csv", "what,is\nthis,file\n");
    daemon.wait_for_building("main", |building| {
        building["error"].as_str().is_some_and(|it| it.starts_with("points.csv"))
    });
    daemon.mqtt().publish("knx/1", "19.5");
    daemon.wait_for_temperature("101", "19.5");
}

/// A link to a folder on another filesystem stands for a mount, and a link to a local empty one for its mount point.
#[test]
fn a_share_that_is_unmounted_keeps_its_buildings_also_across_a_restart() {
    let (work, share) = (WorkFolder::new(), tempfile::tempdir_in("/dev/shm").unwrap());
    let device = |path: &std::path::Path| fs::metadata(path).unwrap().dev();
    assert_ne!(device(share.path()), device(&work.path("models")), "this test needs two filesystems");
    let mount = |target: &std::path::Path| {
        symlink(target, work.path("next")).unwrap();
        fs::rename(work.path("next"), work.path("share")).unwrap();
    };
    let is_away = |daemon: &Daemon| {
        daemon.wait_for_building("main", |building| {
            building["error"].as_str().is_some_and(|it| it.contains("unmounted"))
        });
        assert_eq!(daemon.rows(ROOMS), ["15"]);
    };
    fs::write(share.path().join("office.ifc"), small_office()).unwrap();
    mount(share.path());
    let daemon = work.start_with(&["--models", "share"]);
    mount(&work.path("models"));
    is_away(&daemon);
    drop(daemon);
    let daemon = work.start_with(&["--models", "share"]);
    is_away(&daemon);

    mount(share.path());
    daemon.wait_for_building("main", |building| building["error"].is_null() && building["revision"] == 1);
    fs::remove_file(share.path().join("office.ifc")).unwrap();
    daemon.wait_for_rows(ROOMS, &["0"]);
}

#[test]
fn only_the_listed_buildings_are_served() {
    let work = WorkFolder::new();
    work.write("models/a/office.ifc", small_office());
    work.write("models/b/office.ifc", small_office());
    work.write("roomtwin.toml", "buildings = ['a', 'c']");
    let daemon = work.start();
    let error = daemon.wait_for_building("c", |_| true)["error"].take();
    assert!(error.as_str().unwrap().contains("has no files for it"), "{error}");
    assert_eq!(daemon.rows(ROOMS), ["15"]);
    daemon.mqtt().publish("roomtwin/sensors/b:34/temperature", "30");
    daemon.mqtt().publish("roomtwin/sensors/a:34/temperature", "20");
    daemon.wait_for_temperature("34", "20");
    assert_eq!(daemon.metric("roomtwin_points"), 1.0);
}

#[test]
fn a_subfolder_that_cannot_be_read_is_named() {
    let work = WorkFolder::new();
    symlink(work.path("absent"), work.path("models/annex")).unwrap();
    let daemon = work.start();
    let annex = daemon.wait_for_building("annex", |_| true);
    assert!(annex["error"].as_str().unwrap().starts_with("cannot read the folder models/annex"), "{annex}");
    work.write("absent/office.ifc", small_office());
    daemon.wait_for_rows(ROOMS, &["15"]);
}

#[test]
fn a_model_that_is_overwritten_in_place_goes_into_service_only_when_it_is_whole() {
    use std::os::unix::fs::FileExt;

    let old = office(&["--storeys", "1"]);
    // The first moves every line. The second keeps every length, so only the open file shows that it is not done.
    let (shifted, aligned) =
        (old.replacen("DATA;", "DATA;\n/* second export */", 1), office(&["--storeys", "1", "--seed", "7"]));
    for (new, stays_open) in [(shifted, false), (aligned, true)] {
        let work = WorkFolder::new();
        work.write("models/office.ifc", &old);
        let daemon = work.start();
        let open = || std::fs::File::options().write(true).open(work.path("models/office.ifc")).unwrap();
        let (held, step) = (stays_open.then(open), new.len().div_ceil(4));
        for (index, part) in new.as_bytes().chunks(step).enumerate() {
            assert_eq!(daemon.wait_for_building("main", |_| true)["revision"], 1);
            match &held {
                Some(file) => file.write_all_at(part, (index * step) as u64).unwrap(),
                None => open().write_all_at(part, (index * step) as u64).unwrap(),
            }
            // Long enough for a mix to be loaded, if it were taken.
            std::thread::sleep(std::time::Duration::from_millis(700));
        }
        drop(held);
        let building = daemon.wait_for_building("main", |it| it["revision"] != 1 && it["error"].is_null());
        assert_eq!(building["revision"], 2);
    }
}

#[test]
fn a_folder_renamed_to_a_listed_name_keeps_its_ids() {
    let work = WorkFolder::new();
    work.write("roomtwin.toml", "buildings = ['old', 'new']");
    work.write("models/old/office.ifc", office(&["--storeys", "1"]));
    let daemon = work.start();
    daemon.mqtt().publish("roomtwin/sensors/34/temperature", "20");
    daemon.wait_for_temperature("34", "20");
    let room = || daemon.json("/api/v1/points")["points"][0]["rooms"].clone();
    let first_id = room();
    work.write("models/old/office.ifc", office(&["--storeys", "1", "--seed", "7"]));
    daemon.wait_for_building("old", |building| building["revision"] == 2);
    std::fs::rename(work.path("models/old"), work.path("models/new")).unwrap();
    daemon.wait_for_json("/api/v1/points", |all| all["points"][0]["building"] == "new");
    assert!(first_id[0].is_string());
    assert_eq!(room(), first_id);
    daemon.mqtt().publish("roomtwin/sensors/34/temperature", "21");
    daemon.wait_for_temperature("34", "21");
}
