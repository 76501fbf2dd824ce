mod damage;
mod limits;
mod measure;
mod migration;

use std::fs;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use roomtwin_sensors::{Batch, Change, Reading, Record, Saved, TimeSource, Value};
use rusqlite::Connection;
use tempfile::{TempDir, tempdir};

use super::store::FILE_NAME;
use super::*;

const ALWAYS: RangeInclusive<Timestamp> = Timestamp::MIN..=Timestamp::MAX;

fn open_with(folder: &Path, settings: &str) -> (History, Saved) {
    History::open(folder, toml::from_str(settings).unwrap(), None).unwrap()
}

fn open(folder: &Path) -> (History, Saved) {
    open_with(folder, "max_age = 'never'")
}

fn at(second: i64) -> Timestamp {
    Timestamp::from_second(1_772_442_000 + second).unwrap()
}

pub(super) fn record(point: &str, second: i64, value: f64) -> Record {
    let reading = Reading { value: Value::Number(value), time: at(second), time_source: TimeSource::Payload };
    Record { point: point.into(), reading, is_latest: true, is_provisional: false }
}

fn queue(history: &History, records: Vec<Record>, changes: Vec<Change>) -> mpsc::Receiver<bool> {
    let (sender, receiver) = mpsc::channel();
    history.write(Batch { records, changes }, Some(Box::new(move |stored| sender.send(stored).unwrap_or_default())));
    receiver
}

pub(super) fn commit(history: &History, records: Vec<Record>, changes: Vec<Change>) {
    assert_eq!(
        queue(history, records, changes).recv_timeout(Duration::from_secs(60)),
        Ok(true),
        "{:?}",
        history.status()
    );
}

