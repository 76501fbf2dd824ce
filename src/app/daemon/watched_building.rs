//! One building as the loader follows it, from scan to scan.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use roomtwin_identity::Known;

use super::archive::{Archive, Origin, Record};
use super::geometry::RoomMessages;
use super::last_good_files::LastGoodFiles;
use crate::config::Config;
use crate::folder::{Assembly, Cache, Listing, Recipe, Refusal, Scan, ScanError, contained};
use crate::live::{Building, BuildingEvent};

/// A retry reads every file again, so it is not done at each scan.
const SAVE_RETRY_INTERVAL: Duration = Duration::from_secs(60);

pub struct WatchedBuilding {
    archive: Archive,
    cache: Cache,
    record: Record,
    save_failed_at: Option<Instant>,
    files: LastGoodFiles,
    /// The hashes of the files that were last built from, whether that worked or not.
    last_attempt: BTreeMap<String, String>,
    pub assembly: Option<Arc<Assembly>>,
    pub rooms: RoomMessages,
    loaded: Option<Timestamp>,
    /// Why its folder cannot be followed, as it was announced.
    unavailable: Option<String>,
    build_failure: Option<Refusal>,
}

/// Why a scan does not tell which files a building has.
#[derive(Debug, thiserror::Error)]
enum Unavailable {
    #[error(transparent)]
    Unreadable(#[from] ScanError),
    #[error("the setting `buildings` lists it, but {} has no files for it", .0.display())]
    NeverSeen(PathBuf),
    #[error("{} has no files for it and is on another filesystem, as if a share were unmounted", .0.display())]
    Unmounted(PathBuf),
}

impl WatchedBuilding {
    pub fn new(config: &Config, record: Record) -> Self {
        Self::with_cache(config, Cache::of(&config.state, &record.name), record)
    }

    pub fn with_cache(config: &Config, cache: Cache, record: Record) -> Self {
        let archive = Archive::of(&config.state, &record.name);
        Self {
            files: LastGoodFiles::restore(&archive, &cache, &record.files),
            archive,
            cache,
            record,
            save_failed_at: None,
            last_attempt: BTreeMap::new(),
            assembly: None,
            rooms: RoomMessages::default(),
            loaded: None,
            unavailable: None,
            build_failure: None,
        }
    }

    /// None while it has neither files nor a fault.
    pub fn report(&self) -> Option<Building> {
        if self.files.is_empty() && self.unavailable.is_none() {
            return None;
        }
        let build_failure = self.build_failure.as_ref().map(Refusal::to_string);
        Some(Building {
            revision: self.record.revision,
            loaded: self.loaded,
            assembly: self.assembly.clone(),
            files: self.files.reports(),
            fault: self.unavailable.clone().or(build_failure),
        })
    }

    /// Whether there is anything to show or to remember.
    pub fn has_state(&self) -> bool {
        self.record.revision > 0 || self.report().is_some()
    }

    pub fn has_files(&self) -> bool {
        !self.files.is_empty()
    }

    pub fn force_reread(&mut self) {
        self.files.force_reread();
    }

    /// Whether all these files are those of the last run, so that there is no need to see them settle.
    pub fn recognise(&mut self, listing: &Listing) -> bool {
        self.files.recognise(listing, &self.archive)
    }

    /// Only for a building that has no files yet.
    pub fn read_ahead(&mut self, listing: &Listing) {
        self.files.read_ahead(listing, &self.archive);
    }

    pub fn shares_a_file_name_with(&self, other: &Listing) -> bool {
        self.files.hashes().keys().any(|name| other.files.contains_key(name))
    }

    /// For a building whose folder was renamed: it stops waiting for its files, and gives the ids that it has kept.
    pub fn hand_over(&mut self) -> Arc<Known> {
        self.files.end_grace();
        self.record.known.clone()
    }

    /// Takes the ids that were handed over, unless it has some of its own.
    pub fn take_over(&mut self, known: Arc<Known>) {
        if *self.record.known == Known::default() {
            self.record.known = known;
        }
    }

    /// Takes in a scan. `earlier` is its listing a moment before, which shows what is still being written.
    pub fn follow(
        &mut self,
        config: &Config,
        scan: &Result<Scan, ScanError>,
        earlier: Option<&Listing>,
    ) -> Vec<BuildingEvent> {
        let scan = match scan {
            Ok(scan) => scan,
            Err(_) if self.files.is_empty() => return Vec::new(),
            Err(error) => return self.mark_unavailable(&error.clone().into()),
        };
        let no_files = Listing::default();
        let listing = match self.listing(config, scan) {
            Ok(listing) => listing.unwrap_or(&no_files),
            Err(cause) => return self.mark_unavailable(&cause),
        };
        self.unavailable = None;

        let retries_save = self.save_failed_at.is_some_and(|failed| failed.elapsed() > SAVE_RETRY_INTERVAL);
        if retries_save {
            self.files.force_reread();
        }
        let mut events = Vec::new();
        for refusal in self.files.update(listing, earlier, &self.archive) {
            events.push(BuildingEvent::Refused { error: refusal.to_string() });
        }

        let (old_revision, old_origin) = (self.record.revision, self.record.origin.clone());
        events.extend(self.rebuild(config));
        self.files.wait_for_copies();
        if !listing.files.is_empty() {
            self.record.origin =
                Origin { models: folder_name(config), models_device: scan.device, device: listing.device };
        }
        let has_changed = self.record.revision != old_revision || self.record.origin != old_origin;
        if !events.is_empty() {
            self.tidy_cache();
        }
        if self.record.revision > 0 && (has_changed || retries_save) {
            self.save();
        }
        events
    }

