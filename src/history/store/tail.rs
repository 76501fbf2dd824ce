//! The table `recent` in memory, by series, so that a query need not read through it.
//!
//! New rows join the *open* part. When it is time to pack, that becomes the *sealed* part, which stays whole until its
//! last row is in a block. A query copies its rows from here before it opens its snapshot of the blocks. So it may see a
//! row twice, which merging mends, but never misses one.

use std::sync::Arc;

use roomtwin_sensors::Reading;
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
    /// In order of arrival.
    pub rows: Vec<Row>,
    /// The last reading that became the point's last value, with its row's id.
    pub latest: Option<(i64, Reading)>,
}

impl Part {
    pub fn add(&mut self, id: i64, series: i64, reading: &Reading, is_latest: bool) {
        let unpacked = self.by_series.entry(series).or_default();
        if !reading.age_unknown() {
            let time = reading.time.as_microsecond();
            unpacked.rows.push(Row { time, value: reading.value.clone() });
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
                rows.extend(unpacked.rows.iter().filter(|row| (from..=to).contains(&row.time)).cloned());
            }
        }
        rows
    }
}
