//! Says when to scan the model folder. Events only make a scan come sooner, since network shares send none.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::Duration;

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

pub struct Watcher {
    events: Option<RecommendedWatcher>,
    /// Each watched folder with its filesystem, so that a new mount is watched anew.
    watched: BTreeSet<(PathBuf, u64)>,
    wake: SyncSender<()>,
    woken: Receiver<()>,
}

impl Watcher {
    pub fn new() -> Self {
        let (wake, woken) = mpsc::sync_channel(1);
        let sender = wake.clone();
        let events = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // Our own scans would wake us for ever.
            if !event.is_ok_and(|event| matches!(event.kind, EventKind::Access(_))) {
                let _ = sender.try_send(());
            }
        });
        let events = events.inspect_err(|error| tracing::info!("changes are found by scanning only: {error}")).ok();
        Self { events, watched: BTreeSet::new(), wake, woken }
    }

    /// Sending to it ends a [`Self::wait`].
    pub fn waker(&self) -> SyncSender<()> {
        self.wake.clone()
    }

    pub fn follow(&mut self, folders: impl Iterator<Item = (PathBuf, u64)>) {
        let Some(events) = &mut self.events else { return };
        let wanted: BTreeSet<_> = folders.collect();
        for (gone, _) in self.watched.difference(&wanted) {
            let _ = events.unwatch(gone);
        }
        for (new, _) in wanted.difference(&self.watched) {
            watch(events, new);
        }
        self.watched = wanted;
    }

    pub fn wait(&self, at_most: Duration) {
        let _ = self.woken.recv_timeout(at_most);
    }
}

fn watch(events: &mut RecommendedWatcher, folder: &Path) {
    if let Err(error) = events.watch(folder, RecursiveMode::NonRecursive) {
        tracing::debug!("changes in {} are found by scanning only: {error}", folder.display());
    }
}
