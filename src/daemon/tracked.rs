//! One building as the loader follows it, from scan to scan.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::Timestamp;

use super::archive::{Archive, Origin, Record};
use super::geometry::RoomMessages;
use super::shelf::Shelf;
use crate::config::Config;
use crate::folder::{Assembly, Entry, Listing, Scan, contained};
use crate::identity::Known;
use crate::live::{Building, Happening};

const SAVE_RETRY: Duration = Duration::from_secs(60);

pub struct Tracked {
    archive: Archive,
    record: Record,
    /// When saving the record last failed.
    unsaved: Option<Instant>,
    shelf: Shelf,
    /// The files that were last built from, or tried.
    tried: BTreeMap<String, String>,
    pub assembly: Option<Arc<Assembly>>,
    pub rooms: RoomMessages,
    loaded: Option<Timestamp>,
    away: Option<String>,
    failure: Option<String>,
}

impl Tracked {
    pub fn new(config: &Config, record: Record) -> Self {
        let archive = Archive::of(&config.state, &record.name);
        let shelf = Shelf::restore(&archive, &record.files);
        let (unsaved, tried, assembly, rooms, loaded, away, failure) = Default::default();
        Self { archive, record, unsaved, shelf, tried, assembly, rooms, loaded, away, failure }
    }

    /// None while it has neither files nor a fault.
    pub fn report(&self) -> Option<Building> {
        (!self.shelf.is_empty() || self.away.is_some()).then(|| Building {
            revision: self.record.revision,
            loaded: self.loaded,
            assembly: self.assembly.clone(),
            files: self.shelf.reports(),
            fault: self.away.clone().or(self.failure.clone()),
        })
    }

    /// Whether there is anything to show or to remember.
    pub fn matters(&self) -> bool {
        self.record.revision > 0 || self.report().is_some()
    }

    pub fn doubt(&mut self) {
        self.shelf.doubt();
    }

    /// If another folder has its files, it will not wait for them to come back, and gives the ids that it has kept.
    pub fn hand_over(&mut self, other: &Listing) -> Option<Known> {
        self.shelf.hashes().keys().find(|name| other.files.contains_key(*name))?;
        self.shelf.end_grace();
        Some(self.record.known.clone())
    }

    pub fn inherit(&mut self, known: Known) {
        if self.record.known == Known::default() {
            self.record.known = known;
        }
    }

    /// Takes in a scan. A file is read only if an `earlier` scan saw it just so, since it may else be half written.
    pub fn follow(
        &mut self,
        config: &Config,
        scan: &Result<Scan, String>,
        earlier: Option<&Listing>,
    ) -> Vec<Happening> {
        let nothing = Listing::default();
        let found = scan.as_ref().map_err(String::clone).and_then(|scan| Ok((scan, self.listing(config, scan)?)));
        let (scan, listing) = match found {
            Ok((scan, listing)) => (scan, listing.unwrap_or(&nothing)),
            Err(_) if self.shelf.is_empty() && scan.is_err() => return Vec::new(),
            Err(cause) => {
                let error = if self.shelf.is_empty() { cause } else { cause + "; the last good files stay in service" };
                let is_news = self.away.replace(error.clone()).as_ref() != Some(&error);
                return Vec::from_iter(is_news.then_some(Happening::Unavailable { error }));
            }
        };
        self.away = None;
        let retry = self.unsaved.is_some_and(|failed| failed.elapsed() > SAVE_RETRY);
        if retry {
            self.shelf.doubt();
        }
        let settled = |name: &str, entry: &Entry| earlier.is_some_and(|earlier| earlier.files.get(name) == Some(entry));
        let refusals = self.shelf.update(&listing.files, settled, &self.archive);
        let mut happenings: Vec<_> = refusals.into_iter().map(|it| Happening::Refused { error: it.0 }).collect();
        let before = (self.record.revision, self.record.origin.clone());
        happenings.extend(self.rebuild(config));
        if !listing.files.is_empty() {
            self.record.origin =
                Origin { models: folder_name(config), models_device: scan.device, device: listing.device };
        }
        if self.record.revision > 0 && (retry || before != (self.record.revision, self.record.origin.clone())) {
            self.save();
        }
        happenings
    }

    /// Its files in a scan, none if they were deleted, or why it cannot be told.
    fn listing<'a>(&self, config: &Config, scan: &'a Scan) -> Result<Option<&'a Listing>, String> {
        let (name, origin) = (&self.record.name, &self.record.origin);
        let listing = scan.buildings.get(name).map(|listed| listed.as_ref().map_err(String::clone)).transpose()?;
        let has_files = |listing: &Listing| !listing.files.is_empty();
        let share_is_there = scan.device == origin.models_device || scan.buildings.values().flatten().any(has_files);
        let believable = match listing {
            Some(listing) if has_files(listing) => true,
            Some(listing) if origin.device != origin.models_device => listing.device == origin.device,
            _ => share_is_there,
        };
        if self.shelf.is_empty() && !listing.is_some_and(has_files) && config.buildings.contains(name) {
            return Err(format!(
                "the setting `buildings` lists it, but {} has no files for it",
                config.models.display()
            ));
        }
        if believable || self.assembly.is_none() || origin.models != folder_name(config) {
            return Ok(listing);
        }
        Err(format!(
            "{} has no files for it and is on another filesystem, as if a share were unmounted",
            config.models.display()
        ))
    }

    /// Builds from the files on the shelf, if they are not those of the last attempt.
    pub fn rebuild(&mut self, config: &Config) -> Option<Happening> {
        let hashes = self.shelf.hashes();
        if hashes == self.tried {
            return None;
        }
        self.tried = hashes.clone();
        let built = (!hashes.is_empty()).then(|| self.build(config)).transpose();
        self.failure = built.as_ref().err().cloned();
        let Ok(built) = built else { return self.failure.clone().map(|error| Happening::Refused { error }) };
        if hashes != self.record.files {
            self.record.revision += 1;
            self.record.files = hashes;
        }
        let old = std::mem::take(&mut self.rooms);
        let Some((assembly, rooms)) = built else {
            self.assembly = None;
            return Some(Happening::Deleted { removed: old.ids() });
        };
        self.record.known = (*assembly.known).clone();
        (self.assembly, self.rooms, self.loaded) = (Some(Arc::new(assembly)), rooms, Some(Timestamp::now()));
        Some(self.rooms.since(&old, self.record.revision))
    }

    fn build(&self, config: &Config) -> Result<(Assembly, RoomMessages), String> {
        let (name, previous) = (&self.record.name, self.assembly.as_deref());
        let built = contained(name, || {
            let assembly = Assembly::new(name, &config.base, self.shelf.files(), &self.record.known, previous);
            let same_twin = previous.is_some_and(|previous| Arc::ptr_eq(&previous.twin, &assembly.twin));
            let rooms = if same_twin { self.rooms.clone() } else { RoomMessages::of(&assembly.twin) };
            Ok((assembly, rooms))
        });
        built.map_err(|refusal| refusal.0)
    }

    fn save(&mut self) {
        let saved = self.archive.save(&self.record);
        if let Err(error) = &saved {
            tracing::error!("{}: cannot save the last good files, and will try again: {error}", self.record.name);
        }
        self.unsaved = saved.is_err().then(Instant::now);
    }
}

fn folder_name(config: &Config) -> String {
    let absolute = std::path::absolute(&config.models).unwrap_or_default();
    absolute.components().collect::<std::path::PathBuf>().to_string_lossy().into_owned()
}
