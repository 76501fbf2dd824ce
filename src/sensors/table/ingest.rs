//! Tells what kind of message has come, and reads its samples.

use jiff::Timestamp;

use super::PointTable;
use super::error::MessageError;
use crate::payload::{Clock, Document, SparkplugTopic, homie, is_discovery_topic, is_housekeeping, presence_text};
use crate::room_state::ROOM_MESSAGE_START;

/// Topics are kept for each point, so their length is bounded. It is that of a cell of a point list.
pub(super) const MAX_TOPIC_BYTES: usize = crate::list::MAX_CELL_BYTES;
/// Whole messages are kept only for the templates of announced sensors. Of other topics, only a short one is.
const MAX_UNASKED_PRESENCE_BYTES: usize = 128;

#[derive(Clone, Copy)]
pub(super) struct Message<'a> {
    pub topic: &'a str,
    pub payload: &'a [u8],
    pub retained: bool,
    pub now: Timestamp,
}

impl PointTable {
    /// Takes any message. One that concerns no sensor is ignored, and a faulty one is noted as refused.
    pub fn ingest(&mut self, topic: &str, payload: &[u8], retained: bool, now: Timestamp) {
        let now = Timestamp::from_microsecond(now.as_microsecond()).unwrap_or(now);
        let message = Message { topic, payload, retained, now };
        self.messages += 1;
        if let Err(reason) = self.dispatch(message) {
            self.refuse(message, reason);
        }
    }

    pub(super) fn dispatch(&mut self, message: Message) -> Result<(), MessageError> {
        let Message { topic, payload, .. } = message;
        let is_own = topic.starts_with(&self.own_topics);
        if !is_own {
            if let Some(sparkplug) = SparkplugTopic::parse(topic) {
                return self.ingest_sparkplug(sparkplug, message);
            }
            if is_discovery_topic(&self.settings.discovery_prefix, topic) {
                return self.ingest_discovery(message);
            }
            if self.is_room_output(message) {
                return Ok(());
            }
            if homie::is_attribute(topic) {
                self.check_size(message)?;
                self.note_homie_units(message);
            }
            let is_routed = self.registry.routes.contains_key(topic);
            let is_presence = self.registry.watchers.contains_key(topic) || self.presence.contains_key(topic);
            let is_housekeeping = !is_routed && is_housekeeping(topic, payload);
            let is_description = homie::is_attribute(topic) && !topic.ends_with("/$state");
            if is_presence {
                self.note_presence(topic, presence_text(payload));
            } else if is_housekeeping && !is_description {
                let text = presence_text(payload).filter(|text| text.len() <= MAX_UNASKED_PRESENCE_BYTES);
                self.note_presence(topic, text);
            }
            let is_known = is_routed || self.saved_bindings.announcements.entities_on(topic).next().is_some();
            if !is_known {
                if is_housekeeping || self.is_output(topic) {
                    return Ok(());
                }
                if self.claim_topic(topic).is_none() {
                    if !is_presence {
                        self.note_unbound(message);
                    }
                    return Ok(());
                }
            }
        }
        // An empty message clears a retained one.
        if payload.is_empty() {
            return Ok(());
        }
        self.check_size(message)?;
        let document = Document::parse(payload)?;
        let clock = Clock { now: message.now, zone: &self.settings.time_zone };
        let mut samples = document.samples(topic, clock)?;
        let unit = self.homie_unit(message);
        if let Some(unit) = &unit {
            for sample in &mut samples {
                sample.unit = sample.unit.or(Some(unit));
            }
        }
        if is_own && samples.is_empty() {
            return Err(MessageError::NoValue);
        }
        self.deliver(topic, &samples, message)
    }

    /// A wide pattern may match what the daemon publishes itself.
    pub(super) fn is_output(&self, topic: &str) -> bool {
        matches!(self.first_level_below_prefix(topic), Some("geometry" | "events" | "queries" | "alerts" | "status"))
    }

    /// `geometry` in `<prefix>/geometry/main`.
    fn first_level_below_prefix<'a>(&self, topic: &'a str) -> Option<&'a str> {
        let prefix = self.own_topics.strip_suffix("sensors/")?;
        let (level, _) = topic.strip_prefix(prefix)?.split_once('/')?;
        Some(level)
    }

    /// With publishing off, the topics are free for others, but what an earlier run has left there is still ours.
    fn is_room_output(&self, message: Message) -> bool {
        self.first_level_below_prefix(message.topic) == Some("rooms")
            && (self.settings.publish_rooms || message.payload.starts_with(ROOM_MESSAGE_START.as_bytes()))
    }

    pub(super) fn check_size(&self, message: Message) -> Result<(), MessageError> {
        let (size, limit) = (message.payload.len(), self.settings.max_payload_bytes);
        if message.topic.len() > MAX_TOPIC_BYTES {
            Err(MessageError::LongTopic(MAX_TOPIC_BYTES))
        } else if size > limit {
            Err(MessageError::LargePayload { size, limit })
        } else {
            Ok(())
        }
    }

    pub(super) fn refuse(&mut self, message: Message, reason: MessageError) {
        self.refusals.add(message.topic, message.payload, message.now, reason.to_string());
    }
}
