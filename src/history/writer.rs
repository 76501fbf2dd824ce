//! The one thread that writes. It holds on to what it cannot commit, and tries again.

use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use roomtwin_sensors::Saved;

use super::HistoryError;
use super::queue::Work;
use super::shared::Shared;
use super::store::{self, Limits, Store};

/// How often an idle or failing writer looks for something to do.
const IDLE_INTERVAL: Duration = Duration::from_secs(1);
const SLOWEST_RETRY: Duration = Duration::from_secs(20);
const LAST_VALUES_INTERVAL: Duration = Duration::from_secs(10);
const EXPIRY_INTERVAL: Duration = Duration::from_secs(600);

pub struct Writer {
    shared: Arc<Shared>,
    limits: Limits,
    store: Option<Store>,
    /// What could be read from a damaged database, until the new one holds it.
    salvage: Option<Saved>,
    last_values_saved: Instant,
    expired: Option<Instant>,
}

impl Writer {
    /// Only a newer format is an error. With any other fault the daemon can go on, and the writer tries again.
    pub fn open(shared: Arc<Shared>, limits: Limits) -> Result<(Self, Saved), HistoryError> {
        let mut writer =
            Self { shared, limits, store: None, salvage: None, last_values_saved: Instant::now(), expired: None };
        match writer.attempt(|store| store.saved()) {
            Ok(saved) => Ok((writer, saved)),
            Err(error @ HistoryError::NewerFormat { .. }) => Err(error),
            Err(error) => {
                writer.report(Some(error.to_string()));
                let saved = store::salvage(&writer.shared.path);
                Ok((writer, saved))
            }
        }
    }

    pub fn run(mut self) {
        let (mut work, mut timeout) = (Work::default(), IDLE_INTERVAL);
        loop {
            let is_open = self.shared.queue.take(&mut work, timeout);
            let began = Instant::now();
            let result = self.commit(&work, !is_open);
            // Each retry writes all that is held, and must not take up a core.
            timeout =
                if result.is_ok() { IDLE_INTERVAL } else { (began.elapsed() * 10).clamp(IDLE_INTERVAL, SLOWEST_RETRY) };
            if result.is_ok() {
                self.shared.status.lock().stored += work.readings as u64;
                self.shared.queue.committed(std::mem::take(&mut work));
                self.shared.outbox.wake();
            } else {
                self.shared.queue.failed();
            }
            self.report(result.err().map(|error| error.to_string()));
            if !is_open {
                return work.dones.into_iter().for_each(|done| done(false));
            }
        }
    }

    fn commit(&mut self, work: &Work, is_last: bool) -> Result<(), HistoryError> {
        let save_last_values = is_last || self.last_values_saved.elapsed() >= LAST_VALUES_INTERVAL;
        let expire = self.expired.is_none_or(|expired| expired.elapsed() >= EXPIRY_INTERVAL);
        let shared = self.shared.clone();
        let outcome = self.attempt(|store| {
            store.commit(&work.batches, &shared.outbox, save_last_values, expire.then(Timestamp::now))
        })?;
        if save_last_values {
            self.last_values_saved = Instant::now();
        }
        if expire && !outcome.has_more_to_expire {
            self.expired = Some(Instant::now());
        }
        let mut status = self.shared.status.lock();
        status.bytes = outcome.bytes;
        if let Some(influxdb) = &mut status.influxdb {
            if outcome.pushed_out > 0 && influxdb.dropped == 0 {
                tracing::warn!("the outbox for InfluxDB is full, so its oldest readings are being dropped");
            }
            influxdb.backlog = outcome.backlog;
            influxdb.dropped += outcome.pushed_out;
        }
        Ok(())
    }

    /// Runs `task` on an open store. A damaged database is moved aside, and a new one takes its place.
    fn attempt<T>(&mut self, mut task: impl FnMut(&mut Store) -> Result<T, HistoryError>) -> Result<T, HistoryError> {
        match self.on_store(&mut task) {
            Err(error) if error.is_damage() => {
                let saved = store::salvage(&self.shared.path);
                let moved_to = self.shared.readers.replacing_file(|| store::set_aside(&self.shared.path))?;
                tracing::error!("{error}; it was moved to {}, and a new one is begun", moved_to.display());
                self.shared.status.lock().damaged_file = Some(moved_to);
                self.salvage.get_or_insert(saved);
                self.on_store(&mut task)
            }
            result => result,
        }
    }

    /// A store that has failed is dropped, since what it has cached was rolled back.
    fn on_store<T>(&mut self, task: impl FnOnce(&mut Store) -> Result<T, HistoryError>) -> Result<T, HistoryError> {
        let mut store = self.store.take().map_or_else(|| Store::open(&self.shared.path, self.limits), Ok)?;
        if let Some(saved) = &self.salvage {
            store.restore(saved)?;
            self.salvage = None;
        }
        let value = task(&mut store)?;
        self.store = Some(store);
        Ok(value)
    }

    fn report(&self, error: Option<String>) {
        let before = std::mem::replace(&mut self.shared.status.lock().error, error.clone());
        match error {
            Some(error) if before.as_ref() != Some(&error) => {
                tracing::error!("cannot write {}: {error}; readings are held in memory", self.shared.path.display());
            }
            None if before.is_some() => tracing::info!("the history is being written again"),
            _ => {}
        }
    }
}
