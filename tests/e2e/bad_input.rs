//! Bad models, messages and queries: each gets its message, and the daemon still answers.

use std::io::Write;
use std::net::TcpStream;

use serde_json::Value;

use crate::harness::{Daemon, WorkFolder, eventually, office};

/// It would run for years, and needs no memory.
pub const ENDLESS: &str =
    "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l FILTER (STR(?c) > STR(?l)) }";

/// In MiB. The cap on time is the harness's deadline.
const MEMORY_CAP: u64 = 1024;

fn assert_still_works(daemon: &Daemon) {
    assert!(daemon.process.peak_memory() < MEMORY_CAP);
    daemon.mqtt().publish("roomtwin/sensors/main:101/temperature", "17.25");
    daemon.wait_for_temperature("101", "17.25");
    assert_eq!(daemon.metric("roomtwin_broker_connections_total"), 1.0);
}

fn zipped(name: &str, bytes: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(bytes).unwrap();
    archive.finish().unwrap().into_inner()
}

/// An archive whose directory says that its model has nearly 4 GB.
fn overstuffed_zip() -> Vec<u8> {
    let mut bytes = zipped("a.ifc", b"ISO-10303-21;");
    let directory = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    bytes[directory + 24..directory + 28].copy_from_slice(&0xf000_0000_u32.to_le_bytes());
    bytes
}

#[test]
fn an_unreadable_model_is_refused_in_plain_words() {
    let (work, whole) = (WorkFolder::with_office(), office(&["--storeys", "1"]));
    let archive = zipped("a.ifc", whole.as_bytes());
    let cases: [(&str, &[u8], &str); 7] = [
        ("empty/a.ifc", b"", "the file is empty"),
        ("cut/a.ifc", &whole.as_bytes()[..5000], "the file is cut short"),
        ("picture/a.ifc", b"\x89PNG\r\n\x1a\n", "this is not an IFC file"),
        ("xml/a.ifcXML", b"<?xml version='1.0'?><ifcXML/>", "this is ifcXML"),
        ("cut-zip/a.ifczip", &archive[..archive.len() / 2], "the archive is damaged or cut short"),
        ("other-zip/a.ifczip", &zipped("a.txt", b"hello"), "the archive must hold one .ifc file"),
        ("big-zip/a.ifczip", &overstuffed_zip(), "the archive unpacks to"),
    ];
    let daemon = work.start();
    cases.iter().for_each(|(path, bytes, _)| work.write(&format!("models/{path}"), bytes));
    for (path, _, message) in cases {
        let (building, file) = path.split_once('/').unwrap();
        let error = daemon.wait_for_building(building, |building| building["error"].is_string())["error"].take();
        assert!(error.as_str().unwrap().starts_with(&format!("{file}: {message}")), "{path}: {error}");
    }
    assert_still_works(&daemon);
}

#[test]
fn a_model_with_broken_parts_loads_with_warnings() {
    let (work, whole) = (WorkFolder::with_office(), office(&["--storeys", "1"]));
    let with_room = |placement: &str, corner: &str, more: &str| {
        let added = format!(
            "#900001=IFCCARTESIANPOINT(({corner}));#900002=IFCAXIS2PLACEMENT3D(#900001,$,$);
             #900003=IFCLOCALPLACEMENT({placement},#900002);#900004=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,2.);
             #900005=IFCDIRECTION((0.,0.,1.));#900006=IFCEXTRUDEDAREASOLID(#900004,#900002,#900005,3.);
             #900007=IFCSHAPEREPRESENTATION($,'Body','SweptSolid',(#900006));#900008=IFCPRODUCTDEFINITIONSHAPE($,$,(#900007));
             #900009=IFCSPACE('0BrokenRoom00000000000',$,'X',$,$,#900003,#900008,$,.ELEMENT.,$,$);{more}\nENDSEC;"
        );
        let (head, tail) = whole.rsplit_once("ENDSEC;").unwrap();
        format!("{head}{added}{tail}")
    };
    let own_part = "#900010=IFCRELAGGREGATES('0BrokenRelation0000000',$,$,$,#900009,(#900009));";
    let cases = [
        ("cyclic-placement", with_room("#900003", "90.,0.,0.", ""), "broken-element"),
        ("cyclic-aggregation", with_room("$", "90.,0.,0.", own_part), "cyclic-aggregation"),
        ("dangling", with_room("#999999", "90.,0.,0.", ""), "broken-element"),
        ("not-a-number", with_room("$", "NaN,0.,0.", ""), "broken-element"),
        ("absurd", with_room("$", "1.E300,0.,0.", ""), "broken-element"),
    ];
    cases.iter().for_each(|(name, text, _)| work.write(&format!("models/{name}/a.ifc"), text));
    let daemon = work.start();
    for (name, _, code) in cases {
        let building = daemon.wait_for_building(name, |_| true);
        let says_where = |it: &Value| it["code"] == code && it["message"].as_str().unwrap().starts_with("a.ifc");
        assert!(building["counts"]["rooms"].as_u64() >= Some(15), "{building:#}");
        assert!(building["warnings"].as_array().unwrap().iter().any(says_where), "{building:#}");
    }
    assert_still_works(&daemon);
}

