//! What was heard and gives no point: topics under `sensors.watch`, and announcements that were skipped.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::Timestamp;

use super::PointTable;
use super::ingest::{MAX_TOPIC_BYTES, Message};

const MAX_TOPICS: usize = 10_000;
/// Of all samples together.
const MAX_SAMPLE_BYTES: usize = 8 << 20;
/// What is kept of a sample when the samples have used up their room.
const EXCERPT_BYTES: usize = 200;
const MAX_SKIPPED: usize = 10_000;

#[derive(Clone, Debug, Default)]
pub struct UnboundTopics {
    pub topics: BTreeMap<Arc<str>, Heard>,
    /// How many messages came on topics that found no room in the list.
    pub left_out: u64,
    /// Why entities give no point, by discovery topic.
    pub skipped: BTreeMap<String, Vec<String>>,
    sample_bytes: usize,
    skipped_count: usize,
}

#[derive(Clone, Debug)]
pub struct Heard {
    pub sample: Arc<[u8]>,
    pub messages: u64,
    pub last_heard: Timestamp,
}

impl UnboundTopics {
    pub(super) fn set_skipped(&mut self, topic: &str, mut reasons: Vec<String>) {
        self.skipped_count -= self.skipped.remove(topic).map_or(0, |old| old.len());
        reasons.truncate(MAX_SKIPPED - self.skipped_count);
        if !reasons.is_empty() {
            self.skipped_count += reasons.len();
            self.skipped.insert(topic.to_owned(), reasons);
        }
    }

    fn note(&mut self, message: Message) {
        let old = self.topics.remove_entry(message.topic);
        if let Some((_, heard)) = &old {
            self.sample_bytes -= heard.sample.len();
        }
        if message.payload.is_empty() {
            return;
        }
        if self.topics.len() >= MAX_TOPICS || message.topic.len() > MAX_TOPIC_BYTES {
            self.left_out += 1;
            return;
        }
        let fits = self.sample_bytes + message.payload.len() <= MAX_SAMPLE_BYTES;
        let sample = if fits { message.payload } else { &message.payload[..message.payload.len().min(EXCERPT_BYTES)] };
        self.sample_bytes += sample.len();
        let (topic, before) = match old {
            Some((topic, heard)) => (topic, heard.messages),
            None => (message.topic.into(), 0),
        };
        self.topics.insert(topic, Heard { sample: sample.into(), messages: before + 1, last_heard: message.now });
    }

    fn retain(&mut self, is_kept: impl Fn(&str, &Heard) -> bool) {
        self.topics.retain(|topic, heard| is_kept(topic, heard));
        self.sample_bytes = self.topics.values().map(|heard| heard.sample.len()).sum();
    }

    pub(super) fn forget_before(&mut self, time: Timestamp) {
        self.retain(|_, heard| heard.last_heard >= time);
    }
}

impl PointTable {
    pub fn unbound_topics(&self) -> UnboundTopics {
        let mut unbound = self.unbound_topics.clone();
        // An announcement binds a topic without a rebuild.
        unbound.retain(|topic, _| !self.registry.routes.contains_key(topic));
        unbound
    }

    pub(super) fn note_unbound(&mut self, message: Message) {
        if self.is_watched(message.topic) {
            self.unbound_topics.note(message);
        }
    }

    pub(super) fn forget_bound_topics(&mut self) {
        let mut unbound = std::mem::take(&mut self.unbound_topics);
        let is_bound = |topic: &str| self.registry.routes.contains_key(topic) || self.claim_topic(topic).is_some();
        unbound.retain(|topic, _| self.is_watched(topic) && !is_bound(topic));
        self.unbound_topics = unbound;
    }

    fn is_watched(&self, topic: &str) -> bool {
        self.settings.watch.iter().any(|filter| filter.matches(topic))
    }
}
