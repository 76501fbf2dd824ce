//! Finds the points that the samples of a message feed.

use std::sync::Arc;

use smallvec::SmallVec;

use super::PointTable;
use super::claim::Claim;
use super::error::MessageError;
use super::ingest::Message;
use super::route::{Feeds, OnlyValue};
use crate::payload::{FAULT_KEY, Sample, excerpt};
use crate::snapshot::Fault;

/// Most messages have no more values, and then need no allocation.
const USUAL_SAMPLES: usize = 16;
/// So many keys that feed nothing are remembered, for each point that the table may have.
const IDLE_KEYS_PER_POINT: usize = 4;
/// Enough of a message's paths to show how they are written.
const MAX_SHOWN_PATHS: usize = 8;

impl PointTable {
    /// `topic` is the one that sensors are filed under, which for a Sparkplug birth is not the message's.
    pub(super) fn deliver(&mut self, topic: &str, samples: &[Sample], message: Message) -> Result<(), MessageError> {
        // The feeds that each sample is known to have, with whether its names have picked them.
        let mut known = SmallVec::<[Option<(Feeds, bool)>; USUAL_SAMPLES]>::new();
        let route = self.registry.routes.get(topic);
        for sample in samples {
            known.push(route.and_then(|route| route.known_feeds(sample, &self.registry.feeds)));
        }
        if route.is_some_and(|route| route.first_heard.is_none()) {
            self.await_paths(topic, message.now);
        }
        let (mut claim, mut first_fault) = (None, None);
        // All guards see the whole message first, so that none lets a value through that it would refuse a moment later.
        let mut deliveries = SmallVec::<[(&Sample, usize); USUAL_SAMPLES]>::new();
        let mut is_picked = false;
        for (sample, known) in samples.iter().zip(known) {
            let (feeds, is_by_name) = match known {
                Some(known) => known,
                None => match self.find_feeds(topic, &mut claim, sample, samples) {
                    Ok(feeds) => (feeds, false),
                    Err(fault) => {
                        first_fault.get_or_insert(fault);
                        continue;
                    }
                },
            };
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
        if let Some(fault) = first_fault {
            return Err(fault);
        }
        if has_fed || samples.is_empty() || self.may_send_other_values(topic) {
            return Ok(());
        }
        Err(self.why_useless(topic, samples))
    }

    /// Other people's devices may send a part of their values, or none that we read. On our own topics that is a fault.
    fn may_send_other_values(&self, topic: &str) -> bool {
        !topic.starts_with(&self.own_topics)
            && self.registry.routes.get(topic).is_some_and(|route| route.feeds_anything())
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
            match route.only_value_feed(sample, samples, &self.registry.feeds) {
                Ok(only) => feeds.extend(only),
                Err(error) => {
                    if let Some(feed) = row_feed
                        && let Some(state) = self.registry.state_fed_by(feed)
                    {
                        state.fault = Some(Arc::new(Fault { reason: error.to_string(), time: None }));
                    }
                    return Err(error);
                }
            }
        }
        if let Some(route) = self.registry.routes.get_mut(topic)
            && (!feeds.is_empty() || self.registry.idle_keys < IDLE_KEYS_PER_POINT * self.settings.max_points)
        {
            self.registry.idle_keys += usize::from(feeds.is_empty());
            route.by_key.insert((*sample.key).into(), feeds.clone());
        }
        Ok(feeds)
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
        let paths: Vec<_> = samples.iter().filter(is_shown).take(MAX_SHOWN_PATHS).map(Sample::path).collect();
        MessageError::NoValueRead { paths: paths.join(", ") }
    }
}
