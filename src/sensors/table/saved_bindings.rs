//! What messages have taught the table, and how that is saved.
//!
//! The notes are a part of the history's stored format. `topic:<topic>` holds a [`Source`] as JSON,
//! `discovery:<topic>` a list of [`Entity`], `declared:<key>` a list of [`LastPoint`], `down:<point>` just `true`,
//! and `unit:<topic or key>` the text of a unit.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::Change;
use crate::binding::Binding;
use crate::payload::Entity;
use crate::topics::filter_matches;

const SOURCE_KEY: &str = "topic:";
const DISCOVERY_KEY: &str = "discovery:";
const DECLARED_KEY: &str = "declared:";
const DOWN_KEY: &str = "down:";
const UNIT_KEY: &str = "unit:";

/// A topic on which sensors were discovered.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub sensors: Vec<DiscoveredSensor>,
    /// By the spelling that was bound.
    pub bindings: BTreeMap<String, Binding>,
}

/// As much of a sample as is needed to make its point again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DiscoveredSensor {
    pub key: String,
    /// The key without a wrapper's level.
    pub stem: String,
    pub word: String,
    pub unit: Option<String>,
    /// The id of its point, as last given.
    pub point: String,
    /// The point is that of a room or device, with which its readings stay if the sensor moves on.
    pub was_bound: bool,
    /// Its messages hold another value of the same quantity, which has the plain id.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_second: bool,
}

/// The point that a declared sensor last fed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LastPoint {
    pub point: Arc<str>,
    /// Its building with its room or device, unless it was unbound.
    pub place: Option<String>,
}

#[derive(Debug, Default)]
pub struct SavedBindings {
    sources: BTreeMap<Arc<str>, Source>,
    /// By discovery topic.
    announcements: BTreeMap<String, Vec<Arc<Entity>>>,
    /// The same entities, by the topic of their readings.
    entities: FxHashMap<String, Vec<Arc<Entity>>>,
    /// Those topics that are filters, by their last fixed level.
    filters: FxHashMap<String, BTreeSet<String>>,
    entity_count: usize,
    /// The entities that suggest an area, by each id of their device.
    with_area: FxHashMap<String, Vec<Arc<Entity>>>,
    /// By the key of the declared sensor.
    last_points: BTreeMap<String, Vec<LastPoint>>,
    down: BTreeSet<Arc<str>>,
    /// By the topic of a Homie property, or the key of a declared sensor.
    units: BTreeMap<String, String>,
    /// Changes to the last three.
    pending: Vec<Change>,
    changed_sources: BTreeSet<Arc<str>>,
    changed_announcements: BTreeSet<String>,
}

impl SavedBindings {
    /// A note that cannot be read is left out, and its sensor is discovered again.
    pub fn restore(notes: Vec<(String, String)>) -> Self {
        let mut saved_bindings = Self::default();
        for (key, note) in notes {
            if let (Some(topic), Ok(source)) = (key.strip_prefix(SOURCE_KEY), serde_json::from_str(&note)) {
                saved_bindings.sources.insert(topic.into(), source);
            } else if let (Some(topic), Ok(entities)) = (key.strip_prefix(DISCOVERY_KEY), serde_json::from_str(&note)) {
                saved_bindings.announce(topic, entities);
            } else if let (Some(key), Ok(last_points)) = (key.strip_prefix(DECLARED_KEY), serde_json::from_str(&note)) {
                saved_bindings.last_points.insert(key.to_owned(), last_points);
            } else if let (Some(key), Ok(unit)) = (key.strip_prefix(UNIT_KEY), serde_json::from_str(&note)) {
                saved_bindings.units.insert(key.to_owned(), unit);
            } else if let Some(point) = key.strip_prefix(DOWN_KEY) {
                saved_bindings.down.insert(point.into());
            }
        }
        saved_bindings.changed_announcements.clear();
        saved_bindings
    }

    pub fn source(&self, topic: &str) -> Option<&Source> {
        self.sources.get(topic)
    }

    pub fn sources(&self) -> impl Iterator<Item = (&str, &Source)> {
        self.sources.iter().map(|(topic, source)| (&**topic, source))
    }

    pub fn topics(&self) -> Vec<Arc<str>> {
        self.sources.keys().cloned().collect()
    }

    /// For changing it. It will be saved.
    pub fn source_mut(&mut self, topic: &Arc<str>) -> &mut Source {
        self.changed_sources.insert(topic.clone());
        self.sources.entry(topic.clone()).or_default()
    }

    pub fn last_points_of(&self, key: &str) -> &[LastPoint] {
        self.last_points.get(key).map_or(&[], Vec::as_slice)
    }

    /// A new sensor takes the place of the one that is gone from its topic and quantity, as when only its path changed.
    pub fn follow_paths(&mut self, keys: &BTreeSet<&str>) {
        for &key in keys {
            let start = &key[..key.rfind('\n').map_or(0, |at| at + 1)];
            let alike =
                self.last_points.range(start.to_owned()..).map(|(old, _)| old).take_while(|old| old.starts_with(start));
            let mut gone = alike.filter(|old| !keys.contains(old.as_str()));
            if !self.last_points.contains_key(key)
                && let (Some(old), None) = (gone.next().cloned(), gone.next())
            {
                self.pending.push(Change::Forget { key: format!("{DECLARED_KEY}{old}") });
                let points = self.last_points.remove(&old).unwrap_or_default();
                self.remember_last_points(key, points);
            }
        }
    }

