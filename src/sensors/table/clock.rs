//! What the table does while the daemon's clock is doubtful.

use jiff::{SignedDuration, Timestamp};

use super::PointTable;
use crate::{Change, TimeSource};

/// How far the `now` that the table is given can be trusted.
#[derive(Clone, Copy, Debug)]
pub struct ClockTrust {
    pub is_doubtful: bool,
    /// Sensors are forgotten by this time, so that a clock that is ahead forgets none.
    pub earliest_now: Timestamp,
    /// A message's own time is believed up to this, so that a clock that is behind refuses none.
    pub latest_now: Timestamp,
}

impl Default for ClockTrust {
    /// `now` is right.
    fn default() -> Self {
        Self { is_doubtful: false, earliest_now: Timestamp::MAX, latest_now: Timestamp::MIN }
    }
}

impl PointTable {
    pub fn set_clock_trust(&mut self, trust: ClockTrust) {
        self.clock_trust = trust;
    }

    /// Moves the readings that were stamped while the clock was doubtful.
    pub fn retime(&mut self, by: SignedDuration, is_final: bool) {
        for point in &self.provisional {
            if let Some(index) = self.registry.index_of(point)
                && let Some(state) = self.registry.states.get_mut(index)
                && let Some(reading) = &mut state.reading
                && reading.time_source != TimeSource::Payload
            {
                reading.time = reading.time.checked_add(by).unwrap_or(reading.time);
            }
        }
        if is_final {
            self.provisional = Default::default();
        }
        self.batch.changes.push(Change::Retime { by, is_final });
        self.version += 1;
    }
}
