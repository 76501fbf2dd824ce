//! The work between commits: packing, migrating, pruning and giving space back. Each step is one short transaction.
//!
//! Packing adds the sealed rows to the blocks, and then deletes them from `recent`, oldest first. After a kill it is
//! simply done again. Nothing is pruned in between, or the same rows could be added to the summaries twice.

use std::sync::Arc;
use std::time::{Duration, Instant};

use roomtwin_sensors::Period;
use rusqlite::Connection;

use super::blocks::{self, Precedence, add_rows};
use super::file::{Journal, sizes};
use super::prune::{self, Limits};
use super::series::save_last_value;
use super::tail::Part;
use super::transaction::Store;
use super::{facts, format1, recent};
use crate::error::Result;
use crate::reach::Holdings;
use crate::shared::Shared;

/// With these a step holds up commits for some tens of milliseconds.
const ROWS_PER_STEP: usize = 40_000;
const SERIES_PER_STEP: usize = 400;
const PAGES_PER_STEP: usize = 2000;

/// Rows are packed when there are this many. As numbers they take 4 MB of memory and 7 MB of the disk.
const USUAL_ROWS: usize = 250_000;
/// Packing waits during a burst, up to this many rows: 32 MB of numbers. As many again may come while those are packed.
const MOST_ROWS: usize = 2_000_000;
/// A row takes about 30 bytes, so with this much of the limit for each, open and sealed rows fill a quarter of it each.
const LIMIT_BYTES_PER_ROW: usize = 128;
/// Fewer rows than this are not worth packing just because all is quiet.
const LEAST_ROWS: usize = 5000;
const LONGEST_UNPACKED: Duration = Duration::from_secs(6 * 3600);

const EXPIRY_INTERVAL: Duration = Duration::from_secs(600);
/// A last value outlives the point's readings by this long.
const LAST_VALUE_LIFE: Period = Period::days(400);
/// On a full disk this much is freed without a log. It is room enough to do the rest with one.
const EMERGENCY_BYTES: i64 = 16 << 20;

/// How fast readings come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    Quiet,
    Usual,
    Burst,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Pack,
    DeleteBySize,
    Migrate,
    DeleteByAge,
    CutFile,
}

pub struct Progress {
    /// The sealed series that are not yet in blocks, the next one last.
    to_pack: Vec<i64>,
    packed: Instant,
    expired: Option<Instant>,
    /// The buckets of format 1 that there were at first, and that are left.
    buckets: Option<(usize, usize)>,
    /// Free pages are to be given back, although new rows would use them.
    wants_cut: bool,
    wants_empty_log: bool,
    /// The bytes in use when nothing was left to delete.
    least_bytes: i64,
    /// The times of the oldest and newest reading in a block, and SQLite's count of other processes' commits then.
    block_span: Option<(i64, Option<(i64, i64)>)>,
}

impl Progress {
    pub fn new(connection: &Connection) -> Result<Self> {
        let mut buckets = None;
        if format1::is_present(connection)? {
            let count = format1::buckets(connection)?.len() + 1;
            buckets = Some((count, count));
        }
        Ok(Self {
            to_pack: Vec::new(),
            packed: Instant::now(),
            expired: None,
            buckets,
            wants_cut: false,
            wants_empty_log: false,
            least_bytes: 0,
            block_span: None,
        })
    }
}

impl Store {
    /// Has all recent rows packed, and the file cut after that.
    pub fn tidy(&mut self) {
        self.seal();
        self.progress.wants_cut = true;
    }

    /// Whether so many rows wait that packing must go before the next commit.
    pub fn is_behind(&self) -> bool {
        let tail = self.shared.readers.tail.read();
        // Where packing keeps failing, each new attempt seals all rows, so the open ones alone set no bound.
        let all_rows: usize = tail.parts().map(|part| part.count).sum();
        tail.open.count >= self.most_rows() || all_rows >= 2 * self.most_rows()
    }

    /// How far the migration from format 1 has come, in percent, if there is one.
    pub fn migration_percent(&self) -> Option<u8> {
        self.progress.buckets.map(|(all, left)| (100 * all.saturating_sub(left) / all) as u8)
    }

