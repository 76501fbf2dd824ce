//! The health of the history, for the API and for metrics.

use std::path::PathBuf;

use serde::Serialize;

/// Counters run from the start of the process.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Status {
    /// Why writing fails at present. Batches are then held in memory and tried again.
    pub error: Option<String>,
    /// Where a damaged database was moved to since the start.
    pub damaged_file: Option<PathBuf>,
    pub stored: u64,
    /// Readings that wait in memory.
    pub waiting: u64,
    /// Readings that found the queue in memory full.
    pub dropped: u64,
    /// The part of the database that is in use, outbox included.
    pub bytes: u64,
    pub influxdb: Option<InfluxStatus>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct InfluxStatus {
    /// Why sending fails at present.
    pub error: Option<String>,
    pub sent: u64,
    /// Readings in the outbox.
    pub backlog: u64,
    /// Readings that InfluxDB refused, and that were set aside.
    pub rejected: u64,
    /// Readings that a full outbox pushed out, or that were older than InfluxDB keeps.
    pub dropped: u64,
}
