//! Queries, on connections of their own.

use std::ops::{ControlFlow, RangeInclusive};
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use parking_lot::{Mutex, RwLock};
use rusqlite::{Connection, Result};

use super::file::open_for_reading;
use super::value::{time_at, value_at};
use crate::{Entry, HistoryError};

const MAX_IDLE_CONNECTIONS: usize = 4;

pub struct Readers {
    /// Read-locked for the length of each query.
    path: RwLock<PathBuf>,
    idle: Mutex<Vec<Connection>>,
}

impl Readers {
    pub fn new(path: &Path) -> Self {
        Self { path: RwLock::new(path.to_owned()), idle: Mutex::default() }
    }

    pub fn with<T>(&self, query: impl FnOnce(&Connection) -> Result<T>) -> Result<T, HistoryError> {
        let path = self.path.read();
        let idle = self.idle.lock().pop();
        let connection = idle.map_or_else(|| open_for_reading(&path), Ok)?;
        let result = query(&connection)?;
        let mut idle = self.idle.lock();
        if idle.len() < MAX_IDLE_CONNECTIONS {
            idle.push(connection);
        }
        Ok(result)
    }

    /// Runs `replace` while no connection is open.
    pub fn replacing_file<T>(&self, replace: impl FnOnce() -> T) -> T {
        let _no_queries = self.path.write();
        self.idle.lock().clear();
        replace()
    }
}

/// Visits a point's readings in order of time, each time once, all as of one moment.
pub fn scan(
    connection: &Connection,
    point: &str,
    range: &RangeInclusive<Timestamp>,
    mut visit: impl FnMut(Entry) -> ControlFlow<()>,
) -> Result<()> {
    // Rounded inwards, as times are stored in whole microseconds.
    let from = range.start().as_microsecond() + i64::from(range.start().subsec_nanosecond() % 1000 > 0);
    let to = range.end().as_microsecond();
    let snapshot = connection.unchecked_transaction()?;
    let ids = |select: &str, parameters: &[&dyn rusqlite::ToSql]| -> Result<Vec<i64>> {
        snapshot.prepare_cached(select)?.query_map(parameters, |row| row.get(0))?.collect()
    };
    let all_series = ids("SELECT id FROM series WHERE point = ? ORDER BY id", &[&point])?;
    let buckets = ids(
        "SELECT id FROM buckets WHERE start BETWEEN (SELECT max(start) FROM buckets WHERE start <= ?) AND ? ORDER BY start",
        &[&from, &to],
    )?;
    let mut select = snapshot.prepare_cached(
        "SELECT time, value FROM readings WHERE bucket = ? AND series = ? AND time BETWEEN ? AND ? ORDER BY time",
    )?;
    let mut entries = Vec::new();
    for bucket in buckets {
        for &series in &all_series {
            for entry in select.query_map([bucket, series, from, to], |row| {
                Ok(Entry { time: time_at(row, 0)?, value: value_at(row, 1)? })
            })? {
                entries.push(entry?);
            }
        }
        entries.sort_by_key(|entry| entry.time);
        entries.dedup_by_key(|entry| entry.time);
        if entries.drain(..).try_for_each(&mut visit).is_break() {
            break;
        }
    }
    Ok(())
}
