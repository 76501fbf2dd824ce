//! The writer's connection, and what one commit holds.

use std::path::Path;

use jiff::Timestamp;
use roomtwin_sensors::{Batch, Change, Period, Record, Saved};
use rusqlite::{Connection, Result};

use super::buckets::{Buckets, NewRow};
use super::file::{open_for_reading, open_for_writing};
use super::outbox::{Cursor, Outbox};
use super::series::{AllSeries, last_values, recover_last_values};
use crate::HistoryError;

/// About 7 MB, which stays in the page cache while it fills.
const MAX_BUCKET_ROWS: i64 = 250_000;
/// A last value outlives the point's readings by this long.
const LAST_VALUE_LIFE: Period = Period::days(400);

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub age: Period,
    pub bytes: i64,
    /// Nothing if there is no InfluxDB.
    pub outbox_bytes: Option<i64>,
}

/// After an error its caches are wrong, and it must be opened anew.
pub struct Store {
    connection: Connection,
    limits: Limits,
    series: AllSeries,
    buckets: Buckets,
    outbox: Outbox,
}

#[derive(Debug, Default)]
pub struct Outcome {
    pub bytes: u64,
    pub backlog: u64,
    /// Lines that the full outbox has lost.
    pub pushed_out: u64,
    pub has_more_to_expire: bool,
}

impl Store {
    pub fn open(path: &Path, limits: Limits) -> Result<Self, HistoryError> {
        let connection = open_for_writing(path)?;
        connection.set_prepared_statement_cache_capacity(32);
        recover_last_values(&connection)?;
        // A bucket is deleted whole, so it must be a small part of the limit.
        let buckets = Buckets::load(&connection, (limits.bytes / 1024).min(MAX_BUCKET_ROWS))?;
        Ok(Self {
            limits,
            series: AllSeries::load(&connection)?,
            buckets,
            outbox: Outbox::load(&connection)?,
            connection,
        })
    }

    pub fn saved(&self) -> Result<Saved, HistoryError> {
        Ok(Saved { notes: notes(&self.connection)?, last_values: last_values(&self.connection)? })
    }

    /// Puts back what was salvaged from a damaged database.
    pub fn restore(&mut self, saved: &Saved) -> Result<(), HistoryError> {
        self.connection.execute_batch("BEGIN IMMEDIATE")?;
        for (key, note) in saved.notes.iter().cloned() {
            self.apply(&Change::Remember { key, note })?;
        }
        for (point, reading) in saved.last_values.iter().cloned() {
            self.series.note(&self.connection, &Record { point, reading, is_latest: true })?;
        }
        self.series.save_last_values(&self.connection)?;
        Ok(self.connection.execute_batch("COMMIT")?)
    }

    /// Writes the batches and keeps to the limits. That on age is applied if the time is given.
    pub fn commit(
        &mut self,
        batches: &[Batch],
        cursor: &Cursor,
        save_last_values: bool,
        now: Option<Timestamp>,
    ) -> Result<Outcome, HistoryError> {
        let mut outcome = Outcome::default();
        self.connection.execute_batch("BEGIN IMMEDIATE")?;
        let has_retained = self.write(batches, cursor)?;
        if let Some(limit) = self.limits.outbox_bytes {
            outcome.pushed_out = self.outbox.trim(&self.connection, cursor, limit)?;
        }
        // A retained value is in no bucket from which it could be recovered.
        if save_last_values || has_retained {
            self.save_last_values()?;
        }
        if let Some(now) = now {
            outcome.has_more_to_expire = self.expire(now.as_microsecond())?;
        }
        outcome.bytes = self.shrink()? as u64;
        outcome.backlog = self.outbox.lines as u64;
        self.connection.execute_batch("COMMIT")?;
        Ok(outcome)
    }

    /// Tells whether there were readings of unknown age, which are kept only as last values.
    fn write(&mut self, batches: &[Batch], cursor: &Cursor) -> Result<bool> {
        let records = || batches.iter().flat_map(|batch| &batch.records);
        let mut rows = Vec::with_capacity(batches.iter().map(|batch| batch.records.len()).sum());
        for batch in batches {
            for record in &batch.records {
                let (series, reading) = (self.series.note(&self.connection, record)?, &record.reading);
                rows.extend((!reading.age_unknown()).then(|| NewRow {
                    series,
                    time: reading.time.as_microsecond(),
                    value: &reading.value,
                }));
            }
            batch.changes.iter().try_for_each(|change| self.apply(change))?;
        }
        self.buckets.insert(&self.connection, &rows)?;
        if self.limits.outbox_bytes.is_some() {
            let timed: Vec<&Record> = records().filter(|record| !record.reading.age_unknown()).collect();
            self.outbox.append(&self.connection, cursor, &timed)?;
        }
        Ok(rows.len() < records().count())
    }

    fn apply(&mut self, change: &Change) -> Result<()> {
        let prepare = |statement| self.connection.prepare_cached(statement);
        match change {
            Change::Rename { from, to } => self.series.rename(&self.connection, from, to),
            Change::Remember { key, note } => {
                prepare("INSERT OR REPLACE INTO notes VALUES (?, ?)")?.execute([key, note]).map(drop)
            }
            Change::Forget { key } => prepare("DELETE FROM notes WHERE key = ?")?.execute([key]).map(drop),
        }
    }

    fn save_last_values(&mut self) -> Result<()> {
        self.series.save_last_values(&self.connection)?;
        self.buckets.mark_saved(&self.connection)
    }

    fn expire(&mut self, now: i64) -> Result<bool> {
        self.save_last_values()?;
        let cutoff = now.saturating_sub(self.limits.age.microseconds());
        let has_more = self.buckets.expire(&self.connection, cutoff)?;
        if !has_more {
            self.series.forget_before(&self.connection, now - LAST_VALUE_LIFE.microseconds())?;
        }
        Ok(has_more)
    }

    /// Drops the oldest readings until the rest fits, and gives the bytes in use.
    fn shrink(&mut self) -> Result<i64> {
        // A lowered limit is reached over several commits, so that none takes long.
        for _ in 0..8 {
            if self.sizes()?.0 - self.outbox.bytes <= self.limits.bytes {
                break;
            }
            self.save_last_values()?;
            self.buckets.drop_oldest(&self.connection)?;
        }
        let (used, free) = self.sizes()?;
        // Free pages are used again, so the file is cut only if it is well over the limit.
        if free > 0 && used + free - self.outbox.bytes > self.limits.bytes + self.limits.bytes / 10 {
            self.connection
                .prepare_cached("PRAGMA incremental_vacuum(4096)")?
                .query_map([], |_| Ok(()))?
                .collect::<Result<()>>()?;
        }
        Ok(used)
    }

    /// The bytes in use, and the free bytes in the file.
    fn sizes(&self) -> Result<(i64, i64)> {
        let number = |pragma| self.connection.prepare_cached(pragma)?.query_row([], |row| row.get::<_, i64>(0));
        let (page, free) = (number("PRAGMA page_size")?, number("PRAGMA freelist_count")?);
        Ok(((number("PRAGMA page_count")? - free) * page, free * page))
    }
}

/// What can still be read of a database that cannot be written.
pub fn salvage(path: &Path) -> Saved {
    let Ok(connection) = open_for_reading(path) else { return Saved::default() };
    Saved { notes: notes(&connection).unwrap_or_default(), last_values: last_values(&connection).unwrap_or_default() }
}

fn notes(connection: &Connection) -> Result<Vec<(String, String)>> {
    connection
        .prepare("SELECT key, note FROM notes ORDER BY key")?
        .query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?
        .collect()
}
