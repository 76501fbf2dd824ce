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
    Record { point: point.into(), reading, is_latest: true }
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
fn readings_in_any_order_are_stored_once_however_buckets_split() {
    let folder = tempdir().unwrap();
    let (history, _) = open_with(folder.path(), "max_age = 'never'\nmax_size_mb = 1");
    let mut random = fastrand::Rng::with_seed(7);
    let mut expected = std::collections::BTreeMap::new();
    for round in 0..40 {
        let seconds: Vec<i64> = (0..200)
            .map(|_| if random.bool() { random.i64(..).rem_euclid(4000) } else { round * 100 + random.i64(0..100) })
            .collect();
        expected.extend(seconds.iter().map(|&second| (second, round)));
        commit(&history, seconds.iter().map(|&second| record("a", second, round as f64)).collect(), Vec::new());
    }
    let buckets: i64 = Connection::open(folder.path().join(FILE_NAME))
        .unwrap()
        .query_row("SELECT count(*) FROM buckets", [], |row| row.get(0))
        .unwrap();
    assert!(buckets > 2);
    for (from, to) in [(0, 4000), (1234, 2345)] {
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
fn the_oldest_readings_go_when_the_size_is_reached() {
    let folder = tempdir().unwrap();
    let (history, _) = open_with(folder.path(), "max_age = 'never'\nmax_size_mb = 1");
    commit(&history, vec![record("rare", -1, 7.0)], Vec::new());
    for thousand in 0..80 {
        commit(&history, (0..1000).map(|n| record("a", thousand * 1000 + n, 0.5)).collect(), Vec::new());
    }
    let kept = history.readings("a", ALWAYS, usize::MAX).unwrap();
    assert!((20_000..60_000).contains(&kept.len()), "{}", kept.len());
    assert_eq!(kept[0].time, at(80_000 - kept.len() as i64));
    drop(history);
    assert!(fs::metadata(folder.path().join(FILE_NAME)).unwrap().len() < 1_200_000);
    assert_eq!(open(folder.path()).1.last_values[1].1, record("rare", -1, 7.0).reading);
}

#[test]
fn readings_past_the_age_go() {
    let folder = tempdir().unwrap();
    let now = Timestamp::now().as_second() - at(0).as_second();
    let hours = (0..5000).rev().map(|hours| record("a", now - hours * 3600 - 1800, 1.0)).collect();
    commit(&open_with(folder.path(), "max_age = 'never'\nmax_size_mb = 1").0, hours, Vec::new());
    let (history, _) = open_with(folder.path(), "max_age = '2d'");
    wait_until(|| history.readings("a", ALWAYS, usize::MAX).unwrap().len() == 48);
}

#[test]
fn while_writes_fail_nothing_is_acknowledged_and_nothing_is_lost() {
    let folder = tempdir().unwrap();
    let (history, _) = open(folder.path());
    commit(&history, vec![record("a", 1, 1.0)], Vec::new());
    let saboteur = Connection::open(folder.path().join(FILE_NAME)).unwrap();
    saboteur
        .execute_batch(
            "CREATE TRIGGER no_room BEFORE INSERT ON readings BEGIN SELECT RAISE(ABORT, 'disk is full'); END",
        )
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
fn a_damaged_file_is_set_aside_unchanged() {
    let folder = tempdir().unwrap();
    let garbage = vec![b'x'; 8192];
    fs::write(folder.path().join(FILE_NAME), &garbage).unwrap();
    let (history, _) = open(folder.path());
    commit(&history, vec![record("a", 1, 1.0)], Vec::new());
    assert_eq!(fs::read(history.status().damaged_file.unwrap()).unwrap(), garbage);
    assert_eq!(all(&history, "a"), "1:1");
}

#[test]
fn bindings_and_last_values_are_salvaged_from_damaged_readings() {
    let folder = tempdir().unwrap();
    let path = folder.path().join(FILE_NAME);
    commit(&open(folder.path()).0, vec![record("a", 1, 1.0)], vec![remember("binding")]);
    let root = "SELECT rootpage FROM sqlite_schema WHERE name = 'readings'";
    let page: u32 = Connection::open(&path).unwrap().query_row(root, [], |row| row.get(0)).unwrap();
    let mut bytes = fs::read(&path).unwrap();
    bytes[(page as usize - 1) * 4096..][..4096].fill(0xff);
    fs::write(&path, bytes).unwrap();

    for is_first_start in [true, false] {
        let (history, saved) = open(folder.path());
        assert_eq!(
            (saved.notes.len(), saved.last_values.len(), history.status().damaged_file.is_some()),
            (1, 1, is_first_start)
        );
    }
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    let folder = tempdir().unwrap();
    let path = folder.path().join(FILE_NAME);
    Connection::open(&path).unwrap().execute_batch("PRAGMA user_version = 2; CREATE TABLE other (x)").unwrap();
    let before = fs::read(&path).unwrap();
    let error = History::open(folder.path(), Settings::default(), None).err().unwrap();
    assert!(error.to_string().contains("format 2 is newer"), "{error}");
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
