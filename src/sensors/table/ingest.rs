//! The way of one message through the table.

use std::sync::Arc;

use jiff::Timestamp;
use smallvec::SmallVec;

use super::PointTable;
use super::claim::Claim;
use super::error::MessageError;
use super::route::{Feeds, OnlyValue};
use super::source_guard::SourceGuard;
use super::update::{self, Order};
use crate::meaning::Unusable;
use crate::payload::{
    Clock, Document, FAULT_KEY, Sample, SparkplugTopic, excerpt, homie, is_discovery_topic, is_housekeeping,
    presence_text,
};
use crate::room_state::ROOM_MESSAGE_START;
use crate::snapshot::Fault;
use crate::{Record, TimeSource};

pub(super) const MAX_TOPIC_BYTES: usize = 512;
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
        let is_routed = self.registry.routes.contains_key(topic);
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
            let is_presence = self.registry.watchers.contains_key(topic) || self.presence.contains_key(topic);
            let is_housekeeping = !is_routed && is_housekeeping(topic, payload);
            let is_description = homie::is_attribute(topic) && !topic.ends_with("/$state");
            if is_presence || is_housekeeping && !is_description {
                // Whole messages are kept only for the templates of announced sensors.
                let text =
                    presence_text(payload).filter(|text| is_presence || text.len() <= MAX_UNASKED_PRESENCE_BYTES);
                self.note_presence(topic, text);
            }
            let is_announced = || self.saved_bindings.entities_on(topic).next().is_some();
            if !is_routed
                && !is_announced()
                && (is_housekeeping || self.is_output(topic) || self.claim_topic(topic).is_none())
            {
                if !is_housekeeping && !is_presence && !self.is_output(topic) {
                    self.note_unbound(message);
                }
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
        let mut samples = document.samples(topic, clock)?;
        let unit = self.homie_unit(message);
        for sample in samples.iter_mut().filter(|_| unit.is_some()) {
            sample.unit = sample.unit.or(unit.as_deref());
        }
        if is_own && samples.is_empty() {
            return Err(MessageError::NoValue);
        }
        self.deliver(topic, &samples, message)
    }

    /// A wide pattern may match what the daemon publishes itself.
    pub(super) fn is_output(&self, topic: &str) -> bool {
        let rest = self.own_topics.strip_suffix("sensors/").and_then(|prefix| topic.strip_prefix(prefix));
        rest.is_some_and(|rest| {
            ["geometry/", "events/", "queries/", "alerts/", "status/"].iter().any(|start| rest.starts_with(start))
        })
    }

    /// With publishing off, the topics are free for others, but what an earlier run has left there is still ours.
    fn is_room_output(&self, message: Message) -> bool {
        let rest = self.own_topics.strip_suffix("sensors/").and_then(|prefix| message.topic.strip_prefix(prefix));
        rest.is_some_and(|rest| rest.starts_with("rooms/"))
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

    /// `topic` is the one that sensors are filed under, which for a Sparkplug birth is not the message's.
    pub(super) fn deliver(&mut self, topic: &str, samples: &[Sample], message: Message) -> Result<(), MessageError> {
        let route = self.registry.routes.get(topic);
        let is_first = route.is_some_and(|route| route.first_heard.is_none());
        let known = |sample: &Sample| {
            let named = route?.named_feeds(sample, &self.registry.feeds);
            if named.is_empty() { Some((route?.by_key.get(&*sample.key)?.clone(), false)) } else { Some((named, true)) }
        };
        let known: SmallVec<[_; 16]> = samples.iter().map(known).collect();
        if is_first {
            self.await_paths(topic, message.now);
        }
        let (mut claim, mut first_fault) = (None, None);
        // All guards see the whole message first, so that none lets a value through that it would refuse a moment later.
        let mut deliveries = SmallVec::<[(&Sample, usize); 16]>::new();
        let mut is_picked = false;
        for (sample, known) in samples.iter().zip(known) {
            let found = known.map_or_else(|| Ok((self.find_feeds(topic, &mut claim, sample, samples)?, false)), Ok);
            let (feeds, is_by_name) = found.unwrap_or_else(|fault| {
                first_fault.get_or_insert(fault);
                Default::default()
            });
            is_picked |= is_by_name;
            for index in feeds {
                let feed = &mut self.registry.feeds[index as usize];
                if sample.names.is_none() || feed.guard.admits(sample, &feed.conversion.quantity, is_by_name) {
                    deliveries.push((sample, index as usize));
                }
            }
        }
        if is_picked && let Some(route) = self.registry.routes.get_mut(topic) {
            route.has_fed = true;
        }
        let has_fed = !deliveries.is_empty();
        for (sample, feed) in deliveries {
            if let Err(cause) = self.feed(feed, sample, message) {
                let error = match sample.stem() {
                    _ if sample.is_named => MessageError::ValueAtKey { key: excerpt(&sample.path()), cause },
                    "" | FAULT_KEY => MessageError::Value(cause),
                    key => MessageError::ValueAtKey { key: excerpt(key), cause },
                };
                self.refuse(message, error);
            }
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
        if let Some(route) = self.registry.routes.get_mut(topic) {
            if !feeds.is_empty() && route.only_value == OnlyValue::Unseen && sample.key != FAULT_KEY {
                route.only_value = OnlyValue::Several;
            }
            let row_feed = route.declared.first().map(|sensor| sensor.feed);
            match (route.only_value_feed(sample, samples, &self.registry.feeds), row_feed) {
                (Ok(only), _) => feeds.extend(only),
                (Err(error), Some(feed)) => {
                    let point = self.registry.feeds[feed as usize].point;
                    if let Some(state) = self.registry.states.get_mut(point) {
                        state.fault = Some(Arc::new(Fault { reason: error.to_string(), time: None }));
                    }
                    return Err(error);
                }
                (Err(error), None) => return Err(error),
            }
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
        if self.registry.feeds[feed].row_without_unit.is_some() {
            self.adopt_unit(feed, sample);
        }
        let feed = &self.registry.feeds[feed];
        let index = feed.point;
        let value = match &feed.guard {
            SourceGuard::Several(reason) => Err(Unusable::Fault(reason.clone())),
            _ => feed.conversion.value(sample),
        };
        // A live reading shows that its device is there, whatever was said before.
        let is_offline = retained && self.registry.is_offline(index, &self.presence, None);
        let Some(state) = self.registry.states.get_mut(index) else { return Ok(()) };
        self.version += 1;
        let is_outdated = sample.time.zip(state.reading.as_ref()).is_some_and(|(time, last)| time < last.time);
        state.is_unmatched = false;
        if let Err(Unusable::Fault(reason)) = &value
            && !sample.is_historical
            && !is_outdated
        {
            let time = sample.time.filter(|&time| !update::is_ahead(time, now));
            state.fault = Some(Arc::new(Fault { reason: reason.clone(), time }));
        }
        state.down |= value == Err(Unusable::NoValue) && !retained && !sample.is_historical && !is_outdated;
        let sent = update::Sent { time: sample.time, retained };
        let latest_now = now.max(self.clock_trust.latest_now);
        let reading = update::stamp(value?, sent, (now, latest_now), state.reading.as_ref());
        let order = if sample.is_historical { Order::Late } else { update::order(state, &reading, (now, latest_now)) };
        let is_before_fault = |fault: &Arc<Fault>| fault.time.zip(sample.time).is_some_and(|(bad, good)| good < bad);
        if matches!(order, Order::Newest | Order::Repeated) {
            state.fault = state.fault.take().filter(is_before_fault);
        }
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
        let has_named = samples.iter().any(|sample| sample.is_named);
        let is_shown = |sample: &&Sample| sample.is_named || !has_named;
        let paths: Vec<_> = samples.iter().filter(is_shown).take(8).map(Sample::path).collect();
        MessageError::NoValueRead { paths: paths.join(", ") }
    }

    pub(super) fn refuse(&mut self, message: Message, reason: MessageError) {
        self.refusals.add(message.topic, message.payload, message.now, reason.to_string());
    }
}
