//! The two questions that can be asked of a point: its readings, and their aggregates.

use std::ops::{ControlFlow, RangeInclusive};

use jiff::Timestamp;

use crate::Entry;
use crate::aggregate::Steps;
use crate::error::{HistoryError, Result};
use crate::store::{Piece, Readers, Wanted, scan, summaries_in};

/// Rounded inwards, as times are stored in whole microseconds.
pub fn microseconds(range: &RangeInclusive<Timestamp>) -> (i64, i64) {
    let from = range.start().as_microsecond() + i64::from(range.start().subsec_nanosecond() % 1000 > 0);
    (from, range.end().as_microsecond())
}

/// The first `limit` readings, oldest first.
pub fn readings(readers: &Readers, point: &str, (from, to): (i64, i64), limit: usize) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    readers.with_point(point, (from, to), |connection, all_series, recent| {
        let wanted = Wanted { all_series, from, to, summaries_after: i64::MAX };
        scan(connection, &wanted, recent, &mut |piece| {
            if entries.len() == limit {
                return ControlFlow::Break(());
            }
            if let Piece::Row(row) = piece
                && let Ok(time) = Timestamp::from_microsecond(row.time)
            {
                entries.push(Entry { time, value: row.value });
            }
            ControlFlow::Continue(())
        })
    })?;
    Ok(entries)
}

/// Where the readings were deleted, their summaries stand in. Each counts whole if its first reading is in the range.
pub fn aggregate(readers: &Readers, point: &str, (from, to): (i64, i64), mut steps: Steps) -> Result<Vec<Entry>> {
    readers.with_point(point, (from, to), |connection, all_series, recent| {
        let (mut kept, mut summaries_after) = (Vec::new(), i64::MAX);
        if steps.takes_summaries() {
            kept = summaries_in(connection, all_series, from, to)?;
            kept.retain(|summary| summary.first_time >= from);
            summaries_after = kept.iter().map(|summary| summary.last_time).max().unwrap_or(i64::MIN);
        }
        for summary in &kept {
            steps.add_summary(summary);
        }
        // A deleted reading that has come again is already counted.
        let is_in_summary = |time: i64| {
            let begun = &kept[..kept.partition_point(|summary| summary.first_time <= time)];
            begun.last().is_some_and(|summary| time <= summary.last_time)
        };
        scan(connection, &Wanted { all_series, from, to, summaries_after }, recent, &mut |piece| {
            match piece {
                Piece::Row(row) if row.time <= summaries_after && is_in_summary(row.time) => {}
                Piece::Row(row) => steps.add_row(row),
                Piece::Summary(summary) => steps.add_summary(&summary),
            }
            if steps.is_overfull() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    })?;
    if steps.is_overfull() { Err(HistoryError::TooManySteps) } else { Ok(steps.into_entries()) }
}
