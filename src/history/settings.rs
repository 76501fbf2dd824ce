//! The `[history]` table of the configuration.

use std::num::NonZeroU32;

use roomtwin_sensors::Period;
use serde::Deserialize;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Older readings are deleted.
    pub max_age: Period,
    /// Older hourly summaries are deleted.
    pub summary_max_age: Period,
    /// The oldest readings are deleted to keep the database under this size. The outbox has its own limit.
    pub max_size_mb: NonZeroU32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            max_age: Period::days(400),
            summary_max_age: Period::days(3650),
            max_size_mb: const { NonZeroU32::new(2048).unwrap() },
        }
    }
}

pub fn bytes(megabytes: NonZeroU32) -> i64 {
    i64::from(megabytes.get()) << 20
}
