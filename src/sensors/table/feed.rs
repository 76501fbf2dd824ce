//! Gives one sample to its point.

use std::sync::Arc;

use super::PointTable;
use super::ingest::Message;
use super::source_guard::SourceGuard;
use super::update::{self, Order};
use crate::meaning::Unusable;
use crate::payload::Sample;
use crate::snapshot::{Fault, State};
use crate::{Record, TimeSource};

impl PointTable {
    pub(super) fn feed(&mut self, feed: usize, sample: &Sample, message: Message) -> Result<(), Unusable> {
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
        state.is_unmatched = false;
        let value = match value {
            Ok(value) => value,
            Err(cause) => {
                note_unusable(state, &cause, sample, message);
                return Err(cause);
            }
        };

        let sent = update::Sent { time: sample.time, retained };
        let latest_now = now.max(self.clock_trust.latest_now);
        let reading = update::stamp(value, sent, (now, latest_now), state.reading.as_ref());
        let order = if sample.is_historical { Order::Late } else { update::order(state, &reading, (now, latest_now)) };
        if matches!(order, Order::Newest | Order::Repeated) && !is_before_fault(sample, state) {
            state.fault = None;
        }
        match order {
            Order::Ignored => return Ok(()),
            Order::Newest => {
                state.reading = Some(reading.clone());
                state.down = is_offline;
            }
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
}

/// Makes the point stale if the sample says that it has no good value now.
fn note_unusable(state: &mut State, cause: &Unusable, sample: &Sample, message: Message) {
    let is_outdated = sample.time.zip(state.reading.as_ref()).is_some_and(|(time, last)| time < last.time);
    if sample.is_historical || is_outdated {
        return;
    }
    match cause {
        Unusable::Fault(reason) => {
            let time = sample.time.filter(|&time| !update::is_ahead(time, message.now));
            state.fault = Some(Arc::new(Fault { reason: reason.clone(), time }));
        }
        Unusable::NoValue if !message.retained => state.down = true,
        _ => {}
    }
}

fn is_before_fault(sample: &Sample, state: &State) -> bool {
    let Some(fault) = &state.fault else { return false };
    matches!((sample.time, fault.time), (Some(good), Some(bad)) if good < bad)
}
