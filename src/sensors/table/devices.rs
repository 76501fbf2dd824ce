//! Messages about devices: what they announce, and whether they are there.

use std::sync::Arc;

use super::PointTable;
use super::error::MessageError;
use super::ingest::{MAX_TOPIC_BYTES, Message};
use crate::payload::{Announced, Entity, SparkplugEvent, SparkplugTopic, read_discovery};

/// For each point that the table may have: a name and an alias, and as many again for the metrics that feed none.
const SPARKPLUG_NAMES_PER_POINT: usize = 4;

impl PointTable {
    /// Nothing stands for a cleared topic.
    pub(super) fn note_presence(&mut self, topic: &str, word: Option<String>) {
        if let Some(last) = self.presence.get_mut(topic) {
            *last = word.unwrap_or_default();
        } else if self.registry.watchers.contains_key(topic) || self.has_room_for_presence(topic) {
            self.presence.insert(topic.into(), word.unwrap_or_default());
        }
        for index in self.registry.watchers.get(topic).cloned().unwrap_or_default() {
            let is_offline = self.registry.is_offline(index, &self.presence, Some(topic));
            self.set_down(index, is_offline);
        }
    }

    pub(super) fn set_down(&mut self, index: usize, down: bool) {
        if let Some(state) = self.registry.states.get_mut(index) {
            state.down = down;
            self.version += 1;
        }
    }

    pub(super) fn ingest_sparkplug(&mut self, topic: SparkplugTopic, message: Message) -> Result<(), MessageError> {
        self.check_size(message)?;
        let data_topic = topic.data_topic();
        let is_wanted =
            self.registry.routes.contains_key(data_topic.as_str()) || self.claim_topic(&data_topic).is_some();
        // Other devices of the node count too, since they share its sequence numbers.
        let limit = SPARKPLUG_NAMES_PER_POINT * self.settings.max_points;
        let event = self.sparkplug.read(topic, message.payload, limit);
        if is_wanted && self.settings.sparkplug_rebirth {
            self.requests.extend(self.sparkplug.rebirth_request(topic, message.now));
        }
        match event {
            Ok(SparkplugEvent::Metrics(metrics)) if is_wanted => {
                return self.deliver(&data_topic, &metrics.samples(), message);
            }
            Ok(SparkplugEvent::Death) => {
                for index in self.registry.watchers.get(message.topic).cloned().unwrap_or_default() {
                    self.set_down(index, true);
                }
            }
            Err(error) if is_wanted => return Err(error.into()),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn ingest_discovery(&mut self, message: Message) -> Result<(), MessageError> {
        self.check_size(message)?;
        let announced = read_discovery(&self.settings.discovery_prefix, message.topic, message.payload);
        let mut entities: Vec<Arc<Entity>> = Vec::new();
        let mut reasons = Vec::new();
        for announced in announced? {
            match announced {
                Announced::Sensor(entity) => entities.push(Arc::from(entity)),
                Announced::Skipped(reason) => reasons.push(reason),
                Announced::Unsupported(error) => {
                    reasons.push(error.to_string());
                    self.refuse(message, error.into());
                }
            }
        }
        self.unbound_topics.set_skipped(message.topic, reasons);
        let before = self.saved_bindings.announcements.on(message.topic);
        if before == entities {
            return Ok(());
        }
        if self.saved_bindings.announcements.entity_count() - before.len() + entities.len() > self.settings.max_points {
            return Err(MessageError::TooManyAnnounced);
        }
        let replaces_others = !before.is_empty();
        self.needs_rebuild |= replaces_others || entities.iter().any(|entity| self.may_change_points(entity));
        for entity in &entities {
            self.listen_to(entity);
            self.registry.reconsider(&entity.topic);
            for presence in &entity.availability.presences {
                if self.has_room_for_presence(&presence.topic) {
                    self.presence.entry(presence.topic.as_str().into()).or_default();
                }
            }
        }
        self.saved_bindings.announce(message.topic, entities);
        Ok(())
    }

    /// Whether a newly announced entity bears on points that are there already.
    fn may_change_points(&self, entity: &Entity) -> bool {
        let may_place_others = self.registry.unbound > 0 && entity.area.is_some();
        may_place_others || entity.topic.contains('+') || self.registry.routes.contains_key(entity.topic.as_str())
    }

    /// A retained `offline` may come before the reading that makes the point, so it is kept for any topic.
    fn has_room_for_presence(&self, topic: &str) -> bool {
        self.presence.len() < self.settings.max_points && topic.len() <= MAX_TOPIC_BYTES
    }
}
