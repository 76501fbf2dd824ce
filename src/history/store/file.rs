//! The database as a file: opening it, checking its format, copying it and moving it aside.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use jiff::Timestamp;
use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, OpenFlags, ffi};

use crate::HistoryError;

pub const FILE_NAME: &str = "history.db";
/// Kept as SQLite's `user_version`.
pub const FORMAT: i64 = 1;
const BUSY_TIMEOUT: Duration = Duration::from_secs(5);

pub fn open_for_writing(path: &Path) -> Result<Connection, HistoryError> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(HistoryError::at(folder))?;
    }
    let connection = Connection::open(path)?;
    connection.busy_timeout(BUSY_TIMEOUT)?;
    let is_new = format_of(&connection, path)? == 0;
    if is_new {
        connection.pragma_update(None, "auto_vacuum", "INCREMENTAL")?;
    }
    connection.execute_batch(
        "PRAGMA journal_mode = WAL;
         PRAGMA synchronous = FULL;
         PRAGMA cache_size = -12000;
         PRAGMA temp_store = MEMORY;
         PRAGMA wal_autocheckpoint = 8000;
         PRAGMA journal_size_limit = 67108864;",
    )?;
    if is_new {
        connection
            .execute_batch(&format!("BEGIN; {} PRAGMA user_version = {FORMAT}; COMMIT;", include_str!("schema.sql")))?;
    }
    Ok(connection)
}

pub fn open_for_reading(path: &Path) -> Result<Connection, HistoryError> {
    let connection =
        Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    connection.busy_timeout(BUSY_TIMEOUT)?;
    format_of(&connection, path)?;
    Ok(connection)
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

/// Renames the database with its log, and gives the new name.
pub fn set_aside(path: &Path) -> Result<PathBuf, HistoryError> {
    let target = path.with_file_name(format!("history-damaged-{}.db", Timestamp::now().strftime("%Y%m%dT%H%M%S%.3fZ")));
    for ending in ["db-wal", "db-shm", "db"] {
        let part = path.with_extension(ending);
        if part.exists() {
            fs::rename(&part, target.with_extension(ending)).map_err(HistoryError::at(part))?;
        }
    }
    Ok(target)
}
