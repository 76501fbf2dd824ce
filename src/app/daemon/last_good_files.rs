//! A building's files: the last good version of each, and what is wrong with the one in the folder.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;
use rayon::prelude::*;

use super::archive::Archive;
use super::overwrite::{LONGEST_PAUSE, looks_mixed};
use crate::files::content_hash;
use crate::folder::{self, Entry, File, Kind, Listing, Refusal, Stamp};
use crate::live::FileReport;
use crate::timers;

/// Exporters and sync tools delete a file before they write it anew.
const DELETION_GRACE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct LastGoodFiles {
    /// By the file's name.
    slots: BTreeMap<String, Slot>,
}

#[derive(Default)]
struct Slot {
    /// The version in the folder that was last read, whether it was good or not.
    last_read: Option<Stamp>,
    good: Option<GoodFile>,
    refusal: Option<Refusal>,
    missing_since: Option<Instant>,
    /// When the version that was last read was found to look like a mix of two. It is read again after a pause.
    mixed_since: Option<Instant>,
}

struct GoodFile {
    hash: String,
    size: usize,
    file: Arc<File>,
}

impl LastGoodFiles {
    /// From the copies of the last run.
    pub fn restore(archive: &Archive, hashes: &BTreeMap<String, String>) -> Self {
        let restored = hashes.par_iter().filter_map(|(name, hash)| {
            let good = GoodFile::restore(archive, name, hash)?;
            Some((name.clone(), Slot { good: Some(good), ..Slot::default() }))
        });
        let mut files = Self { slots: restored.collect() };
        // A file that was deleted between the runs needs no grace.
        files.end_grace();
        files
    }

    /// Reads the changed files, drops the deleted ones, and returns the new refusals.
    ///
    /// A file is read only if the `earlier` listing has it just so, since it may else be half written.
    pub fn update(&mut self, listing: &Listing, earlier: Option<&Listing>, archive: &Archive) -> Vec<Refusal> {
        let mut without_good_version = Vec::new();
        for name in listing.files.keys() {
            let slot = self.slots.entry(name.clone()).or_default();
            slot.missing_since = None;
            if slot.good.is_none() {
                without_good_version.push(name.as_str());
            }
        }

        let mut to_read = Vec::new();
        for (name, slot) in &mut self.slots {
            let Some(entry) = listing.files.get(name) else { continue };
            let has_changed = entry.stamp.is_none() || entry.stamp != slot.last_read || slot.has_waited_out_a_mix();
            let has_settled = earlier.is_some_and(|earlier| earlier.files.get(name) == Some(entry));
            if has_changed && has_settled {
                to_read.push((slot, name, entry));
            }
        }
        let refusals =
            to_read.into_par_iter().filter_map(|(slot, name, entry)| slot.read(name, entry, archive)).collect();

        let (newly_readable, still_unreadable): (Vec<&str>, Vec<&str>) =
            without_good_version.into_iter().partition(|name| self.slots[*name].good.is_some());
        self.slots.retain(|name, slot| {
            listing.files.contains_key(name) || slot.stays_while_missing(name, &newly_readable, &still_unreadable)
        });
        refusals
    }

    /// Makes the next update drop the files that are missing.
    pub fn end_grace(&mut self) {
        for slot in self.slots.values_mut() {
            slot.missing_since = Instant::now().checked_sub(DELETION_GRACE);
        }
    }

