//! The readings of a file of line protocol, as the export and the outbox write it.

use std::io::{BufRead, BufReader, Read};

use jiff::Timestamp;
use roomtwin_sensors::Value;

use super::TransferError;
use super::error::Cause;
use super::row::{Cell, Row, Visit};

const MAX_LINE_BYTES: u64 = 64 << 10;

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
    let time = Timestamp::from_microsecond(nanoseconds.parse::<i64>().ok()?.div_euclid(1000)).ok()?;
    let (mut tags, field) = split_unescaped(rest, ' ')?;
    let point = loop {
        tags = split_unescaped(tags, ',')?.1;
        if let Some(point) = tags.strip_prefix("point=") {
            break split_unescaped(point, ',').map_or(point, |(point, _)| point);
        }
    };
    let (_, value) = field.split_once('=')?;
    let value = match value {
        "t" | "T" | "true" | "True" | "TRUE" => Value::Bool(true),
        "f" | "F" | "false" | "False" | "FALSE" => Value::Bool(false),
        _ if value.starts_with('"') => match split_unescaped(&value[1..], '"')? {
            (text, "") => Value::Text(unescape(text).into()),
            _ => return None,
        },
        _ => Value::Number(value.trim_end_matches(['i', 'u']).parse().ok().filter(|number: &f64| number.is_finite())?),
    };
    Some((unescape(point), time, value))
}

fn split_unescaped(text: &str, mark: char) -> Option<(&str, &str)> {
    let mut letters = text.char_indices();
    while let Some((index, letter)) = letters.next() {
        if letter == '\\' {
            letters.next();
        } else if letter == mark {
            return Some((&text[..index], &text[index + 1..]));
        }
    }
    None
}

fn unescape(text: &str) -> String {
    let (mut plain, mut letters) = (String::new(), text.chars().peekable());
    while let Some(letter) = letters.next() {
        let escaped = letters.next_if(|next| letter == '\\' && ", =\"\\".contains(*next));
        plain.push(escaped.unwrap_or(letter));
    }
    plain
}
