//! The last good files of each building, so that it outlives a restart while the share is away.
//!
//! `<state>/buildings/<name>/` holds `building.json` and a copy of each file, named by its hash. A copy is on disk
//! before the record names it, and is removed after the record has stopped naming it. A deleted building keeps its
//! record, so that its rooms have their old ids when it comes back.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use roomtwin_identity::Known;
use serde::{Deserialize, Serialize};

use crate::files::{self, StateError};

const RECORD: &str = "building.json";

#[derive(Default, Serialize, Deserialize)]
pub struct Record {
    pub name: String,
    pub revision: u64,
    pub origin: Origin,
    /// The hash of each file, by its name.
    pub files: BTreeMap<String, String>,
    pub known: Arc<Known>,
}

/// Where a building's files were last seen. It tells a deletion from a share that is away.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub models: String,
    pub models_device: u64,
    pub device: u64,
}

#[derive(Clone)]
pub struct Archive {
    folder: PathBuf,
}

impl Archive {
    pub fn of(state: &Path, building: &str) -> Self {
        Self { folder: state.join("buildings").join(building) }
    }

    /// Every building's record.
    pub fn records(state: &Path) -> Result<Vec<Record>, StateError> {
        let root = state.join("buildings");
        let entries = match fs::read_dir(&root) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries.and_then(Iterator::collect::<Result<Vec<_>, _>>).map_err(StateError::io(&root))?,
        };
        let folders = entries.iter().map(fs::DirEntry::path).filter(|path| path.is_dir());
        folders.filter_map(|folder| files::load_json(&folder.join(RECORD)).transpose()).collect()
    }

    pub fn path(&self, hash: &str) -> PathBuf {
        self.folder.join(hash)
    }

    pub fn read(&self, hash: &str) -> Result<Vec<u8>, StateError> {
        let path = self.folder.join(hash);
        let bytes = fs::read(&path).map_err(StateError::io(&path))?;
        if files::content_hash(&bytes) == hash {
            return Ok(bytes);
        }
        // Out of the way, so that a good copy can take its place.
        fs::rename(&path, path.with_extension("damaged")).map_err(StateError::io(&path))?;
        Err(StateError::io(&path)(std::io::Error::other("the copy is damaged")))
    }

    pub fn keep(&self, hash: &str, bytes: &[u8]) -> Result<(), StateError> {
        let path = self.folder.join(hash);
        if path.exists() {
            return Ok(());
        }
        fs::create_dir_all(&self.folder)
            .and_then(|()| files::replace_durably(&path, bytes))
            .map_err(StateError::io(&path))
    }

    /// Saves the record if every copy that it names is there, and then removes the other copies.
    pub fn save(&self, record: &Record) -> Result<(), StateError> {
        for path in record.files.values().map(|hash| self.folder.join(hash)) {
            fs::metadata(&path).map_err(StateError::io(&path))?;
        }
        fs::create_dir_all(&self.folder).map_err(StateError::io(&self.folder))?;
        files::save_json(&self.folder.join(RECORD), record)?;
        for entry in fs::read_dir(&self.folder).map_err(StateError::io(&self.folder))?.flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if !name.starts_with(RECORD) && !record.files.values().any(|hash| *hash == name) {
                fs::remove_file(entry.path()).map_err(StateError::io(&entry.path()))?;
            }
        }
        Ok(())
    }
}
