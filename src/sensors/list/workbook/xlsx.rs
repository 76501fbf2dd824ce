//! Office Open XML: a part for each sheet, whose cells refer to shared strings and to styles.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::xml::{Piece, attribute, count, walk};
use super::{Archive, Budget, Worksheet, damaged};
use crate::list::error::Cause;
use crate::list::sheet::Row;

/// The id of the built-in number format `0.00`.
const TWO_DECIMALS: usize = 2;
/// No room number is padded further.
const MAX_FORMAT_BYTES: usize = 20;

/// The least digits that a format shows before and after the point. With them 7 is room `007`, and 1.1 room `1.10`.
type Padding = (usize, usize);

pub fn sheets(archive: &mut Archive, budget: &mut Budget) -> Result<Vec<Worksheet>, Cause> {
    let mut part = |name: &str, budget: &mut Budget| archive.part(name, budget).map(Option::unwrap_or_default);
    let mut targets = FxHashMap::default();
    walk(&part("xl/_rels/workbook.xml.rels", budget)?, |piece| {
        if let Piece::Open(b"Relationship", tag) = piece {
            budget.take(0, 1)?;
            targets.extend(attribute(tag, "Id").zip(attribute(tag, "Target")));
        }
        Ok(())
    })?;
    let mut listed = Vec::new();
    walk(&part("xl/workbook.xml", budget)?, |piece| {
        if let Piece::Open(b"sheet", tag) = piece
            && attribute(tag, "state").is_none_or(|state| state == "visible")
            && let Some(target) = attribute(tag, "id").and_then(|id| targets.remove(&id))
        {
            let path = match target.strip_prefix('/') {
                Some(absolute) => absolute.to_owned(),
                None => format!("xl/{target}"),
            };
            listed.push((attribute(tag, "name").unwrap_or_default(), path));
        }
        Ok(())
    })?;
    let strings = shared_strings(&part("xl/sharedStrings.xml", budget)?, budget)?;
    let paddings = paddings(&part("xl/styles.xml", budget)?, budget)?;
    let mut sheets = Vec::new();
    for (name, path) in listed {
        sheets.push(Worksheet { name, rows: rows(&part(&path, budget)?, &strings, &paddings, budget)? });
    }
    Ok(sheets)
}

/// Gathers the text of a string or cell. `rPh` holds how Japanese text is pronounced, which is no part of it.
#[derive(Default)]
struct CellText {
    text: String,
    is_in_text: bool,
    is_in_pronunciation: bool,
}

impl CellText {
    fn see(&mut self, piece: &Piece) {
        match piece {
            Piece::Open(b"t" | b"v", _) => self.is_in_text = true,
            Piece::Close(b"t" | b"v") => self.is_in_text = false,
            Piece::Open(b"rPh", _) => self.is_in_pronunciation = true,
            Piece::Close(b"rPh") => self.is_in_pronunciation = false,
            Piece::Text(text) if self.is_in_text && !self.is_in_pronunciation => self.text.push_str(text),
            _ => {}
        }
    }

    fn take(&mut self) -> String {
        std::mem::take(&mut self.text).replace("_x000D_", "").replace("_x005F_", "_")
    }
}

fn shared_strings(xml: &[u8], budget: &mut Budget) -> Result<Vec<String>, Cause> {
    let (mut strings, mut cell_text) = (Vec::new(), CellText::default());
    walk(xml, |piece| {
        cell_text.see(&piece);
        if let Piece::Close(b"si") = piece {
            budget.take(0, 1)?;
            strings.push(cell_text.take());
        }
        Ok(())
    })?;
    Ok(strings)
}

