//! Brings files of readings into the history. All files are checked before anything is stored.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use roomtwin_history::Importer;
use roomtwin_sensors::{Destination, PointTable, Value};

use super::csv_layout::Layout;
use super::csv_rows::CsvFile;
use super::error::Cause;
use super::numbers::{DecimalMark, Numbers};
use super::row::{Cell, Row};
use super::source::Source;
use super::times::{DateOrder, Times};
use super::{TransferError, line_rows};

/// Twice the default of `sensors.max_points`. A file with more has its columns mixed up.
const MAX_POINTS: usize = 200_000;
/// Twice the longest topic. Each name is kept in memory.
const MAX_NAME_BYTES: usize = 1024;
/// The start of 1990. An earlier time is a clock that was never set, or a number that is no time.
const EARLIEST_SECOND: i64 = 631_152_000;
/// More than any mistake of time zone.
const FURTHEST_AHEAD: SignedDuration = SignedDuration::from_hours(24);
/// Often enough for a bar that moves, and seldom enough to cost no time.
const LINES_PER_PROGRESS: u64 = 20_000;

pub struct Options {
    pub point: Option<String>,
    pub renames: BTreeMap<String, String>,
    pub zone: TimeZone,
    pub date_order: Option<DateOrder>,
    pub decimal_mark: Option<DecimalMark>,
    pub skips_bad: bool,
}

/// What one reading of the files has found.
#[derive(Default)]
pub struct Tally {
    pub readings: usize,
    pub without_value: usize,
    pub bad: usize,
    pub first_bad: Option<TransferError>,
    pub span: Option<(Timestamp, Timestamp)>,
    /// Some times had no offset.
    pub has_used_zone: bool,
}

pub struct Import<'a> {
    options: &'a Options,
    table: &'a PointTable,
    /// By the name in the files.
    pub destinations: BTreeMap<String, Destination>,
    /// Nothing for line protocol.
    files: Vec<(PathBuf, Option<CsvFile>)>,
    latest: Timestamp,
}

/// Is told the file, and the share of it that was read.
pub type Report<'a> = dyn FnMut(&Path, f64) + 'a;

impl<'a> Import<'a> {
    pub fn new(paths: &[PathBuf], options: &'a Options, table: &'a PointTable) -> Result<Self, TransferError> {
        let mut files = Vec::new();
        for path in paths {
            let file = look_at(path, options).map_err(|cause| TransferError::File { path: path.clone(), cause })?;
            files.push((path.clone(), file));
        }
        Ok(Self { options, table, destinations: BTreeMap::new(), files, latest: Timestamp::now() + FURTHEST_AHEAD })
    }

    /// Fails with the first fault, unless bad readings are to be skipped.
    pub fn check(&mut self, report: &mut Report) -> Result<Tally, TransferError> {
        let mut tally = self.read_all(None, report)?;
        let mut has_guessed = false;
        for (_, file) in &mut self.files {
            let Some(file) = file else { continue };
            has_guessed |= file.times.has_guessed || file.numbers.has_guessed;
            file.times.is_settled = true;
            file.numbers.is_settled = true;
        }
        // What a file's later lines have taught may change its first ones.
        if has_guessed {
            tally = self.read_all(None, report)?;
        }
        if !self.options.skips_bad
            && let Some(error) = tally.first_bad
        {
            return Err(error);
        }
        Ok(tally)
    }

    pub fn store(&mut self, history: &mut Importer, report: &mut Report) -> Result<Tally, TransferError> {
        let tally = self.read_all(Some(history), report)?;
        history.flush()?;
        Ok(tally)
    }

    fn read_all(&mut self, mut history: Option<&mut Importer>, report: &mut Report) -> Result<Tally, TransferError> {
        let (mut tally, mut files) = (Tally::default(), std::mem::take(&mut self.files));
        for (path, file) in &mut files {
            let source = Source::open(path).map_err(|cause| TransferError::File { path: path.clone(), cause })?;
            let mut reported_line = 0;
            let mut visit = |line: u64, row: Result<Row, Cause>| {
                if line >= reported_line + LINES_PER_PROGRESS {
                    report(path, source.progress.share());
                    reported_line = line;
                }
                match row.and_then(|row| self.understand(row)) {
                    Ok(Some((point, time, value))) => {
                        tally.readings += 1;
                        let (first, last) = tally.span.unwrap_or((time, time));
                        tally.span = Some((first.min(time), last.max(time)));
                        if let Some(history) = &mut history {
                            history.add(point, time, value)?;
                        }
                    }
                    Ok(None) => tally.without_value += 1,
                    Err(cause) if cause.can_be_skipped() => {
                        tally.bad += 1;
                        tally.first_bad.get_or_insert_with(|| TransferError::Line { path: path.clone(), line, cause });
                    }
                    Err(cause) => return Err(TransferError::Line { path: path.clone(), line, cause }),
                }
                Ok(())
            };
            match file {
                Some(file) => file.read(source.text, &mut visit)?,
                None => line_rows::read(source.text, &mut visit)?,
            }
            if let Some(file) = file {
                tally.has_used_zone |= file.times.has_used_zone && !file.layout.is_utc;
            }
        }
        self.files = files;
        Ok(tally)
    }

    /// Nothing if the row has no value.
    fn understand(&mut self, Row { name, time, cell }: Row) -> Result<Option<(&str, Timestamp, Value)>, Cause> {
        if !self.destinations.contains_key(name) {
            if self.destinations.len() == MAX_POINTS {
                return Err(Cause::TooManyPoints(MAX_POINTS));
            }
            if name.is_empty() || name.len() > MAX_NAME_BYTES {
                return Err(Cause::BadName(MAX_NAME_BYTES));
            }
            let meant = self.options.renames.get(name).map_or(name, String::as_str);
            self.destinations.insert(name.to_owned(), self.table.destination(meant));
        }
        if time.as_second() < EARLIEST_SECOND || time > self.latest {
            return Err(Cause::ImplausibleTime(time));
        }
        let destination = &self.destinations[name];
        let value = match cell {
            Cell::Typed(value) => Some(value),
            Cell::Invalid => None,
            Cell::Written { text, unit } => {
                destination.value(text, unit).map_err(|cause| Cause::Value { point: name.to_owned(), cause })?
            }
        };
        Ok(value.map(|value| (destination.id.as_str(), time, value)))
    }
}

fn look_at(path: &Path, options: &Options) -> Result<Option<CsvFile>, Cause> {
    let head = Source::open(path)?.head;
    if line_rows::is_line_protocol(&head) {
        return if options.point.is_some() { Err(Cause::HasPoints) } else { Ok(None) };
    }
    let layout = Layout::find(&head, options.point.as_deref())?;
    let zone = if layout.is_utc { TimeZone::UTC } else { options.zone.clone() };
    let line_end = first_line_end(&head);
    let (times, numbers) = (Times::new(zone, options.date_order), Numbers::new(options.decimal_mark));
    Ok(Some(CsvFile { layout, times, numbers, line_end }))
}

fn first_line_end(text: &str) -> &'static str {
    let rest = &text[text.find(['\r', '\n']).unwrap_or(0)..];
    if rest.starts_with("\r\n") {
        "\r\n"
    } else if rest.starts_with('\r') {
        "\r"
    } else {
        "\n"
    }
}
