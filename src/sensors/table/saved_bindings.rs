//! What messages have taught the table, and how that is saved.
//!
//! The notes are a part of the history's stored format. `topic:<topic>` holds a [`Source`] as JSON,
//! `discovery:<topic>` a list of [`Entity`], `declared:<key>` a list of [`LastPoint`], `down:<point>` just `true`,
//! and `unit:<topic or key>` the text of a unit.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::announcements::Announcements;
use crate::Change;
use crate::binding::Binding;
use crate::only::the_only;
use crate::payload::Entity;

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
    /// Only [`Self::announce`] changes them, so that they are saved.
    pub announcements: Announcements,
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
                saved_bindings.announcements.replace(topic, entities);
            } else if let (Some(key), Ok(last_points)) = (key.strip_prefix(DECLARED_KEY), serde_json::from_str(&note)) {
                saved_bindings.last_points.insert(key.to_owned(), last_points);
            } else if let (Some(key), Ok(unit)) = (key.strip_prefix(UNIT_KEY), serde_json::from_str(&note)) {
                saved_bindings.units.insert(key.to_owned(), unit);
            } else if let Some(point) = key.strip_prefix(DOWN_KEY) {
                saved_bindings.down.insert(point.into());
            }
        }
        saved_bindings
    }

    pub fn source(&self, topic: &str) -> Option<&Source> {
        self.sources.get(topic)
    }

    pub fn sensors_on(&self, topic: &str) -> &[DiscoveredSensor] {
        match self.sources.get(topic) {
            Some(source) => &source.sensors,
            None => &[],
        }
    }

    /// What a spelling on this topic was found to mean.
    pub fn binding(&self, topic: &str, spelling: &str) -> Option<&Binding> {
        self.sources.get(topic)?.bindings.get(spelling)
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
            if !self.last_points.contains_key(key)
                && let Some(old) = self.replaced_key(key, keys)
            {
                self.pending.push(Change::Forget { key: format!("{DECLARED_KEY}{old}") });
                let points = self.last_points.remove(&old).unwrap_or_default();
                self.remember_last_points(key, points);
            }
        }
    }

    /// The one saved key that differs from `key` only in its last line, the path, and is not among `keys`.
    fn replaced_key(&self, key: &str, keys: &BTreeSet<&str>) -> Option<String> {
        let start = &key[..key.rfind('\n').map_or(0, |at| at + 1)];
        let alike = self.last_points.range(start.to_owned()..).take_while(|(old, _)| old.starts_with(start));
        let (old, _) = the_only(alike.filter(|(old, _)| !keys.contains(old.as_str())))?;
        Some(old.clone())
    }

    /// Others are kept, since their file may come back, unless there are more than `most_others`.
    pub fn set_last_points(&mut self, last_points: BTreeMap<&str, Vec<LastPoint>>, most_others: usize) {
        if self.last_points.len().saturating_sub(last_points.len()) > most_others {
            for (key, _) in self.last_points.extract_if(.., |key, _| !last_points.contains_key(key.as_str())) {
                self.pending.push(Change::Forget { key: format!("{DECLARED_KEY}{key}") });
            }
        }
        for (key, points) in last_points {
            self.remember_last_points(key, points);
        }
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
        let has_room = self.units.len() < limit || self.units.contains_key(key);
        if self.unit(key) == unit || !has_room {
            return;
        }
        self.pending.push(change(format!("{UNIT_KEY}{key}"), unit.as_ref()));
        match unit {
            Some(unit) => self.units.insert(key.to_owned(), unit.to_owned()),
            None => self.units.remove(key),
        };
    }

    pub fn was_down(&self, point: &str) -> bool {
        self.down.contains(point)
    }

    /// All points that are offline or have no value.
    pub fn set_down(&mut self, down: BTreeSet<Arc<str>>) {
        for point in down.symmetric_difference(&self.down) {
            let note = if down.contains(point) { Some(&true) } else { None };
            self.pending.push(change(format!("{DOWN_KEY}{point}"), note));
        }
        self.down = down;
    }

    /// Replaces what a discovery topic has announced.
    pub fn announce(&mut self, topic: &str, entities: Vec<Arc<Entity>>) {
        self.announcements.replace(topic, entities);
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
            let entities = self.announcements.on(&topic);
            let note = if entities.is_empty() { None } else { Some(&entities) };
            changes.push(change(format!("{DISCOVERY_KEY}{topic}"), note));
        }
    }
}

fn change(key: String, content: Option<&impl Serialize>) -> Change {
    match content.and_then(|content| serde_json::to_string(content).ok()) {
        Some(note) => Change::Remember { key, note },
        None => Change::Forget { key },
    }
}
