//! OpenDocument: all sheets in one part, with counts in place of repeated rows and cells.

use quick_xml::events::BytesStart;
use rustc_hash::FxHashSet;

use super::xml::{Piece, attribute, count, walk};
use super::{Budget, Worksheet};
use crate::list::error::Cause;
use crate::list::sheet::Row;

pub fn sheets(content: &[u8], budget: &mut Budget) -> Result<Vec<Worksheet>, Cause> {
    let mut reader = Reader::default();
    walk(content, |piece| reader.see(piece, budget))?;
    Ok(reader.sheets)
}

#[derive(Default)]
struct Reader {
    sheets: Vec<Worksheet>,
    style: String,
    hidden_styles: FxHashSet<String>,
    is_hidden: bool,
    line: usize,
    row_repeats: usize,
    cells: Vec<String>,
    column: usize,
    cell: Cell,
    is_in_paragraph: bool,
    is_in_comment: bool,
}

#[derive(Default)]
struct Cell {
    repeats: usize,
    shown: String,
    /// That of a number or boolean, whatever the language and format in which it is shown.
    value: Option<String>,
}

impl Reader {
    fn see(&mut self, piece: Piece, budget: &mut Budget) -> Result<(), Cause> {
        match piece {
            Piece::Open(b"annotation", _) => self.is_in_comment = true,
            Piece::Close(b"annotation") => self.is_in_comment = false,
            _ if self.is_in_comment => {}
            Piece::Open(b"style", tag) => self.style = attribute(tag, "name").unwrap_or_default(),
            Piece::Open(b"table-properties", tag) if attribute(tag, "display").as_deref() == Some("false") => {
                budget.take(0, 1)?;
                self.hidden_styles.insert(std::mem::take(&mut self.style));
            }
            Piece::Open(b"table", tag) => {
                budget.take(0, 1)?;
                self.is_hidden = attribute(tag, "style-name").is_some_and(|style| self.hidden_styles.contains(&style));
                self.sheets.push(Worksheet { name: attribute(tag, "name").unwrap_or_default(), rows: Vec::new() });
                self.line = 1;
            }
            _ if self.is_hidden => {}
            Piece::Open(b"table-row", tag) => {
                self.row_repeats = count(tag, "number-rows-repeated").unwrap_or(1);
                self.column = 0;
            }
            Piece::Close(b"table-row") => self.end_row(budget)?,
            Piece::Open(b"table-cell" | b"covered-table-cell", tag) => self.cell = Cell::of(tag),
            Piece::Close(b"table-cell" | b"covered-table-cell") => self.end_cell(budget)?,
            Piece::Open(b"p", _) => {
                self.is_in_paragraph = true;
                if !self.cell.shown.is_empty() {
                    self.cell.shown.push('\n');
                }
            }
            Piece::Close(b"p") => self.is_in_paragraph = false,
            Piece::Open(b"s", tag) => {
                let spaces = count(tag, "c").unwrap_or(1);
                budget.take(spaces, 0)?;
                self.cell.shown.push_str(&" ".repeat(spaces));
            }
            Piece::Text(text) if self.is_in_paragraph => self.cell.shown.push_str(text),
            _ => {}
        }
        Ok(())
    }

    fn end_cell(&mut self, budget: &mut Budget) -> Result<(), Cause> {
        let Cell { repeats, shown, value } = std::mem::take(&mut self.cell);
        // What is shown keeps the zeros of room 007.
        let text = match &value {
            Some(value) if !is_same_number(value, &shown) => value,
            _ => &shown,
        };
        let end = self.column.saturating_add(repeats);
        if !text.is_empty() {
            for column in self.column..end {
                budget.set_cell(&mut self.cells, column, text)?;
            }
        }
        self.column = end;
        Ok(())
    }

    fn end_row(&mut self, budget: &mut Budget) -> Result<(), Cause> {
        let cells = std::mem::take(&mut self.cells);
        let end = self.line.saturating_add(self.row_repeats);
        if !cells.is_empty()
            && let Some(sheet) = self.sheets.last_mut()
        {
            let bytes: usize = cells.iter().map(String::len).sum();
            let copies = self.row_repeats.saturating_sub(1);
            budget.take(bytes.saturating_mul(copies), cells.len().saturating_mul(copies))?;
            for line in self.line..end {
                sheet.rows.push(Row { line, cells: cells.clone() });
            }
        }
        self.line = end;
        Ok(())
    }
}

fn is_same_number(one: &str, other: &str) -> bool {
    matches!((one.parse::<f64>(), other.parse::<f64>()), (Ok(one), Ok(other)) if one == other)
}

impl Cell {
    fn of(tag: &BytesStart) -> Self {
        Self {
            repeats: count(tag, "number-columns-repeated").unwrap_or(1),
            shown: String::new(),
            value: attribute(tag, "boolean-value").or_else(|| attribute(tag, "value")),
        }
    }
}
