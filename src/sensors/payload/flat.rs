//! Any JSON: each scalar is a sample, with the time and unit that stand beside or above it.

use std::borrow::Cow;

use jiff::Timestamp;

use super::json::Json;
use super::sample::{MAX_KEY_BYTES, MAX_SAMPLES};
use super::{Clock, PayloadError, Raw, Role, Sample};
use crate::meaning::Unit;

const TIME_KEYS: [&str; 6] = ["time", "timestamp", "ts", "datetime", "last_seen", "acquiredAt"];
const UNIT_KEYS: [&str; 4] = ["unit", "units", "unit_of_measurement", "uom"];
const VALUE_KEYS: [&str; 3] = ["value", "present_value", "presentValue"];

/// What a part of the document inherits.
#[derive(Clone, Copy)]
struct Scope<'a> {
    word: &'a str,
    time: Option<Timestamp>,
    unit: Option<&'a str>,
    role: Role,
}

pub fn samples<'a>(json: &'a Json, clock: Clock) -> Result<Vec<Sample<'a>>, PayloadError> {
    let mut walk = Walk { samples: Vec::with_capacity(json.entries().len()), clock };
    walk.visit(json, Cow::Borrowed(""), Scope { word: "", time: None, unit: None, role: Role::Reading })?;
    Ok(walk.samples)
}

struct Walk<'a, 'c> {
    samples: Vec<Sample<'a>>,
    clock: Clock<'c>,
}

impl<'a> Walk<'a, '_> {
    fn visit(&mut self, json: &'a Json, key: Cow<'a, str>, scope: Scope<'a>) -> Result<(), PayloadError> {
        if let Some(value) = json.as_raw() {
            return self.push(key, value, scope).map(drop);
        }
        for (index, item) in json.items().iter().enumerate() {
            let key = child_key(&key, Cow::Owned(index.to_string()))?;
            self.visit(item, key, Scope { role: Role::Envelope, ..scope })?;
        }
        self.visit_entries(json.entries(), &key, scope)
    }

    fn visit_entries(
        &mut self,
        entries: &'a [(Cow<str>, Json)],
        key: &str,
        scope: Scope<'a>,
    ) -> Result<(), PayloadError> {
        let position = |names: &[&str]| {
            let is_named = |name: &str| entries.iter().position(|entry| entry.0.eq_ignore_ascii_case(name));
            names.iter().find_map(|name| is_named(name))
        };
        let (time_at, unit_at) = (position(&TIME_KEYS), position(&UNIT_KEYS));
        let value_at = position(&VALUE_KEYS).filter(|&index| entries[index].1.as_raw().is_some());
        let unit = unit_at.and_then(|index| unit_in(&entries[index]));
        // Beside several values, a unit that is none of ours may be that of any of them.
        let is_alone = entries.len() == 1 + [time_at, unit_at].iter().flatten().count();
        let unknown_unit = unit.filter(|unit| is_alone && Unit::named(unit).is_none());
        let time = match time_at.map(|index| self.clock.read(&entries[index].1)) {
            // Deeper down, `time` may be something else, and must not cost the other readings.
            Some(Err(error)) if key.is_empty() || value_at.is_some() => return Err(error),
            Some(Ok(Some(time))) => Some(time),
            _ => scope.time,
        };
        for (index, (name, json)) in entries.iter().enumerate() {
            let at = Some(index);
            let key = child_key(key, Cow::Borrowed(name))?;
            let is_envelope = at != value_at && (value_at.is_some() || at == time_at || at == unit_at);
            let role = if is_envelope { Role::Envelope } else { scope.role };
            let inner = Scope { word: name, time, unit: unit.or(scope.unit), role };
            match json.as_raw() {
                Some(value) if at == value_at => {
                    let sample = self.push(key, value, Scope { time, ..scope })?;
                    (sample.unit, sample.is_wrapped) = (unit, true);
                }
                Some(value) => self.push(key, value, inner)?.unit = unknown_unit,
                None => self.visit(json, key, inner)?,
            }
        }
        Ok(())
    }

    fn push(&mut self, key: Cow<'a, str>, value: Raw<'a>, scope: Scope<'a>) -> Result<&mut Sample<'a>, PayloadError> {
        if self.samples.len() == MAX_SAMPLES {
            return Err(PayloadError::TooManyValues);
        }
        let Scope { word, time, unit: shared_unit, role } = scope;
        Ok(self.samples.push_mut(Sample { key, time, shared_unit, role, ..Sample::new(word, value) }))
    }
}

/// BACnet's `units` is a number. A number under `unit` is more often a Modbus address.
fn unit_in<'a>((name, json): &'a (Cow<str>, Json)) -> Option<&'a str> {
    match json.as_raw()? {
        Raw::Number(code) if name.eq_ignore_ascii_case("units") => Some(Unit::named(&code.to_string())?.symbol),
        _ => json.as_str(),
    }
}

fn child_key<'a>(parent: &str, name: Cow<'a, str>) -> Result<Cow<'a, str>, PayloadError> {
    if parent.len() + name.len() >= MAX_KEY_BYTES {
        return Err(PayloadError::KeyTooLong);
    }
    let name = escape(name);
    Ok(if parent.is_empty() { name } else { Cow::Owned([parent, "/", &name].concat()) })
}

/// A key as one level of a JSON Pointer.
pub fn escape(name: Cow<'_, str>) -> Cow<'_, str> {
    if name.bytes().any(|byte| matches!(byte, b'~' | b'/')) {
        name.replace('~', "~0").replace('/', "~1").into()
    } else {
        name
    }
}

/// Leaves as readings only the samples below `body`, which ends in `/`.
pub fn keep_body(samples: &mut [Sample], body: &str) {
    for sample in samples.iter_mut().filter(|sample| !sample.key.starts_with(body)) {
        sample.role = Role::Envelope;
    }
}
