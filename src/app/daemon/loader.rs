//! The thread that follows the model folder. It alone puts buildings in service.
//!
//! Each round scans the folder, lets every building follow the scan, and publishes what changed. The elements' true
//! bodies are built behind that, one building at a time.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::SyncSender;
use std::time::{Duration, Instant};

use super::archive::Record;
use super::bodies::BodyWorker;
use super::memory::Memory;
use super::watch::Watcher;
use super::watched_building::WatchedBuilding;
use crate::config::Config;
use crate::folder::{self, Assembly, Listing, Scan, ScanError};
use crate::live::{BuildingEvent, InService, Live};
use crate::timers;

/// How soon a change is noticed where the filesystem sends no events.
const SCAN_INTERVAL: Duration = Duration::from_secs(1);
/// How long a file must stay the same before it is read.
const SETTLE_TIME: Duration = Duration::from_millis(100);

type ScanResult = Result<Scan, ScanError>;

pub struct Loader {
    live: Arc<Live>,
    watcher: Watcher,
    body_worker: BodyWorker,
    memory: Memory,
    must_reread: Arc<AtomicBool>,
    buildings: BTreeMap<String, WatchedBuilding>,
    last_scan: ScanResult,
    has_scanned: bool,
}

/// Makes the loader read every file again, whatever its size and times say.
pub struct Rescan {
    must_reread: Arc<AtomicBool>,
    wake: SyncSender<()>,
}

impl Rescan {
    pub fn request(&self) {
        self.must_reread.store(true, Ordering::Release);
        // It fails only if the loader is about to wake anyway.
        let _ = self.wake.try_send(());
    }
}

impl Loader {
    pub fn new(live: Arc<Live>) -> Result<(Self, Rescan), rayon::ThreadPoolBuildError> {
        let watcher = Watcher::new();
        let rescan = Rescan { must_reread: Arc::default(), wake: watcher.waker() };
        let loader = Self {
            live,
            body_worker: BodyWorker::new(watcher.waker())?,
            memory: Memory::new(),
            watcher,
            must_reread: rescan.must_reread.clone(),
            buildings: BTreeMap::new(),
            last_scan: Ok(Scan::default()),
            has_scanned: false,
        };
        Ok((loader, rescan))
    }

    /// Puts the last run's buildings in service, without a look at the model folder.
    pub fn restore(&mut self, records: Vec<Record>) {
        let config = self.live.config.load_full();
        for record in records {
            let name = record.name.clone();
            let mut building = WatchedBuilding::new(&config, record);
            let mut event = building.rebuild(&config);
            if let Some(BuildingEvent::Loaded { revision, added, .. }) = &mut event {
                tracing::info!("{name}: restored revision {revision}");
                // They are no news to those who listened before the restart.
                added.clear();
            }
            building.tidy_cache();
            self.buildings.insert(name.clone(), building);
            self.publish(&name, Vec::from_iter(event));
            self.take_finished_bodies();
            self.start_next_bodies();
        }
    }

    pub fn run(mut self) {
        loop {
            if self.must_reread.swap(false, Ordering::Acquire) {
                for building in self.buildings.values_mut() {
                    building.force_reread();
                }
            }
            let has_settled = self.follow_folder();
            self.take_finished_bodies();
            self.start_next_bodies();
            match self.body_worker.idle_threads() {
                Some(threads) => self.memory.release(self.live.clone(), threads),
                None => self.memory.note_load(),
            }
            if has_settled {
                self.watcher.wait(timers::scaled(SCAN_INTERVAL));
            }
        }
    }

    /// Returns false if a file is still being written.
    fn follow_folder(&mut self) -> bool {
        let config = self.live.config.load_full();
        let earlier = scan_served(&config);
        let mut scan = earlier.clone();
        if earlier != self.last_scan {
            self.watch(&config, &earlier);
            self.memory.note_load();
            scan = self.scan_after_settling(&config, &earlier);
        }
        if let Err(error) = &scan
            && self.last_scan != scan
        {
            tracing::warn!("{error}");
        }

        self.add_new_buildings(&config, &scan);
        let (present, emptied): (Vec<String>, Vec<String>) =
            self.buildings.keys().cloned().partition(|name| has_files(&scan, name));
        self.note_renames(&emptied, &present, &scan);
        // A renamed building leaves before it comes again, so that its sensors follow.
        for name in emptied.iter().chain(&present) {
            let Some(building) = self.buildings.get_mut(name) else { continue };
            let settled = listing(&earlier, name).map(|listing| self.watcher.without_open_files(listing));
            let events = building.follow(&config, &scan, settled.as_ref());
            self.publish(name, events);
        }
        self.buildings.retain(|_, building| building.has_state());

        let has_settled = scan == earlier;
        // What has settled is the earlier scan, so a file that changed since gets its full time in the next round.
        self.last_scan = earlier;
        self.has_scanned = true;
        self.put_in_service();
        has_settled
    }

