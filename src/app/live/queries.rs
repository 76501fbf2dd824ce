//! Runs SPARQL on blocking threads, each query within its limits. Only the smallest are answered in place.

use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use roomtwin_graph as graph;
use roomtwin_graph::{Answer, Cancel, Context, GraphFormat, Limits, QueryError, Request, Summary, TableFormat};
use roomtwin_history::Aggregate;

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
        let history = PastReadings { live: self.clone(), now: self.now(), flushed: Once::new() };
        let limits = Limits { result_bytes, ..Limits::default() };
        let (in_service, points) = self.view();
        in_service
            .dataset
            .query(&job.request(), &Context { points: &points, history: Some(Arc::new(history)), limits, cancel })
    }
}

/// The history as one query sees it.
struct PastReadings {
    live: Arc<Live>,
    now: Timestamp,
    flushed: Once,
}

impl graph::History for PastReadings {
    fn summarize(&self, point: &str, summary: Summary, last: Duration) -> Result<Option<f64>, QueryError> {
        self.flushed.call_once(|| self.live.history.flush());
        let aggregate = match summary {
            Summary::Mean => Aggregate::Mean,
            Summary::Minimum => Aggregate::Min,
            Summary::Maximum => Aggregate::Max,
        };
        let from = self.now.checked_sub(last).unwrap_or(Timestamp::MIN);
        let found = self.live.history.aggregate(point, from..=self.now, None, aggregate);
        Ok(found
            .map_err(|error| QueryError::Failed(error.to_string()))?
            .first()
            .and_then(|entry| entry.value.as_number()))
    }
}
