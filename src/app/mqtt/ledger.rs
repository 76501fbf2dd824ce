//! What this daemon has left on the broker, so that a later run can take back what no longer holds.
//!
//! An entry is saved before it is sent and dropped after the broker confirmed its removal. So the ledger may name too
//! much, and never too little.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::files::{self, StateError};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Entries {
    pub subscriptions: BTreeSet<String>,
    pub retained: BTreeSet<String>,
}

/// The default is kept in memory only, for a broker that forgets everything when the daemon stops.
#[derive(Default)]
pub struct Ledger {
    path: Option<Arc<PathBuf>>,
    entries: Mutex<Entries>,
    saving: tokio::sync::Mutex<()>,
}

impl Ledger {
    pub fn open(path: PathBuf) -> Result<Self, StateError> {
        let entries = Mutex::new(files::load_json(&path)?.unwrap_or_default());
        Ok(Self { path: Some(Arc::new(path)), entries, saving: Default::default() })
    }

    pub(super) fn read<T>(&self, view: impl FnOnce(&Entries) -> T) -> T {
        view(&self.entries.lock())
    }

    /// Applies a change, and saves it if it says that it changed anything.
    pub(super) async fn update(&self, change: impl FnOnce(&mut Entries) -> bool) {
        if !change(&mut self.entries.lock()) {
            return;
        }
        let Some(path) = self.path.clone() else { return };
        let _turn = self.saving.lock().await;
        let entries = self.read(Entries::clone);
        if let Ok(Err(error)) = tokio::task::spawn_blocking(move || files::save_json(&path, &entries)).await {
            tracing::warn!("cannot record what is on the broker: {error}");
        }
    }
}

/// Adds names to a set, and says whether any was new.
pub(super) fn add_all<'a>(set: &mut BTreeSet<String>, names: impl IntoIterator<Item = &'a String>) -> bool {
    let before = set.len();
    for name in names {
        if !set.contains(name) {
            set.insert(name.clone());
        }
    }
    set.len() != before
}

/// Takes names from a set, and says whether any was there.
pub(super) fn remove_all<'a>(set: &mut BTreeSet<String>, names: impl IntoIterator<Item = &'a String>) -> bool {
    let before = set.len();
    for name in names {
        set.remove(name);
    }
    set.len() != before
}
