//! The history as files of text: CSV and line protocol, in both directions.

mod csv_layout;
mod csv_rows;
mod error;
mod export;
mod import;
mod line_rows;
mod numbers;
mod row;
mod source;
pub mod table;
mod times;

pub use error::TransferError;
pub use export::{Format, export};
pub use import::{Import, Options, Tally};
pub use numbers::DecimalMark;
pub use times::DateOrder;
