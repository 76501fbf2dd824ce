//! `convert`, `query` and `check`, their exit codes, and where settings come from.

use std::fs;
use std::net::TcpListener;

use crate::harness::{Daemon, Outcome, WorkFolder, office};

#[test]
fn convert_tells_bad_usage_from_bad_input_and_spoils_no_file() {
    let work = WorkFolder::with_office();
    work.write("out.json", "earlier");
    work.write("cut.ifc", "ISO-10303-21;\n");
    work.run(&["convert", "models/office.ifc"]).assert_fails(2, "--output");
    work.run(&["convert", "models/office.ifc", "-o", "out.pdf"]).assert_fails(2, "there is no format \"pdf\"");
    work.run(&["convert", "models/office.ifc", "-o", "out.json", "--elements"]).assert_fails(2, "only glb and obj");
    work.run(&["convert", "out.json", "-o", "out.json"]).assert_fails(2, "is one of the inputs");
    work.run(&["convert", "absent.ifc", "-o", "out.json"]).assert_fails(1, "absent.ifc: cannot read the file");
    work.run(&["convert", "models", "cut.ifc", "-o", "out.json"]).assert_fails(1, "cut.ifc: the file is cut short");
    work.run(&["convert", "models", "-o", "out.json", "--storey", "Attic"]).assert_fails(1, "there is no storey");
    work.run(&["convert", "models", "-o", "absent/out.json"]).assert_fails(1, "cannot write absent/out.json");
    assert_eq!(fs::read_to_string(work.path("out.json")).unwrap(), "earlier");

    let done = work.run(&["convert", "models", "-o", "out.json"]);
    assert_eq!(
        (done.stdout.as_str(), done.stderr.as_str()),
        ("", "out.json: the building has 45 rooms on 3 storeys\n")
    );
    assert!(fs::read_to_string(work.path("out.json")).unwrap().contains("roomtwin/1"));
}

#[test]
fn convert_takes_lists_beside_the_model() {
    let work = WorkFolder::with_office();
    work.write("zones.csv", "zone,room\nTenant A,101\nTenant A,102\n");
    work.write("points.csv", "topic,room,quantity,id\nknx/1,101,co2,gas-1\n");
    for (output, expected) in
        [("out.json", "Tenant A"), ("out.ttl", "Tenant A"), ("out.nt", "<https://example.org/point:gas-1>")]
    {
        work.run(&[
            "convert",
            "models/office.ifc",
            "zones.csv",
            "points.csv",
            "--base",
            "https://example.org/",
            "-o",
            output,
        ])
        .success();
        assert!(fs::read_to_string(work.path(output)).unwrap().contains(expected), "{output}");
    }
}

