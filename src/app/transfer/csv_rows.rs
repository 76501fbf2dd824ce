//! The readings of a CSV file.

use std::io::Read;

use csv::StringRecord;
use jiff::Timestamp;
use roomtwin_sensors::{Value, clean_cell, csv_reader};
use rustc_hash::FxHashMap;

use super::TransferError;
use super::csv_layout::{Layout, Source, Values};
use super::error::Cause;
use super::numbers::Numbers;
use super::row::{Cell, Row, Visit};
use super::times::{Previous, Times};

/// Words of Niagara, BACnet and OPC by which a row's status says that its value is not real.
const BAD_STATUS: [&str; 9] = ["bad", "disabled", "down", "error", "fault", "invalid", "null", "stale", "unreliable"];
/// What spreadsheets and trend logs put in an empty cell, beside the words that messages use.
const NO_VALUE: [&str; 6] = ["-", "--", "---", "#N/A", "#NV", "NA"];

/// What is learned of one file, and kept from one reading of it to the next.
pub struct CsvFile {
    pub layout: Layout,
    pub times: Times,
    pub numbers: Numbers,
    /// The CSV reader counts line feeds, and stops before the one that follows a carriage return.
    pub line_end: &'static str,
}

impl CsvFile {
    pub fn read(&mut self, text: impl Read, visit: &mut Visit) -> Result<(), TransferError> {
        let mut reader = csv_reader(self.layout.delimiter).from_reader(text);
        let (mut record, mut previous) = (StringRecord::new(), FxHashMap::default());
        for number in 1.. {
            let found = reader.read_record(&mut record);
            let line = match self.line_end {
                "\r" => number,
                "\n" => reader.position().line() - 1,
                _ => reader.position().line(),
            };
            match found {
                Ok(false) => break,
                Ok(true) if number as usize <= self.layout.rows_above => {}
                Ok(true) => self.read_record(&record, line, &mut previous, visit)?,
                Err(error) => return visit(line, Err(error.into())),
            }
        }
        Ok(())
    }

    fn read_record(
        &mut self,
        record: &StringRecord,
        line: u64,
        previous: &mut FxHashMap<String, Previous>,
        visit: &mut Visit,
    ) -> Result<(), TransferError> {
        let Self { layout, times, numbers, .. } = self;
        let cell = |index: usize| record.get(index).unwrap_or_default();
        if record.iter().all(is_blank) {
            return Ok(());
        }
        if !record.iter().skip(layout.width).all(is_blank) {
            return visit(line, Err(Cause::TooManyCells));
        }
        if record.as_slice().contains(char::REPLACEMENT_CHARACTER) {
            return visit(line, Err(Cause::Encoding));
        }
        let name = match &layout.values {
            Values::Long { point: Source::Column(index), .. } => {
                marked_text(cell(*index)).unwrap_or_else(|| clean_cell(cell(*index)))
            }
            Values::Long { point: Source::Given(name), .. } => name.clone(),
            Values::Wide(_) => String::new(),
        };
        let written: Vec<String> = layout.time.iter().map(|&index| clean_cell(cell(index))).collect();
        let mut last = previous.get(&name).copied().unwrap_or_default();
        let time = match times.read(&written.join(" "), &mut last) {
            Ok(time) => time,
            Err(cause) => return visit(line, Err(cause)),
        };
        match &layout.values {
            Values::Long { value, unit, status, .. } => {
                let is_invalid = status.is_some_and(|index| is_bad_status(cell(index)));
                let own_unit = unit.map(|index| clean_cell(cell(index))).filter(|unit| !unit.is_empty());
                let unit = own_unit.as_deref().or(value.unit.as_deref());
                let text = if is_invalid { NO_VALUE[0] } else { cell(value.index) };
                visit_cell(numbers, (line, &name, time), text, unit, visit)?;
            }
            Values::Wide(columns) => {
                for column in columns {
                    let text = cell(column.index);
                    if !is_blank(text) {
                        visit_cell(numbers, (line, &column.name, time), text, column.unit.as_deref(), visit)?;
                    }
                }
            }
        }
        // Only local times need it. The import bounds the number of names.
        if times.has_used_zone {
            previous.insert(name, last);
        }
        Ok(())
    }
}

fn is_blank(cell: &str) -> bool {
    cell.chars().all(|letter| letter.is_whitespace() || letter.is_control())
}

fn is_bad_status(status: &str) -> bool {
    let status = status.to_lowercase();
    let mut words = status.split(|letter: char| !letter.is_alphabetic());
    words.any(|word| BAD_STATUS.contains(&word))
}

fn visit_cell(
    numbers: &mut Numbers,
    (line, name, time): (u64, &str, Timestamp),
    cell: &str,
    unit: Option<&str>,
    visit: &mut Visit,
) -> Result<(), TransferError> {
    if let Some(text) = marked_text(cell) {
        return visit(line, Ok(Row { name, time, cell: Cell::Typed(Value::Text(text.into())) }));
    }
    let cell = clean_cell(cell);
    if NO_VALUE.contains(&cell.as_str()) {
        return visit(line, Ok(Row { name, time, cell: Cell::Invalid }));
    }
    match numbers.plain(&cell) {
        Ok(text) => visit(line, Ok(Row { name, time, cell: Cell::Written { text: &text, unit } })),
        Err(cause) => visit(line, Err(cause)),
    }
}

/// An export puts an apostrophe before text, as spreadsheets do.
fn marked_text(cell: &str) -> Option<String> {
    cell.strip_prefix('\'').map(str::to_owned)
}
