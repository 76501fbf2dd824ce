//! Points' series and last values.
//!
//! Saving the last value with each reading would double the work. It is saved now and then instead, and what
//! a crash has kept from being saved is found again among the readings.

use std::collections::BTreeMap;
use std::sync::Arc;

use roomtwin_sensors::{Reading, Record, TimeSource};
use rusqlite::{Connection, Result, params};
use rustc_hash::FxHashMap;

use super::value::{Stored, time_at, value_at};

pub struct AllSeries {
    by_point: FxHashMap<Arc<str>, Series>,
}

struct Series {
    id: i64,
    unsaved: Option<Reading>,
}

impl AllSeries {
    pub fn load(connection: &Connection) -> Result<Self> {
        let mut select = connection.prepare("SELECT point, id FROM series ORDER BY id")?;
        let rows = select.query_map([], |row| Ok((row.get(0)?, Series { id: row.get(1)?, unsaved: None })))?;
        Ok(Self { by_point: rows.collect::<Result<_>>()? })
    }

    /// The id of the record's series, which is made if it is new.
    pub fn note(&mut self, connection: &Connection, record: &Record) -> Result<i64> {
        let unsaved = record.is_latest.then(|| record.reading.clone());
        if let Some(series) = self.by_point.get_mut(&record.point) {
            series.unsaved = unsaved.or(series.unsaved.take());
            return Ok(series.id);
        }
        let id = connection.prepare_cached("INSERT INTO series (point) VALUES (?)")?.insert([&record.point])?;
        self.by_point.insert(record.point.clone(), Series { id, unsaved });
        Ok(id)
    }

    pub fn rename(&mut self, connection: &Connection, from: &str, to: &Arc<str>) -> Result<()> {
        let Some(mut series) = self.by_point.remove(from) else { return Ok(()) };
        series.save(connection)?;
        connection.prepare_cached("UPDATE series SET point = ?2 WHERE point = ?1")?.execute([from, to])?;
        self.by_point.entry(to.clone()).or_insert(series);
        Ok(())
    }

    pub fn save_last_values(&mut self, connection: &Connection) -> Result<()> {
        self.by_point.values_mut().try_for_each(|series| series.save(connection))
    }

    /// Deletes the series that have been silent since before `time` and have no readings left.
    pub fn forget_before(&mut self, connection: &Connection, time: i64) -> Result<()> {
        self.save_last_values(connection)?;
        let deleted = connection.execute(
            "DELETE FROM series WHERE last_time < ?
             AND NOT EXISTS (SELECT 1 FROM readings WHERE bucket IN (SELECT id FROM buckets) AND series = series.id)",
            [time],
        )?;
        if deleted > 0 {
            *self = Self::load(connection)?;
        }
        Ok(())
    }
}

impl Series {
    fn save(&mut self, connection: &Connection) -> Result<()> {
        let Some(Reading { value, time, time_source }) = self.unsaved.take() else { return Ok(()) };
        let mut update = connection
            .prepare_cached("UPDATE series SET last_time = ?, last_value = ?, last_time_source = ? WHERE id = ?")?;
        update.execute(params![time.as_microsecond(), Stored(&value), Stored(time_source), self.id]).map(drop)
    }
}

/// The last value of each point. Of several series the newest wins.
pub fn last_values(connection: &Connection) -> Result<Vec<(Arc<str>, Reading)>> {
    let mut newest = BTreeMap::<Arc<str>, Reading>::new();
    let mut select = connection.prepare(
        "SELECT point, last_time, last_value, last_time_source FROM series WHERE last_time IS NOT NULL ORDER BY last_time",
    )?;
    for row in select.query_map([], |row| {
        let Stored(time_source) = row.get(3)?;
        Ok((row.get(0)?, Reading { time: time_at(row, 1)?, value: value_at(row, 2)?, time_source }))
    })? {
        newest.extend([row?]);
    }
    Ok(newest.into_iter().collect())
}

/// Brings the last values up to date with the readings that came after they were saved.
pub fn recover_last_values(connection: &Connection) -> Result<()> {
    connection.execute(
        "UPDATE series SET last_time = newest.time, last_value = newest.value, last_time_source = ?
         FROM (SELECT series AS id, max(time) AS time, value FROM readings
               WHERE bucket IN (SELECT id FROM buckets WHERE unsaved) GROUP BY series) AS newest
         WHERE series.id = newest.id AND (last_time IS NULL OR last_time < newest.time)",
        [Stored(TimeSource::Payload)],
    )?;
    Ok(())
}
