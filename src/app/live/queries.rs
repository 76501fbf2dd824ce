//! Runs SPARQL on blocking threads, each query within its limits. Only the smallest are answered in place.

use std::sync::{Arc, Once};
use std::time::Instant;

use jiff::Timestamp;
use roomtwin_core::statistic::Statistic;
use roomtwin_graph as graph;
use roomtwin_graph::{Answer, Cancel, Context, GraphFormat, Limits, QueryError, Request, TableFormat};
use roomtwin_history::HistoryError;
use roomtwin_sensors::{Period, Snapshot, Value};

use super::Live;
use super::lanes::Lane;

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

impl QueryJob {
    fn request(&self) -> Request<'_> {
        Request {
            text: &self.text,
            default_graphs: &self.default_graphs,
            named_graphs: &self.named_graphs,
            building: self.building.as_deref(),
            table_format: self.table_format,
            graph_format: self.graph_format,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum QueryFailure {
    #[error("the query was stopped at the time limit of {0:#} (query.timeout)")]
    Timeout(jiff::SignedDuration),
    #[error(transparent)]
    Query(#[from] QueryError),
}

impl Live {
    /// The runtime's threads must have stacks of [`graph::QUERY_STACK_BYTES`].
    pub async fn query(self: &Arc<Self>, job: QueryJob) -> Result<Answer, QueryFailure> {
        let (job, limit, began) = (Arc::new(job), self.config.load().query.timeout.duration(), Instant::now());
        let attempts = async {
            if let Some(answer) = self.answer_if_small(&job) {
                return Ok(answer);
            }
            match self.attempt(job.clone(), Lane::Quick).await {
                Err(QueryError::Cancelled) => self.attempt(job, Lane::Slow).await,
                outcome => outcome,
            }
        };
        let outcome = tokio::time::timeout(limit.unsigned_abs(), attempts).await;
        let outcome = outcome.map_or(Err(QueryFailure::Timeout(limit)), |outcome| Ok(outcome?));
        self.metrics.query_seconds.observe(began.elapsed().as_secs_f64());
        self.metrics.failed_queries.inc_by(outcome.is_err().into());
        outcome
    }

    /// Handing a small query to another thread would take longer than answering it.
    fn answer_if_small(&self, job: &QueryJob) -> Option<Answer> {
        let (in_service, points) = self.view_of(self.table.try_lock()?);
        in_service.dataset.query_if_small(&job.request(), &points)
    }

    async fn attempt(self: &Arc<Self>, job: Arc<QueryJob>, lane: Lane) -> Result<Answer, QueryError> {
        let (place, ticket) = self.lanes.enter(lane).await.map_err(|error| QueryError::Failed(error.to_string()))?;
        let (live, cancel) = (self.clone(), ticket.cancel.clone());
        let evaluation = tokio::task::spawn_blocking(move || {
            let _held_until_the_thread_is_free = place;
            live.evaluate(&job, cancel)
        });
        evaluation.await.unwrap_or_else(|error| Err(QueryError::Failed(error.to_string())))
    }

    fn evaluate(self: &Arc<Self>, job: &QueryJob, cancel: Cancel) -> Result<Answer, QueryError> {
        let result_bytes = self.config.load().query.max_result_mb.get().saturating_mul(1 << 20);
        let limits = Limits { result_bytes, ..Limits::default() };
        let (in_service, points) = self.view();
        let history =
            PastReadings { live: self.clone(), points: points.clone(), now: self.now(), flushed: Once::new() };
        in_service
            .dataset
            .query(&job.request(), &Context { points: &points, history: Some(Arc::new(history)), limits, cancel })
    }
}

/// The history as one query sees it.
struct PastReadings {
    live: Arc<Live>,
    points: Snapshot,
    now: Timestamp,
    flushed: Once,
}

impl PastReadings {
    /// A point's id, and how long its readings hold.
    fn prepare(&self, point: usize) -> (&str, Period) {
        self.flushed.call_once(|| self.live.history.flush());
        (&self.points.points()[point].id, self.points.stale_after(point))
    }
}

impl graph::History for PastReadings {
    fn now(&self) -> Timestamp {
        self.now
    }

    fn measure(&self, point: usize, statistic: Statistic, period: [Timestamp; 2]) -> Result<Option<f64>, QueryError> {
        let (id, hold) = self.prepare(point);
        Ok(self.live.history.measure(id, statistic, &period, hold).map_err(failed)?.pop().flatten())
    }

    fn value_at(&self, point: usize, time: Timestamp) -> Result<Option<Value>, QueryError> {
        let (id, hold) = self.prepare(point);
        self.live.history.value_at(id, time, hold).map_err(failed)
    }
}

fn failed(error: HistoryError) -> QueryError {
    QueryError::Failed(error.to_string())
}
