//! Points' series and last values.
//!
//! Saving the last value with each reading would double the work. It is saved when the reading is packed, and until
//! then it is found among the recent rows.

use std::collections::BTreeMap;
use std::sync::Arc;

use roomtwin_sensors::Reading;
use rusqlite::{Connection, OptionalExtension, Result, params};
use rustc_hash::FxHashMap;

use super::tail::Part;
use super::value::{Stored, time_at, value_at};

/// The series to which each point's readings go. It is only a cache, since an import may add series too.
#[derive(Default)]
pub struct SeriesIds {
    by_point: FxHashMap<Arc<str>, i64>,
}

impl SeriesIds {
    pub fn of(&mut self, connection: &Connection, point: &Arc<str>) -> Result<i64> {
        if let Some(&id) = self.by_point.get(point) {
            return Ok(id);
        }
        let id = find_or_make(connection, point)?;
        self.by_point.insert(point.clone(), id);
        Ok(id)
    }

    pub fn rename(&mut self, connection: &Connection, from: &str, to: &str) -> Result<()> {
        self.by_point.remove(from);
        self.by_point.remove(to);
        connection.prepare_cached("UPDATE series SET point = ?2 WHERE point = ?1")?.execute([from, to])?;
        Ok(())
    }

    /// Deletes the series that have been silent since before `time`, and of which nothing else is left.
    pub fn forget_before(&mut self, connection: &Connection, time: i64, unpacked: &Part) -> Result<()> {
        let mut select = connection.prepare(
            "SELECT id FROM series WHERE (last_time IS NULL OR last_time < ?)
             AND NOT EXISTS (SELECT 1 FROM blocks WHERE series = series.id)
             AND NOT EXISTS (SELECT 1 FROM summaries WHERE series = series.id)",
        )?;
        for id in select.query_map([time], |row| row.get(0))?.collect::<Result<Vec<i64>>>()? {
            if !unpacked.by_series.contains_key(&id) {
                connection.prepare_cached("DELETE FROM series WHERE id = ?")?.execute([id])?;
                self.by_point.clear();
            }
        }
        Ok(())
    }
}

/// The point's newest series.
pub fn find_or_make(connection: &Connection, point: &str) -> Result<i64> {
    let mut select = connection.prepare_cached("SELECT id FROM series WHERE point = ? ORDER BY id DESC LIMIT 1")?;
    match select.query_row([point], |row| row.get(0)).optional()? {
        Some(id) => Ok(id),
        None => connection.prepare_cached("INSERT INTO series (point) VALUES (?)")?.insert([point]),
    }
}

/// Oldest first.
pub fn series_of(connection: &Connection, point: &str) -> Result<Vec<i64>> {
    let mut select = connection.prepare_cached("SELECT id FROM series WHERE point = ? ORDER BY id")?;
    select.query_map([point], |row| row.get(0))?.collect()
}

pub fn all_points(connection: &Connection) -> Result<Vec<String>> {
    connection.prepare("SELECT DISTINCT point FROM series ORDER BY point")?.query_map([], |row| row.get(0))?.collect()
}

/// The point's other series lose theirs, so that the value that came last wins, whatever its time says.
pub fn save_last_value(connection: &Connection, series: i64, reading: &Reading) -> Result<()> {
    let mut clear = connection.prepare_cached(
        "UPDATE series SET last_time = NULL, last_value = NULL, last_time_source = NULL
         WHERE point = (SELECT point FROM series WHERE id = ?1) AND id != ?1",
    )?;
    clear.execute([series])?;
    let mut update = connection
        .prepare_cached("UPDATE series SET last_time = ?, last_value = ?, last_time_source = ? WHERE id = ?")?;
    update.execute(params![
        reading.time.as_microsecond(),
        Stored(&reading.value),
        Stored(reading.time_source),
        series
    ])?;
    Ok(())
}

/// The last value of each point. Of series that were joined since their last reading, the newest wins.
pub fn last_values(connection: &Connection, unpacked: &Part) -> Result<Vec<(Arc<str>, Reading)>> {
    let (mut newest, mut points) = (BTreeMap::new(), FxHashMap::<i64, Arc<str>>::default());
    let mut select = connection
        .prepare("SELECT id, point, last_time, last_value, last_time_source FROM series ORDER BY last_time")?;
    let mut rows = select.query([])?;
    while let Some(row) = rows.next()? {
        let point: Arc<str> = row.get(1)?;
        points.insert(row.get(0)?, point.clone());
        if let Some(Stored(time_source)) = row.get(4)? {
            newest.insert(point, Reading { time: time_at(row, 2)?, value: value_at(row, 3)?, time_source });
        }
    }
    for series in unpacked.series_in_order() {
        if let (Some(point), Some((_, reading))) = (points.get(&series), &unpacked.by_series[&series].latest) {
            newest.insert(point.clone(), reading.clone());
        }
    }
    Ok(newest.into_iter().collect())
}
