//! Says when to scan the model folder. Events only make a scan come sooner, since network shares send none.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use parking_lot::Mutex;

use super::overwrite::LONGEST_PAUSE;
use crate::folder::{Kind, Listing};
use crate::timers;

/// When each file was last written to, for those that are not yet closed.
type OpenFiles = Mutex<BTreeMap<PathBuf, Instant>>;

pub struct Watcher {
    events: Option<RecommendedWatcher>,
    /// Each watched folder with its filesystem, so that a new mount is watched anew.
    watched: BTreeSet<(PathBuf, u64)>,
    open_files: Arc<OpenFiles>,
    wake: SyncSender<()>,
    woken: Receiver<()>,
}

impl Watcher {
    pub fn new() -> Self {
        let (wake, woken) = mpsc::sync_channel(1);
        let open_files = Arc::<OpenFiles>::default();
        let (sender, noted) = (wake.clone(), open_files.clone());
        let events = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let is_news = event.map_or(true, |event| note(&noted, event));
            if is_news {
                let _ = sender.try_send(());
            }
        });
        let events = events.inspect_err(|error| tracing::info!("changes are found by scanning only: {error}")).ok();
        Self { events, watched: BTreeSet::new(), open_files, wake, woken }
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

    /// Leaves out the files that a program on this machine is still writing.
    pub fn without_open_files(&self, listing: &Listing) -> Listing {
        let mut open_files = self.open_files.lock();
        // Setting a file's time looks like a write, and no closing follows it.
        open_files.retain(|_, written| written.elapsed() < timers::scaled(LONGEST_PAUSE));
        let mut closed = listing.clone();
        closed
            .files
            .retain(|_, entry| !std::path::absolute(&entry.path).is_ok_and(|path| open_files.contains_key(&path)));
        closed
    }

    pub fn wait(&self, at_most: Duration) {
        let _ = self.woken.recv_timeout(at_most);
    }
}

/// Tells whether the event is a reason to scan.
fn note(open_files: &OpenFiles, event: notify::Event) -> bool {
    let is_closing = event.kind == EventKind::Access(AccessKind::Close(AccessMode::Write));
    for path in
        event.paths.iter().filter(|path| Kind::of(path).is_some()).filter_map(|path| std::path::absolute(path).ok())
    {
        match event.kind {
            EventKind::Modify(ModifyKind::Data(_)) => drop(open_files.lock().insert(path, Instant::now())),
            EventKind::Modify(ModifyKind::Name(_)) | EventKind::Remove(_) => drop(open_files.lock().remove(&path)),
            _ if is_closing => drop(open_files.lock().remove(&path)),
            _ => {}
        }
    }
    // Our own scans would wake us for ever.
    is_closing || !matches!(event.kind, EventKind::Access(_))
}

fn watch(events: &mut RecommendedWatcher, folder: &Path) {
    if let Err(error) = events.watch(folder, RecursiveMode::NonRecursive) {
        tracing::debug!("changes in {} are found by scanning only: {error}", folder.display());
    }
}
