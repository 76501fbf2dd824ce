//! The table as the daemon sees it.

use std::collections::BTreeSet;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::ClockTrust;
use super::refusals::{Refusal, Refusals};
use super::registry::Registry;
use super::saved_bindings::SavedBindings;
use super::stated_units::EarlyValue;
use super::unbound_topics::UnboundTopics;
use crate::binding::{Building, Buildings, Wanted};
use crate::meaning::Quantity;
use crate::payload::Sparkplug;
use crate::topics::{Spelling, decode_level, encode_level};
use crate::{Batch, Point, Reading, Saved, Settings, Snapshot};

/// How often silent sensors are looked for. They are forgotten after days, so an hour is exact enough.
const SWEEP_INTERVAL: SignedDuration = SignedDuration::from_hours(1);

/// All points of all buildings. It has no clock and does no I/O: what must be stored or sent is taken from it.
#[derive(Debug)]
pub struct PointTable {
    pub(super) settings: Settings,
    /// `<prefix>/sensors/`.
    pub(super) own_topics: String,
    pub(super) buildings: Buildings,
    pub(super) registry: Registry,
    pub(super) saved_bindings: SavedBindings,
    /// Saved last values whose points wait for a building to load.
    pub(super) dormant: FxHashMap<Arc<str>, Reading>,
    /// The last word on each availability topic.
    pub(super) presence: FxHashMap<Box<str>, String>,
    pub(super) early_values: FxHashMap<Box<str>, EarlyValue>,
    pub(super) unbound_topics: UnboundTopics,
    pub(super) sparkplug: Sparkplug,
    pub(super) filters: Arc<[String]>,
    pub(super) batch: Batch,
    pub(super) requests: Vec<(String, Vec<u8>)>,
    pub(super) refusals: Refusals,
    pub(super) messages: u64,
    pub(super) readings: u64,
    pub(super) version: u64,
    /// Rebuilding waits for the next tick, as discovery messages come in bursts.
    pub(super) needs_rebuild: bool,
    pub(super) stale_points: usize,
    pub(super) last_sweep: Timestamp,
    pub(super) clock_trust: ClockTrust,
    /// The points whose last reading was stamped while the clock was doubtful.
    pub(super) provisional: FxHashSet<Arc<str>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Counts {
    pub messages: u64,
    pub readings: u64,
    /// Messages, and single values of messages.
    pub refused: u64,
    pub points: usize,
    pub unbound: usize,
}

impl PointTable {
    /// A table with no buildings yet. `prefix` is the first part of the daemon's own topics.
    pub fn new(settings: Settings, prefix: &str, saved: Saved, now: Timestamp) -> Self {
        let mut table = Self {
            settings,
            own_topics: format!("{prefix}/sensors/"),
            buildings: Buildings::default(),
            registry: Registry::default(),
            saved_bindings: SavedBindings::restore(saved.notes),
            dormant: saved.last_values.into_iter().collect(),
            presence: FxHashMap::default(),
            early_values: FxHashMap::default(),
            unbound_topics: UnboundTopics::default(),
            sparkplug: Sparkplug::default(),
            filters: Arc::default(),
            batch: Batch::default(),
            requests: Vec::new(),
            refusals: Refusals::default(),
            messages: 0,
            readings: 0,
            version: 0,
            needs_rebuild: false,
            stale_points: 0,
            last_sweep: now,
            clock_trust: ClockTrust::default(),
            provisional: FxHashSet::default(),
        };
        table.rebuild(now);
        table
    }

    pub fn set_settings(&mut self, settings: Settings, now: Timestamp) {
        if settings != self.settings {
            self.settings = settings;
            self.rebuild(now);
        }
    }

    /// Replaces all buildings. Until the set is `complete`, a name that gives no building is not newly bound.
    pub fn set_buildings(&mut self, buildings: Vec<Arc<Building>>, complete: bool, now: Timestamp) {
        self.buildings = Buildings::new(buildings, complete);
        self.rebuild(now);
    }

    /// Does what waits on time alone. Call it about once a second.
    pub fn tick(&mut self, now: Timestamp) {
        if now.duration_since(self.last_sweep).abs() >= SWEEP_INTERVAL {
            self.last_sweep = now;
            self.forget_silent_sensors(now.min(self.clock_trust.earliest_now));
            if let Ok(limit) = now.checked_sub(self.settings.forget_after.duration()) {
                self.unbound_topics.forget_before(limit);
            }
        }
        if self.needs_rebuild {
            self.rebuild(now);
        }
        self.report_unmatched_paths(now);
        if self.buildings.is_complete() {
            let mut down = BTreeSet::new();
            for (point, state) in self.registry.points.iter().zip(self.registry.states.iter()) {
                if state.down || state.fault.is_some() {
                    down.insert(point.id.clone());
                }
            }
            self.saved_bindings.set_down(down);
        }
        let stale_points = self.registry.states.iter().filter(|state| state.is_stale(now)).count();
        if self.stale_points != stale_points {
            self.stale_points = stale_points;
            self.version += 1;
        }
    }

    /// What has happened since the last call.
    pub fn take_batch(&mut self) -> Batch {
        self.saved_bindings.write_changes(&mut self.batch.changes);
        std::mem::take(&mut self.batch)
    }

    /// Topics and payloads to publish at QoS 0.
    pub fn take_requests(&mut self) -> Vec<(String, Vec<u8>)> {
        std::mem::take(&mut self.requests)
    }

    /// What to subscribe to. No two filters overlap. Any call that changes the table may change them.
    pub fn filters(&self) -> Arc<[String]> {
        self.filters.clone()
    }

    pub fn snapshot(&self, now: Timestamp) -> Snapshot {
        Snapshot { points: self.registry.points.clone(), states: self.registry.states.clone(), now }
    }

    /// Grows whenever a snapshot would differ from the one before.
    pub fn version(&self) -> u64 {
        self.version
    }

    pub fn counts(&self) -> Counts {
        Counts {
            messages: self.messages,
            readings: self.readings,
            refused: self.refusals.count(),
            points: self.registry.points.len(),
            unbound: self.registry.unbound,
        }
    }

    /// The latest, newest first.
    pub fn refusals(&self) -> Vec<Refusal> {
        self.refusals.latest()
    }

    /// The point with this id, or the one that `<prefix>/sensors/<spelling>` would feed.
    pub fn find(&self, spelling: &str) -> Option<Arc<Point>> {
        let index = match self.registry.index_of(spelling) {
            Some(index) => index,
            None => self.registry.index_of(&self.id_spelled(spelling)?.0)?,
        };
        self.registry.points.get(index).cloned()
    }

    /// The id, and whether it is that of a room or device.
    pub(super) fn id_spelled(&self, text: &str) -> Option<(String, bool)> {
        let (level, word) = text.rsplit_once('/')?;
        let spelling = Spelling::from_level(level);
        let earlier_on =
            |rest| self.saved_bindings.binding(&format!("{}{rest}", self.own_topics), &spelling.to_string());
        let earlier = earlier_on(text).or(earlier_on(level));
        let (stem, is_bound) = match (self.buildings.resolve(&spelling, Wanted::Any, earlier), earlier) {
            (Ok(resolved), _) => (resolved.target.id_stem(), true),
            (Err(_), Some(earlier)) => (earlier.id_stem(), true),
            (Err(_), None) => (spelling.to_string(), false),
        };
        let (word, suffix) = word.split_at(word.find('~').unwrap_or(word.len()));
        Some((format!("{stem}/{}{suffix}", encode_level(&Quantity::named(&decode_level(word)).word)), is_bound))
    }
}
