//! Operational events, counted for the metrics.

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};

/// What is counted as it happens. The rest is read from the state at each scrape.
pub(super) struct Metrics {
    pub loads: Counter,
    pub refused_files: Counter,
    pub failed_queries: Counter,
    pub query_seconds: Histogram,
}

impl Metrics {
    pub fn new() -> Self {
        let (loads, refused_files, failed_queries) = Default::default();
        Self { loads, refused_files, failed_queries, query_seconds: Histogram::new(exponential_buckets(0.001, 4.0, 9)) }
    }
}
