//! The writer's connection, and what one commit holds.

use std::sync::Arc;

use roomtwin_sensors::{Batch, Change, Record};
use rusqlite::Connection;

use super::file::{self, Journal, open_for_writing, sizes};
use super::outbox::Outbox;
use super::prune::Limits;
use super::series::SeriesIds;
use super::tail::Tail;
use super::upkeep::Progress;
use super::{facts, recent};
use crate::error::Result;
use crate::shared::Shared;

/// After an error its caches are wrong, and it must be opened anew.
pub struct Store {
    pub(super) connection: Connection,
    pub(super) shared: Arc<Shared>,
    pub(super) limits: Limits,
    pub(super) series: SeriesIds,
    pub(super) outbox: Outbox,
    pub(super) progress: Progress,
}

#[derive(Debug, Default)]
pub struct Outcome {
    pub bytes: u64,
    pub backlog: u64,
    /// Lines that the full outbox has lost.
    pub pushed_out: u64,
    pub migration_percent: Option<u8>,
}

impl Store {
    pub fn open(shared: Arc<Shared>, limits: Limits) -> Result<Self> {
        let store = Self::open_uncommitted(shared, limits, Journal::OnDisk)?;
        store.end_transaction()?;
        Ok(store)
    }

    pub(super) fn open_uncommitted(shared: Arc<Shared>, limits: Limits, journal: Journal) -> Result<Self> {
        let connection = open_for_writing(&shared.path, journal)?;
        let tail = Tail { open: recent::load(&connection, 0)?, sealed: None };
        *shared.readers.tail.write() = tail;
        let (outbox, progress) = (Outbox::load(&connection)?, Progress::new(&connection)?);
        Ok(Self { connection, shared, limits, series: SeriesIds::default(), outbox, progress })
    }

    /// Writes the batches, and the clock's record if one is given.
    pub fn commit(&mut self, batches: &[Batch], clock: Option<&str>) -> Result<Outcome> {
        self.connection.execute_batch("BEGIN IMMEDIATE")?;
        let sealed_until = self.shared.readers.tail.read().sealed.as_ref().map_or(0, |sealed| sealed.last_id);
        let mut appended = Vec::new();
        // Rows are inserted quicker in long runs. A change ends a run, since it applies to the rows before it.
        for run in batches.split_inclusive(|batch| !batch.changes.is_empty()) {
            let mut records = Vec::with_capacity(run.iter().map(|batch| batch.records.len()).sum());
            for record in run.iter().flat_map(|batch| &batch.records) {
                records.push((self.series.of(&self.connection, &record.point)?, record));
            }
            appended.push((recent::append(&self.connection, &records)?, records));
            for change in run.iter().flat_map(|batch| &batch.changes) {
                self.apply(change, sealed_until)?;
            }
        }
        if let Some(clock) = clock {
            facts::set(&self.connection, facts::CLOCK, clock)?;
        }
        let pushed_out = self.fill_outbox(batches)?;
        let bytes = sizes(&self.connection)?.used as u64;
        let mut changes = batches.iter().flat_map(|batch| &batch.changes);
        let mut retimed = None;
        if changes.any(|change| matches!(change, Change::Retime { .. })) {
            retimed = Some(recent::load(&self.connection, sealed_until)?);
        }
        self.end_transaction()?;

        if let Some(retimed) = retimed {
            self.shared.readers.tail.write().open = retimed;
        } else {
            let mut tail = self.shared.readers.tail.write();
            for (first_id, records) in appended {
                for (id, (series, record)) in (first_id..).zip(records) {
                    tail.open.add(id, series, &record.reading, record.is_latest);
                }
            }
            if let Some((_, newest)) = tail.open.span {
                self.shared.clock.note_newest_reading(newest);
            }
        }
        Ok(Outcome {
            bytes,
            backlog: self.outbox.lines as u64,
            pushed_out,
            migration_percent: self.migration_percent(),
        })
    }

    /// Moves the write-ahead log into the file and cuts it to nothing. Gives false if a reader still needs it.
    pub fn empty_log(&self) -> Result<bool> {
        if !self.connection.is_autocommit() {
            self.connection.execute_batch("ROLLBACK")?;
        }
        self.connection.busy_timeout(std::time::Duration::ZERO)?;
        let is_busy = self.connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get::<_, bool>(0));
        self.connection.busy_timeout(file::BUSY_TIMEOUT)?;
        Ok(!is_busy?)
    }

    pub(super) fn end_transaction(&self) -> Result<()> {
        file::commit(&self.connection, &self.shared.path, &self.shared.reserve)
    }

    /// Gives the number of lines that the full outbox has lost.
    fn fill_outbox(&mut self, batches: &[Batch]) -> Result<u64> {
        let Some(limit) = self.limits.outbox_bytes else { return Ok(0) };
        let records = batches.iter().flat_map(|batch| &batch.records);
        let timed: Vec<&Record> = records.filter(|record| !record.reading.age_unknown()).collect();
        self.outbox.append(&self.connection, &self.shared.outbox, &timed)?;
        Ok(self.outbox.trim(&self.connection, &self.shared.outbox, limit)?)
    }

    fn apply(&mut self, change: &Change, sealed_until: i64) -> rusqlite::Result<()> {
        let prepare = |statement| self.connection.prepare_cached(statement);
        match change {
            Change::Rename { from, to } => self.series.rename(&self.connection, from, to),
            Change::Remember { key, note } => {
                prepare("INSERT OR REPLACE INTO notes VALUES (?, ?)")?.execute([key, note]).map(drop)
            }
            Change::Forget { key } => prepare("DELETE FROM notes WHERE key = ?")?.execute([key]).map(drop),
            Change::Retime { by, is_final } => recent::retime(&self.connection, sealed_until, *by, *is_final),
        }
    }
}
