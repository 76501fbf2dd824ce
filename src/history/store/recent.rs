//! The table `recent`, to which each commit appends its readings.

use std::sync::LazyLock;

use jiff::SignedDuration;
use roomtwin_sensors::{Reading, Record};
use rusqlite::{Connection, Result};

use super::tail::Part;
use super::value::{Stored, TIME_SOURCES, time_at, value_at};

const IS_LATEST: i64 = 1;
const IS_PROVISIONAL: i64 = 2;
const TIME_SOURCE_FACTOR: i64 = 4;

/// Starting a statement costs more than a row does.
const ROWS_PER_STATEMENT: usize = 64;
const COLUMNS: usize = 4;
const INSERT_ONE: &str = "INSERT INTO recent (series, time, value, flags) VALUES (?, ?, ?, ?)";
static INSERT_MANY: LazyLock<String> =
    LazyLock::new(|| INSERT_ONE.to_owned() + &", (?, ?, ?, ?)".repeat(ROWS_PER_STATEMENT - 1));

/// Appends records, each with its series. Their ids follow each other, and the first is given.
pub fn append(connection: &Connection, records: &[(i64, &Record)]) -> Result<i64> {
    let (full_runs, rest) = records.as_chunks::<ROWS_PER_STATEMENT>();
    for run in full_runs {
        insert(connection, &INSERT_MANY, run)?;
    }
    for single in rest.chunks(1) {
        insert(connection, INSERT_ONE, single)?;
    }
    Ok(connection.last_insert_rowid() + 1 - records.len() as i64)
}

fn insert(connection: &Connection, statement: &str, records: &[(i64, &Record)]) -> Result<()> {
    let mut insert = connection.prepare_cached(statement)?;
    for (position, (series, record)) in records.iter().enumerate() {
        let before = COLUMNS * position;
        insert.raw_bind_parameter(before + 1, series)?;
        insert.raw_bind_parameter(before + 2, record.reading.time.as_microsecond())?;
        insert.raw_bind_parameter(before + 3, Stored(&record.reading.value))?;
        insert.raw_bind_parameter(before + 4, flags_of(record))?;
    }
    insert.raw_execute()?;
    Ok(())
}

fn flags_of(record: &Record) -> i64 {
    let source = TIME_SOURCES.iter().position(|(source, _)| *source == record.reading.time_source).unwrap_or(0);
    IS_LATEST * i64::from(record.is_latest)
        + IS_PROVISIONAL * i64::from(record.is_provisional)
        + TIME_SOURCE_FACTOR * source as i64
}

/// The rows after the one with the id `after`.
pub fn load(connection: &Connection, after: i64) -> Result<Part> {
    let mut select =
        connection.prepare("SELECT id, series, time, value, flags FROM recent WHERE id > ? ORDER BY id")?;
    let (mut rows, mut part) = (select.query([after])?, Part::default());
    while let Some(row) = rows.next()? {
        let flags: i64 = row.get(4)?;
        let (time_source, _) = TIME_SOURCES[(flags / TIME_SOURCE_FACTOR) as usize % TIME_SOURCES.len()];
        let reading = Reading { time: time_at(row, 2)?, value: value_at(row, 3)?, time_source };
        part.add(row.get(0)?, row.get(1)?, &reading, flags & IS_LATEST != 0);
    }
    Ok(part)
}

/// Moves the rows after `after` that a doubtful clock has stamped.
pub fn retime(connection: &Connection, after: i64, by: SignedDuration, is_final: bool) -> Result<()> {
    connection.execute(
        "UPDATE recent SET time = time + ?, flags = flags - ? WHERE id > ? AND flags & ?",
        [by.as_micros() as i64, if is_final { IS_PROVISIONAL } else { 0 }, after, IS_PROVISIONAL],
    )?;
    Ok(())
}

/// Deletes rows up to `last_id`: all if no other follows, or else the first `count`. Tells whether they are all gone.
pub fn delete_first(connection: &Connection, count: usize, last_id: i64) -> Result<bool> {
    let id_of = |select| connection.query_row(select, [], |row| row.get::<_, Option<i64>>(0));
    if id_of("SELECT max(id) FROM recent")? == Some(last_id) {
        // With no condition, SQLite frees whole pages and visits no row.
        connection.execute("DELETE FROM recent", [])?;
        return Ok(true);
    }
    let first_id = id_of("SELECT min(id) FROM recent")?;
    let until = first_id.map_or(last_id, |first_id| last_id.min(first_id + count as i64));
    connection.execute("DELETE FROM recent WHERE id <= ?", [until])?;
    Ok(until == last_id)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::record;

    #[test]
    fn rows_that_came_after_the_packed_ones_are_never_deleted_with_them() {
        let connection = Connection::open_in_memory().unwrap();
        connection.execute_batch(include_str!("schema.sql")).unwrap();
        let reading = record("a", 0, 1.0);
        append(&connection, &[(1, &reading); 10]).unwrap();
        let delete = |last_id| (delete_first(&connection, 3, last_id).unwrap(), load(&connection, 0).unwrap().count);
        assert_eq!([delete(5), delete(5), delete(10)], [(false, 6), (true, 5), (true, 0)]);
    }
}
