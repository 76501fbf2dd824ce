//! Builds all points anew from the buildings and from what was discovered, and carries their readings over.

use std::collections::BTreeSet;
use std::sync::Arc;

use jiff::Timestamp;

use super::PointTable;
use super::registry::Registry;
use super::saved_bindings::DiscoveredSensor;
use super::update::is_ahead;
use crate::Change;
use crate::payload::{Raw, Sample, SparkplugTopic};

/// A sensor that fed one point now feeds another.
pub struct Move {
    pub from: String,
    pub to: Arc<str>,
    /// The first was unbound or in the same place, so its readings were always meant for the second.
    pub takes_history: bool,
    /// The first id now belongs to another room, as when the ids of a list are numbered anew.
    pub is_displaced: bool,
}

impl PointTable {
    pub(super) fn rebuild(&mut self, now: Timestamp) {
        let old = std::mem::take(&mut self.registry);
        let mut moves = self.add_declared(now);
        moves.extend(self.add_discovered());
        self.carry_over(&old, moves, now);
        if self.buildings.is_complete() {
            self.dormant = Default::default();
        }
        self.update_filters();
        self.forget_bound_topics();
        self.needs_rebuild = false;
        self.version += 1;
    }

    /// Drops the discovered sensors that have long been silent.
    pub(super) fn forget_silent_sensors(&mut self, now: Timestamp) {
        if !self.buildings.is_complete() {
            return;
        }
        for topic in self.saved_bindings.topics() {
            let sensors = self.saved_bindings.sensors_on(&topic);
            if sensors.iter().any(|sensor| self.is_long_silent(&sensor.point, now)) {
                let mut sensors = sensors.to_vec();
                sensors.retain(|sensor| !self.is_long_silent(&sensor.point, now));
                self.saved_bindings.source_mut(&topic).sensors = sensors;
                self.needs_rebuild = true;
            }
        }
    }

    fn is_long_silent(&self, point: &str, now: Timestamp) -> bool {
        let Some(state) = self.registry.state_of(point) else { return true };
        let Some(reading) = &state.reading else { return true };
        state.is_stale(now) && now.duration_since(reading.time) > self.settings.forget_after.duration()
    }

    /// Sensors that were bound go first, so that one that joins them later takes no id from them.
    fn add_discovered(&mut self) -> Vec<Move> {
        let mut topics = self.saved_bindings.topics();
        topics.sort_by_cached_key(|topic| {
            self.saved_bindings.source(topic).is_none_or(|source| source.bindings.is_empty())
        });
        let mut moves = Vec::new();
        for topic in topics {
            let claim = self.claim_topic(&topic);
            let sensors = self.saved_bindings.sensors_on(&topic).to_vec();
            for (index, before) in sensors.into_iter().enumerate() {
                let mut discovered_sensor = before.clone();
                let feed = if let Some(feed) = self.declared_feed(&topic, &before) {
                    feed
                } else if let Some(discovered) = self.describe(&topic, claim.as_ref(), &before) {
                    self.enter(&discovered, &mut discovered_sensor)
                } else {
                    continue;
                };
                let point = &self.registry.points[self.registry.feeds[feed as usize].point];
                let to = point.id.clone();
                discovered_sensor.was_bound |= point.unbound.is_none();
                if *to != before.point {
                    discovered_sensor.point = to.to_string();
                    moves.push(Move {
                        from: before.point.clone(),
                        to,
                        takes_history: !before.was_bound,
                        is_displaced: false,
                    });
                }
                if discovered_sensor != before {
                    self.saved_bindings.source_mut(&topic).sensors[index] = discovered_sensor;
                }
            }
        }
        moves
    }

    /// The declared sensor that has taken over from a discovered one.
    fn declared_feed(&self, topic: &str, discovered_sensor: &DiscoveredSensor) -> Option<u32> {
        let sample = Sample {
            word: &discovered_sensor.word,
            is_wrapped: discovered_sensor.key != discovered_sensor.stem,
            ..Sample::new(&discovered_sensor.key, Raw::Null)
        };
        let declared = &self.registry.routes.get(topic)?.declared;
        let sensor = declared.iter().find(|sensor| sensor.selector.fit(&sample).is_some())?;
        Some(sensor.feed)
    }

    fn carry_over(&mut self, old: &Registry, moves: Vec<Move>, now: Timestamp) {
        let mut displaced = BTreeSet::new();
        for Move { from, is_displaced, .. } in &moves {
            if *is_displaced {
                displaced.insert(from.as_str());
            }
        }
        let points = self.registry.points.clone();
        for (index, point) in points.iter().enumerate() {
            if !displaced.contains(&*point.id) {
                self.carry(old, &point.id, index, now);
            }
        }
        let mut renames = Vec::new();
        for Move { from, to, takes_history, is_displaced } in &moves {
            let is_free = *is_displaced || self.registry.index_of(from).is_none();
            if is_free
                && let Some(index) = self.registry.index_of(to)
                && self.carry(old, from, index, now)
                && *takes_history
            {
                renames.push((Arc::<str>::from(from.as_str()), to.clone()));
            }
        }
        // One point's new id may be another's old one, so the displaced first get an id that no point can have.
        for (from, _) in &mut renames {
            self.dormant.remove(from);
            if displaced.contains(&**from) {
                let temporary: Arc<str> = format!("\n{from}").into();
                self.batch.changes.push(Change::Rename { from: from.clone(), to: temporary.clone() });
                *from = temporary;
            }
        }
        for (from, to) in renames {
            self.batch.changes.push(Change::Rename { from, to });
        }
    }

    /// Gives a point the last reading of `from`, unless it has a newer one. Tells whether `from` had any.
    fn carry(&mut self, old: &Registry, from: &str, to: usize, now: Timestamp) -> bool {
        let former = match old.index_of(from) {
            Some(index) if old.points[index].unit_symbol == self.registry.points[to].unit_symbol => {
                old.states.get(index)
            }
            _ => None,
        };
        if let (Some(former), Some(state)) = (former, self.registry.states.get_mut(to)) {
            state.fault = state.fault.take().or(former.fault.clone());
        }
        let reading = former.and_then(|state| state.reading.as_ref()).or(self.dormant.get(from));
        let (Some(reading), Some(state)) = (reading, self.registry.states.get_mut(to)) else { return false };
        if state.reading.as_ref().is_none_or(|own| own.time < reading.time) {
            state.reading = Some(reading.clone());
            // Only a birth tells that a Sparkplug device has not died while the daemon was away.
            let is_sparkplug = self.registry.points[to].topic.starts_with(SparkplugTopic::NAMESPACE);
            // One that was stamped by a clock that was ahead would else stay fresh until its time has come.
            let is_of_unknown_age = is_ahead(reading.time, now.max(self.clock_trust.latest_now));
            let starts_down = is_sparkplug || is_of_unknown_age || self.saved_bindings.was_down(from);
            state.down = former.map_or(starts_down, |former| former.down);
        }
        true
    }
}
