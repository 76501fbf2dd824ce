//! Point lists and zone lists: CSV files as people and spreadsheets save them.

mod columns;
mod error;
mod rows;
mod sheet;
#[cfg(test)]
mod tests;
mod text;

pub use error::ListError;
pub use rows::{List, PointRow, read_list, row_warning};
pub use sheet::clean_cell;
pub use text::unmarked_encoding;
