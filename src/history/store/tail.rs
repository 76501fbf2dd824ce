//! The table `recent` in memory, by series, so that a query need not read through it.
//!
//! New rows join the *open* part. When it is time to pack, that becomes the *sealed* part, which stays whole until its
//! last row is in a block. A query copies its rows from here before it opens its snapshot of the blocks. So it may see a
//! row twice, which merging mends, but never misses one.

use std::ops::RangeInclusive;
use std::sync::Arc;

use roomtwin_sensors::{Reading, Value};
use rustc_hash::FxHashMap;

use crate::packed::Row;

#[derive(Default)]
pub struct Tail {
    pub open: Part,
    pub sealed: Option<Arc<Part>>,
}

#[derive(Default)]
pub struct Part {
    pub by_series: FxHashMap<i64, Unpacked>,
    /// How many rows of `recent` it stands for.
    pub count: usize,
    /// The id of the last of them.
    pub last_id: i64,
    /// The oldest and the newest time.
    pub span: Option<(i64, i64)>,
}

#[derive(Default)]
pub struct Unpacked {
    pub rows: Rows,
    /// The last reading that became the point's last value, with its row's id.
    pub latest: Option<(i64, Reading)>,
}

/// A series' rows in order of arrival. Most series have only numbers, which take half the memory of a [`Row`].
#[derive(Default)]
pub struct Rows {
    /// Times and values, up to the first value that is no number.
    leading_numbers: Vec<(i64, f64)>,
    rest: Vec<Row>,
}

impl Rows {
    fn push(&mut self, time: i64, value: &Value) {
        match value {
            Value::Number(number) if self.rest.is_empty() => self.leading_numbers.push((time, *number)),
            _ => self.rest.push(Row { time, value: value.clone() }),
        }
    }

    pub fn within(&self, times: RangeInclusive<i64>) -> Vec<Row> {
        let mut rows = Vec::new();
        for &(time, number) in &self.leading_numbers {
            if times.contains(&time) {
                rows.push(Row { time, value: Value::Number(number) });
            }
        }
        for row in &self.rest {
            if times.contains(&row.time) {
                rows.push(row.clone());
            }
        }
        rows
    }
}

impl Part {
    pub fn add(&mut self, id: i64, series: i64, reading: &Reading, is_latest: bool) {
        let unpacked = self.by_series.entry(series).or_default();
        if !reading.age_unknown() {
            let time = reading.time.as_microsecond();
            unpacked.rows.push(time, &reading.value);
            let (oldest, newest) = self.span.unwrap_or((time, time));
            self.span = Some((oldest.min(time), newest.max(time)));
        }
        if is_latest {
            unpacked.latest = Some((id, reading.clone()));
        }
        self.count += 1;
        self.last_id = id;
    }

    /// The series, in the order in which their last values came.
    pub fn series_in_order(&self) -> Vec<i64> {
        let mut all: Vec<i64> = self.by_series.keys().copied().collect();
        all.sort_by_key(|series| (self.by_series[series].latest.as_ref().map(|(id, _)| *id), *series));
        all
    }
}

impl Tail {
    pub fn parts(&self) -> impl Iterator<Item = &Part> {
        self.sealed.as_deref().into_iter().chain([&self.open])
    }

    /// The rows of the series from `from` to `to`, in order of arrival.
    pub fn rows(&self, series: i64, from: i64, to: i64) -> Vec<Row> {
        let mut rows = Vec::new();
        for part in self.parts() {
            if let Some(unpacked) = part.by_series.get(&series) {
                rows.extend(unpacked.rows.within(from..=to));
            }
        }
        rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_keep_their_order_when_the_kind_of_value_changes() {
        let sent = [(7, Value::Number(1.0)), (3, Value::Number(2.0)), (7, Value::Bool(true)), (7, Value::Number(3.0))];
        let sent = sent.map(|(time, value)| Row { time, value });
        let mut rows = Rows::default();
        for row in &sent {
            rows.push(row.time, &row.value);
        }
        assert_eq!(rows.within(3..=7), sent);
        assert_eq!(rows.within(0..=6), sent[1..2]);
    }
}
