//! A building's files: the last good version of each, and what is wrong with the one in the folder.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use bytes::Bytes;
use rayon::prelude::*;

use super::archive::Archive;
use super::good_file::GoodFile;
use super::overwrite::{LONGEST_PAUSE, looks_mixed};
use crate::files::{content_hash, file_hash};
use crate::folder::{self, Cache, Entry, File, Keeping, Kind, Listing, Refusal, Stamp};
use crate::live::FileReport;
use crate::timers;

/// Exporters and sync tools delete a file before they write it anew.
const DELETION_GRACE: Duration = Duration::from_secs(2);

pub struct LastGoodFiles {
    cache: Cache,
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
    /// The thread that writes the copy of the good version, while its rooms are built.
    copying: Option<JoinHandle<()>>,
}

impl LastGoodFiles {
    /// From the copies of the last run.
    pub fn restore(archive: &Archive, cache: &Cache, hashes: &BTreeMap<String, String>) -> Self {
        let restored = hashes.par_iter().filter_map(|(name, hash)| {
            let good = GoodFile::restore(archive, cache, name, hash)?;
            Some((name.clone(), Slot { good: Some(good), ..Slot::default() }))
        });
        let mut files = Self { cache: cache.clone(), slots: restored.collect() };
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
        let read = |(slot, name, entry): (&mut Slot, &String, _)| slot.read(name, entry, archive, &self.cache);
        let refusals = to_read.into_par_iter().filter_map(read).collect();

        let (newly_readable, still_unreadable): (Vec<&str>, Vec<&str>) =
            without_good_version.into_iter().partition(|name| self.slots[*name].good.is_some());
        self.slots.retain(|name, slot| {
            listing.files.contains_key(name) || slot.stays_while_missing(name, &newly_readable, &still_unreadable)
        });
        refusals
    }

    /// Notes which files are still those of the last run, and tells whether all are. None of those can be half written.
    pub fn recognise(&mut self, listing: &Listing, archive: &Archive) -> bool {
        let mut are_all_known = true;
        for (name, entry) in &listing.files {
            are_all_known &= self.slots.get_mut(name).is_some_and(|slot| slot.recognise(entry, archive));
        }
        are_all_known
    }

    /// Reads the models without waiting for them to settle. A refusal is left for [`Self::update`] to find and report.
    pub fn read_ahead(&mut self, listing: &Listing, archive: &Archive) {
        let models = listing.files.par_iter().filter(|(_, entry)| entry.kind == Kind::Model);
        let read = models.filter_map(|(name, entry)| {
            let mut slot = Slot::default();
            slot.read(name, entry, archive, &self.cache);
            slot.good.is_some().then(|| (name.clone(), slot))
        });
        self.slots = read.collect();
    }

    /// Call it before the archive's record is saved.
    pub fn wait_for_copies(&mut self) {
        self.slots.values_mut().for_each(Slot::wait_for_copy);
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

impl Slot {
    fn recognise(&mut self, entry: &Entry, archive: &Archive) -> bool {
        let Some(good) = &self.good else { return false };
        let has_same_size = entry.stamp.is_some_and(|stamp| stamp.bytes == good.size);
        if !has_same_size || !file_hash(&entry.path).is_ok_and(|(hash, _)| hash == good.hash) {
            return false;
        }
        good.set_copies(archive, Some(entry));
        self.last_read = entry.stamp;
        true
    }

    /// Returns the refusal if it is a new one.
    fn read(&mut self, name: &str, entry: &Entry, archive: &Archive, cache: &Cache) -> Option<Refusal> {
        let bytes = folder::read(&entry.path, name, entry.kind);
        let stamp_afterwards = std::fs::metadata(&entry.path).ok().as_ref().map(Stamp::of);
        if stamp_afterwards != entry.stamp {
            return None;
        }
        let refusal = match bytes {
            Ok(bytes) => {
                let has_waited = self.last_read == entry.stamp && self.has_waited_out_a_mix();
                (self.last_read, self.mixed_since) = (entry.stamp, None);
                self.accept(name, entry, bytes, archive, cache, has_waited).err()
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

    fn wait_for_copy(&mut self) {
        if let Some(thread) = self.copying.take() {
            // A copy that failed is missed when the record is saved, and is then tried again.
            let _ = thread.join();
        }
    }

    fn has_waited_out_a_mix(&self) -> bool {
        self.mixed_since.is_some_and(|since| since.elapsed() >= timers::scaled(LONGEST_PAUSE))
    }

    fn accept(
        &mut self,
        name: &str,
        entry: &Entry,
        bytes: Bytes,
        archive: &Archive,
        cache: &Cache,
        has_waited: bool,
    ) -> Result<(), Refusal> {
        let (kind, hash, size) = (entry.kind, content_hash(&bytes), bytes.len() as u64);
        if self.good.as_ref().is_none_or(|good| good.hash != hash) {
            let mixed_with = self.good.as_ref().filter(|good| {
                kind == Kind::Model
                    && good.size == size
                    && archive.read(&good.hash).is_ok_and(|old| looks_mixed(&old, &bytes))
            });
            let mixed =
                || Refusal(format!("{name}: it looks half overwritten, since it has new lines before the old end"));
            if mixed_with.is_some() && !has_waited {
                self.mixed_since = Some(Instant::now());
                return Err(mixed());
            }
            let keeping = Keeping { hash: hash.clone(), cache: cache.clone() };
            let file = Arc::new(File::parse(name, kind, bytes.clone(), &keeping)?);
            let new = GoodFile { hash: hash.clone(), size, file };
            // The copy was cut off for good, if the records on both sides of the cut do not fit together.
            if mixed_with.is_some_and(|old| new.warning_count() > old.warning_count()) {
                return Err(mixed());
            }
            self.good = Some(new);
        }
        if let Some(good) = self.good.clone() {
            self.wait_for_copy();
            self.copying = good.start_copy(bytes, archive, entry);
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
