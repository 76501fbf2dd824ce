//! The cache of what is derived from models changes no answer, whatever has happened to it.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

use crate::harness::{Daemon, WorkFolder, eventually, office};

/// Small models are not cached, so this one is made large by a comment.
fn large_office(flags: &[&str]) -> String {
    office(flags).replacen("DATA;", &format!("DATA;\n/*{}*/", " ".repeat(1 << 20)), 1)
}

fn answers(daemon: &Daemon) -> Vec<String> {
    daemon.wait_until_ready();
    let files = ["twin.json", "twin.nt", "twin.obj?elements=true"];
    let mut answers = Vec::from(files.map(|file| daemon.get(&format!("/api/v1/buildings/main/{file}")).ok()));
    answers.push(daemon.json("/api/v1/buildings")["buildings"][0]["warnings"].to_string());
    answers
}

/// Each entry, with the time when it was written.
fn entries(work: &WorkFolder) -> BTreeMap<PathBuf, SystemTime> {
    let found = fs::read_dir(work.path("state/cache/main")).into_iter().flatten().flatten();
    found.filter_map(|entry| Some((entry.path(), entry.metadata().ok()?.modified().ok()?))).collect()
}

#[test]
fn a_cold_a_warm_and_a_damaged_cache_give_the_same_answers() {
    let work = WorkFolder::new();
    work.write("models/office.ifc", large_office(&["--storeys", "1"]));
    let cold = answers(&work.start());
    let written = entries(&work);
    assert!(cold[1].contains("connectedTo") && cold[1].contains("urn:roomtwin:property:"));
    assert_eq!(written.len(), 5, "the disk needs 1 GiB free: {written:?}");

    assert!(answers(&work.start()) == cold, "warm");
    assert_eq!(entries(&work), written, "a warm start derives nothing anew");

    let damages: [fn(&mut Vec<u8>); 3] = [
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| {
            let middle = bytes.len() / 2;
            bytes[middle] ^= 1;
        },
        Vec::clear,
    ];
    for (number, damage) in damages.into_iter().enumerate() {
        // The mark that the file is readable stays whole at first, so that its text is needed only later.
        for path in written.keys().filter(|path| number > 0 || path.extension().unwrap() != "readable") {
            let mut bytes = fs::read(path).unwrap();
            damage(&mut bytes);
            fs::write(path, bytes).unwrap();
        }
        assert!(answers(&work.start()) == cold, "damage {number}");
    }
    fs::remove_dir_all(work.path("state/cache")).unwrap();
    work.write("state/cache", "no folder can be made here");
    assert!(answers(&work.start()) == cold, "unwritable");
}

#[test]
fn a_list_that_arrives_after_the_cache_and_the_copy_were_deleted_loses_no_property() {
    let work = WorkFolder::new();
    work.write("models/office.ifc", large_office(&["--storeys", "1"]));
    let daemon = work.start();
    let query = "SELECT (COUNT(*) AS ?n) { ?thing rt:hasProperty ?property }";
    let before = daemon.rows(query);
    fs::remove_dir_all(work.path("state/cache")).unwrap();
    fs::remove_dir_all(work.path("state/buildings")).unwrap();
    work.write("models/zones.csv", "zone,room\nQuiet,34\n");
    daemon.wait_for_rows("SELECT (COUNT(*) AS ?n) { ?zone rdfs:label 'Quiet' }", &["1"]);
    assert!(before != ["0"] && daemon.rows(query) == before);
}

#[test]
fn the_cache_holds_only_what_is_in_service_and_is_in_no_backup() {
    let work = WorkFolder::new();
    work.write("models/office.ifc", large_office(&["--storeys", "1"]));
    let daemon = work.start();
    let old = entries(&work);
    work.write("models/office.ifc", large_office(&["--storeys", "1", "--seed", "77"]));
    daemon.wait_for_building("main", |building| building["revision"] == 2 && building["complete"] == true);
    let new = entries(&work);
    assert!(new.len() == old.len() && new.keys().all(|path| !old.contains_key(path)), "{new:?}");

    work.run(&["backup", "copy"]).success();
    assert!(work.path("copy/buildings").exists() && !work.path("copy/cache").exists());
    work.remove("models/office.ifc");
    eventually("the cache is empty", || entries(&work).is_empty().then_some(()));
}

#[test]
fn a_twin_that_was_packed_while_idle_gives_the_same_answers() {
    let work = WorkFolder::new();
    work.write("models/office.ifc", office(&["--rooms", "200"]));
    let daemon = Daemon::spawn(work.daemon_command(&[]).env("ROOMTWIN_LOG", "roomtwin=info,roomtwin::folder=debug"));
    let fresh = answers(&daemon);
    let times_packed = || daemon.process.log().matches("packed an idle roomtwin_core::twin::Twin").count();
    let before = times_packed();
    eventually("the twin is packed", || (times_packed() > before).then_some(()));
    assert!(answers(&daemon) == fresh);
}
