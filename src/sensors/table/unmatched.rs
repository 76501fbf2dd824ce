//! Reports the rows whose `path` is in none of their topic's messages.

use jiff::{SignedDuration, Timestamp};

use super::PointTable;
use crate::binding::Selector;
use crate::payload::excerpt;

/// Devices send a part of their values in each message, so a path gets some time before it counts as a fault.
const TIME_TO_MATCH: SignedDuration = SignedDuration::from_mins(5);
/// Enough to show what the rows have in common.
const MAX_SHOWN_PATHS: usize = 5;

impl PointTable {
    /// Marks the rows with a path as unmatched, as the first message of their topic comes. A value unmarks each.
    pub(super) fn await_paths(&mut self, topic: &str, now: Timestamp) {
        let Some(route) = self.registry.routes.get_mut(topic) else { return };
        route.first_heard = Some(now);
        let mut has_paths = false;
        for sensor in &route.declared {
            if matches!(sensor.selector, Selector::Path(_))
                && let Some(state) = self.registry.states.get_mut(self.registry.feeds[sensor.feed as usize].point)
            {
                // A fresh reading shows that the row has matched before the lists were last loaded.
                state.is_unmatched = state.reading.is_none() || state.is_stale(now);
                has_paths |= state.is_unmatched;
            }
        }
        if has_paths {
            self.registry.awaited.push_back((topic.into(), now));
        }
    }

    pub(super) fn report_unmatched_paths(&mut self, now: Timestamp) {
        while let Some((topic, _)) =
            self.registry.awaited.pop_front_if(|(_, since)| now.duration_since(*since) >= TIME_TO_MATCH)
        {
            let mut paths = self.unmatched_paths(&topic);
            if paths.is_empty() {
                continue;
            }
            if paths.len() > MAX_SHOWN_PATHS {
                let more = paths.len() - MAX_SHOWN_PATHS;
                paths.truncate(MAX_SHOWN_PATHS);
                paths.push(format!("and {more} more"));
            }
            let reason = format!("no message has had a value at the path of these rows: {}", paths.join(", "));
            self.refusals.add(&topic, &[], now, reason);
        }
    }

    fn unmatched_paths(&self, topic: &str) -> Vec<String> {
        let mut paths = Vec::new();
        let Some(route) = self.registry.routes.get(topic) else { return paths };
        for sensor in &route.declared {
            if let Selector::Path(path) = &sensor.selector
                && let Some(state) = self.registry.states.get(self.registry.feeds[sensor.feed as usize].point)
                && state.is_unmatched
            {
                paths.push(excerpt(path));
            }
        }
        paths
    }
}
