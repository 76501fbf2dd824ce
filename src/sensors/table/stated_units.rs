//! Units that are stated once and hold from then on: on Homie's attribute topics, and in a row's first message.

use std::sync::Arc;

use jiff::Timestamp;

use super::PointTable;
use super::ingest::Message;
use crate::meaning::Unit;
use crate::payload::{Sample, homie};

/// A longer payload is no number.
const MAX_EARLY_BYTES: usize = 32;

/// The last value of a property whose unit has not come yet. Brokers send retained messages in any order.
#[derive(Debug)]
pub struct EarlyValue {
    payload: Vec<u8>,
    retained: bool,
    time: Timestamp,
}

impl PointTable {
    pub(super) fn homie_unit(&mut self, message: Message) -> Option<String> {
        let unit = self.saved_bindings.unit(message.topic).map(str::to_owned);
        let has_room =
            self.early_values.len() < self.settings.max_points || self.early_values.contains_key(message.topic);
        if unit.is_none() && homie::is_homie(message.topic) && message.payload.len() <= MAX_EARLY_BYTES && has_room {
            let value = EarlyValue { payload: message.payload.to_vec(), retained: message.retained, time: message.now };
            self.early_values.insert(message.topic.into(), value);
        }
        unit
    }

    /// A value that came before its unit is read again.
    pub(super) fn note_homie_units(&mut self, message: Message) {
        for (topic, unit) in homie::units(message.topic, message.payload) {
            if Unit::is_absent(&unit) {
                self.saved_bindings.set_unit(&topic, None, self.settings.max_points);
                continue;
            }
            self.saved_bindings.set_unit(&topic, Some(&unit), self.settings.max_points);
            let Some(early) = self.early_values.remove(topic.as_str()) else { continue };
            self.forget_bare_value(&topic);
            let again = Message { topic: &topic, payload: &early.payload, retained: early.retained, now: early.time };
            if let Err(reason) = self.dispatch(again) {
                self.refuse(again, reason);
            }
        }
    }

    /// Drops the last reading of the points that a topic feeds with a bare value.
    fn forget_bare_value(&mut self, topic: &str) {
        let Some(route) = self.registry.routes.get(topic) else { return };
        for feed in route.by_key.get("").cloned().unwrap_or_default() {
            if let Some(state) = self.registry.state_fed_by(feed) {
                state.reading = None;
            }
        }
    }

    /// Gives a listed point that has no unit the one that a sample states, so that all its values are in one unit.
    pub(super) fn adopt_unit(&mut self, feed: usize, sample: &Sample) {
        let Some(unit) = sample.unit.or(sample.default_unit).and_then(Unit::named) else { return };
        let index = self.registry.feeds[feed].point;
        for feed in self.registry.feeds.iter_mut().filter(|feed| feed.point == index) {
            feed.conversion.quantity = feed.conversion.quantity.clone().or_unit(Some(unit));
            if let Some(key) = feed.row_without_unit.take() {
                self.saved_bindings.set_unit(&key, Some(unit.symbol), self.settings.max_points);
            }
        }
        let kept = self.registry.feeds[feed].conversion.quantity.unit;
        let point = Arc::make_mut(&mut Arc::make_mut(&mut self.registry.points)[index]);
        point.unit = kept.filter(|unit| unit.is_in_qudt).map(|unit| unit.name);
        point.unit_symbol = kept.map(|unit| unit.symbol);
    }
}
