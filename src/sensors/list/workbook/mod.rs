//! The visible sheets of an `.xlsx` or `.ods` file, as rows of text.
//!
//! A few bytes of either format can stand for millions of cells. So every byte that is unpacked and every cell that
//! is made is taken from one [`Budget`], before any memory is.

mod ods;
mod xlsx;
pub mod xml;

use std::io::{Cursor, Read};

use zip::ZipArchive;
use zip::result::ZipError;

use super::cells::list_cell;
use super::error::{Cause, MAX_CELLS, MAX_UNPACKED_BYTES};
use super::sheet::Row;

pub struct Worksheet {
    pub name: String,
    /// Those that hold anything.
    pub rows: Vec<Row>,
}

pub fn read(bytes: &[u8]) -> Result<Vec<Worksheet>, Cause> {
    let mut archive = Archive { zip: ZipArchive::new(Cursor::new(bytes)).map_err(damaged)? };
    let mut budget = Budget { bytes: MAX_UNPACKED_BYTES, cells: MAX_CELLS };
    match archive.part("content.xml", &mut budget)? {
        Some(content) => ods::sheets(&content, &mut budget),
        None => xlsx::sheets(&mut archive, &mut budget),
    }
}

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
}

impl Archive<'_> {
    fn part(&mut self, name: &str, budget: &mut Budget) -> Result<Option<Vec<u8>>, Cause> {
        let entry = match self.zip.by_name(name) {
            Err(ZipError::FileNotFound) => return Ok(None),
            entry => entry.map_err(damaged)?,
        };
        if entry.size() > budget.bytes as u64 {
            return Err(Cause::LargeWorkbook);
        }
        // The stated size may be untrue.
        let mut content = Vec::new();
        entry.take(budget.bytes as u64 + 1).read_to_end(&mut content).map_err(damaged)?;
        budget.take(content.len(), 0)?;
        Ok(Some(content))
    }
}

/// What is left.
struct Budget {
    bytes: usize,
    cells: usize,
}

impl Budget {
    fn take(&mut self, bytes: usize, cells: usize) -> Result<(), Cause> {
        self.bytes = self.bytes.checked_sub(bytes).ok_or(Cause::LargeWorkbook)?;
        self.cells = self.cells.checked_sub(cells).ok_or(Cause::LargeWorkbook)?;
        Ok(())
    }

    /// Puts text into a row, and empty cells before it.
    fn set_cell(&mut self, cells: &mut Vec<String>, column: usize, text: &str) -> Result<(), Cause> {
        self.take(text.len(), column.saturating_sub(cells.len()).saturating_add(1))?;
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = list_cell(text);
        Ok(())
    }
}

fn damaged(error: impl std::fmt::Display) -> Cause {
    Cause::DamagedWorkbook(error.to_string())
}