#[test]
fn a_bad_message_is_counted_and_shown_with_its_reason() {
    let work = WorkFolder::with_office();
    let daemon = work.start();
    let cases: [(&str, Vec<u8>, &str); 4] = [
        ("101/co2", vec![b'7'; 3_000_000], "bytes"),
        ("102", format!("{}1{}", "{\"a\":".repeat(20_000), "}".repeat(20_000)).into(), "JSON"),
        ("103/co2", vec![0xff, 0xfe, 0, 1], "text"),
        ("Büro é☃/temperature", b"warm".into(), "warm"),
    ];
    let mqtt = daemon.mqtt();
    cases.iter().for_each(|(id, payload, _)| mqtt.publish(&format!("roomtwin/sensors/{id}"), payload));
    mqtt.publish("été/temp", "1");
    let shown = daemon.wait_for_json("/api/v1/refusals", |shown| shown["count"] == cases.len());
    for (id, _, reason) in cases {
        let refusal =
            shown["refusals"].as_array().unwrap().iter().find(|it| it["topic"] == format!("roomtwin/sensors/{id}"));
        assert!(refusal.is_some_and(|it| it["reason"].as_str().unwrap().contains(reason)), "{id}: {shown:#}");
    }
    assert_still_works(&daemon);
}

#[test]
fn a_flood_of_new_topics_fills_no_table() {
    let work = WorkFolder::with_office();
    work.write("roomtwin.toml", "sensors.max_points = 200");
    let daemon = work.start();
    daemon.mqtt().publish_all((0..3000).map(|index| (format!("roomtwin/sensors/unknown-{index}/co2"), "500")));
    assert_still_works(&daemon);
    assert!(daemon.metric("roomtwin_points") <= 200.0);
    assert!(daemon.get("/api/v1/refusals").ok().contains("max_points"));
}

#[test]
fn a_query_past_a_limit_is_refused() {
    let work = WorkFolder::with_office();
    work.write("roomtwin.toml", "[query]\ntimeout = '3s'\nmax_result_mb = 1");
    let daemon = work.start();
    daemon.sparql(ENDLESS).assert_refused(503, "time limit of 3s");
    daemon.sparql("SELECT * { ?a ?b ?c . ?d ?e ?f }").assert_refused(422, "result");
    let values: String = (0..8).map(|at| format!("VALUES ?v{at} {{ {} }} ", "1 2 3 4 5 ".repeat(40))).collect();
    daemon.sparql(&format!("SELECT (COUNT(*) AS ?n) {{ {values} }}")).assert_refused(503, "time limit of 3s");
    for (filter, message) in [
        (format!("{}1{}", "(".repeat(2000), ")".repeat(2000)), "brackets lie within each other"),
        (format!("{}1", "1+".repeat(20_000)), "operators in a row"),
        (format!("{}?a{}", "SUBSTR(".repeat(30), ",1)".repeat(30)), "too complex"),
    ] {
        daemon.sparql(&format!("ASK {{ FILTER({filter}) }}")).assert_refused(400, message);
    }
    assert_eq!(daemon.sparql(&format!("ASK {{}} #{}", "x".repeat(100_000))).status, 413);
    assert_still_works(&daemon);
}

#[test]
fn slow_queries_give_way_and_end_when_their_clients_hang_up() {
    let work = WorkFolder::with_office();
    work.write("roomtwin.toml", "query.timeout = '1h'");
    let daemon = work.start();
    let request = format!(
        "POST /sparql HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/sparql-query\r\nContent-Length: {}\r\n\r\n{ENDLESS}",
        ENDLESS.len()
    );
    let ask = |_| {
        let mut client = TcpStream::connect(daemon.url.trim_start_matches("http://")).unwrap();
        client.write_all(request.as_bytes()).unwrap();
        client
    };
    let clients: Vec<_> = (0..8).map(ask).collect();
    eventually("the queries to run", || (daemon.metric("roomtwin_running_queries") >= 4.0).then_some(()));
    assert_still_works(&daemon);
    drop(clients);
    eventually("the queries to end", || (daemon.metric("roomtwin_running_queries") == 0.0).then_some(()));
}

#[test]
fn more_clients_than_open_files_wait_and_the_daemon_goes_on() {
    let work = WorkFolder::new();
    let daemon = work.start();
    let earlier = daemon.mqtt();
    daemon.process.limit_open_files(128);
    let connect = |_| std::net::TcpStream::connect(("127.0.0.1", daemon.mqtt_port())).unwrap();
    let crowd: Vec<_> = (0..120).map(connect).collect();
    daemon.process.wait_for_log("the limit on open files allows no more");
    let fresh = reqwest::blocking::Client::builder().no_proxy().tls_certs_only([]).build().unwrap();
    assert_eq!(fresh.get(format!("{}/healthz", daemon.url)).send().unwrap().status(), 200);
    earlier.publish("roomtwin/sensors/a/count", "1");
    drop(crowd);
    daemon.mqtt().publish("roomtwin/sensors/a/count", "2");
    daemon.wait_for_json("/api/v1/status", |status| status["history"]["stored"] == 2);
}
