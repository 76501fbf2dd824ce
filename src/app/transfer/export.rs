//! Writes stored readings as text.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use jiff::{SignedDuration, Timestamp};
use roomtwin_history::{Entry, Exporter, write_line};
use roomtwin_sensors::Value;

use super::TransferError;

/// Each page is one short read of the database, so a slow reader of the output holds up nothing there.
const PAGE_READINGS: usize = 200_000;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Csv,
    /// InfluxDB's line protocol
    #[value(alias = "lp", alias = "line-protocol")]
    Line,
}

/// Gives the number of readings. `begin_point` is called before each point.
pub fn export(
    history: &Exporter,
    points: &[String],
    range: &RangeInclusive<Timestamp>,
    format: Format,
    output: &mut dyn Write,
    begin_point: &mut dyn FnMut(),
) -> Result<usize, TransferError> {
    if format == Format::Csv {
        output.write_all(b"time,point,value\n")?;
    }
    let mut count = 0;
    for point in points {
        begin_point();
        let mut from = *range.start();
        loop {
            let page = history.readings(point, from..=*range.end(), PAGE_READINGS)?;
            match format {
                Format::Csv => write_csv(output, point, &page).map_err(csv_to_io)?,
                Format::Line => write_lines(output, point, &page)?,
            }
            count += page.len();
            match page.last() {
                Some(last) if page.len() == PAGE_READINGS => from = last.time + SignedDuration::from_micros(1),
                _ => break,
            }
        }
    }
    Ok(count)
}

/// An apostrophe marks text, so that it is taken neither for a formula nor for a number.
fn write_csv(output: &mut dyn Write, point: &str, page: &[Entry]) -> csv::Result<()> {
    let is_plain = point.starts_with(char::is_alphanumeric) && point.trim() == point;
    let point = if is_plain { point.to_owned() } else { format!("'{point}") };
    let mut writer = csv::Writer::from_writer(output);
    for Entry { time, value } in page {
        let mark = if matches!(value, Value::Text(_)) { "'" } else { "" };
        writer.write_record([&time.to_string(), &point, &format!("{mark}{value}")])?;
    }
    Ok(writer.flush()?)
}

fn write_lines(output: &mut dyn Write, point: &str, page: &[Entry]) -> io::Result<()> {
    let mut lines = String::new();
    for Entry { time, value } in page {
        write_line(&mut lines, point, *time, value);
    }
    output.write_all(lines.as_bytes())
}

fn csv_to_io(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
