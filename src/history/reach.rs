//! How far back the history can reach, and which limit decides that.

use crate::Limit;
use crate::packed::HOUR;
use crate::store::Limits;

/// About what a reading takes as a row, and in a block.
const ROW_BYTES: i64 = 26;
const PACKED_BYTES: i64 = 4;
/// The empty tables take about this much.
const EMPTY_BYTES: i64 = 48 << 10;
/// From less time than this no rate can be told.
const SHORTEST_SAMPLE: i64 = HOUR;

/// What the file holds. Times are in microseconds.
#[derive(Debug, Default)]
pub struct Holdings {
    /// The times of the oldest and the newest reading.
    pub span: Option<(i64, i64)>,
    pub deleted_for_size_until: Option<i64>,
    /// Without the outbox.
    pub bytes: i64,
    pub summary_bytes: i64,
    pub unpacked_rows: i64,
}

impl Holdings {
    /// In microseconds. Nothing if no limit is in sight.
    pub fn reach(&self, limits: &Limits) -> Option<(i64, Limit)> {
        let by_age = limits.age.microseconds();
        match self.reach_by_size(limits) {
            Some(by_size) if by_size < by_age => Some((by_size, Limit::Size)),
            _ if by_age < i64::MAX => Some((by_age, Limit::Age)),
            _ => None,
        }
    }

    fn reach_by_size(&self, limits: &Limits) -> Option<i64> {
        let (oldest, newest) = self.span?;
        // Sparse series keep some older readings, since blocks are deleted whole.
        let whole_since = self.deleted_for_size_until.map_or(oldest, |until| until.clamp(oldest, newest));
        let is_full = self.bytes > limits.bytes - limits.summary_bytes();
        if self.deleted_for_size_until.is_some() && is_full {
            return Some(newest - whole_since);
        }
        let reading_bytes =
            self.bytes - EMPTY_BYTES - self.summary_bytes - self.unpacked_rows * (ROW_BYTES - PACKED_BYTES);
        if newest - whole_since < SHORTEST_SAMPLE || reading_bytes <= 0 {
            return None;
        }
        let room = limits.bytes - limits.summary_bytes();
        Some(((newest - whole_since) as f64 * (room as f64 / reading_bytes as f64).max(1.0)) as i64)
    }
}

#[cfg(test)]
mod tests {
    use roomtwin_sensors::Period;

    use super::*;

    #[test]
    fn the_nearer_limit_sets_the_reach() {
        let day = 24 * HOUR;
        let limits =
            Limits { age: Period::days(400), summary_age: Period::NEVER, bytes: 400 << 20, outbox_bytes: None };
        let ten_days = |megabytes: i64| Holdings {
            span: Some((0, 10 * day)),
            bytes: EMPTY_BYTES + (megabytes << 20),
            ..Holdings::default()
        };
        assert_eq!(ten_days(1).reach(&limits), Some((400 * day, Limit::Age)));
        assert_eq!(ten_days(100).reach(&limits), Some((30 * day, Limit::Size)));
        let full = Holdings { deleted_for_size_until: Some(day), ..ten_days(399) };
        assert_eq!(full.reach(&limits), Some((9 * day, Limit::Size)));
        assert_eq!(Holdings::default().reach(&Limits { age: Period::NEVER, ..limits }), None);
    }
}
