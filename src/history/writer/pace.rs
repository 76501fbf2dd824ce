//! Tells a quiet time and a burst from the usual flow of readings.

use std::time::{Duration, Instant};

use crate::store::Pace;

const QUIET_AFTER: Duration = Duration::from_secs(15);
/// Far more than any building's sensors send in a second: this is a backlog.
const BURST_READINGS: usize = 5000;
const WINDOW: Duration = Duration::from_secs(1);

pub struct PaceMeter {
    last_reading: Instant,
    window_began: Instant,
    in_window: usize,
    last_burst: Option<Instant>,
}

impl PaceMeter {
    pub fn new() -> Self {
        Self { last_reading: Instant::now(), window_began: Instant::now(), in_window: 0, last_burst: None }
    }

    pub fn count(&mut self, readings: usize) {
        let now = Instant::now();
        if now - self.window_began >= WINDOW {
            self.window_began = now;
            self.in_window = 0;
        }
        self.in_window += readings;
        if readings > 0 {
            self.last_reading = now;
        }
        if self.in_window >= BURST_READINGS {
            self.last_burst = Some(now);
        }
    }

    pub fn pace(&self) -> Pace {
        if self.last_burst.is_some_and(|burst| burst.elapsed() < 2 * WINDOW) {
            Pace::Burst
        } else if self.last_reading.elapsed() >= QUIET_AFTER {
            Pace::Quiet
        } else {
            Pace::Usual
        }
    }
}
