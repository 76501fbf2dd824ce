//! Against a real Mosquitto. `.ci/checks/mosquitto.sh` runs these.

use std::collections::BTreeSet;

use crate::chain::{self, MANIFEST};
use crate::harness::{Authority, Daemon, Mosquitto, Mqtt, WorkFolder, eventually, office};

const OPEN: &str = "allow_anonymous true";
const KEEPING: &str = "allow_anonymous true\npersistence true\npersistence_location ./\nmax_queued_messages 1000000\nmax_inflight_messages 200";
const POINTS: usize = 10;

#[test]
#[ignore = "needs Mosquitto"]
fn the_chain_holds_across_a_restart_of_a_broker_that_forgets_everything() {
    let work = WorkFolder::new();
    let mut broker = Mosquitto::start(&work, OPEN);
    let daemon = work.start_with(&["--mqtt-url", &broker.url()]);
    chain::run_through(&work, &daemon, || {
        broker.restart(|| {
            daemon.wait_for_json("/api/v1/status", |status| status["broker"]["connected"] == false);
            daemon.wait_for_building("main", |building| building["complete"] == true);
            daemon.get("/readyz").assert_refused(503, "broker");
            daemon.wait_for_temperature("102", "26.5");
        });
    });
}

/// Reading number `index` goes to one of ten points, a millisecond after the one before.
fn publish(broker: &Mosquitto, indices: std::ops::Range<usize>, start: i64) {
    let reading = |index: usize| {
        let payload = format!(r#"{{"value": {index}, "time": {}}}"#, start + index as i64);
        (format!("roomtwin/sensors/{}/count", 31 + index % POINTS), payload)
    };
    Mqtt::connect(broker.port).publish_all(indices.map(reading));
}

fn assert_stored_once(daemon: &Daemon, count: usize) {
    let stored = || -> Vec<usize> {
        let series =
            (0..POINTS).map(|point| daemon.get(&format!("/api/v1/history?point={}/count&format=csv", 31 + point)).text);
        series
            .flat_map(|csv| csv.lines().filter_map(|line| line.split_once(',')?.1.parse().ok()).collect::<Vec<_>>())
            .collect()
    };
    let mut values = eventually("every reading", || Some(stored()).filter(|values| values.len() >= count));
    values.sort_unstable();
    assert!(values == Vec::from_iter(0..count), "{} stored for {count} sent", values.len());
}

fn an_hour_ago() -> i64 {
    jiff::Timestamp::now().as_millisecond() - 3_600_000
}

#[test]
#[ignore = "needs Mosquitto"]
fn twenty_kills_lose_no_reading_and_store_none_twice() {
    let (work, start, mut random) = (WorkFolder::new(), an_hour_ago(), fastrand::Rng::with_seed(6));
    work.write("models/office.ifc", office(&["--storeys", "1"]));
    let broker = Mosquitto::start(&work, KEEPING);
    let mut daemon = work.start_with(&["--mqtt-url", &broker.url()]);
    for round in 0..20 {
        let (sent, before) = (round * 5000..(round + 1) * 5000, daemon.metric("roomtwin_messages_total"));
        std::thread::scope(|scope| {
            scope.spawn(|| publish(&broker, sent, start));
            let moment = before + f64::from(random.u32(1..2500));
            eventually("the moment to kill", || (daemon.metric("roomtwin_messages_total") >= moment).then_some(()));
            drop(daemon);
        });
        daemon = Daemon::spawn(&mut work.daemon_command(&["--mqtt-url", &broker.url()]));
    }
    assert_stored_once(&daemon, 100_000);
}

#[test]
#[ignore = "needs Mosquitto"]
fn broker_restarts_lose_no_reading_that_the_broker_kept() {
    let (work, start) = (WorkFolder::with_office(), an_hour_ago());
    let mut broker = Mosquitto::start(&work, &KEEPING.replace("messages 200", "messages 5"));
    let daemon = work.start_with(&["--mqtt-url", &broker.url()]);
    for round in 0..5 {
        publish(&broker, round * 2000..(round + 1) * 2000, start);
        broker.restart(|| ());
    }
    assert_stored_once(&daemon, 10_000);
}

#[test]
#[ignore = "needs Mosquitto"]
fn rooms_removed_while_the_daemon_was_down_are_cleared() {
    let work = WorkFolder::with_office();
    work.write("roomtwin.toml", "instance = 'one'");
    let broker = Mosquitto::start(&work, OPEN);
    let mqtt = Mqtt::connect(broker.port);
    mqtt.subscribe("roomtwin/#");
    let daemon = work.start_with(&["--mqtt-url", &broker.url()]);
    mqtt.receive_until(MANIFEST);
    drop(daemon);
    assert_eq!(mqtt.receive_until("roomtwin/status/one").1, "offline");

    // With no record of the building, only the ledger knows of its rooms.
    std::fs::remove_dir_all(work.path("state/buildings")).unwrap();
    work.write("models/office.ifc", office(&["--storeys", "2"]));
    let daemon = work.start_with(&["--mqtt-url", &broker.url()]);
    let cleared = std::iter::repeat_with(|| mqtt.receive()).filter(|(_, payload)| payload.is_empty());
    assert_eq!(cleared.take(15).collect::<BTreeSet<_>>().len(), 15);
    assert!(daemon.process.stop().success());
    assert_eq!(mqtt.receive_until("roomtwin/status/one").1, "offline");
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_backlog_waits_for_the_point_list_when_the_record_of_the_building_is_lost() {
    let work = WorkFolder::with_office();
    work.write("models/points.csv", "topic,room,quantity\nbms/a,34,temperature");
    let broker = Mosquitto::start(&work, OPEN);
    assert!(work.start_with(&["--mqtt-url", &broker.url()]).process.stop().success());
    Mqtt::connect(broker.port).publish("bms/a", "21");
    std::fs::remove_dir_all(work.path("state/buildings")).unwrap();
    work.start_with(&["--mqtt-url", &broker.url()]).wait_for_temperature("34", "21");
}

#[test]
#[ignore = "needs Mosquitto"]
fn two_daemons_share_a_broker_in_peace() {
    let sites = [WorkFolder::new(), WorkFolder::new()];
    let broker = Mosquitto::start(&sites[0], OPEN);
    let mqtt = Mqtt::connect(broker.port);
    let start = |work: &WorkFolder, name: &str| {
        work.write(&format!("models/{name}/office.ifc"), office(&["--storeys", "1"]));
        work.write("roomtwin.toml", format!("buildings = ['{name}']"));
        work.start_with(&["--mqtt-url", &broker.url()])
    };
    let (north, south) = (start(&sites[0], "north"), start(&sites[1], "south"));
    mqtt.publish("roomtwin/sensors/north:34/temperature", "18");
    mqtt.publish("roomtwin/sensors/south:34/temperature", "28");
    for (daemon, celsius) in [(&north, "18"), (&south, "28")] {
        daemon.wait_for_temperature("34", celsius);
        assert_eq!([daemon.metric("roomtwin_points"), daemon.metric("roomtwin_broker_connections_total")], [1.0; 2]);
    }
    mqtt.subscribe("roomtwin/geometry/north");
    mqtt.receive();
    std::fs::remove_dir_all(sites[0].path("models/north")).unwrap();
    assert_eq!(mqtt.receive().1, "");
    mqtt.subscribe("roomtwin/geometry/+");
    assert_eq!(mqtt.receive().0, "roomtwin/geometry/south");
}

#[test]
#[ignore = "needs Mosquitto"]
fn a_huge_queued_message_causes_no_reconnect_loop() {
    let work = WorkFolder::with_office();
    let broker = Mosquitto::start(&work, OPEN);
    assert!(work.start_with(&["--mqtt-url", &broker.url()]).process.stop().success());
    let mqtt = Mqtt::connect(broker.port);
    mqtt.publish("roomtwin/sensors/101/co2", vec![b'1'; 30_000_000]);
    mqtt.publish("roomtwin/sensors/101/temperature", "19");
    let daemon = work.start_with(&["--mqtt-url", &broker.url()]);
    daemon.wait_for_temperature("101", "19");
    assert_eq!(
        [daemon.metric("roomtwin_refused_messages_total"), daemon.metric("roomtwin_broker_connections_total")],
        [1.0; 2]
    );
}

#[test]
#[ignore = "needs Mosquitto"]
fn tls_wants_the_right_authority_certificate_and_password() {
    let work = WorkFolder::new();
    let (ours, other) = (Authority::new(&work, "ours"), Authority::new(&work, "other"));
    ["broker", "client"].iter().for_each(|name| ours.issue(&work, name));
    other.issue(&work, "stranger");
    work.write("right", "s3cret");
    work.write("wrong", "s3cres");
    let mut passwd = std::process::Command::new("mosquitto_passwd");
    assert!(passwd.args(["-b", "-c"]).arg(work.path("passwords")).args(["twin", "s3cret"]).status().unwrap().success());
    let settings =
        "cafile ours.pem\ncertfile broker.pem\nkeyfile broker.key\nrequire_certificate true\npassword_file passwords";
    let broker = Mosquitto::start(&work, settings);
    let start = |authority: &str, client: &str, password: &str| {
        let files =
            format!("ca_file = '{authority}.pem'\ncertificate_file = '{client}.pem'\nkey_file = '{client}.key'");
        work.write("roomtwin.toml", format!("[mqtt]\nusername = 'twin'\npassword_file = '{password}'\n{files}"));
        Daemon::spawn(&mut work.daemon_command(&["--mqtt-url", &broker.url().replace("mqtt:", "mqtts:")]))
    };
    for (authority, client, password, message) in [
        ("other", "client", "right", "invalid peer certificate"),
        ("ours", "stranger", "right", "no connection to the broker"),
        ("ours", "client", "wrong", "refuses the user name or password"),
    ] {
        let daemon = start(authority, client, password);
        daemon.wait_for_json("/api/v1/status", |status| {
            status["broker"]["error"].as_str().is_some_and(|it| it.contains(message))
        });
        assert!(daemon.get("/readyz").status == 503 && !daemon.process.log().contains("s3cre"));
    }
    start("ours", "client", "right").wait_until_ready();
}

#[test]
#[ignore = "needs Mosquitto"]
fn the_broker_keeps_what_a_full_disk_cannot() {
    let work = WorkFolder::with_office();
    let broker = Mosquitto::start(&work, KEEPING);
    let arguments = ["--mqtt-url", &broker.url()];
    crate::restart::outlast_a_full_disk(&work, work.start_with(&arguments), &arguments);
}
