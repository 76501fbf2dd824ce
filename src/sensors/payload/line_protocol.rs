//! InfluxDB's line protocol, which Telegraf sends by default: `modbus,name=rtu1 temperature=21.5,co2=640i 1772442900000000000`.

use super::fields::Field;
use super::json::Json;

const MAX_NAMES: usize = 16;

/// One line, as the JSON object that says the same.
#[derive(Debug)]
pub struct Line<'a> {
    /// The measurement, and the values of the tags.
    pub names: Vec<String>,
    pub object: Json<'a>,
}

/// Nothing unless every line is one of the protocol.
pub fn parse(text: &str) -> Option<Vec<Line<'_>>> {
    if !text.contains('=') {
        return None;
    }
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(line).collect::<Option<Vec<_>>>().filter(|lines| !lines.is_empty())
}

fn line(text: &str) -> Option<Line<'_>> {
    let (series, rest) = split_once(text, b' ', false)?;
    let (fields, time) = split_once(rest, b' ', true).unwrap_or((rest, ""));
    let mut entries = Vec::new();
    for field in split(fields, true) {
        let (key, value) = split_once(field, b'=', false)?;
        entries.push((unescaped(key).into(), field_value(value)?));
    }
    let mut tags = split(series, false).into_iter();
    let mut names = vec![unescaped(tags.next()?)];
    for tag in tags {
        let (key, value) = split_once(tag, b'=', false)?;
        match Field::of(key) {
            Field::Unit(_) | Field::Mark(_) if !key.eq_ignore_ascii_case("unit") || value.parse::<u8>().is_err() => {
                entries.push((key.into(), Json::Text(unescaped(value).into())));
            }
            // The gateway's host name changes with each new container.
            _ if key == "host" => {}
            _ if names.len() < MAX_NAMES => names.push(unescaped(value)),
            _ => {}
        }
    }
    if !time.is_empty() {
        entries.insert(0, ("time".into(), Json::Number(time.parse::<i64>().ok()? as f64)));
    }
    Some(Line { names, object: Json::Object(entries) })
}

fn field_value(text: &str) -> Option<Json<'_>> {
    if let Some(quoted) = text.strip_prefix('"') {
        return Some(Json::Text(unescaped(quoted.strip_suffix('"')?).into()));
    }
    match text {
        "t" | "T" | "true" | "True" | "TRUE" => Some(Json::Bool(true)),
        "f" | "F" | "false" | "False" | "FALSE" => Some(Json::Bool(false)),
        _ => text.strip_suffix(['i', 'u']).unwrap_or(text).parse().ok().map(Json::Number),
    }
}

/// At the first separator that is not escaped, nor within a string if there can be `strings`.
fn split_once(text: &str, separator: u8, strings: bool) -> Option<(&str, &str)> {
    let (mut is_escaped, mut is_in_string) = (false, false);
    for (at, byte) in text.bytes().enumerate() {
        if byte == separator && !is_escaped && !is_in_string {
            return Some((&text[..at], &text[at + 1..]));
        }
        is_in_string ^= strings && byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}

fn split(mut text: &str, strings: bool) -> Vec<&str> {
    let mut parts = Vec::new();
    while let Some((part, rest)) = split_once(text, b',', strings) {
        parts.push(part);
        text = rest;
    }
    parts.push(text);
    parts
}

fn unescaped(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        let escaped = if letter == '\\' { letters.next_if(|next| " ,=\"\\".contains(*next)) } else { None };
        plain.push(escaped.unwrap_or(letter));
    }
    plain
}
