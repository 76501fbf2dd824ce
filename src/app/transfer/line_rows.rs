//! The readings of a file of line protocol, as the export and the outbox write it.

use std::io::{BufRead, BufReader, Read};

use jiff::Timestamp;
use roomtwin_sensors::line_syntax::{boolean, split_once, unescaped};
use roomtwin_sensors::{Value, finite_number};

use super::TransferError;
use super::error::Cause;
use super::row::{Cell, Row, Visit};

/// Far longer than a line with the longest name and text. It bounds the memory for a file with no line breaks.
const MAX_LINE_BYTES: u64 = 64 << 10;
const NANOSECONDS_PER_MICROSECOND: i64 = 1000;

/// Whether the first line that is no comment is one of ours.
pub fn is_line_protocol(head: &str) -> bool {
    head.lines().find(|line| !is_comment(line)).is_some_and(|line| parse(line.trim()).is_some())
}

pub fn read(text: impl Read, visit: &mut Visit) -> Result<(), TransferError> {
    let (mut reader, mut line) = (BufReader::new(text), String::new());
    for number in 1.. {
        line.clear();
        match (&mut reader).take(MAX_LINE_BYTES).read_line(&mut line) {
            Ok(0) => break,
            Ok(_) if is_comment(&line) => {}
            Ok(_) => match parse(line.trim()) {
                Some((name, time, value)) => visit(number, Ok(Row { name: &name, time, cell: Cell::Typed(value) }))?,
                None => visit(number, Err(Cause::LineProtocol))?,
            },
            Err(error) => return visit(number, Err(error.into())),
        }
    }
    Ok(())
}

fn is_comment(line: &str) -> bool {
    line.trim().is_empty() || line.starts_with('#')
}

/// Any measurement and any other tags may stand beside the tag `point`. There is one field.
fn parse(line: &str) -> Option<(String, Timestamp, Value)> {
    let (rest, nanoseconds) = line.rsplit_once(' ')?;
    let microseconds = nanoseconds.parse::<i64>().ok()?.div_euclid(NANOSECONDS_PER_MICROSECOND);
    let (series, field) = split_once(rest, b' ')?;
    let (_, value) = field.split_once('=')?;
    Some((point_tag(series)?, Timestamp::from_microsecond(microseconds).ok()?, field_value(value)?))
}

fn point_tag(mut series: &str) -> Option<String> {
    loop {
        let (_, tags) = split_once(series, b',')?;
        if let Some(rest) = tags.strip_prefix("point=") {
            let (point, _) = split_once(rest, b',').unwrap_or((rest, ""));
            return Some(unescaped(point));
        }
        series = tags;
    }
}

fn field_value(text: &str) -> Option<Value> {
    if let Some(quoted) = text.strip_prefix('"') {
        let (text, "") = split_once(quoted, b'"')? else { return None };
        return Some(Value::Text(unescaped(text).into()));
    }
    match boolean(text) {
        Some(flag) => Some(Value::Bool(flag)),
        None => finite_number(text.trim_end_matches(['i', 'u'])).map(Value::Number),
    }
}
