//! The readings of format 1: reading them where they are, and moving them into blocks step by step.
//!
//! Format 1 has a row for each reading. Buckets divide all of time, each from its start to the next start:
//!
//! ```sql
//! CREATE TABLE buckets (id INTEGER PRIMARY KEY, start INTEGER NOT NULL UNIQUE, unsaved INTEGER NOT NULL DEFAULT 0);
//! CREATE TABLE readings (bucket, series, time, value, PRIMARY KEY (bucket, series, time)) WITHOUT ROWID;
//! ```
//!
//! Each step packs some rows and deletes them in one transaction, so a kill loses nothing, and the pages that it frees
//! hold the next blocks.

use roomtwin_sensors::{Reading, TimeSource};
use rusqlite::{Connection, OptionalExtension};

use super::blocks::{Precedence, add_rows};
use super::series::save_last_value;
use super::tail::Part;
use super::value::{time_at, value_at};
use crate::error::Result;
use crate::packed::Row;

#[derive(Clone, Copy, Debug)]
pub struct Bucket {
    pub id: i64,
    pub first: i64,
    pub last: i64,
}

pub fn is_present(connection: &Connection) -> Result<bool> {
    let select = "SELECT 1 FROM sqlite_schema WHERE name = 'readings'";
    Ok(connection.prepare_cached(select)?.exists([])?)
}

/// In order of time.
pub fn buckets(connection: &Connection) -> Result<Vec<Bucket>> {
    let mut select = connection.prepare_cached("SELECT id, start FROM buckets ORDER BY start")?;
    let (mut rows, mut buckets) = (select.query([])?, Vec::<Bucket>::new());
    while let Some(row) = rows.next()? {
        let first: i64 = row.get(1)?;
        if let Some(before) = buckets.last_mut() {
            before.last = first - 1;
        }
        buckets.push(Bucket { id: row.get(0)?, first, last: i64::MAX });
    }
    Ok(buckets)
}

pub fn read_rows(connection: &Connection, bucket: i64, series: i64, from: i64, to: i64) -> Result<Vec<Row>> {
    let mut select = connection.prepare_cached(
        "SELECT time, value FROM readings WHERE bucket = ? AND series = ? AND time BETWEEN ? AND ? ORDER BY time",
    )?;
    let rows = select.query_map([bucket, series, from, to], row_of)?;
    Ok(rows.collect::<rusqlite::Result<_>>()?)
}

/// From the columns `time, value`.
pub fn row_of(row: &rusqlite::Row) -> rusqlite::Result<Row> {
    Ok(Row { time: row.get(0)?, value: value_at(row, 1)? })
}

/// Format 1 saved last values only now and then, and marked the buckets that had newer readings.
pub fn unsaved_last_values(connection: &Connection) -> Result<Part> {
    let mut select = connection.prepare(
        "SELECT series.id, time, value
         FROM series JOIN (SELECT series AS id, max(time) AS time, value FROM readings
                           WHERE bucket IN (SELECT id FROM buckets WHERE unsaved) GROUP BY series) AS newest USING (id)
         WHERE time > coalesce((SELECT max(last_time) FROM series AS same WHERE same.point = series.point), time - 1)
         ORDER BY time",
    )?;
    let (mut rows, mut part) = (select.query([])?, Part::default());
    while let Some(row) = rows.next()? {
        let reading = Reading { time: time_at(row, 1)?, value: value_at(row, 2)?, time_source: TimeSource::Payload };
        part.add(part.last_id + 1, row.get(0)?, &reading, true);
    }
    Ok(part)
}

pub fn recover_last_values(connection: &Connection) -> Result<()> {
    let unsaved = unsaved_last_values(connection)?;
    for series in unsaved.series_in_order() {
        if let Some((_, reading)) = &unsaved.by_series[&series].latest {
            save_last_value(connection, series, reading)?;
        }
    }
    Ok(())
}

/// Moves at most `max_rows` readings of the oldest bucket, and gives how many buckets are left.
pub fn migrate_step(connection: &Connection, max_rows: usize, max_series: usize) -> Result<usize> {
    let oldest = connection.query_row("SELECT id FROM buckets ORDER BY start LIMIT 1", [], |row| row.get::<_, i64>(0));
    let Some(bucket) = oldest.optional()? else {
        connection.execute_batch("DROP TABLE readings; DROP TABLE buckets")?;
        return Ok(0);
    };
    let mut select = connection
        .prepare_cached("SELECT time, value, series FROM readings WHERE bucket = ? ORDER BY series, time LIMIT ?")?;
    let mut by_series = Vec::<(i64, Vec<Row>)>::new();
    let mut found = select.query([bucket, max_rows as i64])?;
    while let Some(row) = found.next()? {
        let (series, is_full) = (row.get(2)?, by_series.len() == max_series);
        match by_series.last_mut() {
            Some((last_series, rows)) if *last_series == series => rows.push(row_of(row)?),
            _ if is_full => break,
            _ => by_series.push((series, vec![row_of(row)?])),
        }
    }
    drop(found);
    if by_series.is_empty() {
        connection.execute("DELETE FROM buckets WHERE id = ?", [bucket])?;
    }
    let mut delete = connection.prepare_cached("DELETE FROM readings WHERE bucket = ? AND series = ? AND time <= ?")?;
    for (series, rows) in by_series {
        delete.execute([bucket, series, rows[rows.len() - 1].time])?;
        add_rows(connection, series, rows, Precedence::Stored)?;
    }
    // The tables themselves count as one more.
    Ok(connection.query_row("SELECT count(*) + 1 FROM buckets", [], |row| row.get::<_, u32>(0))? as usize)
}
