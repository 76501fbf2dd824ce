//! Puts the rescued database in the place of the damaged one, so that a kill at any moment loses neither.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::error::{HistoryError, Result};

/// Where the new database is built.
pub fn rescued_path(path: &Path) -> PathBuf {
    path.with_file_name("history-rescued.db")
}

/// No connection may be open.
pub fn swap(path: &Path, damaged: &Path) -> Result<()> {
    // The database goes first: without its log it would look whole, and be wrong.
    fs::rename(path, damaged).map_err(HistoryError::at(path))?;
    for ending in ["db-wal", "db-shm"] {
        let part = path.with_extension(ending);
        if part.exists() {
            fs::rename(&part, damaged.with_extension(ending)).map_err(HistoryError::at(part))?;
        }
    }
    finish_swap(path)
}

/// Ends a swap that was cut off. The rescued database is whole if the damaged one has been moved.
pub fn finish_swap(path: &Path) -> Result<()> {
    let rescued = rescued_path(path);
    if path.exists() || !rescued.exists() {
        return Ok(());
    }
    for ending in ["db-wal", "db-shm"] {
        let _ = fs::remove_file(path.with_extension(ending));
    }
    fs::rename(&rescued, path).map_err(HistoryError::at(&rescued))?;
    let folder = path.parent().unwrap_or(path);
    File::open(folder).and_then(|folder| folder.sync_all()).map_err(HistoryError::at(folder))
}
