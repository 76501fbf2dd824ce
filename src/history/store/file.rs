//! The database as a file: opening it, bringing it to today's format and copying it.

use std::fs;
use std::path::Path;
use std::time::Duration;

use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, OpenFlags, ffi};

use super::format1;
use super::reserve::Reserve;
use crate::HistoryError;

pub const FILE_NAME: &str = "history.db";
/// Kept as SQLite's `user_version`.
pub const FORMAT: i64 = 2;
pub const BUSY_TIMEOUT: Duration = Duration::from_secs(5);
/// More than the writer has statements, so that none is prepared twice.
const CACHED_STATEMENTS: usize = 48;
/// A commit writes whole pages, so small ones wear the disk less. They also leave less room unused beside a block.
const PAGE_BYTES: i64 = 1024;
/// The writer's cache holds the ends of the indices, and stays small enough for a small board.
const CACHE_KIB: i64 = 6000;
/// The log is moved into the file at about 2 MB, and after a burst it is cut back to the second size.
const CHECKPOINT_PAGES: i64 = 2000;
const KEPT_LOG_BYTES: i64 = 32 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Journal {
    /// SQLite's write-ahead log.
    OnDisk,
    /// Needs no room on the disk, and shuts all others out. A power cut during the commit can damage the file.
    InMemory,
}

/// Gives a connection that is within a transaction, in which the file has today's format.
pub fn open_for_writing(path: &Path, journal: Journal) -> Result<Connection, HistoryError> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(HistoryError::at(folder))?;
    }
    let connection = Connection::open(path)?;
    connection.busy_timeout(BUSY_TIMEOUT)?;
    connection.set_prepared_statement_cache_capacity(CACHED_STATEMENTS);
    if journal == Journal::InMemory {
        connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_spill = OFF")?;
    }
    if format_of(&connection, path)? == 0 {
        connection.execute_batch(&format!("PRAGMA page_size = {PAGE_BYTES}; PRAGMA auto_vacuum = INCREMENTAL"))?;
    }
    connection.pragma_update(None, "journal_mode", if journal == Journal::OnDisk { "WAL" } else { "MEMORY" })?;
    connection.execute_batch(&format!(
        "PRAGMA synchronous = FULL;
         PRAGMA cache_size = -{CACHE_KIB};
         PRAGMA temp_store = MEMORY;
         PRAGMA wal_autocheckpoint = {CHECKPOINT_PAGES};
         PRAGMA journal_size_limit = {KEPT_LOG_BYTES};
         BEGIN IMMEDIATE"
    ))?;
    let format = format_of(&connection, path)?;
    if format == 1 {
        format1::recover_last_values(&connection)?;
    }
    if format < FORMAT {
        connection.execute_batch(include_str!("schema.sql"))?;
        connection.pragma_update(None, "user_version", FORMAT)?;
    }
    Ok(connection)
}

/// Ends a transaction of a connection from [`open_for_writing`].
pub fn commit(connection: &Connection, path: &Path, reserve: &Reserve) -> Result<(), HistoryError> {
    reserve.make_room(path, sizes(connection)?.whole as u64).map_err(HistoryError::at(path))?;
    Ok(connection.execute_batch("COMMIT")?)
}

/// In bytes.
pub struct Sizes {
    pub whole: i64,
    pub used: i64,
}

pub fn sizes(connection: &Connection) -> rusqlite::Result<Sizes> {
    let number = |pragma| connection.prepare_cached(pragma)?.query_row([], |row| row.get::<_, i64>(0));
    let (page, pages) = (number("PRAGMA page_size")?, number("PRAGMA page_count")?);
    Ok(Sizes { whole: pages * page, used: (pages - number("PRAGMA freelist_count")?) * page })
}

pub fn open_for_reading(path: &Path) -> Result<Connection, HistoryError> {
    let connection =
        Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    connection.busy_timeout(BUSY_TIMEOUT)?;
    format_of(&connection, path)?;
    Ok(connection)
}

/// An ordinary reader makes a small file beside the database, which fails on a full disk. This one does not, but it
/// cannot read the write-ahead log, so it opens only a database that has none.
pub fn open_without_writing(path: &Path) -> Option<Connection> {
    if fs::metadata(path.with_extension("db-wal")).is_ok_and(|log| log.len() > 0) {
        return None;
    }
    let mut address = url::Url::from_file_path(std::path::absolute(path).ok()?).ok()?;
    address.set_query(Some("immutable=1"));
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    let connection = Connection::open_with_flags(address.as_str(), flags).ok()?;
    format_of(&connection, path).ok()?;
    Some(connection)
}

fn format_of(connection: &Connection, path: &Path) -> Result<i64, HistoryError> {
    match connection.pragma_query_value(None, "user_version", |row| row.get(0))? {
        found if found > FORMAT => Err(HistoryError::NewerFormat { path: path.to_owned(), found, known: FORMAT }),
        found => Ok(found),
    }
}

/// Copies the history of a state folder into another folder, as it is at one moment. The daemon may be running.
pub fn backup(state_dir: &Path, target_dir: &Path) -> Result<(), HistoryError> {
    let (path, target) = (state_dir.join(FILE_NAME), target_dir.join(FILE_NAME));
    fs::metadata(&path).map_err(HistoryError::at(&path))?;
    let source = open_for_reading(&path)?;
    let partial = tempfile::NamedTempFile::new_in(target_dir).map_err(HistoryError::at(target_dir))?;
    let mut copy = Connection::open(partial.path())?;
    // One step reads one snapshot. Several would begin again after each commit, and never end.
    if Backup::new(&source, &mut copy)?.step(-1)? != StepResult::Done {
        return Err(rusqlite::Error::SqliteFailure(ffi::Error::new(ffi::SQLITE_BUSY), None).into());
    }
    copy.close().map_err(|(_, error)| error)?;
    partial.persist_noclobber(&target).map(drop).map_err(|error| HistoryError::at(target)(error.error))
}
