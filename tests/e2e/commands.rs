//! `convert`, `query` and `check`, their exit codes, and where settings come from.

use std::fs;
use std::net::TcpListener;

use crate::harness::{Daemon, Outcome, Site};

#[test]
fn convert_tells_bad_usage_from_bad_input_and_spoils_no_file() {
    let site = Site::with_office();
    site.write("out.json", "earlier");
    site.write("cut.ifc", "ISO-10303-21;\n");
    site.run(&["convert", "models/office.ifc"]).assert_fails(2, "--output");
    site.run(&["convert", "models/office.ifc", "-o", "out.pdf"]).assert_fails(2, "there is no format \"pdf\"");
    site.run(&["convert", "models/office.ifc", "-o", "out.json", "--elements"]).assert_fails(2, "only glb and obj");
    site.run(&["convert", "out.json", "-o", "out.json"]).assert_fails(2, "is one of the inputs");
    site.run(&["convert", "absent.ifc", "-o", "out.json"]).assert_fails(1, "absent.ifc: cannot read the file");
    site.run(&["convert", "models", "cut.ifc", "-o", "out.json"]).assert_fails(1, "cut.ifc: the file is cut short");
    site.run(&["convert", "models", "-o", "out.json", "--storey", "Attic"]).assert_fails(1, "there is no storey");
    site.run(&["convert", "models", "-o", "absent/out.json"]).assert_fails(1, "cannot write absent/out.json");
    assert_eq!(fs::read_to_string(site.path("out.json")).unwrap(), "earlier");

    let done = site.run(&["convert", "models", "-o", "out.json"]);
    assert_eq!(
        (done.stdout.as_str(), done.stderr.as_str()),
        ("", "out.json: the building has 45 rooms on 3 storeys\n")
    );
    assert!(fs::read_to_string(site.path("out.json")).unwrap().contains("roomtwin/1"));
}

#[test]
fn convert_takes_lists_beside_the_model() {
    let site = Site::with_office();
    site.write("zones.csv", "zone,room\nTenant A,101\nTenant A,102\n");
    site.write("points.csv", "topic,room,quantity,id\nknx/1,101,co2,gas-1\n");
    for (output, expected) in
        [("out.json", "Tenant A"), ("out.ttl", "Tenant A"), ("out.nt", "<https://example.org/point:gas-1>")]
    {
        site.run(&[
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
        assert!(fs::read_to_string(site.path(output)).unwrap().contains(expected), "{output}");
    }
}

#[test]
fn query_asks_files_or_a_daemon() {
    let site = Site::with_office();
    let query = "SELECT ?name { ?room rt:number '101' ; rt:roomAbove/rt:number ?name }";
    site.write("above.rq", format!("\u{feff}{query}\r\n"));
    assert_eq!(site.run(&["query", "--model", "models/office.ifc", "@above.rq"]).success(), "name\n----\n201\n");
    site.run(&["query", "--model", "models", "above.rq"]).assert_fails(2, "write @above.rq");
    site.run(&["query", "--model", "models", "SELEKT"]).assert_fails(1, "error: ");

    let daemon = site.start();
    let url = daemon.url.clone();
    assert_eq!(site.run(&["query", "--url", &url, "--format", "csv", query]).success(), "name\r\n201\r\n");
    let json =
        Outcome::of(site.command(&["query", "--format", "json", query]).env("ROOMTWIN_URL", format!("{url}/sparql")));
    assert!(json.success().contains(r#""value":"201""#));
    site.run(&["query", "--url", &url, "SELEKT"]).assert_fails(1, "400 Bad Request");
    drop(daemon);
    site.run(&["query", "--url", &url, query]).assert_fails(1, "no daemon answers at");
}

#[test]
fn check_explains_models_lists_and_settings() {
    let site = Site::with_office();
    assert!(site.run(&["check"]).success().starts_with("main (office.ifc): 3 storeys, 45 rooms"));
    site.write("points.csv", "topic,room,quantity\nknx/1,1011,co2\n");
    let report = site.run(&["check", "models/office.ifc", "points.csv"]).success();
    assert!(report.contains("points.csv") && report.contains("1011") && report.contains("1 warning"), "{report}");
    site.run(&["check", "--strict", "models/office.ifc", "points.csv"]).assert_fails(1, "found 0 errors and 1 warning");
    assert!(site.run(&["check", "points.csv"]).success().contains("1 listed point, 0 warnings"));

    site.write("models/annex/a.ifc", "");
    site.run(&["check", "models"]).assert_fails(1, "error: a.ifc: the file is empty");
    site.write("bad.toml", "[http]\nport = 80");
    site.run(&["check", "--config", "bad.toml"]).assert_fails(1, "bad.toml:2: http.port: unknown key");
    site.run(&["run", "--config", "bad.toml"]).assert_fails(1, "bad.toml:2: http.port: unknown key");
}

#[test]
fn flags_win_over_variables_and_those_over_the_file() {
    let site = Site::new();
    site.write("etc/twin.toml", "models = 'from-file'");
    let folder = |flags: &[&str], variable: &str| {
        let mut command = site.daemon_command(&[&["--config", "etc/twin.toml"], flags].concat());
        let status = Daemon::spawn(command.env("ROOMTWIN_MODELS", variable)).json("/api/v1/status");
        status["models"]["folder"].as_str().unwrap().to_owned()
    };
    assert!(folder(&[], "").ends_with("/etc/from-file"));
    assert!(folder(&[], "from-variable").ends_with("/from-variable"));
    assert!(folder(&["--models", "from-flag"], "from-variable").ends_with("/from-flag"));
    site.run(&["run", "--mqtt-listen", "127.0.0.1:0", "--mqtt-url", "mqtt://localhost"])
        .assert_fails(2, "cannot be used with");
}

#[test]
fn a_port_that_is_taken_is_named_with_the_way_out() {
    let (site, taken) = (Site::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = taken.local_addr().unwrap().to_string();
    Outcome::of(&mut site.daemon_command(&["--http", &address])).assert_fails(1, "another address with --http");
    Outcome::of(&mut site.daemon_command(&["--mqtt-listen", &address])).assert_fails(1, "with --mqtt-url");
}