/// One for each style of cells.
fn paddings(xml: &[u8], budget: &mut Budget) -> Result<Vec<Padding>, Cause> {
    let mut formats = FxHashMap::from_iter([(TWO_DECIMALS, (1, 2))]);
    let (mut paddings, mut is_in_cell_styles) = (Vec::new(), false);
    walk(xml, |piece| {
        match piece {
            Piece::Open(b"numFmt", tag) => {
                let code = attribute(tag, "formatCode").unwrap_or_default();
                let (whole, decimals) = code.split_once('.').unwrap_or((&code, ""));
                if code.len() <= MAX_FORMAT_BYTES && whole.bytes().chain(decimals.bytes()).all(|byte| byte == b'0') {
                    budget.take(0, 1)?;
                    if let Some(id) = count(tag, "numFmtId") {
                        formats.insert(id, (whole.len(), decimals.len()));
                    }
                }
            }
            Piece::Open(b"cellXfs", _) => is_in_cell_styles = true,
            Piece::Close(b"cellXfs") => is_in_cell_styles = false,
            Piece::Open(b"xf", tag) if is_in_cell_styles => {
                budget.take(0, 1)?;
                paddings.push(count(tag, "numFmtId").and_then(|id| formats.get(&id).copied()).unwrap_or_default());
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(paddings)
}

fn rows(xml: &[u8], strings: &[String], paddings: &[Padding], budget: &mut Budget) -> Result<Vec<Row>, Cause> {
    let mut rows = Vec::new();
    let mut row = Row { line: 0, cells: Vec::new() };
    let mut column = 0_usize;
    let mut cell = Cell::default();
    let mut cell_text = CellText::default();
    walk(xml, |piece| {
        cell_text.see(&piece);
        match piece {
            Piece::Open(b"row", tag) => {
                row.line = count(tag, "r").unwrap_or(row.line.saturating_add(1));
                column = 0;
            }
            Piece::Open(b"c", tag) => {
                column = attribute(tag, "r").and_then(|name| column_of(&name)).unwrap_or(column);
                let padding = count(tag, "s").and_then(|style| paddings.get(style).copied()).unwrap_or_default();
                cell = Cell { kind: attribute(tag, "t"), padding, is_formula: false };
            }
            Piece::Open(b"f", _) => cell.is_formula = true,
            Piece::Close(b"c") => {
                let value = cell_text.take();
                let text = cell.text(&value, strings)?;
                if !text.is_empty() {
                    budget.set_cell(&mut row.cells, column, &text)?;
                }
                column = column.saturating_add(1);
            }
            Piece::Close(b"row") if !row.cells.is_empty() => {
                rows.push(Row { line: row.line, cells: std::mem::take(&mut row.cells) });
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(rows)
}

#[derive(Default)]
struct Cell {
    /// `n` or nothing for a number, `s` for a shared string, `b` for a boolean.
    kind: Option<String>,
    padding: Padding,
    is_formula: bool,
}

impl Cell {
    fn text<'a>(&self, value: &'a str, strings: &'a [String]) -> Result<Cow<'a, str>, Cause> {
        let kind = self.kind.as_deref().unwrap_or("n");
        if value.is_empty() {
            // Left empty, a scale that is a formula would be ignored in silence.
            return Ok(if kind == "n" && self.is_formula { "#FORMULA-WITHOUT-RESULT" } else { "" }.into());
        }
        match kind {
            "n" => Ok(shown_number(value, self.padding).into()),
            "b" => Ok(if value == "1" { "true" } else { "false" }.into()),
            "s" => match value.trim().parse::<usize>() {
                Ok(index) if index < strings.len() => Ok(strings[index].as_str().into()),
                _ => Err(damaged("a cell refers to text that is missing")),
            },
            _ => Ok(value.into()),
        }
    }
}

/// 2 for `C7`.
fn column_of(reference: &str) -> Option<usize> {
    let mut column = 0_usize;
    for letter in reference.bytes().take_while(u8::is_ascii_uppercase) {
        column = column.checked_mul(26)?.checked_add(usize::from(letter - b'A') + 1)?;
    }
    column.checked_sub(1)
}

/// With a spreadsheet's 15 digits. It is padded as it is shown, and never rounded as it is shown.
fn shown_number(value: &str, (least_whole, least_decimals): Padding) -> String {
    let rounded = value.parse::<f64>().ok().and_then(|number| format!("{number:.14e}").parse::<f64>().ok());
    let Some(number) = rounded else { return value.to_owned() };
    let digits = number.abs().to_string();
    let (whole, decimals) = digits.split_once('.').unwrap_or((&digits, ""));
    let sign = if number < 0.0 { "-" } else { "" };
    let point = if decimals.is_empty() && least_decimals == 0 { "" } else { "." };
    format!("{sign}{whole:0>least_whole$}{point}{decimals:0<least_decimals$}")
}
