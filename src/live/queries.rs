//! Runs SPARQL on blocking threads, a few at a time and each within its limits.
//!
//! Slow queries cannot starve quick ones: when every slot is taken, a newcomer makes the oldest query give way, once
//! that has run for a second.

use std::collections::BTreeMap;
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use parking_lot::Mutex;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::Live;
use crate::graph::{self, Answer, Cancel, Context, GraphFormat, Limits, QueryError, Request, Summary, TableFormat};
use crate::history::Aggregate;

/// How long a query may run before it must give way to one that waits.
const FAIR_SHARE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct QueryJob {
    pub text: String,
    pub default_graphs: Vec<String>,
    pub named_graphs: Vec<String>,
    /// The one building that a standing query sees.
    pub building: Option<String>,
    pub table_format: TableFormat,
    pub graph_format: GraphFormat,
}

#[derive(Debug, thiserror::Error)]
pub enum QueryFailure {
    #[error("the query was stopped at the time limit of {0:#} (query.timeout)")]
    Timeout(jiff::SignedDuration),
    #[error("the daemon is busy, and stopped this query to let quicker ones run")]
    Displaced,
    #[error(transparent)]
    Query(#[from] QueryError),
}

pub(super) struct Slots {
    free: Arc<Semaphore>,
    count: usize,
    running: Mutex<Running>,
}

#[derive(Default)]
struct Running {
    last_ticket: u64,
    queries: BTreeMap<u64, (Instant, Cancel)>,
}

/// Stops its query when dropped, which is how a time limit or a client that hangs up takes effect.
struct Ticket<'a> {
    slots: &'a Slots,
    number: u64,
    cancel: Cancel,
}

impl Slots {
    pub fn new() -> Self {
        let count = std::thread::available_parallelism().map_or(1, usize::from).clamp(4, 8);
        Self { free: Arc::new(Semaphore::new(count)), count, running: Mutex::default() }
    }

    pub fn taken(&self) -> usize {
        self.count - self.free.available_permits()
    }

    async fn enter(&self) -> Option<(OwnedSemaphorePermit, Ticket<'_>)> {
        let mut turn = std::pin::pin!(self.free.clone().acquire_owned());
        let permit = loop {
            match tokio::time::timeout(FAIR_SHARE / 10, &mut turn).await {
                Ok(permit) => break permit.ok()?,
                Err(_) => self.displace_oldest(),
            }
        };
        let (mut running, cancel) = (self.running.lock(), Cancel::default());
        running.last_ticket += 1;
        let number = running.last_ticket;
        running.queries.insert(number, (Instant::now(), cancel.clone()));
        Some((permit, Ticket { slots: self, number, cancel }))
    }

    fn displace_oldest(&self) {
        let mut running = self.running.lock();
        if let Some(oldest) = running.queries.first_entry().filter(|oldest| oldest.get().0.elapsed() > FAIR_SHARE) {
            oldest.remove().1.cancel();
        }
    }
}

impl Drop for Ticket<'_> {
    fn drop(&mut self) {
        self.cancel.cancel();
        self.slots.running.lock().queries.remove(&self.number);
    }
}

impl Live {
    /// The runtime's threads must have stacks of [`graph::QUERY_STACK_BYTES`].
    pub async fn query(self: &Arc<Self>, job: QueryJob) -> Result<Answer, QueryFailure> {
        let (limit, began) = (self.config.load().query.timeout.duration(), Instant::now());
        let outcome = tokio::time::timeout(limit.unsigned_abs(), self.query_in_turn(job)).await;
        let outcome = outcome.unwrap_or(Err(QueryFailure::Timeout(limit)));
        self.metrics.query_seconds.observe(began.elapsed().as_secs_f64());
        self.metrics.failed_queries.inc_by(outcome.is_err().into());
        outcome
    }

    async fn query_in_turn(self: &Arc<Self>, job: QueryJob) -> Result<Answer, QueryFailure> {
        let (permit, ticket) = self.slots.enter().await.ok_or(QueryFailure::Displaced)?;
        let (live, cancel) = (self.clone(), ticket.cancel.clone());
        let evaluation = tokio::task::spawn_blocking(move || {
            let _held_until_the_thread_is_free = permit;
            live.evaluate(&job, cancel)
        });
        match evaluation.await.unwrap_or_else(|error| Err(QueryError::Failed(error.to_string()))) {
            Err(QueryError::Cancelled) => Err(QueryFailure::Displaced),
            answer => Ok(answer?),
        }
    }

    fn evaluate(self: &Arc<Self>, job: &QueryJob, cancel: Cancel) -> Result<Answer, QueryError> {
        let request = Request {
            text: &job.text,
            default_graphs: &job.default_graphs,
            named_graphs: &job.named_graphs,
            building: job.building.as_deref(),
            table_format: job.table_format,
            graph_format: job.graph_format,
        };
        let result_bytes = self.config.load().query.max_result_mb.get().saturating_mul(1 << 20);
        let history = PastReadings { live: self.clone(), now: Timestamp::now(), flushed: Once::new() };
        let limits = Limits { result_bytes, ..Limits::default() };
        let (site, points) = self.view();
        site.dataset.query(&request, &Context { points: &points, history: Some(Arc::new(history)), limits, cancel })
    }
}

/// The history as one query sees it.
struct PastReadings {
    live: Arc<Live>,
    now: Timestamp,
    flushed: Once,
}

impl graph::History for PastReadings {
    fn summarize(&self, point: &str, summary: Summary, last: Duration) -> Result<Option<f64>, String> {
        self.flushed.call_once(|| self.live.history.flush());
        let aggregate = match summary {
            Summary::Mean => Aggregate::Mean,
            Summary::Minimum => Aggregate::Min,
            Summary::Maximum => Aggregate::Max,
        };
        let from = self.now.checked_sub(last).unwrap_or(Timestamp::MIN);
        let found = self.live.history.aggregate(point, from..=self.now, None, aggregate);
        Ok(found.map_err(|error| error.to_string())?.first().and_then(|entry| entry.value.as_number()))
    }
}
