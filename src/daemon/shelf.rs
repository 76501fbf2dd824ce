//! A building's files: the last good version of each, and what is wrong with the one in the folder.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;
use rayon::prelude::*;

use super::archive::Archive;
use crate::files::content_hash;
use crate::folder::{self, Entry, File, Kind, Refusal, Stamp};
use crate::live::FileReport;

/// Exporters and sync tools delete a file before they write it anew.
pub const DELETION_GRACE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Shelf {
    slots: BTreeMap<String, Slot>,
}

#[derive(Default)]
struct Slot {
    /// The version that was last judged.
    judged: Option<Stamp>,
    good: Option<(String, Arc<File>)>,
    refusal: Option<Refusal>,
    missing_since: Option<Instant>,
}

impl Shelf {
    /// From the copies of the last run.
    pub fn restore(archive: &Archive, hashes: &BTreeMap<String, String>) -> Self {
        let restore = |(name, hash): (&String, &String)| {
            let kind = Kind::of(name)?;
            let bytes = archive.read(hash).map_err(|error| Refusal(error.to_string()));
            let file = bytes.and_then(|bytes| File::parse(name, kind, bytes.into()));
            let file =
                file.inspect_err(|error| tracing::error!("cannot restore the last good {name}: {error}")).ok()?;

            Some((name.clone(), Slot { good: Some((hash.clone(), Arc::new(file))), ..Slot::default() }))
        };
        let mut shelf = Self { slots: hashes.par_iter().filter_map(restore).collect() };
        // A file that was deleted between the runs needs no grace.
        shelf.end_grace();
        shelf
    }

    /// Reads the changed files that have `settled`, drops the deleted ones, and returns the new refusals.
    pub fn update(
        &mut self,
        listed: &BTreeMap<String, Entry>,
        settled: impl Fn(&str, &Entry) -> bool + Sync,
        archive: &Archive,
    ) -> Vec<Refusal> {
        let new: Vec<_> =
            listed.keys().filter(|name| self.slots.entry((*name).clone()).or_default().good.is_none()).collect();
        let judge = |(name, slot): (&String, &mut Slot)| {
            let entry = listed.get(name)?;
            slot.missing_since = None;
            let changed = slot.judged != entry.stamp || entry.stamp.is_none();
            (changed && settled(name, entry)).then(|| slot.judge(name, entry, archive))?
        };
        let refusals = self.slots.par_iter_mut().filter_map(judge).collect();
        let (arrived, awaited): (Vec<_>, Vec<_>) = new.into_iter().partition(|name| self.slots[*name].good.is_some());
        self.slots.retain(|name, slot| {
            let like = |others: &[&String]| others.iter().any(|other| Kind::of(other) == Kind::of(name));
            let mut in_grace = || slot.missing_since.get_or_insert_with(Instant::now).elapsed() < DELETION_GRACE;
            // A file that has gone may have a successor under another name, and stays until that is readable.
            listed.contains_key(name) || (!like(&arrived) && (in_grace() || like(&awaited)) && slot.good.is_some())
        });
        refusals
    }

    /// Makes the next update drop the files that are missing.
    pub fn end_grace(&mut self) {
        self.slots.values_mut().for_each(|slot| slot.missing_since = Instant::now().checked_sub(DELETION_GRACE));
    }

    /// Makes the next update read every file again.
    pub fn doubt(&mut self) {
        self.slots.values_mut().for_each(|slot| slot.judged = None);
    }

    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    pub fn files(&self) -> Vec<Arc<File>> {
        self.slots.values().filter_map(|slot| Some(slot.good.as_ref()?.1.clone())).collect()
    }

    pub fn hashes(&self) -> BTreeMap<String, String> {
        self.slots.iter().filter_map(|(name, slot)| Some((name.clone(), slot.good.as_ref()?.0.clone()))).collect()
    }

    pub fn reports(&self) -> Vec<FileReport> {
        let report = |(name, slot): (&String, &Slot)| FileReport {
            name: name.clone(),
            in_service: slot.good.is_some(),
            error: slot.refusal.as_ref().map(Refusal::to_string),
        };
        self.slots.iter().map(report).collect()
    }
}

impl Slot {
    /// Returns the refusal if it is a new one.
    fn judge(&mut self, name: &str, entry: &Entry, archive: &Archive) -> Option<Refusal> {
        let read = folder::read(&entry.path, name, entry.kind);
        if std::fs::metadata(&entry.path).ok().as_ref().map(Stamp::of) != entry.stamp {
            return None;
        }
        // A failure to read may pass by itself, so it is tried again at the next scan.
        self.judged = entry.stamp.filter(|_| read.is_ok());
        let refusal = read.and_then(|bytes| self.accept(name, entry.kind, bytes, archive)).err();
        let previous = std::mem::replace(&mut self.refusal, refusal.clone());
        refusal.filter(|refusal| previous.as_ref() != Some(refusal))
    }

    fn accept(&mut self, name: &str, kind: Kind, bytes: Bytes, archive: &Archive) -> Result<(), Refusal> {
        let hash = content_hash(&bytes);
        if self.good.as_ref().is_none_or(|(good, _)| *good != hash) {
            self.good = Some((hash.clone(), Arc::new(File::parse(name, kind, bytes.clone())?)));
        }
        if let Err(error) = archive.keep(&hash, &bytes) {
            tracing::error!("cannot keep a copy of {name}: {error}");
        }
        Ok(())
    }
}
