//! Rows to points and zones. A faulty row gives a warning, and the others work.

use std::sync::Arc;

use roomtwin_core::model::{Warning, composed};
use roomtwin_core::twin::ZoneRow;

use super::columns::{Column, Header};
use super::error::{Cause, RowError};
use super::sheet::{self, Row};
use super::{ListError, text};
use crate::Period;
use crate::meaning::{Quantity, Unit};
use crate::payload::excerpt;

const MAX_WARNINGS: usize = 100;
const MAX_CELL_BYTES: usize = 512;

/// What a CSV file of the model folder holds: either points or zones.
#[derive(Clone, Debug, Default)]
pub struct List {
    pub points: Vec<PointRow>,
    pub zones: Vec<ZoneRow>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PointRow {
    pub file: Arc<str>,
    pub line: usize,
    /// Its letters beyond ASCII were guessed to be Windows-1252.
    pub is_code_page: bool,
    pub topic: String,
    pub path: Option<String>,
    pub room: Option<String>,
    pub device: Option<String>,
    pub quantity: Quantity,
    pub unit: Option<&'static Unit>,
    pub id: Option<String>,
    pub name: Option<String>,
    pub stale_after: Option<Period>,
}

pub fn read_list(file: &str, bytes: &[u8]) -> Result<List, ListError> {
    read(file, bytes).map_err(|cause| ListError { file: file.to_owned(), cause })
}

pub fn row_warning(code: &'static str, file: &str, line: usize, message: &str) -> Warning {
    Warning::new(code, Vec::new(), format!("{file}, line {line}: {message}"))
}

fn read(file: &str, bytes: &[u8]) -> Result<List, Cause> {
    let text = text::decode(bytes)?;
    let (header, rows) = sheet::read(&text.content)?;
    let mut reader = Reader {
        file: file.into(),
        is_code_page: text.is_code_page,
        header: &header,
        list: List::default(),
        unlisted: 0,
    };
    for (title, meant) in header.slips() {
        reader.warn("unknown-column", header.line, || {
            format!("the column {title:?} is ignored; is it meant to be {meant:?}?")
        });
    }
    for row in rows {
        let row = row?;
        let is_blank = row.cells.iter().all(String::is_empty) || is_comment(&row);
        if !is_blank
            && !header.is_repeated_in(&row.cells)
            && let Err(fault) = reader.add(&row)
        {
            reader.warn("bad-row", row.line, || format!("{fault}; the row is skipped"));
        }
    }
    if reader.unlisted > 0 {
        let message = format!("{file}: {} more warnings are not shown", reader.unlisted);
        reader.list.warnings.push(Warning::new("bad-row", Vec::new(), message));
    }
    Ok(reader.list)
}

/// `#12` may be a room's number, so a comment has a space after its `#`, or nothing in the other cells.
fn is_comment(row: &Row) -> bool {
    let Some((first, rest)) = row.cells.split_first() else { return false };
    first.starts_with("# ") || first.starts_with('#') && rest.iter().all(String::is_empty)
}

struct Reader<'a> {
    file: Arc<str>,
    is_code_page: bool,
    header: &'a Header,
    list: List,
    unlisted: usize,
}

impl Reader<'_> {
    fn add(&mut self, row: &Row) -> Result<(), RowError> {
        if let Some(extra) = row.cells.iter().skip(self.header.width()).find(|cell| !cell.is_empty()) {
            return Err(RowError::ExtraCell(excerpt(extra)));
        }
        if self.header.is_zone_list() {
            let (zone, room) = (self.needed(row, Column::Zone, "zone")?, self.needed(row, Column::Room, "room")?);
            self.list.zones.push(ZoneRow { line: row.line, zone, room });
        } else {
            let point = self.point(row)?;
            self.warn_of_likely_mistakes(&point);
            self.list.points.push(point);
        }
        Ok(())
    }

    fn point(&self, row: &Row) -> Result<PointRow, RowError> {
        let topic = self.needed(row, Column::Topic, "topic")?;
        if topic.contains(|letter: char| matches!(letter, '+' | '#') || letter.is_control()) {
            return Err(RowError::NotOneTopic(topic));
        }
        let (room, device) = (self.cell(row, Column::Room)?, self.cell(row, Column::Device)?);
        if room.is_none() && device.is_none() {
            return Err(RowError::NoPlace);
        }
        let quantity = Quantity::named(&self.needed(row, Column::Quantity, "quantity")?);
        let unit = self.cell(row, Column::Unit)?.map_or(Ok(None), |text| unit_for(&quantity, &text))?;
        let stale_after = self.cell(row, Column::StaleAfter)?.map(|text| text.parse::<Period>());
        Ok(PointRow {
            file: self.file.clone(),
            line: row.line,
            is_code_page: self.is_code_page,
            topic,
            path: self.cell(row, Column::Path)?,
            room,
            device,
            quantity: quantity.or_unit(unit),
            unit,
            id: self.cell(row, Column::Id)?,
            name: self.cell(row, Column::Name)?,
            stale_after: stale_after.transpose()?,
        })
    }

    /// Warns of what works, but perhaps not as meant.
    fn warn_of_likely_mistakes(&mut self, point: &PointRow) {
        let word = &point.quantity.word;
        let is_new = || self.list.points.iter().rev().take(100).all(|earlier| earlier.quantity.word != *word);
        // Searching Brick's classes is slow, so it stops once a list has shown that it uses words of its own.
        if !point.quantity.is_known()
            && self.list.points.len() < 1000
            && is_new()
            && let Some(meant) = Quantity::meant_by(word)
        {
            self.warn("unknown-quantity", point.line, || {
                format!("{word:?} gives a plain point; is it meant to be {meant:?}?")
            });
        }
        if point.is_code_page && !point.topic.is_ascii() {
            let message = || {
                format!(
                    "the topic was read as Windows-1252, as {:?}; if that is wrong, save the file as UTF-8",
                    point.topic
                )
            };
            self.warn("guessed-encoding", point.line, message);
        }
    }

    fn cell(&self, row: &Row, column: Column) -> Result<Option<String>, RowError> {
        match self.header.cell(&row.cells, column) {
            Some(cell) if cell.len() > MAX_CELL_BYTES => {
                Err(RowError::LongCell { cell: excerpt(cell), limit: MAX_CELL_BYTES })
            }
            // These must equal what is sent, byte for byte.
            cell if matches!(column, Column::Topic | Column::Path) => Ok(cell.map(str::to_owned)),
            cell => Ok(cell.map(|cell| composed(cell).into_owned())),
        }
    }

    fn needed(&self, row: &Row, column: Column, title: &'static str) -> Result<String, RowError> {
        self.cell(row, column)?.ok_or(RowError::EmptyCell(title))
    }

    fn warn(&mut self, code: &'static str, line: usize, message: impl FnOnce() -> String) {
        if self.list.warnings.len() < MAX_WARNINGS {
            self.list.warnings.push(row_warning(code, &self.file, line, &message()));
        } else {
            self.unlisted += 1;
        }
    }
}

/// An unknown unit is harmless only where nothing would be converted.
fn unit_for(quantity: &Quantity, text: &str) -> Result<Option<&'static Unit>, RowError> {
    match (Unit::named(text), quantity.unit) {
        (Some(unit), Some(kept)) if !unit.converts_to(kept) => {
            Err(RowError::WrongUnit { unit: text.to_owned(), kept: kept.symbol, quantity: quantity.word.to_string() })
        }
        (None, Some(kept)) if text != "-" => Err(RowError::UnknownUnit { unit: text.to_owned(), kept: kept.symbol }),
        (unit, _) => Ok(unit),
    }
}
