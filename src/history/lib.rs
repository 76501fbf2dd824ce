//! Readings in SQLite, and their way through an outbox to InfluxDB.
//!
//! One thread writes. A batch's readings, the point table's notes and the lines for InfluxDB are one transaction,
//! so whatever was reported as committed is in all three. Nothing is deleted but by the limits on age and size.
//! `store/schema.sql` is the format on disk.

mod aggregate;
mod error;
mod handle;
mod influx;
mod queue;
mod settings;
mod shared;
mod status;
mod store;
#[cfg(test)]
mod tests;
mod writer;

pub use aggregate::{Aggregate, Entry};
pub use error::HistoryError;
pub use handle::History;
pub use influx::{Influx, InfluxSettings};
pub use queue::Done;
pub use settings::Settings;
pub use status::{InfluxStatus, Status};
pub use store::backup;
