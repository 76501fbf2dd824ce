//! What messages have taught the table, and how that is saved.
//!
//! The notes are a part of the history's stored format. `topic:<topic>` holds a [`Source`] as JSON, and
//! `discovery:<topic>` a list of [`Entity`].

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::sensors::Change;
use crate::sensors::binding::Binding;
use crate::sensors::payload::Entity;

const SOURCE_KEY: &str = "topic:";
const DISCOVERY_KEY: &str = "discovery:";

/// A topic on which sensors were discovered.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub sensors: Vec<Seen>,
    /// By the spelling that was bound.
    pub bindings: BTreeMap<String, Binding>,
}

/// As much of a sample as is needed to make its point again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Seen {
    pub key: String,
    /// The key without a wrapper's level.
    pub stem: String,
    pub word: String,
    pub unit: Option<String>,
    /// The id of its point, as last given.
    pub point: String,
    /// The point is that of a room or device, with which its readings stay if the sensor moves on.
    pub was_bound: bool,
}

#[derive(Debug, Default)]
pub struct Memory {
    sources: BTreeMap<Arc<str>, Source>,
    /// By discovery topic.
    announcements: BTreeMap<String, Vec<Arc<Entity>>>,
    /// The same entities, by the topic of their readings.
    entities: FxHashMap<String, Vec<Arc<Entity>>>,
    entity_count: usize,
    changed_sources: BTreeSet<Arc<str>>,
    changed_announcements: BTreeSet<String>,
}

impl Memory {
    /// A note that cannot be read is left out, and its sensor is discovered again.
    pub fn restore(notes: Vec<(String, String)>) -> Self {
        let mut memory = Self::default();
        for (key, note) in notes {
            if let (Some(topic), Ok(source)) = (key.strip_prefix(SOURCE_KEY), serde_json::from_str(&note)) {
                memory.sources.insert(topic.into(), source);
            } else if let (Some(topic), Ok(entities)) = (key.strip_prefix(DISCOVERY_KEY), serde_json::from_str(&note)) {
                memory.announce(topic, entities);
            }
        }
        memory.changed_announcements.clear();
        memory
    }

    pub fn source(&self, topic: &str) -> Option<&Source> {
        self.sources.get(topic)
    }

    pub fn topics(&self) -> Vec<Arc<str>> {
        self.sources.keys().cloned().collect()
    }

    /// For changing it. It will be saved.
    pub fn source_mut(&mut self, topic: &Arc<str>) -> &mut Source {
        self.changed_sources.insert(topic.clone());
        self.sources.entry(topic.clone()).or_default()
    }

    pub fn entities_on(&self, topic: &str) -> &[Arc<Entity>] {
        self.entities.get(topic).map_or(&[], Vec::as_slice)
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
            let mut others = self.entities.remove(&old.topic).unwrap_or_default();
            others.retain(|other| !Arc::ptr_eq(other, &old));
            self.entities.extend((!others.is_empty()).then(|| (old.topic.clone(), others)));
        }
        for entity in &entities {
            self.entity_count += 1;
            self.entities.entry(entity.topic.clone()).or_default().push(entity.clone());
        }
        self.announcements.extend((!entities.is_empty()).then(|| (topic.to_owned(), entities)));
        self.changed_announcements.insert(topic.to_owned());
    }

    pub fn write_changes(&mut self, changes: &mut Vec<Change>) {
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

fn change(key: String, content: Option<&impl Serialize>) -> Change {
    match content.and_then(|content| serde_json::to_string(content).ok()) {
        Some(note) => Change::Remember { key, note },
        None => Change::Forget { key },
    }
}