    /// Others are kept, since their file may come back, unless there are more than `most_others`.
    pub fn set_last_points(&mut self, last_points: BTreeMap<&str, Vec<LastPoint>>, most_others: usize) {
        if self.last_points.len().saturating_sub(last_points.len()) > most_others {
            let gone = self.last_points.extract_if(.., |key, _| !last_points.contains_key(key.as_str()));
            self.pending.extend(gone.map(|(key, _)| Change::Forget { key: format!("{DECLARED_KEY}{key}") }));
        }
        last_points.into_iter().for_each(|(key, points)| self.remember_last_points(key, points));
    }

    fn remember_last_points(&mut self, key: &str, points: Vec<LastPoint>) {
        if self.last_points_of(key) != points {
            self.pending.push(change(format!("{DECLARED_KEY}{key}"), Some(&points)));
            self.last_points.insert(key.to_owned(), points);
        }
    }

    pub fn unit(&self, key: &str) -> Option<&str> {
        self.units.get(key).map(String::as_str)
    }

    /// No more than `limit` are kept.
    pub fn set_unit(&mut self, key: &str, unit: Option<&str>, limit: usize) {
        if self.unit(key) == unit || self.units.len() >= limit && !self.units.contains_key(key) {
            return;
        }
        self.pending.push(change(format!("{UNIT_KEY}{key}"), unit.as_ref()));
        self.units.remove(key);
        self.units.extend(unit.map(|unit| (key.to_owned(), unit.to_owned())));
    }

    pub fn was_down(&self, point: &str) -> bool {
        self.down.contains(point)
    }

    /// All points that are offline or have no value.
    pub fn set_down(&mut self, down: BTreeSet<Arc<str>>) {
        let changed = down.symmetric_difference(&self.down);
        self.pending
            .extend(changed.map(|point| change(format!("{DOWN_KEY}{point}"), down.contains(point).then_some(&true))));
        self.down = down;
    }

    /// An entity may leave its device's area to another of the same device.
    pub fn area_of<'a>(&'a self, entity: &'a Entity) -> Option<&'a String> {
        let of_device = || entity.device_ids.iter().find_map(|id| self.with_area.get(id)?.last()?.area.as_ref());
        entity.area.as_ref().or_else(of_device)
    }

    pub fn entities_on<'a>(&'a self, topic: &str) -> impl Iterator<Item = &'a Arc<Entity>> {
        let filters = topic.rsplit('/').take(2).filter_map(|level| self.filters.get(level)).flatten();
        let matching = filters.filter(move |filter| filter_matches(filter, topic));
        self.entities.get(topic).into_iter().chain(matching.filter_map(|filter| self.entities.get(filter))).flatten()
    }

    pub fn entities(&self) -> impl Iterator<Item = &Arc<Entity>> {
        self.announcements.values().flatten()
    }

    pub fn entity_count(&self) -> usize {
        self.entity_count
    }

    pub fn announced_on(&self, topic: &str) -> &[Arc<Entity>] {
        self.announcements.get(topic).map_or(&[], Vec::as_slice)
    }

    /// Replaces what a discovery topic has announced.
    pub fn announce(&mut self, topic: &str, entities: Vec<Arc<Entity>>) {
        for old in self.announcements.remove(topic).unwrap_or_default() {
            self.entity_count -= 1;
            unlist(&mut self.entities, &old.topic, &old);
            if let Some(level) = last_fixed_level(&old.topic).filter(|_| !self.entities.contains_key(&old.topic)) {
                let mut others = self.filters.remove(level).unwrap_or_default();
                others.remove(&old.topic);
                self.filters.extend((!others.is_empty()).then(|| (level.to_owned(), others)));
            }
            old.device_ids.iter().for_each(|id| unlist(&mut self.with_area, id, &old));
        }
        for entity in &entities {
            self.entity_count += 1;
            self.entities.entry(entity.topic.clone()).or_default().push(entity.clone());
            if let Some(level) = last_fixed_level(&entity.topic) {
                self.filters.entry(level.to_owned()).or_default().insert(entity.topic.clone());
            }
            for id in entity.device_ids.iter().filter(|_| entity.area.is_some()) {
                self.with_area.entry(id.clone()).or_default().push(entity.clone());
            }
        }
        self.announcements.extend((!entities.is_empty()).then(|| (topic.to_owned(), entities)));
        self.changed_announcements.insert(topic.to_owned());
    }

    pub fn write_changes(&mut self, changes: &mut Vec<Change>) {
        changes.append(&mut self.pending);
        for topic in std::mem::take(&mut self.changed_sources) {
            if self.sources.get(&topic).is_some_and(|source| source.sensors.is_empty()) {
                self.sources.remove(&topic);
            }
            changes.push(change(format!("{SOURCE_KEY}{topic}"), self.sources.get(&topic)));
        }
        for topic in std::mem::take(&mut self.changed_announcements) {
            changes.push(change(format!("{DISCOVERY_KEY}{topic}"), self.announcements.get(&topic)));
        }
    }
}

/// Nothing for a topic with no wildcard.
fn last_fixed_level(filter: &str) -> Option<&str> {
    filter.rsplit('/').find(|level| *level != "+").filter(|_| filter.contains('+'))
}

fn unlist(lists: &mut FxHashMap<String, Vec<Arc<Entity>>>, key: &str, entity: &Arc<Entity>) {
    let mut others = lists.remove(key).unwrap_or_default();
    others.retain(|other| !Arc::ptr_eq(other, entity));
    lists.extend((!others.is_empty()).then(|| (key.to_owned(), others)));
}

fn change(key: String, content: Option<&impl Serialize>) -> Change {
    match content.and_then(|content| serde_json::to_string(content).ok()) {
        Some(note) => Change::Remember { key, note },
        None => Change::Forget { key },
    }
}
