//! InfluxDB's line protocol, which Telegraf sends by default: `modbus,name=rtu1 temperature=21.5,co2=640i 1772442900000000000`.

use super::fields::Field;
use super::flat::MAX_NAMES;
use super::json::Json;
use crate::line_syntax::{boolean, split_fields_once, split_once, unescaped};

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
    let mut lines = Vec::new();
    for text in text.lines().map(str::trim) {
        if !text.is_empty() && !text.starts_with('#') {
            lines.push(line(text)?);
        }
    }
    if lines.is_empty() { None } else { Some(lines) }
}

fn line(text: &str) -> Option<Line<'_>> {
    let (series, rest) = split_once(text, b' ')?;
    let (fields, time) = split_fields_once(rest, b' ').unwrap_or((rest, ""));
    let mut entries = Vec::new();
    for field in split_at_commas(fields, split_fields_once) {
        let (key, value) = split_once(field, b'=')?;
        entries.push((unescaped(key).into(), field_value(value)?));
    }
    let mut tags = split_at_commas(series, split_once).into_iter();
    let mut names = vec![unescaped(tags.next()?)];
    for tag in tags {
        let (key, value) = split_once(tag, b'=')?;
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
    match boolean(text) {
        Some(flag) => Some(Json::Bool(flag)),
        None => text.strip_suffix(['i', 'u']).unwrap_or(text).parse().ok().map(Json::Number),
    }
}

fn split_at_commas(mut text: &str, split_once: fn(&str, u8) -> Option<(&str, &str)>) -> Vec<&str> {
    let mut parts = Vec::new();
    while let Some((part, rest)) = split_once(text, b',') {
        parts.push(part);
        text = rest;
    }
    parts.push(text);
    parts
}
