//! `kill -9` at random moments, while readings come through Mosquitto. `KILLS` says how often.

use std::collections::BTreeMap;
use std::fs;
use std::time::{Duration, Instant};

use rusqlite::Connection;

use crate::harness::{Mosquitto, Mqtt, Process, WorkFolder, eventually, write_format_1};

const POINTS: i64 = 60;
/// Each round starts anew with a history of format 1.
const KILLS_PER_ROUND: usize = 40;
const OLD_SECONDS: i64 = 2000;
const DAY: i64 = 86_400;

#[test]
#[ignore = "needs mosquitto"]
fn no_kill_loses_an_acknowledged_reading_or_stores_one_twice() {
    let kills: usize = std::env::var("KILLS").map_or(80, |text| text.parse().unwrap());
    let (mut random, mut unfinished) = (fastrand::Rng::with_seed(12), BTreeMap::new());
    for _ in 0..kills.div_ceil(KILLS_PER_ROUND) {
        round(&mut random, &mut unfinished);
    }
    eprintln!("work that the kills left unfinished: {unfinished:?}");
}

fn round(random: &mut fastrand::Rng, unfinished: &mut BTreeMap<&str, usize>) {
    let work = WorkFolder::new();
    let broker = Mosquitto::start(&work, "allow_anonymous true\nmax_queued_messages 0");
    let arguments = ["--mqtt-url", &broker.url()];
    work.write("roomtwin.toml", "[history]\nmax_age = '10d'");
    let began = Instant::now();
    let first = work.start_with(&arguments);
    let start_time = began.elapsed();
    assert!(first.process.stop().success());
    work.remove("state/history.db");
    let now = jiff::Timestamp::now().as_second();
    // Half of the points get old readings, which are pruned as they come. Their summaries still count them.
    let start_of = |point: i64| if point % 2 == 0 { now - DAY } else { now - 100 * DAY };
    write_format_1(&work.path("state/history.db"), POINTS, (now - 2 * DAY, OLD_SECONDS));

    let (mqtt, mut sent) = (Mqtt::connect(broker.port), 0);
    for _ in 0..KILLS_PER_ROUND {
        let messages = (0..5 * POINTS).map(|index| {
            let (point, step) = (index % POINTS, sent + index / POINTS);
            (
                format!("roomtwin/sensors/p{point}/count"),
                format!(r#"{{"value":{step},"time":{}}}"#, start_of(point) + step),
            )
        });
        mqtt.publish_all(messages);
        sent += 5;
        let daemon = Process::spawn(&mut work.daemon_command(&arguments));
        // Short lives are the more common, since a start is followed by all kinds of upkeep.
        std::thread::sleep((start_time + Duration::from_millis(300)).mul_f64(random.f64().powi(2)));
        drop(daemon);
        *unfinished.entry(unfinished_work(&work, now - 10 * DAY)).or_default() += 1;
    }

    let daemon = work.start_with(&arguments);
    // The broker keeps the order, so this comes last.
    mqtt.publish("roomtwin/sensors/end/count", "1");
    eventually("the last reading", || (daemon.reading_count("end/count") == 1).then_some(()));
    for point in 0..POINTS {
        let name = format!("p{point}/count");
        let sum = daemon.json(&format!("/api/v1/history?point={name}&aggregate=sum"))["readings"][0]["value"].as_f64();
        let expected_sum = (0..OLD_SECONDS).sum::<i64>() + (0..sent).sum::<i64>();
        assert_eq!((daemon.reading_count(&name), sum), (OLD_SECONDS + sent, Some(expected_sum as f64)), "{name}");
    }
}

/// Looks at a copy, so that the daemon itself must recover the files.
fn unfinished_work(work: &WorkFolder, too_old: i64) -> &'static str {
    let copy = tempfile::tempdir().unwrap();
    for name in ["history.db", "history.db-wal"] {
        let _ = fs::copy(work.path("state").join(name), copy.path().join(name));
    }
    let connection = Connection::open(copy.path().join("history.db")).unwrap();
    assert_eq!(connection.query_row("PRAGMA quick_check", [], |row| row.get::<_, String>(0)).unwrap(), "ok");
    let holds = |select: &str| connection.prepare(select).is_ok_and(|mut select| select.exists([]).unwrap());
    if holds("SELECT 1 FROM recent JOIN blocks USING (series) WHERE time BETWEEN first AND last AND recent.id = 1") {
        "packing"
    } else if connection.table_exists(None, "readings").unwrap() {
        "migration"
    } else if holds(&format!("SELECT 1 FROM blocks WHERE last < {too_old} * 1000000")) {
        "pruning"
    } else {
        "none"
    }
}
