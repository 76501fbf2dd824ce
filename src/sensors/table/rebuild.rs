//! Builds all points anew from the buildings and from what was discovered, and carries their readings over.

use std::sync::Arc;

use jiff::Timestamp;

use super::PointTable;
use super::memory::Seen;
use super::registry::Registry;
use crate::sensors::Change;
use crate::sensors::binding::Sensor;
use crate::sensors::payload::{Raw, Sample, SparkplugTopic};
use crate::sensors::snapshot::State;

/// The owner of every declared point's id.
const FILES: &str = "";

/// A sensor that fed one point now feeds another.
struct Move {
    from: String,
    to: Arc<str>,
    /// The first was unbound, so its readings were always meant for the second.
    takes_history: bool,
}

impl PointTable {
    pub(super) fn rebuild(&mut self, now: Timestamp) {
        let old = std::mem::take(&mut self.registry);
        let mut moves = self.add_declared(now);
        moves.extend(self.add_discovered());
        self.carry_over(&old, moves);
        if self.buildings.is_complete() {
            self.dormant = Default::default();
        }
        self.update_filters();
        self.needs_rebuild = false;
        self.version += 1;
    }

    /// Drops the discovered sensors that have long been silent.
    pub(super) fn forget_silent_sensors(&mut self, now: Timestamp) {
        if !self.buildings.is_complete() {
            return;
        }
        let limit = self.settings.forget_after.duration();
        let is_silent = |seen: &Seen| {
            let state = self.registry.index_of(&seen.point).and_then(|index| self.registry.states.get(index));
            let is_long_stale = |state: &State| {
                state
                    .reading
                    .as_ref()
                    .is_none_or(|reading| state.is_stale(now) && now.duration_since(reading.time) > limit)
            };
            state.is_none_or(is_long_stale)
        };
        for topic in self.memory.topics() {
            if self.memory.source(&topic).is_some_and(|source| source.sensors.iter().any(is_silent)) {
                self.memory.source_mut(&topic).sensors.retain(|seen| !is_silent(seen));
                self.needs_rebuild = true;
            }
        }
    }

    fn add_declared(&mut self, now: Timestamp) -> Vec<Move> {
        let mut moves = Vec::new();
        for declared in self.buildings.all().iter().flat_map(|building| building.declared()) {
            let own_topic = || format!("{}{}", self.own_topics, declared.sensor.topic).into();
            let relocated = declared.is_on_own_topic.then(|| Sensor { topic: own_topic(), ..declared.sensor.clone() });
            let sensor = relocated.as_ref().unwrap_or(&declared.sensor);
            let holder =
                self.registry.index_of(&declared.id).and_then(|index| self.registry.points[index].building.clone());
            let mut id = declared.id.clone();
            if let Some(holder) = holder.filter(|holder| Some(holder) != sensor.place.building()) {
                id = format!("{}:{id}", sensor.place.building().map_or("", |building| building)).into();
                let reason =
                    format!("the building {holder:?} has a point {:?} too, so this one is {id:?}", declared.id);
                self.refusals.add(&sensor.topic, &[], now, reason);
            }
            self.registry.add(sensor, id.clone(), Some(FILES), self.settings.stale_after);
            moves.extend(declared.unbound_id.clone().map(|from| Move { from, to: id, takes_history: true }));
        }
        moves
    }

    /// Sensors that were bound go first, so that one that joins them later takes no id from them.
    fn add_discovered(&mut self) -> Vec<Move> {
        let mut topics = self.memory.topics();
        topics.sort_by_cached_key(|topic| self.memory.source(topic).is_none_or(|source| source.bindings.is_empty()));
        let mut moves = Vec::new();
        for topic in topics {
            let claim = self.claim_topic(&topic);
            let sensors = self.memory.source(&topic).map(|source| source.sensors.clone()).unwrap_or_default();
            for (index, before) in sensors.into_iter().enumerate() {
                let mut seen = before.clone();
                let feed = self.declared_feed(&topic, &before).or_else(|| {
                    let discovered = self.describe(&topic, claim.as_ref(), &before)?;
                    Some(self.enter(&discovered, &mut seen))
                });
                let Some(feed) = feed else { continue };
                let point = &self.registry.points[self.registry.feeds[feed as usize].point];
                let to = point.id.clone();
                seen.was_bound |= point.unbound.is_none();
                if *to != before.point {
                    seen.point = to.to_string();
                    moves.push(Move { from: before.point.clone(), to, takes_history: !before.was_bound });
                }
                if seen != before {
                    self.memory.source_mut(&topic).sensors[index] = seen;
                }
            }
        }
        moves
    }

    /// The declared sensor that has taken over from a discovered one.
    fn declared_feed(&self, topic: &str, seen: &Seen) -> Option<u32> {
        let sample =
            Sample { word: &seen.word, is_wrapped: seen.key != seen.stem, ..Sample::new(&seen.key, Raw::Null) };
        let seekers = &self.registry.routes.get(topic)?.seekers;
        seekers.iter().find(|seeker| seeker.selector.fit(&sample).is_some()).map(|seeker| seeker.feed)
    }

    fn carry_over(&mut self, old: &Registry, moves: Vec<Move>) {
        let points = self.registry.points.clone();
        for (index, point) in points.iter().enumerate() {
            self.carry(old, &point.id, index);
        }
        for Move { from, to, takes_history } in moves {
            let Some(index) = self.registry.index_of(&to).filter(|_| self.registry.index_of(&from).is_none()) else {
                continue;
            };
            if self.carry(old, &from, index) && takes_history {
                self.dormant.remove(from.as_str());
                self.batch.changes.push(Change::Rename { from: from.into(), to });
            }
        }
    }

    /// Gives a point the last reading of `from`, unless it has a newer one. Tells whether `from` had any.
    fn carry(&mut self, old: &Registry, from: &str, to: usize) -> bool {
        let former = old.index_of(from).filter(|&index| old.points[index].unit == self.registry.points[to].unit);
        let former = former.and_then(|index| old.states.get(index));
        let reading = former.and_then(|state| state.reading.as_ref()).or(self.dormant.get(from));
        let (Some(reading), Some(state)) = (reading, self.registry.states.get_mut(to)) else { return false };
        if state.reading.as_ref().is_none_or(|own| own.time < reading.time) {
            state.reading = Some(reading.clone());
            // Only a birth tells that a Sparkplug device has not died while the daemon was away.
            let is_sparkplug = self.registry.points[to].topic.starts_with(SparkplugTopic::NAMESPACE);
            state.down = former.map_or(is_sparkplug, |former| former.down);
        }
        true
    }
}