    /// Does the next step, if anything is to be done.
    pub fn upkeep(&mut self, pace: Pace) -> Result<Option<Step>> {
        let Some(step) = self.next_step(pace)? else {
            // Only this makes a cut show in the file's size.
            if self.progress.wants_empty_log {
                self.progress.wants_empty_log = !self.empty_log()?;
            }
            return Ok(None);
        };
        self.connection.execute_batch("BEGIN IMMEDIATE")?;
        let is_done = self.take(step)?;
        self.end_transaction()?;
        self.progress.block_span = None;
        if is_done {
            self.finish(step);
        }
        Ok(Some(step))
    }

    /// Makes a file that is well over its limit smaller, using no room on the disk. No connection may be open.
    pub fn shrink_without_room(shared: Arc<Shared>, limits: Limits) -> Result<()> {
        let mut store = Self::open_uncommitted(shared, limits, Journal::InMemory)?;
        if store.is_well_over_limit()? {
            let goal = sizes(&store.connection)?.whole - EMERGENCY_BYTES;
            store.seal();
            while sizes(&store.connection)?.used > goal
                && let Some(step) = store.next_step(Pace::Usual)?
                && step != Step::CutFile
            {
                if store.take(step)? {
                    store.finish(step);
                }
            }
            while !store.take(Step::CutFile)? {}
            store.end_transaction()?;
        }
        Ok(())
    }

    pub fn holdings(&mut self) -> Result<Holdings> {
        // Finding the oldest block reads a month of the index, so that is done only when the blocks may have changed.
        let data_version = self.connection.pragma_query_value(None, "data_version", |row| row.get(0))?;
        if self.progress.block_span.is_none_or(|(version, _)| version != data_version) {
            self.progress.block_span = Some((data_version, blocks::span(&self.connection)?));
        }
        let mut holdings = Holdings {
            span: self.progress.block_span.and_then(|(_, span)| span),
            deleted_for_size_until: facts::get(&self.connection, facts::DELETED_FOR_SIZE_UNTIL)?,
            bytes: sizes(&self.connection)?.used - self.outbox.bytes,
            summary_bytes: facts::get(&self.connection, facts::SUMMARY_BYTES)?.unwrap_or(0),
            unpacked_rows: 0,
        };
        for part in self.shared.readers.tail.read().parts() {
            holdings.unpacked_rows += part.count as i64;
            if let Some((first, last)) = part.span {
                let (oldest, newest) = holdings.span.unwrap_or((first, last));
                holdings.span = Some((oldest.min(first), newest.max(last)));
            }
        }
        Ok(holdings)
    }

    fn next_step(&mut self, pace: Pace) -> Result<Option<Step>> {
        let sizes = sizes(&self.connection)?;
        let is_migrating = self.progress.buckets.is_some();
        if self.sealed().is_some() {
            return Ok(Some(Step::Pack));
        }
        // Migrating frees most of the file, so nothing is deleted before it is done.
        if !is_migrating && !self.is_behind() && sizes.used > self.max_bytes().max(self.progress.least_bytes) {
            return Ok(Some(Step::DeleteBySize));
        }
        if self.should_pack(pace) {
            self.seal();
            return Ok(Some(Step::Pack));
        }
        if is_migrating {
            return Ok(Some(Step::Migrate));
        }
        if self.progress.expired.is_none_or(|expired| expired.elapsed() >= self.expiry_interval()) {
            return Ok(Some(Step::DeleteByAge));
        }
        let has_free_pages = sizes.whole > sizes.used;
        // Free pages are used again, so they are given back only for a reason.
        self.progress.wants_cut |= has_free_pages && (pace == Pace::Quiet || self.is_well_over_limit()?);
        Ok(self.progress.wants_cut.then_some(Step::CutFile))
    }

    /// Tells whether this kind of work is done.
    fn take(&mut self, step: Step) -> Result<bool> {
        match step {
            Step::Pack => self.pack(),
            Step::DeleteBySize => Ok(!prune::delete_by_size(&self.connection, self.max_bytes(), &self.limits)?),
            Step::Migrate => {
                let left = format1::migrate_step(&self.connection, self.rows_per_step(), SERIES_PER_STEP)?;
                self.progress.buckets = self.progress.buckets.map(|(all, _)| (all, left));
                Ok(left == 0)
            }
            Step::DeleteByAge => self.delete_by_age(),
            Step::CutFile => {
                let mut vacuum =
                    self.connection.prepare_cached(&format!("PRAGMA incremental_vacuum({PAGES_PER_STEP})"))?;
                let freed = vacuum.query_map([], |_| Ok(()))?.collect::<rusqlite::Result<Vec<()>>>()?;
                Ok(freed.len() < PAGES_PER_STEP)
            }
        }
    }

