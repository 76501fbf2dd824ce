//! Puts what the writer does in the status, and logs each change once.

use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::Timestamp;

use crate::error::{HistoryError, Result};
use crate::shared::Shared;
use crate::store::{Limits, Outcome, Store, losses};
use crate::{Limit, Loss};

/// How often the oldest reading and the reach are looked up while upkeep goes on.
const REFRESH_INTERVAL: Duration = Duration::from_secs(1);
/// The migration is logged at each tenth.
const LOGGED_PERCENT: u8 = 10;

pub struct Reporter {
    shared: Arc<Shared>,
    limits: Limits,
    refreshed: Option<Instant>,
    /// What the limit on size had deleted at the first look.
    deleted_for_size_until: Option<Option<i64>>,
    has_warned_of_size: bool,
}

impl Reporter {
    pub fn new(shared: Arc<Shared>, limits: Limits) -> Self {
        Self { shared, limits, refreshed: None, deleted_for_size_until: None, has_warned_of_size: false }
    }

    pub fn writing(&self, error: Option<HistoryError>) {
        let error = error.map(|error| error.to_string());
        let before = std::mem::replace(&mut self.shared.status.lock().error, error.clone());
        match error {
            Some(error) if before.as_ref() != Some(&error) => {
                tracing::error!("cannot write {}: {error}; readings are held in memory", self.shared.path.display());
            }
            None if before.is_some() => tracing::info!("the history is being written again"),
            _ => {}
        }
    }

    pub fn upkeep(&self, error: Option<String>) {
        let mut status = self.shared.status.lock();
        if let Some(error) = &error
            && status.upkeep_error.is_none()
        {
            let job = if status.migration_percent.is_some() { "migrate" } else { "tidy" };
            tracing::error!(
                "cannot {job} {}: {error}; nothing is lost, and it is tried again",
                self.shared.path.display()
            );
        }
        status.upkeep_error = error;
    }

    pub fn committed(&self, outcome: &Outcome) {
        let mut status = self.shared.status.lock();
        status.bytes = outcome.bytes;
        match (status.migration_percent, outcome.migration_percent) {
            (None, Some(_)) => tracing::info!("migrating the history to format 2; it stays in service meanwhile"),
            (Some(before), Some(now)) if now / LOGGED_PERCENT > before / LOGGED_PERCENT => {
                tracing::info!("the history is {now}% migrated");
            }
            (Some(_), None) => tracing::info!("the history is migrated to format 2"),
            _ => {}
        }
        status.migration_percent = outcome.migration_percent;
        if let Some(influxdb) = &mut status.influxdb {
            if outcome.pushed_out > 0 && influxdb.dropped == 0 {
                tracing::warn!("the outbox for InfluxDB is full, so its oldest readings are being dropped");
            }
            influxdb.backlog = outcome.backlog;
            influxdb.dropped += outcome.pushed_out;
        }
    }

    pub fn refresh_soon(&mut self) {
        self.refreshed = None;
    }

    /// Looks up what the file holds, unless that was done just now.
    pub fn refresh(&mut self, store: &mut Store) -> Result<()> {
        if self.refreshed.is_some_and(|refreshed| refreshed.elapsed() < REFRESH_INTERVAL) {
            return Ok(());
        }
        self.refreshed = Some(Instant::now());
        let holdings = store.holdings()?;
        if let Some((_, newest)) = holdings.span {
            self.shared.clock.note_newest_reading(newest);
        }
        let reach = holdings.reach(&self.limits);
        let deleted_at_first = *self.deleted_for_size_until.get_or_insert(holdings.deleted_for_size_until);
        if holdings.deleted_for_size_until != deleted_at_first
            && let Some((reach, Limit::Size)) = reach
            && !self.has_warned_of_size
        {
            self.has_warned_of_size = true;
            let days = Duration::from_micros(reach as u64).div_duration_f64(Duration::from_hours(24));
            tracing::warn!(
                "the history has reached history.max_size_mb, so readings are deleted before history.max_age: it reaches back {days:.1} days"
            );
        }
        let lost = self.shared.readers.with(|connection| Ok(losses(connection, &self.shared.path)?))?;
        let too_old = self.shared.clock.certainly_older_than(self.limits.age);
        let mut status = self.shared.status.lock();
        for loss in &lost {
            if !status.lost.contains(loss) {
                log_loss(loss);
            }
        }
        status.lost = lost;
        status.oldest = holdings.span.and_then(|(oldest, _)| Timestamp::from_microsecond(oldest.max(too_old)).ok());
        status.reach_seconds = reach.map(|(reach, _)| Duration::from_micros(reach as u64).as_secs());
        status.limited_by = reach.map(|(_, limit)| limit);
        Ok(())
    }
}

fn log_loss(loss: &Loss) {
    let shown = |time: Option<Timestamp>| time.map_or("an unknown time".to_owned(), |time| format!("{time:.0}"));
    let (from, to) = (shown(loss.from), shown(loss.to));
    tracing::error!(
        "some readings from {from} to {to} were lost to damage; the damaged file is {}",
        loss.file.display()
    );
}
