use rusqlite::params;

use super::*;

/// As the first release left it after a kill: a bucket for each 2,000 seconds, and no last value saved.
pub(super) fn write_format_1(folder: &Path, records: &[Record]) {
    let connection = Connection::open(folder.join(FILE_NAME)).unwrap();
    connection.execute_batch(include_str!("../../../tests/fixtures/history-1.sql")).unwrap();
    connection.execute_batch("BEGIN; UPDATE buckets SET unsaved = 1").unwrap();
    for Record { point, reading, .. } in records {
        let bucket = (reading.time.as_second() - at(0).as_second()) / 2000;
        let run = |statement, values: &[&dyn rusqlite::ToSql]| {
            connection.prepare_cached(statement).unwrap().execute(values).unwrap()
        };
        run("INSERT OR IGNORE INTO buckets VALUES (?, ?, 1)", params![bucket + 1, at(bucket * 2000).as_microsecond()]);
        let series = store::find_or_make(&connection, point).unwrap();
        let (time, value) = (reading.time.as_microsecond(), reading.value.as_number());
        run("INSERT INTO readings VALUES (?, ?, ?, ?)", params![bucket + 1, series, time, value]);
    }
    connection.execute_batch("COMMIT").unwrap();
}

#[test]
fn format_1_is_served_before_during_and_after_its_migration() {
    let folder = tempdir().unwrap();
    let records: Vec<_> = (0..20_000).map(|n| record(["a", "b"][n as usize % 2], n / 2, (n % 50) as f64)).collect();
    write_format_1(folder.path(), &records);
    let size = || fs::metadata(folder.path().join(FILE_NAME)).unwrap().len();
    let size_before = size();
    let mut expected = Exporter::open(folder.path()).unwrap().0.readings("a", ALWAYS, usize::MAX).unwrap();
    assert_eq!(expected.len(), 10_000);

    let (history, saved) = open_with(folder.path(), "max_age = 'never'\nmax_size_mb = 1");
    assert_eq!(saved.last_values[0].1, records[19_998].reading);
    commit(&history, vec![record("a", 9000, -1.0)], Vec::new());
    expected[9000].value = Value::Number(-1.0);
    wait_until(|| {
        assert_eq!(history.readings("a", ALWAYS, usize::MAX).unwrap(), expected);
        history.status().migration_percent.is_none()
    });
    wait_until(|| size() < size_before / 3);
    drop(history);
    assert_eq!(packed(folder.path(), "max_age = 'never'").readings("a", ALWAYS, usize::MAX).unwrap(), expected);
    assert_eq!(
        sql_number(folder.path(), "SELECT count(*) FROM sqlite_schema WHERE name IN ('readings', 'buckets')"),
        0
    );
}
