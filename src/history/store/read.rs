//! Reading, on connections of its own. It works on a full disk, and on a file of format 1.

use std::path::{Path, PathBuf};

use parking_lot::{Mutex, RwLock};
use roomtwin_sensors::Saved;
use rusqlite::Connection;

use super::file::{open_for_reading, open_without_writing};
use super::series::{last_values, series_of};
use super::tail::Tail;
use super::{facts, format1, recent};
use crate::error::Result;
use crate::packed::Row;

const MAX_IDLE_CONNECTIONS: usize = 4;

pub struct Readers {
    /// Read-locked for the length of each query.
    path: RwLock<PathBuf>,
    idle: Mutex<Vec<Connection>>,
    pub tail: RwLock<Tail>,
}

/// What the daemon needs from the file when it starts.
#[derive(Default)]
pub struct Start {
    pub saved: Saved,
    pub tail: Tail,
    /// The JSON that the clock has saved.
    pub clock: Option<String>,
}

impl Readers {
    pub fn new(path: &Path) -> Self {
        Self { path: RwLock::new(path.to_owned()), idle: Mutex::default(), tail: RwLock::default() }
    }

    pub fn with<T>(&self, query: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        let path = self.path.read();
        let idle = self.idle.lock().pop();
        let opened = match idle {
            Some(connection) => Ok(connection),
            None => open_for_reading(&path),
        };
        let connection = match opened {
            Ok(connection) => connection,
            // It would not see later commits, so it is not kept.
            Err(error) => return query(&open_without_writing(&path).ok_or(error)?),
        };
        let result = query(&connection)?;
        let mut idle = self.idle.lock();
        if idle.len() < MAX_IDLE_CONNECTIONS {
            idle.push(connection);
        }
        Ok(result)
    }

    /// Runs `query` on one snapshot, with the point's series and their recent rows from `from` to `to`.
    pub fn with_point<T>(
        &self,
        point: &str,
        (from, to): (i64, i64),
        query: impl FnOnce(&Connection, &[i64], Vec<Row>) -> Result<T>,
    ) -> Result<T> {
        self.with(|connection| {
            // A first start on a full disk leaves an empty file.
            let has_tables = connection.table_exists(None, "series")?;
            let all_series = if has_tables { series_of(connection, point)? } else { Vec::new() };
            let mut recent = Vec::new();
            for &series in &all_series {
                recent.append(&mut self.tail.read().rows(series, from, to));
            }
            query(&*connection.unchecked_transaction()?, &all_series, recent)
        })
    }

    /// Runs `replace` while no connection is open.
    pub fn replacing_file<T>(&self, replace: impl FnOnce() -> T) -> T {
        let _no_queries = self.path.write();
        self.idle.lock().clear();
        replace()
    }
}

pub fn read_start(connection: &Connection) -> Result<Start> {
    let snapshot = connection.unchecked_transaction()?;
    let mut start = Start::default();
    let is_format_2 = snapshot.table_exists(None, "recent")?;
    if is_format_2 {
        start.tail.open = recent::load(&snapshot, 0)?;
        start.clock = facts::get(&snapshot, facts::CLOCK)?;
    }
    if snapshot.table_exists(None, "notes")? {
        let mut select = snapshot.prepare("SELECT key, note FROM notes ORDER BY key")?;
        let notes = select.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?;
        start.saved.notes = notes.collect::<rusqlite::Result<_>>()?;
        let unsaved = if is_format_2 { &start.tail.open } else { &format1::unsaved_last_values(&snapshot)? };
        start.saved.last_values = last_values(&snapshot, unsaved)?;
    }
    Ok(start)
}
