//! The SQLite database: one file for each of its tables' jobs.

mod buckets;
mod file;
mod outbox;
mod read;
mod series;
mod transaction;
mod value;

pub use file::{FILE_NAME, backup, set_aside};
pub use outbox::{Cursor, next_lines};
pub use read::{Readers, scan};
pub use transaction::{Limits, Store, salvage};
