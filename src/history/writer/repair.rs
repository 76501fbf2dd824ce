//! What the writer does about a damaged file, and about one that is too large for a full disk.

use std::path::Path;
use std::time::{Duration, Instant};

use super::Writer;
use crate::Status;
use crate::error::{HistoryError, Result};
use crate::store::{self, Readers, Reserve, Start, Store};

/// A rescue that fails for lack of room has read and written much.
const RESCUE_RETRY: Duration = Duration::from_secs(600);
const SHRINK_RETRY: Duration = Duration::from_secs(60);

/// Reads what the daemon starts with. If that is damaged, the file is rescued first.
pub fn read_or_rescue(path: &Path, readers: &Readers, reserve: &Reserve, status: &mut Status) -> Result<Start> {
    let mut start = store::finish_swap(path).and_then(|()| readers.with(store::read_start));
    if let Err(damage) = &start
        && damage.is_damage()
    {
        start = store::rescue(path).and_then(|damaged| {
            replace(path, &damaged, readers, reserve)?;
            tracing::error!(
                "{damage}. What could be read is in service, and the file is kept as {}",
                damaged.display()
            );
            status.damaged_file = Some(damaged);
            readers.with(store::read_start)
        });
    }
    match start {
        Err(error @ HistoryError::NewerFormat { .. }) => Err(error),
        Err(error) if path.exists() => {
            tracing::error!("cannot read the bindings and last values in {}: {error}", path.display());
            Ok(Start::default())
        }
        start => Ok(start.unwrap_or_default()),
    }
}

fn replace(path: &Path, damaged: &Path, readers: &Readers, reserve: &Reserve) -> Result<()> {
    readers.replacing_file(|| {
        reserve.close();
        store::swap(path, damaged)
    })
}

impl Writer {
    /// Acts on the writer's own error, and on damage that others have found. Tells whether it has changed the file.
    pub(super) fn repair(&mut self, error: Option<&HistoryError>, has_time: bool) -> bool {
        if let Some(error) = error {
            self.shared.damage.note(error);
        }
        let now = Instant::now();
        if let Some(damage) = self.shared.damage.found()
            && now >= self.next_rescue
            && (has_time || error.is_some())
        {
            let result = self.rescue(&damage);
            if let Err(cause) = &result {
                self.next_rescue = now + RESCUE_RETRY;
                self.reporter.upkeep(Some(format!("{damage}, and no copy can be made of the rest: {cause}")));
            }
            return result.is_ok();
        }
        if error.is_some_and(HistoryError::may_be_full_disk) && now >= self.next_shrink {
            self.next_shrink = now + SHRINK_RETRY;
            return self.shrink();
        }
        false
    }

    fn rescue(&mut self, damage: &str) -> Result<()> {
        let shared = self.shared.clone();
        self.store = None;
        tracing::error!("{damage}. What can be read is being copied");
        let damaged = store::rescue(&shared.path)?;
        shared.damage.forget();
        replace(&shared.path, &damaged, &shared.readers, &shared.reserve)?;
        // Queries may have run into the old file meanwhile.
        shared.damage.forget();
        tracing::error!("what could be read is in service, and the damaged file is kept as {}", damaged.display());
        shared.status.lock().damaged_file = Some(damaged);
        self.is_tidied = false;
        self.reporter.refresh_soon();
        self.on_store(|_| Ok(()))
    }

    fn shrink(&mut self) -> bool {
        let file_bytes = || std::fs::metadata(&self.shared.path).map_or(0, |file| file.len() as i64);
        let before = file_bytes();
        if before <= self.limits.bytes + self.limits.tolerated_excess() {
            return false;
        }
        self.store = None;
        let shared = &self.shared;
        if let Err(error) = shared.readers.replacing_file(|| Store::shrink_without_room(shared.clone(), self.limits)) {
            tracing::warn!("cannot make {} smaller: {error}", shared.path.display());
        }
        // The attempt has changed the rows in memory, also if it was rolled back.
        if let Ok(start) = shared.readers.with(store::read_start) {
            *shared.readers.tail.write() = start.tail;
        }
        let has_shrunk = file_bytes() < before;
        if has_shrunk {
            self.is_tidied = false;
            self.next_shrink = Instant::now();
        }
        has_shrunk
    }
}
