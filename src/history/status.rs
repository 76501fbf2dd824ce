//! The health of the history, for the API and for metrics.

use std::path::PathBuf;

use jiff::Timestamp;
use serde::Serialize;

/// Counters run from the start of the process.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Status {
    /// Why writing fails at present. Batches are then held in memory and tried again.
    pub error: Option<String>,
    /// Why packing, migrating, pruning or the rescue of a damaged file fails at present. Nothing is lost by that.
    pub upkeep_error: Option<String>,
    /// How far the migration from format 1 has come, while there is one.
    pub migration_percent: Option<u8>,
    /// Where a damaged database was moved to since the start.
    pub damaged_file: Option<PathBuf>,
    /// What damage has cost, for each damaged file that is still kept.
    pub lost: Vec<Loss>,
    pub stored: u64,
    /// Readings that wait in memory.
    pub waiting: u64,
    /// Readings that found the queue in memory full.
    pub dropped: u64,
    /// The part of the database that is in use, outbox included.
    pub bytes: u64,
    /// The time of the oldest reading.
    pub oldest: Option<Timestamp>,
    /// How far back the readings can reach within both limits. It is an estimate until the file has been full.
    pub reach_seconds: Option<u64>,
    /// The limit that sets the reach.
    pub limited_by: Option<Limit>,
    pub influxdb: Option<InfluxStatus>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Limit {
    Age,
    Size,
}

/// Some readings between the two times could not be read. An end is missing if it is not known.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Loss {
    pub file: PathBuf,
    pub from: Option<Timestamp>,
    pub to: Option<Timestamp>,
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
