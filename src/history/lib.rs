//! Readings in SQLite, and their way through an outbox to InfluxDB.
//!
//! One thread of the daemon writes. A batch's readings, the point table's notes and the lines for InfluxDB are one
//! transaction, so whatever was reported as committed is in all three. Between commits the same thread packs the
//! readings into blocks. Nothing is deleted but by the limits on age and size. `store/schema.sql` is the format on disk.

mod aggregate;
mod checker;
mod clock;
mod error;
mod handle;
mod influx;
mod measure;
mod offline;
mod packed;
mod query;
mod queue;
mod reach;
mod settings;
mod shared;
mod status;
mod store;
#[cfg(test)]
mod tests;
mod writer;

pub use aggregate::{Aggregate, Entry};
pub use clock::{Clock, Correction};
pub use error::HistoryError;
pub use handle::History;
pub use influx::{Influx, InfluxSettings, write_line};
pub use offline::{Exporter, Importer};
pub use queue::Done;
pub use settings::Settings;
pub use status::{InfluxStatus, Limit, Loss, Status};
pub use store::backup;
