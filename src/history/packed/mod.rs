//! Readings and hourly summaries as bytes, without loss. Nothing here knows of SQLite.
//!
//! A packed value is a run of columns, followed by four bytes of checksum. `column.rs` has the form of a column, and
//! `readings.rs` and `summary.rs` say which columns there are. All of it is part of format 2, and must not change.

mod column;
mod readings;
mod summary;

pub use column::{PackError, is_whole};
pub use readings::{Row, merge, pack_rows, unpack_rows};
pub use summary::{HOUR, Summary, pack_summaries, seconds, summarise, unpack_summaries};
