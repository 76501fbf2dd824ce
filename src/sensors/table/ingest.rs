//! The way of one message through the table.

use jiff::Timestamp;
use smallvec::SmallVec;

use super::PointTable;
use super::claim::Claim;
use super::error::MessageError;
use super::route::Feeds;
use super::update::{self, Order};
use crate::meaning::Unusable;
use crate::payload::{
    Clock, Document, Sample, SparkplugTopic, excerpt, is_discovery_topic, is_housekeeping, presence_word,
};
use crate::{Record, TimeSource};

pub(super) const MAX_TOPIC_BYTES: usize = 512;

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

    fn dispatch(&mut self, message: Message) -> Result<(), MessageError> {
        let Message { topic, payload, .. } = message;
        let is_own = topic.starts_with(&self.own_topics);
        let is_routed = self.registry.routes.contains_key(topic);
        if !is_own {
            if let Some(sparkplug) = SparkplugTopic::parse(topic) {
                return self.ingest_sparkplug(sparkplug, message);
            }
            if is_discovery_topic(&self.settings.discovery_prefix, topic) {
                return self.ingest_discovery(message);
            }
            let is_presence = self.registry.watchers.contains_key(topic) || self.presence.contains_key(topic);
            let is_housekeeping = !is_routed && is_housekeeping(topic, payload);
            if is_presence || is_housekeeping {
                self.note_presence(topic, presence_word(payload));
            }
            let is_announced = || !self.saved_bindings.entities_on(topic).is_empty();
            if !is_routed
                && !is_announced()
                && (is_housekeeping || self.is_output(topic) || self.claim_topic(topic).is_none())
            {
                return Ok(());
            }
        }
        // An empty message clears a retained one.
        if payload.is_empty() {
            return Ok(());
        }
        self.check_size(message)?;
        let document = Document::parse(payload)?;
        let clock = Clock { now: message.now, zone: &self.settings.time_zone };
        let samples = document.samples(topic, clock)?;
        if is_own && samples.is_empty() {
            return Err(MessageError::NoValue);
        }
        self.deliver(topic, &samples, message)
    }

    /// A wide pattern may match what the daemon publishes itself.
    fn is_output(&self, topic: &str) -> bool {
        let rest = self.own_topics.strip_suffix("sensors/").and_then(|prefix| topic.strip_prefix(prefix));
        rest.is_some_and(|rest| {
            ["geometry/", "events/", "queries/", "alerts/", "status/"].iter().any(|start| rest.starts_with(start))
        })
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

    /// `topic` is the one that sensors are filed under, which for a Sparkplug birth is not the message's.
    pub(super) fn deliver(&mut self, topic: &str, samples: &[Sample], message: Message) -> Result<(), MessageError> {
        let route = self.registry.routes.get(topic);
        let known: SmallVec<[_; 16]> = samples.iter().map(|sample| route?.by_key.get(&*sample.key).cloned()).collect();
        let mut claim = None;
        let mut first_fault = None;
        let mut has_fed = false;
        for (sample, feeds) in samples.iter().zip(known) {
            let feeds = feeds.map_or_else(|| self.find_feeds(topic, &mut claim, sample, samples), Ok);
            for &feed in feeds.as_deref().unwrap_or_default() {
                has_fed = true;
                if let Err(cause) = self.feed(feed as usize, sample, message) {
                    let error = match sample.stem() {
                        "" => MessageError::Value(cause),
                        key => MessageError::ValueAtKey { key: excerpt(key), cause },
                    };
                    self.refuse(message, error);
                }
            }
            first_fault = first_fault.or(feeds.err());
        }
        // Other people's devices may send a part of their values, or none that we read. Our own topics have no such excuse.
        let is_excused = || {
            !topic.starts_with(&self.own_topics)
                && self.registry.routes.get(topic).is_some_and(|route| route.feeds_anything())
        };
        let is_useless = !has_fed && !samples.is_empty() && !is_excused();
        first_fault.or_else(|| is_useless.then(|| self.why_useless(topic, samples))).map_or(Ok(()), Err)
    }

    /// The slow way, taken once for each key of a topic. The topic's claim is worked out when first needed.
    fn find_feeds(
        &mut self,
        topic: &str,
        claim: &mut Option<Option<Claim>>,
        sample: &Sample,
        samples: &[Sample],
    ) -> Result<Feeds, MessageError> {
        let mut feeds = Feeds::new();
        if let Some(route) = self.registry.routes.get_mut(topic) {
            if let Some(found_just_now) = route.by_key.get(&*sample.key) {
                return Ok(found_just_now.clone());
            }
            feeds = route.declared_feeds(sample, samples)?;
        }
        if feeds.is_empty() {
            let claim = claim.get_or_insert_with(|| self.claim_topic(topic));
            feeds = self.discover(topic, claim.as_ref(), sample, samples)?;
        }
        if let Some(route) = self.registry.routes.get_mut(topic)
            && (!feeds.is_empty() || self.registry.idle_keys < 4 * self.settings.max_points)
        {
            self.registry.idle_keys += usize::from(feeds.is_empty());
            route.by_key.insert((*sample.key).into(), feeds.clone());
        }
        Ok(feeds)
    }

    fn feed(&mut self, feed: usize, sample: &Sample, message: Message) -> Result<(), Unusable> {
        let Message { retained, now, .. } = message;
        let feed = &self.registry.feeds[feed];
        let (index, value) = (feed.point, feed.conversion.value(sample));
        // A live reading shows that its device is there, whatever was said before.
        let is_offline = retained && self.registry.is_offline(index, &self.presence, None);
        let Some(state) = self.registry.states.get_mut(index) else { return Ok(()) };
        self.version += 1;
        let is_outdated = sample.time.zip(state.reading.as_ref()).is_some_and(|(time, last)| time < last.time);
        state.down |= value == Err(Unusable::NoValue) && !retained && !sample.is_historical && !is_outdated;
        let sent = update::Sent { time: sample.time, retained };
        let latest_now = now.max(self.clock_trust.latest_now);
        let reading = update::stamp(value?, sent, (now, latest_now), state.reading.as_ref());
        let order = if sample.is_historical { Order::Late } else { update::order(state, &reading, (now, latest_now)) };
        match order {
            Order::Ignored => return Ok(()),
            Order::Newest => (state.reading, state.down) = (Some(reading.clone()), is_offline),
            Order::Repeated if !retained => {
                let is_offline = self.registry.is_offline(index, &self.presence, None);
                self.set_down(index, is_offline);
            }
            Order::Repeated | Order::Late => {}
        }
        self.readings += 1;
        let point = self.registry.points[index].id.clone();
        let is_provisional = self.clock_trust.is_doubtful && reading.time_source != TimeSource::Payload;
        if is_provisional {
            self.provisional.insert(point.clone());
        }
        self.batch.records.push(Record { point, reading, is_latest: order != Order::Late, is_provisional });
        Ok(())
    }

    fn why_useless(&self, topic: &str, samples: &[Sample]) -> MessageError {
        let own = &self.own_topics;
        let is_listed = self.registry.routes.get(topic).is_some_and(|route| !route.declared.is_empty());
        if !is_listed && topic.starts_with(own) && self.claim_topic(topic).is_none() {
            return MessageError::UnknownOwnTopic(own.to_string());
        }
        if !is_listed && samples.iter().any(|sample| sample.word.is_empty()) {
            return MessageError::NoQuantity;
        }
        let paths: Vec<_> = samples.iter().take(8).map(|sample| format!("/{}", sample.key)).collect();
        MessageError::NoValueRead { paths: paths.join(", ") }
    }

    pub(super) fn refuse(&mut self, message: Message, reason: MessageError) {
        self.refusals.add(message.topic, message.payload, message.now, reason.to_string());
    }
}