    /// Gives an event only if the cause is new.
    fn mark_unavailable(&mut self, cause: &Unavailable) -> Vec<BuildingEvent> {
        let mut error = cause.to_string();
        if !self.files.is_empty() {
            error += "; the last good files stay in service";
        }
        if self.unavailable.as_ref() == Some(&error) {
            return Vec::new();
        }
        self.unavailable = Some(error.clone());
        vec![BuildingEvent::Unavailable { error }]
    }

    /// Its files in a scan, or none if they were deleted.
    fn listing<'a>(&self, config: &Config, scan: &'a Scan) -> Result<Option<&'a Listing>, Unavailable> {
        let listing = match scan.buildings.get(&self.record.name) {
            Some(Ok(listing)) if !listing.files.is_empty() => return Ok(Some(listing)),
            Some(Ok(empty)) => Some(empty),
            Some(Err(error)) => return Err(error.clone().into()),
            None => None,
        };
        if self.files.is_empty() && config.buildings.contains(&self.record.name) {
            return Err(Unavailable::NeverSeen(config.models.clone()));
        }
        let was_served_from_here = self.assembly.is_some() && self.record.origin.models == folder_name(config);
        if was_served_from_here && !self.is_still_mounted(scan, listing) {
            return Err(Unavailable::Unmounted(config.models.clone()));
        }
        Ok(listing)
    }

    /// Whether the filesystem that held its files is still there, so that their absence is a deletion.
    fn is_still_mounted(&self, scan: &Scan, listing: Option<&Listing>) -> bool {
        let origin = &self.record.origin;
        let had_its_own_mount = origin.device != origin.models_device;
        if had_its_own_mount && let Some(listing) = listing {
            return listing.device == origin.device;
        }
        let others_have_files = scan.buildings.values().flatten().any(|other| !other.files.is_empty());
        scan.device == origin.models_device || others_have_files
    }

    /// Builds from the last good files, if they are not those of the last attempt.
    pub fn rebuild(&mut self, config: &Config) -> Option<BuildingEvent> {
        let hashes = self.files.hashes();
        if hashes == self.last_attempt {
            return None;
        }
        self.last_attempt = hashes.clone();
        self.build_failure = None;
        if hashes.is_empty() {
            self.record_files(hashes);
            self.assembly = None;
            return Some(BuildingEvent::Deleted { removed: std::mem::take(&mut self.rooms).ids() });
        }
        let (assembly, rooms) = match contained(&self.record.name, || self.build(config)) {
            Ok(built) => built,
            Err(refusal) => {
                let error = refusal.to_string();
                self.build_failure = Some(refusal);
                return Some(BuildingEvent::Refused { error });
            }
        };
        self.record_files(hashes);
        self.record.known = assembly.known().clone();
        let event = rooms.since(&self.rooms, self.record.revision);
        self.assembly = Some(Arc::new(assembly));
        self.rooms = rooms;
        self.loaded = Some(Timestamp::now());
        Some(event)
    }

    fn build(&self, config: &Config) -> Result<(Assembly, RoomMessages), Refusal> {
        let previous = self.assembly.as_deref();
        let Record { name, known, .. } = &self.record;
        let recipe = Recipe { name, base: &config.base, find: config.find_rooms, known, cache: &self.cache };
        let assembly = Assembly::new(&recipe, self.files.files(), previous)?;
        let has_same_twin = previous.is_some_and(|previous| Arc::ptr_eq(&previous.twin, &assembly.twin));
        let rooms = if has_same_twin { self.rooms.clone() } else { RoomMessages::of(&assembly.twin.get()) };
        Ok((assembly, rooms))
    }

    /// Other files make a new revision. The same files after a restart do not.
    fn record_files(&mut self, hashes: BTreeMap<String, String>) {
        if hashes != self.record.files {
            self.record.revision += 1;
            self.record.files = hashes;
        }
    }

    /// Leaves in the cache only what belongs to the files in service.
    pub fn tidy_cache(&self) {
        self.cache.keep_only(&self.assembly.as_deref().map(Assembly::cache_keys).unwrap_or_default());
    }

    fn save(&mut self) {
        self.save_failed_at = None;
        if let Err(error) = self.archive.save(&self.record) {
            tracing::error!("{}: cannot save the last good files, and will try again: {error}", self.record.name);
            self.save_failed_at = Some(Instant::now());
        }
    }
}

fn folder_name(config: &Config) -> String {
    let absolute = std::path::absolute(&config.models).unwrap_or_default();
    absolute.components().collect::<PathBuf>().to_string_lossy().into_owned()
}
