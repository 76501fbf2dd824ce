//! The thread that follows the model folder. It alone puts buildings in service.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::SyncSender;
use std::time::Duration;

use super::archive::Record;
use super::bodies::BodyShop;
use super::tracked::Tracked;
use super::watch::Watcher;
use crate::config::Config;
use crate::folder::{self, Assembly, Listing, Scan};
use crate::live::{Happening, Live, Site};

/// How soon a change is noticed where the filesystem sends no events.
const SCAN_INTERVAL: Duration = Duration::from_secs(1);
/// How long a file must stay the same before it is read.
const SETTLE_TIME: Duration = Duration::from_millis(100);

pub struct Loader {
    live: Arc<Live>,
    watcher: Watcher,
    body_shop: BodyShop,
    doubt: Arc<AtomicBool>,
    buildings: BTreeMap<String, Tracked>,
    last_scan: Result<Scan, String>,
    scanned: bool,
}

/// Makes the loader read every file again, whatever its size and times say.
pub struct Rescan {
    doubt: Arc<AtomicBool>,
    wake: SyncSender<()>,
}

impl Rescan {
    pub fn request(&self) {
        self.doubt.store(true, Ordering::Release);
        let _ = self.wake.try_send(());
    }
}

impl Loader {
    pub fn new(live: Arc<Live>) -> Result<(Self, Rescan), rayon::ThreadPoolBuildError> {
        let (watcher, doubt) = (Watcher::new(), Arc::default());
        let rescan = Rescan { doubt: Arc::clone(&doubt), wake: watcher.waker() };
        let (body_shop, last_scan) = (BodyShop::new(watcher.waker())?, Ok(Scan::default()));
        Ok((Self { live, watcher, body_shop, doubt, buildings: BTreeMap::new(), last_scan, scanned: false }, rescan))
    }

    /// Puts the last run's buildings in service, without a look at the model folder.
    pub fn restore(&mut self, records: Vec<Record>) {
        let config = self.live.config.load_full();
        for record in records {
            let (name, mut tracked) = (record.name.clone(), Tracked::new(&config, record));
            let mut happening = tracked.rebuild(&config);
            if let Some(Happening::Loaded { revision, added, .. }) = &mut happening {
                tracing::info!("{name}: restored revision {revision}");
                // They are no news to those who listened before the restart.
                added.clear();
            }
            self.buildings.insert(name.clone(), tracked);
            self.publish(&name, Vec::from_iter(happening));
        }
    }

    pub fn run(mut self) {
        loop {
            if self.doubt.swap(false, Ordering::Acquire) {
                self.buildings.values_mut().for_each(Tracked::doubt);
            }
            let settled = self.scan();
            self.exchange_bodies();
            if settled {
                self.watcher.wait(SCAN_INTERVAL);
            }
        }
    }

    /// Returns false if a file is still being written.
    fn scan(&mut self) -> bool {
        let config = self.live.config.load_full();
        let earlier = scan_served(&config);
        let mut scan = earlier.clone();
        if earlier != self.last_scan {
            self.watch(&config, &earlier);
            std::thread::sleep(SETTLE_TIME);
            scan = scan_served(&config);
        }
        if let Some(error) = scan.as_ref().err().filter(|error| self.last_scan.as_ref().err() != Some(error)) {
            tracing::warn!("{error}");
        }
        for name in scan.iter().flat_map(|scan| scan.buildings.keys()).chain(&config.buildings) {
            let record = || Record { name: name.clone(), ..Record::default() };
            self.buildings.entry(name.clone()).or_insert_with(|| Tracked::new(&config, record()));
        }
        let has_files = |name: &str| listing(&scan, name).is_some_and(|listing| !listing.files.is_empty());
        let (present, emptied): (Vec<_>, Vec<_>) = self.buildings.keys().cloned().partition(|name| has_files(name));
        self.note_renames(&emptied, &present, &scan);
        for name in emptied.into_iter().chain(present) {
            let follow = |tracked: &mut Tracked| tracked.follow(&config, &scan, listing(&earlier, &name));
            let happenings = self.buildings.get_mut(&name).map(follow).unwrap_or_default();
            self.publish(&name, happenings);
        }
        self.buildings.retain(|_, tracked| tracked.matters());
        let settled = scan == earlier;
        // What has settled is the earlier scan, so a file that changed since gets its full time in the next round.
        (self.last_scan, self.scanned) = (earlier, true);
        self.swap();
        settled
    }

    /// A building whose files turn up in a new folder leaves before that one comes, so that its sensors follow.
    fn note_renames(&mut self, emptied: &[String], present: &[String], scan: &Result<Scan, String>) {
        for name in present {
            let Some(listing) = listing(scan, name).filter(|_| self.buildings[name].report().is_none()) else {
                continue;
            };
            let known = emptied.iter().find_map(|old| self.buildings.get_mut(old)?.hand_over(listing));
            if let Some((known, heir)) = known.zip(self.buildings.get_mut(name)) {
                heir.inherit(known);
            }
        }
    }

    fn watch(&mut self, config: &Config, scan: &Result<Scan, String>) {
        let Ok(scan) = scan else { return self.watcher.follow(std::iter::empty()) };
        let inner =
            scan.buildings.iter().filter_map(|(name, it)| Some((config.models.join(name), it.as_ref().ok()?.device)));
        self.watcher.follow(inner.chain([(config.models.clone(), scan.device)]));
    }

    /// The swap comes first, so that whoever hears of a change can query it.
    fn publish(&self, name: &str, happenings: Vec<Happening>) {
        let Some(tracked) = self.buildings.get(name).filter(|_| !happenings.is_empty()) else { return };
        self.swap();
        let mqtt = &self.live.mqtt;
        match tracked.report().filter(|_| tracked.assembly.as_deref().is_some_and(Assembly::has_model)) {
            Some(building) => {
                mqtt.outputs
                    .retain(mqtt.topics.geometry(name), tracked.rooms.retained(&mqtt.topics, name, building.revision));
            }
            None => mqtt.outputs.clear(&mqtt.topics.geometry(name)),
        }
        happenings.into_iter().for_each(|happening| self.live.announce(name, happening));
    }

    fn exchange_bodies(&mut self) {
        if let Some((offered, finished)) = self.body_shop.collect() {
            let mut current = self.buildings.values_mut().filter_map(|tracked| tracked.assembly.as_mut());
            if let Some(current) = current.find(|current| Arc::ptr_eq(current, &offered)) {
                *current = Arc::new(finished);
                self.swap();
            }
        }
        let mut all = self.buildings.iter().filter_map(|(name, tracked)| Some((name, tracked.assembly.as_ref()?)));
        if let Some((name, assembly)) = all.find(|(_, assembly)| assembly.bodies.is_none()) {
            self.body_shop.offer(name, assembly);
        }
    }

    fn swap(&self) {
        let buildings = self.buildings.iter().filter_map(|(name, it)| Some((name.clone(), it.report()?))).collect();
        let (error, site) = (self.last_scan.as_ref().err().cloned(), self.live.site());
        if (&site.buildings, site.scanned, &site.error) != (&buildings, self.scanned, &error) {
            self.live.swap(Site::new(&self.live.config.load().base, buildings, self.scanned, error));
        }
    }
}

fn scan_served(config: &Config) -> Result<Scan, String> {
    let mut scan = folder::scan(&config.models)?;
    scan.buildings.retain(|name, _| config.serves(name));
    Ok(scan)
}

fn listing<'a>(scan: &'a Result<Scan, String>, building: &str) -> Option<&'a Listing> {
    scan.as_ref().ok()?.buildings.get(building)?.as_ref().ok()
}