#[test]
fn query_asks_files_or_a_daemon() {
    let work = WorkFolder::with_office();
    let query = "SELECT ?name { ?room rt:number '101' ; rt:roomAbove/rt:number ?name }";
    work.write("above.rq", format!("\u{feff}{query}\r\n"));
    assert_eq!(work.run(&["query", "--model", "models/office.ifc", "@above.rq"]).success(), "name\n----\n201\n");
    work.run(&["query", "--model", "models", "above.rq"]).assert_fails(2, "write @above.rq");
    work.run(&["query", "--model", "models", "SELEKT"]).assert_fails(1, "error: ");

    let daemon = work.start();
    let url = daemon.url.clone();
    assert_eq!(work.run(&["query", "--url", &url, "--format", "csv", query]).success(), "name\r\n201\r\n");
    let json =
        Outcome::of(work.command(&["query", "--format", "json", query]).env("ROOMTWIN_URL", format!("{url}/sparql")));
    assert!(json.success().contains(r#""value":"201""#));
    work.run(&["query", "--url", &url, "SELEKT"]).assert_fails(1, "400 Bad Request");
    drop(daemon);
    work.run(&["query", "--url", &url, query]).assert_fails(1, "no daemon answers at");
}

#[test]
fn check_explains_models_lists_and_settings() {
    let work = WorkFolder::with_office();
    assert!(work.run(&["check"]).success().starts_with("main (office.ifc): 3 storeys, 45 rooms"));
    work.write("points.csv", "topic,room,quantity\nknx/1,1011,co2\n");
    let report = work.run(&["check", "models/office.ifc", "points.csv"]).success();
    assert!(report.contains("points.csv") && report.contains("1011") && report.contains("1 warning"), "{report}");
    work.run(&["check", "--strict", "models/office.ifc", "points.csv"]).assert_fails(1, "found 0 errors and 1 warning");
    assert!(work.run(&["check", "points.csv"]).success().contains("1 listed point, 0 warnings"));

    work.write("models/annex/a.ifc", "");
    work.run(&["check", "models"]).assert_fails(1, "error: a.ifc: the file is empty");
    work.write("bad.toml", "[http]\nport = 80");
    work.run(&["check", "--config", "bad.toml"]).assert_fails(1, "bad.toml:2: http.port: unknown key");
    work.run(&["run", "--config", "bad.toml"]).assert_fails(1, "bad.toml:2: http.port: unknown key");
}

#[test]
fn flags_win_over_variables_and_those_over_the_file() {
    let work = WorkFolder::new();
    work.write("etc/twin.toml", "models = 'from-file'");
    let folder = |flags: &[&str], variable: &str| {
        let mut command = work.daemon_command(&[&["--config", "etc/twin.toml"], flags].concat());
        let status = Daemon::spawn(command.env("ROOMTWIN_MODELS", variable)).json("/api/v1/status");
        status["models"]["folder"].as_str().unwrap().to_owned()
    };
    assert!(folder(&[], "").ends_with("/etc/from-file"));
    assert!(folder(&[], "from-variable").ends_with("/from-variable"));
    assert!(folder(&["--models", "from-flag"], "from-variable").ends_with("/from-flag"));
    work.run(&["run", "--mqtt-listen", "127.0.0.1:0", "--mqtt-url", "mqtt://localhost"])
        .assert_fails(2, "cannot be used with");
}

#[test]
fn a_port_that_is_taken_is_named_with_the_way_out() {
    let (work, taken) = (WorkFolder::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = taken.local_addr().unwrap().to_string();
    Outcome::of(&mut work.daemon_command(&["--http", &address])).assert_fails(1, "another address with --http");
    Outcome::of(&mut work.daemon_command(&["--mqtt-listen", &address])).assert_fails(1, "with --mqtt-url");
}

#[test]
fn check_draws_the_steps_of_a_room_or_a_storey() {
    let work = WorkFolder::new();
    work.write("office.ifc", office(&[]).replace("'102'", "'<b>&'"));
    let draw = |flags: &[&str]| work.run(&[&["check", "office.ifc", "--steps", "steps.svg"], flags].concat());
    let drawn = |flags: &[&str]| {
        draw(flags).success();
        fs::read_to_string(work.path("steps.svg")).unwrap()
    };
    let room = drawn(&["--room", "101"]);
    let bands = room.matches(r#"class="band""#).count();
    assert!(bands > 0 && room.contains(r#"data-low="3.3" data-high="6.6""#), "{room}");
    for step in ["outlines", "grown", "claims", "result"] {
        let plans: Vec<&str> = room.split(&format!(r#"<svg class="{step}""#)).skip(1).collect();
        assert_eq!(plans.len(), bands);
        assert!(plans[0].split("</svg>").next().unwrap().contains("<title>&quot;101&quot;"), "{step}");
    }
    assert!(room.contains(">&lt;b&gt;&amp;<") && !room.contains("<b>"));
    assert!(!room.contains(">105<") && drawn(&["--storey", "Level 1"]).contains(">105<"));

    draw(&["--room", "999"]).assert_fails(1, "there is no room \"999\"");
    draw(&["--storey", "Attic"]).assert_fails(1, "there is no storey");
    draw(&[]).assert_fails(2, "--storey");
    work.run(&["check", "office.ifc", "--room", "101"]).assert_fails(2, "--steps");
    work.run(&["check", "--steps", "office.ifc", "--room", "101"]).assert_fails(2, "must end in .svg");
}

#[test]
fn the_binary_carries_the_notices_of_its_dependencies() {
    let notices = WorkFolder::new().run(&["licenses"]).success();
    for text in ["ifc-lite-geometry", "Mozilla Public License", "@preact/signals-core", "Brick Consortium"] {
        assert!(notices.contains(text), "{text}");
    }
}
