//! The time, as far as the system's clock can be trusted.
//!
//! The daemon keeps a count of its own: the *running time*, which adds up the monotonic clock over all runs. The *offset*
//! is the system's time minus that. It stays the same while the daemon runs and grows by each pause between runs, so
//! any other change shows a fault of the clock. `belief.rs` has the rules.

mod belief;
#[cfg(test)]
mod tests;

use std::time::Instant;

pub use belief::Correction;
use belief::{Belief, Record};
use jiff::Timestamp;
use parking_lot::Mutex;
use roomtwin_sensors::{ClockTrust, Period};

pub struct Clock {
    started: Instant,
    /// The running time of all earlier runs.
    ran_before: i64,
    belief: Mutex<Belief>,
}

impl Clock {
    /// `saved` is from [`Self::record`]. A file that has none gives the time of its newest last value instead.
    pub(crate) fn new(saved: Option<&str>, newest_last_value: Option<Timestamp>) -> Self {
        let record = saved.and_then(|json| serde_json::from_str(json).ok());
        let record = record.unwrap_or_else(|| Record::beginning_at(newest_last_value.map(Timestamp::as_microsecond)));
        let clock =
            Self { started: Instant::now(), ran_before: record.running, belief: Mutex::new(Belief::new(record)) };
        clock.check();
        clock
    }

    /// The system's time as of the last [`Self::check`], carried on by the monotonic clock. If that time cannot be right,
    /// it is the last one that could, carried on in the same way.
    pub fn now(&self) -> Timestamp {
        timestamp(self.running() + self.belief.lock().stamp_offset)
    }

    /// Looks at the system's clock. A correction applies to all that [`Self::now`] gave while the clock was doubtful.
    pub fn check(&self) -> Option<Correction> {
        let mut belief = self.belief.lock();
        let doubt_before = belief.doubt;
        let correction = belief.observe(Timestamp::now().as_microsecond(), self.running());
        if belief.doubt != doubt_before {
            match belief.reason() {
                Some(reason) => tracing::warn!("the clock is doubtful: {reason}"),
                None => tracing::info!("the clock is trusted again"),
            }
        }
        correction
    }

    /// Why the clock is doubtful, if it is.
    pub fn doubt(&self) -> Option<String> {
        self.belief.lock().reason()
    }

    /// What the point table must know of the clock, if it forgets sensors after `forget_after`.
    pub fn trust(&self, forget_after: Period) -> ClockTrust {
        let (belief, running) = (self.belief.lock(), self.running());
        ClockTrust {
            is_doubtful: belief.doubt.is_some(),
            earliest_now: timestamp(belief.earliest_now(running, forget_after.microseconds())),
            latest_now: timestamp(belief.latest_now(running)),
        }
    }

    /// What is stamped before this time, in microseconds, is older than `age`, whichever of the clock's readings was true.
    pub(crate) fn certainly_older_than(&self, age: Period) -> i64 {
        self.belief.lock().earliest_now(self.running(), age.microseconds()).saturating_sub(age.microseconds())
    }

    pub(crate) fn is_doubtful(&self) -> bool {
        self.belief.lock().doubt.is_some()
    }

    /// Takes the time of the newest stored reading, in microseconds.
    pub(crate) fn note_newest_reading(&self, time: i64) {
        self.belief.lock().note_newest_reading(time, self.running());
    }

    /// JSON to keep until the next start, and a number that changes when it should be saved at once.
    pub(crate) fn record(&self) -> (String, u64) {
        let belief = self.belief.lock();
        let mut record = belief.record.clone();
        record.running = self.running();
        (serde_json::to_string(&record).unwrap_or_default(), belief.changes)
    }

    fn running(&self) -> i64 {
        self.ran_before + self.started.elapsed().as_micros() as i64
    }
}

fn timestamp(microseconds: i64) -> Timestamp {
    Timestamp::from_microsecond(microseconds).unwrap_or(if microseconds < 0 { Timestamp::MIN } else { Timestamp::MAX })
}
