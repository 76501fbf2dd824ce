//! Lists of points, zones and rooms, as people and spreadsheets save them.

mod cells;
mod columns;
mod error;
mod points;
mod rooms;
mod rows;
mod sheet;
#[cfg(test)]
mod tests;
mod text;
mod workbook;

pub use cells::{FORMULA_STARTS, MAX_CELL_BYTES, as_it_looks, as_text_cell, clean_cell, without_decimal_zeros};
pub use columns::{column_named, fold_title};
pub use error::{Cause, ListError};
pub use points::{EquipmentRow, PointRow, unit_for};
pub use rows::{List, is_blank, read_list, row_warning};
pub use sheet::{DELIMITERS, MAX_LINES_ABOVE_HEADER, Row, Source, csv_reader};
pub use text::unmarked_encoding;
pub use workbook::xml;
