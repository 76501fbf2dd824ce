//! Wrong clocks, by libfaketime on the daemon alone. `FAKETIME_LIBRARY` names the library.

use jiff::Timestamp;
use serde_json::Value;

use crate::harness::{Daemon, WorkFolder, eventually};

const TOPIC: &str = "roomtwin/sensors/a/count";
const HISTORY: &str = "/api/v1/history?point=a/count";
const AHEAD: &str = "+1800d";

fn in_1970() -> String {
    format!("-{}", Timestamp::now().as_second() - 1000)
}

fn start(work: &WorkFolder, clock: &str) -> Daemon {
    work.write("clock", clock);
    let mut command = work.daemon_command(&[]);
    command
        .env("LD_PRELOAD", std::env::var("FAKETIME_LIBRARY").unwrap())
        .env("FAKETIME_TIMESTAMP_FILE", work.path("clock"));
    command.envs(["FAKETIME_NO_CACHE", "FAKETIME_DONT_FAKE_MONOTONIC", "NO_FAKE_STAT"].map(|name| (name, "1")));
    let daemon = Daemon::spawn(&mut command);
    daemon.wait_until_ready();
    daemon
}

fn store(daemon: &Daemon, payload: &str) {
    let before = daemon.metric("roomtwin_history_stored_total");
    daemon.mqtt().publish(TOPIC, payload);
    eventually("the commit", || (daemon.metric("roomtwin_history_stored_total") > before).then_some(()));
}

fn wait_for_doubt(daemon: &Daemon, is_doubtful: bool) {
    daemon.wait_for_json("/api/v1/status", |status| status["clock"]["doubtful"] == is_doubtful);
    assert_eq!(daemon.metric("roomtwin_clock_doubtful"), f64::from(is_doubtful));
}

fn last_reading(daemon: &Daemon) -> Value {
    daemon.json("/api/v1/points")["points"][0]["reading"].clone()
}

fn time_of(reading: &Value) -> Timestamp {
    reading["time"].as_str().unwrap().parse().unwrap()
}

#[test]
#[ignore = "needs libfaketime"]
fn a_clock_that_is_ahead_deletes_nothing_and_hides_no_later_reading() {
    let work = WorkFolder::new();
    store(&start(&work, "+0"), "1");
    let daemon = start(&work, AHEAD);
    wait_for_doubt(&daemon, true);
    store(&daemon, "2");
    // The table looks for silent sensors when the clock has moved by an hour.
    work.write("clock", "+3600d");
    daemon.wait_for_json("/api/v1/status", |status| status["clock"]["reason"].to_string().contains("3600 days"));
    assert_eq!(daemon.json(HISTORY)["readings"][0]["value"], 1.0);
    assert!(daemon.process.stop().success());

    let daemon = start(&work, "+0");
    wait_for_doubt(&daemon, false);
    assert_eq!(daemon.json("/api/v1/points")["points"][0]["stale"], true);
    store(&daemon, "3");
    drop(daemon);
    let daemon = start(&work, "+0");
    assert_eq!((last_reading(&daemon)["value"].as_f64(), daemon.reading_count("a/count")), (Some(3.0), 3));
}

#[test]
#[ignore = "needs libfaketime"]
fn readings_get_their_true_times_when_a_wrong_clock_is_set() {
    for (wrong, is_at_start) in [(in_1970(), true), (in_1970(), false), ("-3h".into(), false), (AHEAD.into(), false)] {
        let work = WorkFolder::new();
        let mut daemon = start(&work, "+0");
        store(&daemon, "0");
        if is_at_start {
            drop(daemon);
            daemon = start(&work, &wrong);
        }
        work.write("clock", &wrong);
        wait_for_doubt(&daemon, true);
        let own_time = Timestamp::from_millisecond(Timestamp::now().as_millisecond()).unwrap();
        store(&daemon, &format!(r#"{{"value": 1, "time": "{own_time}"}}"#));
        let before = Timestamp::now();
        store(&daemon, "2");
        // The daemon reads its two clocks one after the other, and may be held up in between.
        let slack = jiff::SignedDuration::from_millis(200);
        let true_times = before - slack..=Timestamp::now() + slack;
        work.write("clock", "+0");
        wait_for_doubt(&daemon, false);
        assert!(true_times.contains(&time_of(&last_reading(&daemon))), "{wrong}");
        assert!(daemon.process.stop().success());

        let readings = start(&work, "+0").json(HISTORY)["readings"].clone();
        assert!(
            time_of(&readings[1]) == own_time && true_times.contains(&time_of(&readings[2])),
            "{wrong}: {readings}"
        );
    }
}

#[test]
#[ignore = "needs libfaketime"]
fn a_daemon_that_was_off_for_a_year_prunes_in_the_end() {
    let work = WorkFolder::new();
    work.write("roomtwin.toml", "[history]\nmax_age = '5s'\nsummary_max_age = '5s'");
    store(&start(&work, "+0"), "1");
    let daemon = start(&work, "+365d");
    eventually("the reading to go", || (daemon.reading_count("a/count") == 0).then_some(()));
}