    /// Makes the next update read every file again.
    pub fn force_reread(&mut self) {
        for slot in self.slots.values_mut() {
            slot.last_read = None;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    pub fn files(&self) -> Vec<Arc<File>> {
        self.good().map(|(_, good)| good.file.clone()).collect()
    }

    /// The hash of each good file, by its name.
    pub fn hashes(&self) -> BTreeMap<String, String> {
        self.good().map(|(name, good)| (name.clone(), good.hash.clone())).collect()
    }

    pub fn reports(&self) -> Vec<FileReport> {
        let mut reports = Vec::new();
        for (name, slot) in &self.slots {
            let error = slot.refusal.as_ref().map(Refusal::to_string);
            reports.push(FileReport { name: name.clone(), in_service: slot.good.is_some(), error });
        }
        reports
    }

    fn good(&self) -> impl Iterator<Item = (&String, &GoodFile)> {
        self.slots.iter().filter_map(|(name, slot)| Some((name, slot.good.as_ref()?)))
    }
}

impl GoodFile {
    fn restore(archive: &Archive, name: &str, hash: &str) -> Option<Self> {
        let kind = Kind::of(name)?;
        let parsed = match archive.read(hash) {
            Ok(bytes) => {
                let size = bytes.len();
                File::parse(name, kind, bytes.into()).map(|file| (file, size))
            }
            Err(error) => Err(Refusal::of(error)),
        };
        match parsed {
            Ok((file, size)) => Some(Self { hash: hash.to_owned(), size, file: Arc::new(file) }),
            Err(error) => {
                tracing::error!("cannot restore the last good {name}: {error}");
                None
            }
        }
    }
}

impl Slot {
    /// Returns the refusal if it is a new one.
    fn read(&mut self, name: &str, entry: &Entry, archive: &Archive) -> Option<Refusal> {
        let bytes = folder::read(&entry.path, name, entry.kind);
        let stamp_afterwards = std::fs::metadata(&entry.path).ok().as_ref().map(Stamp::of);
        if stamp_afterwards != entry.stamp {
            return None;
        }
        let refusal = match bytes {
            Ok(bytes) => {
                let has_waited = self.last_read == entry.stamp && self.has_waited_out_a_mix();
                (self.last_read, self.mixed_since) = (entry.stamp, None);
                self.accept(name, entry.kind, bytes, archive, has_waited).err()
            }
            Err(refusal) => {
                // A failure to read may pass by itself, so it is tried again at the next scan.
                self.last_read = None;
                Some(refusal)
            }
        };
        if refusal == self.refusal {
            return None;
        }
        self.refusal = refusal;
        self.refusal.clone()
    }

    fn has_waited_out_a_mix(&self) -> bool {
        self.mixed_since.is_some_and(|since| since.elapsed() >= timers::scaled(LONGEST_PAUSE))
    }

    fn accept(
        &mut self,
        name: &str,
        kind: Kind,
        bytes: Bytes,
        archive: &Archive,
        has_waited: bool,
    ) -> Result<(), Refusal> {
        let hash = content_hash(&bytes);
        if self.good.as_ref().is_none_or(|good| good.hash != hash) {
            let mixed_with = self.good.as_ref().filter(|good| {
                kind == Kind::Model
                    && good.size == bytes.len()
                    && archive.read(&good.hash).is_ok_and(|old| looks_mixed(&old, &bytes))
            });
            let mixed =
                || Refusal(format!("{name}: it looks half overwritten, since it has new lines before the old end"));
            if mixed_with.is_some() && !has_waited {
                self.mixed_since = Some(Instant::now());
                return Err(mixed());
            }
            let file = Arc::new(File::parse(name, kind, bytes.clone())?);
            // The copy was cut off for good, if the records on both sides of the cut do not fit together.
            if mixed_with.is_some_and(|old| file.warning_count() > old.file.warning_count()) {
                return Err(mixed());
            }
            self.good = Some(GoodFile { hash: hash.clone(), size: bytes.len(), file });
        }
        if let Err(error) = archive.keep(&hash, &bytes) {
            tracing::error!("cannot keep a copy of {name}: {error}");
        }
        Ok(())
    }

    /// A file that has gone may have a successor under another name, and stays until that is readable.
    fn stays_while_missing(&mut self, name: &str, newly_readable: &[&str], still_unreadable: &[&str]) -> bool {
        let was_replaced = has_same_kind(name, newly_readable);
        if was_replaced || self.good.is_none() {
            return false;
        }
        let missing_for = self.missing_since.get_or_insert_with(Instant::now).elapsed();
        missing_for < timers::scaled(DELETION_GRACE) || has_same_kind(name, still_unreadable)
    }
}

fn has_same_kind(name: &str, others: &[&str]) -> bool {
    others.iter().any(|other| Kind::of(other) == Kind::of(name))
}
