//! SenML in JSON (RFC 8428).

use std::borrow::Cow;

use jiff::Timestamp;

use super::json::Json;
use super::sample::{MAX_KEY_BYTES, MAX_SAMPLES};
use super::time::{MICROSECONDS_PER_SECOND, from_epoch, from_microseconds};
use super::{Clock, PayloadError, Raw, Sample, excerpt};

/// A time below this many seconds is relative to now.
const FIRST_ABSOLUTE_TIME: f64 = (1 << 28) as f64;

pub fn recognises(json: &Json) -> bool {
    let has = |keys: &[&str]| json.items().iter().any(|record| record.first_of(keys).is_some());
    has(&["v", "vs", "vb", "vd", "s"]) && has(&["n", "bn"])
}

/// The base fields, each of which holds until a later record replaces it.
#[derive(Default)]
struct Base<'a> {
    name: &'a str,
    time: f64,
    unit: Option<&'a str>,
    value: f64,
    sum: f64,
}

pub fn samples<'a>(json: &'a Json, clock: Clock) -> Result<Vec<Sample<'a>>, PayloadError> {
    if json.items().len() > MAX_SAMPLES {
        return Err(PayloadError::TooManyValues);
    }
    let mut base = Base::default();
    let mut samples = Vec::new();
    for record in json.items() {
        if let Some((field, _)) = record.entries().iter().find(|(field, _)| field.ends_with('_')) {
            return Err(PayloadError::SenmlField(excerpt(field)));
        }
        base = Base {
            name: text(record, "bn").unwrap_or(base.name),
            time: number(record, "bt").unwrap_or(base.time),
            unit: text(record, "bu").or(base.unit),
            value: number(record, "bv").unwrap_or(base.value),
            sum: number(record, "bs").unwrap_or(base.sum),
        };
        samples.extend(sample(record, &base, clock)?);
    }
    // No time means now, which is after all the others.
    samples.sort_by_key(|sample| sample.time.unwrap_or(Timestamp::MAX));
    Ok(samples)
}

fn sample<'a>(record: &'a Json, base: &Base<'a>, clock: Clock) -> Result<Option<Sample<'a>>, PayloadError> {
    let value = match record.first_of(&["v", "vb", "vs"]).and_then(Json::as_raw) {
        Some(Raw::Number(number)) => Some(Raw::Number(base.value + number)),
        other => other.or(number(record, "s").map(|sum| Raw::Number(base.sum + sum))),
    };
    let Some(value) = value else { return Ok(None) };
    let name = text(record, "n").unwrap_or_default();
    if base.name.len() + name.len() >= MAX_KEY_BYTES {
        return Err(PayloadError::KeyTooLong);
    }
    let word = if name.is_empty() { base.name } else { name };
    let unit = match text(record, "u").or(base.unit) {
        _ if !matches!(value, Raw::Number(_)) => None,
        // SenML's `%` is a ratio from 0 to 1.
        Some("%") => Some("/"),
        unit => unit,
    };
    let seconds = base.time + number(record, "t").unwrap_or_default();
    let time = match seconds {
        0.0 => None,
        ..FIRST_ABSOLUTE_TIME => {
            Some(from_microseconds(clock.now.as_microsecond() as f64 + seconds * MICROSECONDS_PER_SECOND))
        }
        _ => Some(from_epoch(seconds)),
    };
    Ok(Some(Sample {
        key: Cow::Owned([base.name, name].concat()),
        unit,
        time,
        ..Sample::new(word.rsplit([':', '/']).next().unwrap_or(word), value)
    }))
}

fn text<'a>(record: &'a Json, field: &str) -> Option<&'a str> {
    record.get(field)?.as_str()
}

fn number(record: &Json, field: &str) -> Option<f64> {
    record.get(field)?.as_number()
}
