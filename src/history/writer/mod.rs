//! The one thread that writes. It holds on to what it cannot commit, and tries again.

mod pace;
mod repair;
mod report;

use std::sync::Arc;
use std::time::{Duration, Instant};

use pace::PaceMeter;
pub use repair::read_or_rescue;
use report::Reporter;

use crate::error::{HistoryError, Result};
use crate::queue::Work;
use crate::shared::Shared;
use crate::store::{Limits, Pace, Store};

/// How often an idle or failing writer looks for something to do.
const IDLE_INTERVAL: Duration = Duration::from_secs(1);
const SLOWEST_RETRY: Duration = Duration::from_secs(20);
/// After a failure the writer pauses so many times as long as the attempt took, so that it takes up no core.
const PAUSE_PER_FAILED_COMMIT: u32 = 10;
/// Upkeep is less urgent, and pauses longer.
const PAUSE_PER_FAILED_UPKEEP: u32 = 50;
const FIRST_UPKEEP_RETRY: Duration = Duration::from_secs(2);
const SLOWEST_UPKEEP_RETRY: Duration = Duration::from_secs(60);
/// A kill loses this much of the running time, which only puts off pruning.
const CLOCK_SAVE_INTERVAL: Duration = Duration::from_secs(60);
/// Between commits that nobody waits for, upkeep goes on for this long.
const UPKEEP_TURN: Duration = Duration::from_millis(20);

pub struct Writer {
    shared: Arc<Shared>,
    limits: Limits,
    store: Option<Store>,
    pace: PaceMeter,
    reporter: Reporter,
    /// When the clock's record was saved, and its count of changes then.
    clock_saved: (Instant, u64),
    is_tidied: bool,
    /// Upkeep and rescues that have failed are not tried again before these times.
    next_upkeep: Instant,
    next_rescue: Instant,
    next_shrink: Instant,
}

impl Writer {
    /// Makes a first commit, so that the status tells from the start whether the file can be written.
    pub fn open(shared: Arc<Shared>, limits: Limits) -> Self {
        let now = Instant::now();
        let mut writer = Self {
            reporter: Reporter::new(shared.clone(), limits),
            shared,
            limits,
            store: None,
            pace: PaceMeter::new(),
            clock_saved: (now, 0),
            is_tidied: false,
            next_upkeep: now,
            next_rescue: now,
            next_shrink: now,
        };
        let result = writer.commit(&Work::default(), false).and_then(|()| writer.refresh());
        writer.reporter.writing(result.err());
        writer
    }

    pub fn run(mut self) {
        let (mut work, mut timeout) = (Work::default(), Duration::ZERO);
        loop {
            let is_open = self.shared.queue.take(&mut work, timeout);
            let began = Instant::now();
            let mut result = self.commit(&work, !is_open);
            let is_repaired = self.repair(result.as_ref().err(), is_open);
            if is_repaired && result.is_err() {
                result = self.commit(&work, !is_open);
            }
            if let Err(error) = result {
                self.shared.queue.failed();
                self.reporter.writing(Some(error));
                timeout = (began.elapsed() * PAUSE_PER_FAILED_COMMIT).clamp(IDLE_INTERVAL, SLOWEST_RETRY);
            } else {
                self.pace.count(work.readings);
                self.shared.status.lock().stored += work.readings as u64;
                self.shared.queue.committed(std::mem::take(&mut work));
                self.shared.outbox.wake();
                self.reporter.writing(None);
                timeout = if is_open && self.upkeep() { Duration::ZERO } else { IDLE_INTERVAL };
            }
            if !is_open {
                for done in work.dones {
                    done(false);
                }
                return self.close();
            }
        }
    }

    fn commit(&mut self, work: &Work, is_last: bool) -> Result<()> {
        let (record, changes) = self.shared.clock.record();
        let (saved_at, saved_changes) = self.clock_saved;
        let saves_clock = is_last || changes != saved_changes || saved_at.elapsed() >= CLOCK_SAVE_INTERVAL;
        let outcome = self.on_store(|store| {
            // Packing has its turn first, or the rows in memory would grow without bound.
            while !work.batches.is_empty() && !is_last && store.is_behind() {
                store.upkeep(Pace::Burst)?;
            }
            store.commit(&work.batches, saves_clock.then_some(&record))
        })?;
        if saves_clock {
            self.clock_saved = (Instant::now(), changes);
        }
        self.reporter.committed(&outcome);
        Ok(())
    }

    /// Tells whether there may be more to do.
    fn upkeep(&mut self) -> bool {
        let began = Instant::now();
        if began < self.next_upkeep {
            return false;
        }
        match self.upkeep_turn(began) {
            Ok(has_more) => {
                if self.shared.damage.found().is_none() {
                    self.reporter.upkeep(None);
                }
                has_more
            }
            Err(error) => {
                self.is_tidied = false;
                if self.repair(Some(&error), true) {
                    return true;
                }
                let pause = began.elapsed() * PAUSE_PER_FAILED_UPKEEP;
                self.next_upkeep = Instant::now() + pause.clamp(FIRST_UPKEEP_RETRY, SLOWEST_UPKEEP_RETRY);
                self.reporter.upkeep(Some(error.to_string()));
                false
            }
        }
    }

    /// Tells whether a step is left.
    fn upkeep_turn(&mut self, began: Instant) -> Result<bool> {
        let pace = self.pace.pace();
        self.refresh()?;
        self.on_store(|store| {
            let mut step = store.upkeep(pace)?;
            while step.is_some() && began.elapsed() < UPKEEP_TURN {
                step = store.upkeep(pace)?;
            }
            Ok(step.is_some())
        })
    }

    fn refresh(&mut self) -> Result<()> {
        match &mut self.store {
            Some(store) => self.reporter.refresh(store),
            None => Ok(()),
        }
    }

    /// A store that has failed is dropped, since what it has cached was rolled back.
    fn on_store<T>(&mut self, task: impl FnOnce(&mut Store) -> Result<T>) -> Result<T> {
        let mut store = match self.store.take() {
            Some(store) => store,
            None => Store::open(self.shared.clone(), self.limits)?,
        };
        if !self.is_tidied {
            self.is_tidied = true;
            store.tidy();
        }
        let result = task(&mut store);
        if result.is_ok() {
            self.store = Some(store);
        } else if result.as_ref().is_err_and(HistoryError::may_be_full_disk) {
            // The log is the one file that can give room back at once.
            let _ = store.empty_log();
        }
        result
    }

    /// The last connection to close removes the write-ahead log.
    fn close(mut self) {
        let store = self.store.take();
        self.shared.readers.replacing_file(|| store.map(|store| store.empty_log()));
    }
}
