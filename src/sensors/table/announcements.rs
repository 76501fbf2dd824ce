//! The sensors that Home Assistant's discovery messages have announced, indexed by their topics and devices.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::payload::Entity;
use crate::topics::filter_matches;

#[derive(Debug, Default)]
pub struct Announcements {
    by_discovery_topic: BTreeMap<String, Vec<Arc<Entity>>>,
    /// The same entities, by the topic of their readings.
    entities: FxHashMap<String, Vec<Arc<Entity>>>,
    /// Those topics that are filters, by their last fixed level.
    filters: FxHashMap<String, BTreeSet<String>>,
    entity_count: usize,
    /// The entities that suggest an area, by each id of their device.
    with_area: FxHashMap<String, Vec<Arc<Entity>>>,
}

impl Announcements {
    /// An entity may leave its device's area to another of the same device.
    pub fn area_of<'a>(&'a self, entity: &'a Entity) -> Option<&'a String> {
        if entity.area.is_some() {
            return entity.area.as_ref();
        }
        entity.device_ids.iter().find_map(|id| self.with_area.get(id)?.last()?.area.as_ref())
    }

    /// Those whose readings come on this topic. The last fixed level of a filter is one of its last two.
    pub fn entities_on<'a>(&'a self, topic: &str) -> impl Iterator<Item = &'a Arc<Entity>> {
        let filters = topic.rsplit('/').take(2).filter_map(|level| self.filters.get(level)).flatten();
        let matching = filters.filter(move |filter| filter_matches(filter, topic));
        self.entities.get(topic).into_iter().chain(matching.filter_map(|filter| self.entities.get(filter))).flatten()
    }

    pub fn entities(&self) -> impl Iterator<Item = &Arc<Entity>> {
        self.by_discovery_topic.values().flatten()
    }

    pub fn entity_count(&self) -> usize {
        self.entity_count
    }

    pub fn on(&self, discovery_topic: &str) -> &[Arc<Entity>] {
        self.by_discovery_topic.get(discovery_topic).map_or(&[], Vec::as_slice)
    }

    pub fn replace(&mut self, discovery_topic: &str, entities: Vec<Arc<Entity>>) {
        for old in self.by_discovery_topic.remove(discovery_topic).unwrap_or_default() {
            self.remove(&old);
        }
        for entity in &entities {
            self.add(entity);
        }
        if !entities.is_empty() {
            self.by_discovery_topic.insert(discovery_topic.to_owned(), entities);
        }
    }

    fn add(&mut self, entity: &Arc<Entity>) {
        self.entity_count += 1;
        self.entities.entry(entity.topic.clone()).or_default().push(entity.clone());
        if let Some(level) = last_fixed_level(&entity.topic) {
            self.filters.entry(level.to_owned()).or_default().insert(entity.topic.clone());
        }
        if entity.area.is_some() {
            for id in &entity.device_ids {
                self.with_area.entry(id.clone()).or_default().push(entity.clone());
            }
        }
    }

    fn remove(&mut self, entity: &Arc<Entity>) {
        self.entity_count -= 1;
        unlist(&mut self.entities, &entity.topic, entity);
        if !self.entities.contains_key(&entity.topic)
            && let Some(level) = last_fixed_level(&entity.topic)
            && let Some(filters) = self.filters.get_mut(level)
        {
            filters.remove(&entity.topic);
            if filters.is_empty() {
                self.filters.remove(level);
            }
        }
        for id in &entity.device_ids {
            unlist(&mut self.with_area, id, entity);
        }
    }
}

/// Nothing for a topic with no wildcard.
fn last_fixed_level(filter: &str) -> Option<&str> {
    if !filter.contains('+') {
        return None;
    }
    filter.rsplit('/').find(|level| *level != "+")
}

fn unlist(lists: &mut FxHashMap<String, Vec<Arc<Entity>>>, key: &str, entity: &Arc<Entity>) {
    let Some(list) = lists.get_mut(key) else { return };
    list.retain(|other| !Arc::ptr_eq(other, entity));
    if list.is_empty() {
        lists.remove(key);
    }
}
