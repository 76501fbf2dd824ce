//! Rows to points and zones. A faulty row gives a warning, and the others work.

use std::sync::Arc;

use roomtwin_core::model::{Warning, composed};
use roomtwin_core::twin::{RoomRow, ZoneRow};

use super::cells::{MAX_CELL_BYTES, as_it_looks};
use super::columns::{Column, Header, Kind};
use super::error::{Cause, RowError};
use super::sheet::{Row, Source, Table};
use super::{EquipmentRow, ListError, PointRow};
use crate::payload::excerpt;

/// A list with more has one fault many times over.
const MAX_WARNINGS: usize = 100;

/// What a list of the model folder holds. Each sheet of a workbook may be of another kind.
#[derive(Clone, Debug, Default)]
pub struct List {
    pub points: Vec<PointRow>,
    pub zones: Vec<ZoneRow>,
    pub rooms: Vec<RoomRow>,
    pub equipment: Vec<EquipmentRow>,
    pub warnings: Vec<Warning>,
}

pub fn read_list(file: &str, bytes: &[u8]) -> Result<List, ListError> {
    match read(file, bytes) {
        Ok(list) => Ok(list),
        // People keep all sorts of tables beside a model. Only a CSV file is surely meant as a list.
        Err(cause) if !file.to_lowercase().ends_with(".csv") && is_no_list(&cause) => {
            let warning = Warning::new("no-list", Vec::new(), format!("{file} is not used: {cause}"));
            Ok(List { warnings: vec![warning], ..List::default() })
        }
        Err(cause) => Err(ListError { file: file.to_owned(), cause }),
    }
}

/// Anything else is a list with a fault, or a file that is half written, whose last good version must stay.
fn is_no_list(cause: &Cause) -> bool {
    matches!(
        cause,
        Cause::NoHeader
            | Cause::MissingColumn { .. }
            | Cause::GatewayExport(_)
            | Cause::OldWorkbook
            | Cause::LargeWorkbook
            | Cause::TooLarge
    )
}

pub fn row_warning(code: &'static str, file: &str, line: usize, message: &str) -> Warning {
    Warning::new(code, Vec::new(), format!("{file}, line {line}: {message}"))
}

fn read(file: &str, bytes: &[u8]) -> Result<List, Cause> {
    let source = Source::open(bytes)?;
    let (mut list, mut unlisted) = (List::default(), 0);
    if let Some(encoding) = source.doubtful_encoding() {
        let message = format!(
            "{file}: the encoding cannot be told for sure, and was taken to be {encoding}; \
             if letters come out wrong, save the file as CSV UTF-8"
        );
        list.warnings.push(Warning::new("guessed-encoding", Vec::new(), message));
    }
    let (mut has_table, mut first_fault) = (false, Cause::NoHeader);
    let tables = source.tables(Header::read);
    let has_sheets = tables.len() > 1;
    for table in tables {
        let Table { sheet, header, rows, .. } = match table {
            Ok(table) => table,
            Err(fault) if !is_no_list(&fault) => return Err(fault),
            Err(fault) => {
                if first_fault == Cause::NoHeader {
                    first_fault = fault;
                }
                continue;
            }
        };
        has_table = true;
        let file: Arc<str> = match sheet {
            Some(sheet) if has_sheets => format!("{file}, sheet {sheet:?}").into(),
            _ => file.into(),
        };
        let code_page = source.text().and_then(|text| text.code_page);
        Reader { file, code_page, header: &header, list: &mut list, unlisted: &mut unlisted }.add_all(rows)?;
    }
    super::rooms::drop_decimal_zeros(&mut list.rooms);
    if unlisted > 0 {
        let message = format!("{file}: {unlisted} more warnings are not shown");
        list.warnings.push(Warning::new("bad-row", Vec::new(), message));
    }
    if has_table { Ok(list) } else { Err(first_fault) }
}

/// An empty row, a Markdown fence or a comment. `#12` may be a room's number, so a comment has a space after its `#`, or no other cells.
pub fn is_blank(row: &Row) -> bool {
    let Some((first, rest)) = row.cells.split_first() else { return true };
    if first.starts_with("# ") {
        return true;
    }
    let starts_blank = first.is_empty() || first.starts_with('#') || first.starts_with("```");
    starts_blank && rest.iter().all(String::is_empty)
}

pub(super) struct Reader<'a> {
    pub file: Arc<str>,
    pub code_page: Option<&'static str>,
    pub header: &'a Header,
    pub list: &'a mut List,
    unlisted: &'a mut usize,
}

impl Reader<'_> {
    fn add_all(&mut self, rows: impl Iterator<Item = Result<Row, Cause>>) -> Result<(), Cause> {
        let header = self.header;
        for (title, meant) in header.suspect_titles() {
            let message = match meant {
                Some(meant) => format!("the column {title:?} is ignored; is it meant to be {meant:?}?"),
                None => format!("the column {title:?} is ignored, and has no effect on any value"),
            };
            self.warn("unknown-column", header.line, &message);
        }
        for row in rows {
            let row = row?;
            if !is_blank(&row)
                && !header.is_repeated_in(&row.cells)
                && let Err(fault) = self.add(&row)
            {
                self.warn("bad-row", row.line, &format!("{fault}; the row is skipped"));
            }
        }
        Ok(())
    }

    fn add(&mut self, row: &Row) -> Result<(), RowError> {
        if let Some(extra) = row.cells.iter().skip(self.header.width()).find(|cell| !cell.is_empty()) {
            return Err(RowError::ExtraCell(excerpt(extra)));
        }
        match self.header.kind() {
            Kind::Points => self.add_point(row),
            Kind::Equipment => self.add_equipment(row, false),
            Kind::Rooms => self.add_room(row),
            Kind::Zones => {
                let (zone, room) = (self.needed(row, Column::Zone, "zone")?, self.needed(row, Column::Room, "room")?);
                self.list.zones.push(ZoneRow { line: row.line, zone, room });
                Ok(())
            }
        }
    }

    pub fn cell(&self, row: &Row, column: Column) -> Result<Option<String>, RowError> {
        let Some(cell) = self.header.cell(&row.cells, column) else { return Ok(None) };
        if cell.len() > MAX_CELL_BYTES {
            return Err(RowError::LongCell { cell: excerpt(cell), limit: MAX_CELL_BYTES });
        }
        Ok(Some(match column {
            // These must equal what is sent, byte for byte.
            Column::Topic | Column::Path => cell.to_owned(),
            // The history is filed under it.
            Column::Id => composed(cell).into_owned(),
            _ => as_it_looks(cell),
        }))
    }

    pub fn needed(&self, row: &Row, column: Column, title: &'static str) -> Result<String, RowError> {
        self.cell(row, column)?.ok_or(RowError::EmptyCell(title))
    }

    pub fn warn(&mut self, code: &'static str, line: usize, message: &str) {
        if self.list.warnings.len() < MAX_WARNINGS {
            self.list.warnings.push(row_warning(code, &self.file, line, message));
        } else {
            *self.unlisted += 1;
        }
    }
}
