//! The history on a disk that fills, and its way to real time-series servers.

use std::collections::BTreeSet;
use std::process::Command;

use jiff::Timestamp;
use rustix::process::{Pid, Resource, Rlimit, prlimit};
use serde_json::{Value, json};

use crate::harness::{Daemon, Process, Reply, WorkFolder, eventually, free_port, office};

/// Point ids that need escaping in line protocol.
const AWKWARD: [&str; 3] = ["Büro 1,2", "a=b \"c\"", "温度#1"];

/// A limit on the size of files fails writes as a full disk does, and needs no privilege.
#[test]
fn a_full_disk_holds_up_only_the_history() {
    let work = WorkFolder::new();
    work.write("models/office.ifc", office(&["--storeys", "1"]));
    let plain = work.daemon_command(&[]);
    let mut command = Command::new("/bin/sh");
    command
        .args(["-c", "trap '' XFSZ; echo $$ >pid; exec \"$@\"", "sh"])
        .arg(plain.get_program())
        .args(plain.get_args());
    command
        .current_dir(work.path(""))
        .env_clear()
        .envs(plain.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let daemon = Daemon::spawn(&mut command);
    daemon.wait_until_ready();
    let pid = Pid::from_raw(std::fs::read_to_string(work.path("pid")).unwrap().trim().parse().unwrap());
    let limit_files = |current| prlimit(pid, Resource::Fsize, Rlimit { current, maximum: None }).unwrap();
    let publish = |value| {
        daemon.mqtt().publish("roomtwin/sensors/34/temperature", value);
        daemon.wait_for_temperature("34", value);
    };
    let history = "/api/v1/history?point=34/temperature";
    publish("20");
    daemon.wait_for_json(history, |shown| shown["readings"][0]["value"] == 20.0);

    limit_files(Some(0));
    publish("21");
    daemon.wait_for_json("/api/v1/status", |status| status["history"]["error"].is_string());
    publish("22");
    assert_eq!(daemon.json(history)["readings"].as_array().unwrap().len(), 1);

    limit_files(None);
    daemon.wait_for_json(history, |shown| shown["readings"][2]["value"] == 22.0);
    daemon.wait_for_json("/api/v1/status", |status| {
        status["history"]["error"].is_null() && status["history"]["damaged_file"].is_null()
    });
}

fn site_with_awkward_points(influxdb: &str) -> WorkFolder {
    let work = WorkFolder::new();
    work.write("models/office.ifc", office(&["--storeys", "1"]));
    let rows =
        AWKWARD.iter().enumerate().map(|(index, id)| format!("t/{index},34,level,\"{}\"\n", id.replace('"', "\"\"")));
    work.write("models/points.csv", format!("topic,room,quantity,id\n{}", rows.collect::<String>()));
    work.write("roomtwin.toml", format!("[influxdb]\n{influxdb}"));
    work
}

/// Publishes the numbers as readings, one a second from `start`, and gives each as `point millisecond value`.
fn publish(daemon: &Daemon, start: i64, numbers: std::ops::Range<usize>) -> BTreeSet<String> {
    let before = daemon.metric("roomtwin_history_stored_total");
    let time = |number| start + 1000 * number as i64;
    daemon.mqtt().publish_all(
        numbers.clone().map(|n| (format!("t/{}", n % 3), json!({"value": n, "time": time(n)}).to_string())),
    );
    eventually("the commit", || {
        (daemon.metric("roomtwin_history_stored_total") >= before + numbers.len() as f64).then_some(())
    });
    numbers.map(|n| format!("{} {} {n}", AWKWARD[n % 3], time(n))).collect()
}

fn wait_until_sent(daemon: &Daemon) {
    daemon.wait_for_json("/api/v1/status", |status| {
        status["history"]["influxdb"]["backlog"] == 0 && status["history"]["influxdb"]["sent"] != 0
    });
}

fn start_influxd(work: &WorkFolder, port: u16) -> Process {
    let settings = format!(
        "reporting-enabled = false\nreporting-disabled = true\nbind-address = '127.0.0.1:{}'\n[meta]\ndir = 'influx/meta'\n\
         [data]\ndir = 'influx/data'\nwal-dir = 'influx/wal'\n[monitor]\nstore-enabled = false\n\
         [http]\nbind-address = '127.0.0.1:{port}'\nauth-enabled = true\nlog-enabled = false\n",
        free_port()
    );
    work.write("influxdb.conf", settings);
    Process::serving(Command::new("influxd").args(["-config", "influxdb.conf"]).current_dir(work.path("")), port)
}

#[test]
#[ignore = "needs influxd; run by .ci/checks/influxdb.sh"]
fn influxdb_1_gets_every_reading_after_an_outage_and_a_restart() {
    let port = free_port();
    let work = site_with_awkward_points(&format!(
        "url = 'http://127.0.0.1:{port}'\nversion = 1\nbucket = 'twin'\nusername = 'u'\npassword_file = 'password'"
    ));
    work.write("password", "s3cret\n");
    let (influxd, daemon) = (start_influxd(&work, port), work.start());
    let http = daemon.http.clone();
    let ask = |query: &str| -> Value {
        let request =
            http.post(format!("http://127.0.0.1:{port}/query")).query(&[("db", "twin"), ("epoch", "ms"), ("q", query)]);
        let result =
            serde_json::from_str::<Value>(&Reply::to(request.basic_auth("u", Some("s3cret"))).ok()).unwrap()["results"]
                [0]
            .take();
        assert!(result["error"].is_null(), "{result}");
        result["series"][0]["values"].clone()
    };
    ask("CREATE USER u WITH PASSWORD 's3cret' WITH ALL PRIVILEGES");
    let start = Timestamp::now().as_millisecond() - 86_400_000;
    let mut expected = publish(&daemon, start, 0..1000);
    daemon.wait_for_json("/api/v1/status", |status| status.to_string().contains("database not found"));
    ask("CREATE DATABASE twin WITH DURATION 30d");
    wait_until_sent(&daemon);

    drop(influxd);
    expected.extend(publish(&daemon, start, 1000..7000));
    daemon.wait_for_json("/api/v1/status", |status| status.to_string().contains("cannot be reached"));
    drop(daemon);
    let daemon = work.start();
    expected.extend(publish(&daemon, start, 7000..8000));
    let _influxd = start_influxd(&work, port);
    wait_until_sent(&daemon);
    let rows = ask("SELECT point, value FROM roomtwin");
    let found: Vec<_> = rows
        .as_array()
        .unwrap()
        .iter()
        .map(|row| format!("{} {} {}", row[1].as_str().unwrap(), row[0], row[2]))
        .collect();
    assert_eq!((found.len(), found.into_iter().collect()), (8000, expected));

    // Another writer has made `state` a number, so that a boolean conflicts with it.
    let conflict = http.post(format!("http://127.0.0.1:{port}/write?db=twin")).body("roomtwin,point=other state=1");
    assert_eq!(Reply::to(conflict.basic_auth("u", Some("s3cret"))).status, 204);
    let text = "say \"a,b=c\" \\";
    daemon.mqtt().publish("t/0", "true");
    daemon.mqtt().publish("roomtwin/sensors/back\\slash/mode", json!({"value": text}).to_string());
    daemon.wait_for_json("/api/v1/status", |status| status["history"]["influxdb"]["rejected"] == 1);
    assert!(std::fs::read_to_string(work.path("state/influxdb-rejected.txt")).unwrap().contains("field type conflict"));
    daemon.mqtt().publish("t/1", json!({"value": 1, "time": start - 40 * 86_400_000}).to_string());
    daemon.wait_for_json("/api/v1/status", |status| status["history"]["influxdb"]["dropped"] == 1);
    assert_eq!(
        ask("SELECT point, text FROM roomtwin")[0].as_array().unwrap()[1..],
        [json!("back%5Cslash/mode"), json!(text)]
    );
}

#[test]
#[ignore = "needs victoria-metrics; run by .ci/checks/influxdb.sh"]
fn the_write_path_of_version_2_reaches_victoria_metrics() {
    let port = free_port();
    let work = site_with_awkward_points(&format!(
        "url = 'http://127.0.0.1:{port}'\norg = 'o'\nbucket = 'b'\ntoken_file = 'token'"
    ));
    work.write("token", "s3cret");
    let mut command = Command::new("victoria-metrics");
    let _server =
        Process::serving(command.arg(format!("-httpListenAddr=127.0.0.1:{port}")).current_dir(work.path("")), port);
    let daemon = work.start();
    let expected = publish(&daemon, Timestamp::now().as_millisecond() - 86_400_000, 0..3000);
    wait_until_sent(&daemon);
    let export = || {
        let text =
            Reply::to(daemon.http.get(format!("http://127.0.0.1:{port}/api/v1/export?match=roomtwin_value"))).ok();
        let mut found = BTreeSet::new();
        for series in text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
            let samples = series["timestamps"].as_array().unwrap().iter().zip(series["values"].as_array().unwrap());
            found.extend(
                samples.map(|(time, value)| format!("{} {time} {value}", series["metric"]["point"].as_str().unwrap())),
            );
        }
        Some(found).filter(|found| found.len() >= expected.len())
    };
    assert_eq!(eventually("the export", export), expected);
}