pub(super) fn wait_until(condition: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !condition() {
        assert!(Instant::now() < deadline, "the condition never held");
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn shown(entries: Result<Vec<Entry>, HistoryError>) -> String {
    let shown = |entry: &Entry| format!("{}:{}", entry.time.as_second() - at(0).as_second(), entry.value);
    entries.unwrap().iter().map(shown).collect::<Vec<_>>().join(" ")
}

fn all(history: &History, point: &str) -> String {
    shown(history.readings(point, ALWAYS, usize::MAX))
}

fn sql_number(folder: &Path, select: &str) -> i64 {
    let connection = Connection::open(folder.join(FILE_NAME)).unwrap();
    connection.query_row(select, [], |row| row.get(0)).unwrap()
}

/// A start packs all rows.
fn packed(folder: &Path, settings: &str) -> History {
    let (history, _) = open_with(folder, settings);
    wait_until(|| sql_number(folder, "SELECT count(*) FROM recent") == 0);
    history
}

fn remember(key: &str) -> Change {
    Change::Remember { key: key.into(), note: "{}".into() }
}

/// The files as a power cut would leave them.
fn crash_image(folder: &Path) -> TempDir {
    let image = tempdir().unwrap();
    for name in ["history.db", "history.db-wal"] {
        fs::copy(folder.join(name), image.path().join(name)).unwrap();
    }
    image
}

#[test]
fn ranges_and_aggregates() {
    let folder = tempdir().unwrap();
    let (history, _) = open(folder.path());
    let mut records: Vec<_> = [(70, 5.0), (0, 1.0), (30, 3.0), (30, 3.0), (200, 9.0)]
        .map(|(second, value)| record("a", second, value))
        .into();
    for (second, value) in [(0, Value::Bool(true)), (1, Value::Bool(false)), (2, Value::Text("1".into()))] {
        let mut other = record("b", second, 0.0);
        other.reading.value = value;
        records.push(other);
    }
    history.write(Batch { records, changes: Vec::new() }, None);
    history.flush();
    assert_eq!(
        (all(&history, "a"), all(&history, "b"), all(&history, "c")),
        ("0:1 30:3 70:5 200:9".into(), "0:true 1:false 2:1".into(), String::new())
    );
    assert_eq!(shown(history.readings("a", at(30)..=at(200), 2)), "30:3 70:5");
    let minute = "1m".parse().ok();
    for (name, expected) in [
        ("mean", "0:2 60:5"),
        ("min", "0:1 60:5"),
        ("max", "0:3 60:5"),
        ("sum", "0:4 60:5"),
        ("count", "0:2 60:1"),
        ("first", "0:1 60:5"),
        ("last", "0:3 60:5"),
    ] {
        assert_eq!(shown(history.aggregate("a", at(-5)..=at(70), minute, name.parse().unwrap())), expected, "{name}");
    }
    assert_eq!(shown(history.aggregate("b", at(-5)..=at(70), None, Aggregate::Mean)), "-5:0.5");
}

#[test]
fn readings_in_any_order_are_stored_once_however_blocks_split() {
    let folder = tempdir().unwrap();
    let (history, _) = open_with(folder.path(), "max_age = 'never'\nmax_size_mb = 1");
    let mut random = fastrand::Rng::with_seed(7);
    let mut expected = std::collections::BTreeMap::new();
    for round in 0..40 {
        let seconds: Vec<i64> = (0..600)
            .map(|_| if random.bool() { random.i64(0..12_000) } else { round * 300 + random.i64(0..300) })
            .collect();
        expected.extend(seconds.iter().map(|&second| (second, round)));
        commit(&history, seconds.iter().map(|&second| record("a", second, round as f64)).collect(), Vec::new());
    }
    assert!(sql_number(folder.path(), "SELECT count(*) FROM blocks") > 1);
    let hourly = history.aggregate("a", ALWAYS, "1h".parse().ok(), Aggregate::Sum).unwrap();
    let total: f64 = hourly.iter().filter_map(|entry| entry.value.as_number()).sum();
    assert_eq!(total, expected.values().sum::<i64>() as f64);
    for (from, to) in [(0, 12_000), (1234, 7345)] {
        let lines: Vec<_> = expected.range(from..=to).map(|(second, round)| format!("{second}:{round}")).collect();
        assert_eq!(shown(history.readings("a", at(from)..=at(to), usize::MAX)), lines.join(" "));
    }
}

#[test]
fn a_point_that_joins_another_brings_its_history() {
    let folder = tempdir().unwrap();
    let (history, _) = open(folder.path());
    let rename = Change::Rename { from: "101".into(), to: "room".into() };
    commit(&history, vec![record("room", 1, 1.0), record("101", 1, 1.0), record("101", 2, 2.0)], vec![rename]);
    commit(&history, vec![record("101", 9, 9.0), record("room", 3, 3.0)], Vec::new());
    assert_eq!((all(&history, "room"), all(&history, "101")), ("1:1 2:2 3:3".into(), "9:9".into()));
    drop(history);
    assert_eq!(
        open(folder.path()).1.last_values,
        [record("101", 9, 9.0), record("room", 3, 3.0)].map(|record| (record.point, record.reading))
    );
}

#[test]
fn a_change_in_the_middle_of_a_commit_applies_only_to_the_readings_before_it() {
    let folder = tempdir().unwrap();
    let (history, _) = open(folder.path());
    let rename = Change::Rename { from: "a".into(), to: "b".into() };
    history.write(Batch { records: vec![record("a", 1, 1.0)], changes: vec![rename] }, None);
    commit(&history, vec![record("a", 2, 2.0)], Vec::new());
    assert_eq!((all(&history, "a"), all(&history, "b")), ("2:2".into(), "1:1".into()));
}

#[test]
fn what_was_acknowledged_survives_a_crash() {
    let folder = tempdir().unwrap();
    let (history, _) = open(folder.path());
    let mut retained = record("b", 5, 5.0);
    retained.reading.time_source = TimeSource::Retained;
    commit(&history, vec![record("a", 1, 1.0), retained.clone()], vec![remember("kept"), remember("gone")]);
    let late = Record { is_latest: false, ..record("a", 2, 2.0) };
    commit(&history, vec![record("a", 3, 3.0), late], vec![Change::Forget { key: "gone".into() }]);

    let image = crash_image(folder.path());
    let (history, saved) = open(image.path());
    assert_eq!(saved.notes, [("kept".to_owned(), "{}".to_owned())]);
    assert_eq!(saved.last_values, [record("a", 3, 3.0), retained].map(|record| (record.point, record.reading)));
    assert_eq!((all(&history, "a"), all(&history, "b")), ("1:1 2:2 3:3".into(), String::new()));
}

#[test]
fn the_last_value_is_the_one_that_came_last_whatever_its_time() {
    let folder = tempdir().unwrap();
    let (history, _) = open(folder.path());
    commit(&history, vec![record("a", 200_000_000, 1.0)], Vec::new());
    commit(&history, vec![record("a", 5, 2.0)], Vec::new());
    let image = crash_image(folder.path());
    for _ in ["as a row", "packed"] {
        assert_eq!(open(image.path()).1.last_values[0].1, record("a", 5, 2.0).reading);
        packed(image.path(), "max_age = 'never'");
    }
}

#[test]
fn only_provisional_readings_move_when_the_clock_is_set() {
    let folder = tempdir().unwrap();
    let (history, _) = open(folder.path());
    let retime = |is_final| vec![Change::Retime { by: jiff::SignedDuration::from_secs(100), is_final }];
    commit(&history, vec![record("a", 1, 1.0), Record { is_provisional: true, ..record("a", 2, 2.0) }], retime(false));
    commit(&history, Vec::new(), retime(true));
    commit(&history, Vec::new(), retime(true));
    assert_eq!(all(&history, "a"), "1:1 202:2");
    assert_eq!(open(crash_image(folder.path()).path()).1.last_values[0].1.time, at(202));
}

#[test]
fn summaries_give_the_same_aggregates_as_readings() {
    let folder = tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(2);
    let records = (0..9000).map(|step| record("a", step * 20, f64::from(random.i32(-500..500)) / 4.0)).collect();
    let aggregates = |history: &History| {
        let mut all = Vec::new();
        for name in ["mean", "min", "max", "sum", "count", "first", "last"] {
            for (range, every) in [(ALWAYS, "1h"), (at(100)..=at(170_000), "1d"), (at(100)..=at(170_000), "")] {
                all.push(history.aggregate("a", range, every.parse().ok(), name.parse().unwrap()).unwrap());
            }
        }
        all
    };
    let (history, _) = open(folder.path());
    commit(&history, records, Vec::new());
    let from_rows = aggregates(&history);
    drop(history);
    assert_eq!(aggregates(&packed(folder.path(), "max_age = 'never'")), from_rows);
    assert_eq!(sql_number(folder.path(), "SELECT count(hours) FROM blocks"), 3);
}

#[test]
fn while_writes_fail_nothing_is_acknowledged_and_nothing_is_lost() {
    let folder = tempdir().unwrap();
    let (history, _) = open(folder.path());
    commit(&history, vec![record("a", 1, 1.0)], Vec::new());
    let saboteur = Connection::open(folder.path().join(FILE_NAME)).unwrap();
    saboteur
        .execute_batch("CREATE TRIGGER no_room BEFORE INSERT ON recent BEGIN SELECT RAISE(ABORT, 'disk is full'); END")
        .unwrap();

    let held = queue(&history, vec![record("a", 2, 2.0), record("new", 2, 2.0)], Vec::new());
    wait_until(|| history.status().error.is_some_and(|error| error.contains("disk is full")));
    assert!(held.try_recv().is_err());
    assert_eq!((all(&history, "a"), history.status().waiting), ("1:1".into(), 2));

    saboteur.execute_batch("DROP TRIGGER no_room").unwrap();
    assert_eq!(held.recv_timeout(Duration::from_secs(60)), Ok(true));
    assert_eq!((all(&history, "a"), all(&history, "new")), ("1:1 2:2".into(), "2:2".into()));
    wait_until(|| history.status().error.is_none());
}

#[test]
fn the_queue_is_bounded_and_says_what_it_did_not_store() {
    let folder = tempdir().unwrap();
    let not_a_folder = folder.path().join("file");
    fs::write(&not_a_folder, "").unwrap();
    let (history, _) = open(&not_a_folder);
    let held = queue(&history, vec![record("a", 1, 1.0); 1_000_000], Vec::new());
    assert_eq!(queue(&history, vec![record("a", 2, 2.0)], Vec::new()).try_recv(), Ok(false));
    assert_eq!((history.status().waiting, history.status().dropped), (1_000_000, 1));
    history.close();
    assert_eq!(held.try_recv(), Ok(false));
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    let folder = tempdir().unwrap();
    let path = folder.path().join(FILE_NAME);
    Connection::open(&path).unwrap().execute_batch("PRAGMA user_version = 3; CREATE TABLE other (x)").unwrap();
    let before = fs::read(&path).unwrap();
    let error = History::open(folder.path(), Settings::default(), None).err().unwrap();
    assert!(error.to_string().contains("format 3 is newer"), "{error}");
    assert_eq!(fs::read(&path).unwrap(), before);
}

#[test]
fn a_backup_while_running_is_whole_and_overwrites_nothing() {
    let (folder, target) = (tempdir().unwrap(), tempdir().unwrap());
    let (history, _) = open(folder.path());
    commit(&history, vec![record("a", 1, 1.0)], vec![remember("binding")]);
    backup(folder.path(), target.path()).unwrap();
    assert_eq!(fs::read_dir(target.path()).unwrap().count(), 1);
    commit(&history, vec![record("a", 2, 2.0)], Vec::new());
    assert!(backup(folder.path(), target.path()).is_err());
    let (copy, saved) = open(target.path());
    assert_eq!((all(&copy, "a"), saved.notes.len(), saved.last_values.len()), ("1:1".into(), 1, 1));
}