    /// At a start, the wait is left out if no file is new, or else used to read the first models.
    fn scan_after_settling(&mut self, config: &Config, earlier: &ScanResult) -> ScanResult {
        let settled_at = Instant::now() + SETTLE_TIME;
        if !self.has_scanned && self.recognise_all(earlier) {
            return scan_served(config);
        }
        let reads_ahead = !self.has_scanned && self.buildings.is_empty();
        if reads_ahead {
            self.add_new_buildings(config, earlier);
            for (name, building) in &mut self.buildings {
                if Instant::now() >= settled_at {
                    break;
                }
                if let Some(listing) = listing(earlier, name) {
                    building.read_ahead(listing);
                }
            }
        }
        std::thread::sleep(settled_at.saturating_duration_since(Instant::now()));
        let scan = scan_served(config);
        if reads_ahead && scan != *earlier {
            self.buildings.clear();
        }
        scan
    }

    /// Whether the folder has only files that were in service in the last run.
    fn recognise_all(&mut self, scan: &ScanResult) -> bool {
        let mut are_all_known = true;
        for name in scan.iter().flat_map(|scan| scan.buildings.keys()).filter(|name| has_files(scan, name)) {
            let both = self.buildings.get_mut(name).zip(listing(scan, name));
            are_all_known &= both.is_some_and(|(building, listing)| building.recognise(listing));
        }
        are_all_known
    }

    /// Those that the folder has, and those that the settings list.
    fn add_new_buildings(&mut self, config: &Config, scan: &ScanResult) {
        let in_folder = scan.iter().flat_map(|scan| scan.buildings.keys());
        for name in in_folder.chain(&config.buildings) {
            if !self.buildings.contains_key(name) {
                let record = Record { name: name.clone(), ..Record::default() };
                self.buildings.insert(name.clone(), WatchedBuilding::new(config, record));
            }
        }
    }

    /// A new folder that has the files of an emptied one takes over its ids.
    fn note_renames(&mut self, emptied: &[String], present: &[String], scan: &ScanResult) {
        for new_name in present {
            let is_new = !self.buildings[new_name].has_files();
            if is_new && let Some(listing) = listing(scan, new_name) {
                let old_name = emptied.iter().find(|name| self.buildings[*name].shares_a_file_name_with(listing));
                let Some(old) = old_name.and_then(|name| self.buildings.get_mut(name)) else { continue };
                let known = old.hand_over();
                if let Some(new) = self.buildings.get_mut(new_name) {
                    new.take_over(known);
                }
            }
        }
    }

    fn watch(&mut self, config: &Config, scan: &ScanResult) {
        let mut folders = Vec::new();
        if let Ok(scan) = scan {
            folders.push((config.models.clone(), scan.device));
            for (name, listing) in &scan.buildings {
                if let Ok(listing) = listing {
                    folders.push((config.models.join(name), listing.device));
                }
            }
        }
        self.watcher.follow(folders.into_iter());
    }

    fn publish(&mut self, name: &str, events: Vec<BuildingEvent>) {
        if events.is_empty() {
            return;
        }
        // This comes first, so that whoever hears of a change can query it.
        self.put_in_service();
        let (Some(building), mqtt) = (self.buildings.get_mut(name), &self.live.mqtt) else { return };
        let topic = mqtt.topics.geometry(name);
        let has_model = building.assembly.as_deref().is_some_and(Assembly::has_model);
        if has_model && let Some(report) = building.report() {
            mqtt.outputs.retain(topic, building.rooms.retained(&mqtt.topics, name, report.revision));
        } else {
            mqtt.outputs.clear(&topic);
        }
        for event in events {
            self.live.announce(name, event);
        }
    }

    /// Bodies are dropped if their building was reloaded while they were built.
    fn take_finished_bodies(&mut self) {
        let Some((offered, finished)) = self.body_worker.collect() else { return };
        for building in self.buildings.values_mut() {
            if let Some(assembly) = &mut building.assembly
                && Arc::ptr_eq(assembly, &offered)
            {
                *assembly = Arc::new(finished);
                return self.put_in_service();
            }
        }
    }

    fn start_next_bodies(&mut self) {
        for (name, building) in &self.buildings {
            if let Some(assembly) = &building.assembly
                && !assembly.is_complete()
            {
                return self.body_worker.offer(name, assembly);
            }
        }
    }

    /// Does nothing if all is as it was.
    fn put_in_service(&self) {
        let mut buildings = BTreeMap::new();
        for (name, building) in &self.buildings {
            if let Some(report) = building.report() {
                buildings.insert(name.clone(), report);
            }
        }
        let error = self.last_scan.as_ref().err().map(ScanError::to_string);
        let current = self.live.in_service();
        if current.buildings != buildings || current.scanned != self.has_scanned || current.error != error {
            self.live.swap(InService::new(&self.live.config.load().base, buildings, self.has_scanned, error));
        }
    }
}

fn scan_served(config: &Config) -> ScanResult {
    let mut scan = folder::scan(&config.models)?;
    scan.buildings.retain(|name, _| config.serves(name));
    Ok(scan)
}

fn listing<'a>(scan: &'a ScanResult, building: &str) -> Option<&'a Listing> {
    scan.as_ref().ok()?.buildings.get(building)?.as_ref().ok()
}

fn has_files(scan: &ScanResult, building: &str) -> bool {
    listing(scan, building).is_some_and(|listing| !listing.files.is_empty())
}