    /// Once the last step of its kind is committed.
    fn finish(&mut self, step: Step) {
        let progress = &mut self.progress;
        match step {
            Step::Pack => {
                let _freed_after_the_lock = self.shared.readers.tail.write().sealed.take();
                progress.packed = Instant::now();
                progress.least_bytes = 0;
            }
            Step::DeleteBySize => progress.least_bytes = sizes(&self.connection).map_or(0, |sizes| sizes.used),
            Step::Migrate => {
                progress.buckets = None;
                progress.wants_cut = true;
            }
            Step::DeleteByAge => {
                progress.expired = Some(Instant::now());
                progress.least_bytes = 0;
            }
            Step::CutFile => {
                progress.wants_cut = false;
                progress.wants_empty_log = true;
            }
        }
    }

    fn should_pack(&self, pace: Pace) -> bool {
        let count = self.shared.readers.tail.read().open.count;
        if count >= self.most_rows() {
            return true;
        }
        // Rows that a doubtful clock has stamped can be corrected only until they are packed.
        if count == 0 || pace == Pace::Burst || self.shared.clock.is_doubtful() {
            return false;
        }
        count >= USUAL_ROWS.min(self.most_rows() / 2)
            || self.progress.packed.elapsed() >= LONGEST_UNPACKED.min(self.limits.age.duration().unsigned_abs())
            || (pace == Pace::Quiet && count >= LEAST_ROWS)
    }

    fn seal(&mut self) {
        let mut tail = self.shared.readers.tail.write();
        if tail.sealed.is_none() && tail.open.count > 0 {
            let part = std::mem::take(&mut tail.open);
            self.progress.to_pack = part.series_in_order();
            self.progress.to_pack.reverse();
            tail.sealed = Some(Arc::new(part));
        }
    }

    fn sealed(&self) -> Option<Arc<Part>> {
        self.shared.readers.tail.read().sealed.clone()
    }

    fn pack(&mut self) -> Result<bool> {
        let Some(sealed) = self.sealed() else { return Ok(true) };
        if self.progress.to_pack.is_empty() {
            return Ok(recent::delete_first(&self.connection, 2 * self.rows_per_step(), sealed.last_id)?);
        }
        let (mut rows, mut series_count) = (0, 0);
        while rows < self.rows_per_step()
            && series_count < SERIES_PER_STEP
            && let Some(series) = self.progress.to_pack.pop()
        {
            let unpacked = &sealed.by_series[&series];
            let new_rows = unpacked.rows.within(i64::MIN..=i64::MAX);
            rows += new_rows.len();
            add_rows(&self.connection, series, new_rows, Precedence::New)?;
            if let Some((_, reading)) = &unpacked.latest {
                save_last_value(&self.connection, series, reading)?;
            }
            series_count += 1;
        }
        Ok(false)
    }

    fn delete_by_age(&mut self) -> Result<bool> {
        let clock = &self.shared.clock;
        let readings_before = clock.certainly_older_than(self.limits.age);
        let summaries_before = clock.certainly_older_than(self.limits.summary_age);
        if prune::delete_by_age(&self.connection, readings_before, summaries_before, &self.limits)? {
            return Ok(false);
        }
        let silent_since = clock.certainly_older_than(LAST_VALUE_LIFE);
        self.series.forget_before(&self.connection, silent_since, &self.shared.readers.tail.read().open)?;
        Ok(true)
    }

    fn expiry_interval(&self) -> Duration {
        self.limits.age.duration().unsigned_abs().clamp(Duration::from_secs(1), EXPIRY_INTERVAL)
    }

    fn most_rows(&self) -> usize {
        MOST_ROWS.min(self.limits.bytes as usize / LIMIT_BYTES_PER_ROW)
    }

    /// A small file is likely on a small disk, where a step's log must be small too.
    fn rows_per_step(&self) -> usize {
        ROWS_PER_STEP.min(self.most_rows() / 2)
    }

    fn max_bytes(&self) -> i64 {
        self.limits.bytes + self.outbox.bytes
    }

    fn is_well_over_limit(&self) -> Result<bool> {
        Ok(sizes(&self.connection)?.whole > self.max_bytes() + self.limits.tolerated_excess())
    }
}
