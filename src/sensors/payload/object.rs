//! One JSON object, and what its keys say about the values among them.

use std::borrow::Cow;
use std::rc::Rc;

use jiff::Timestamp;
use smallvec::SmallVec;

use super::fields::{Field, Mark};
use super::json::Json;
use super::quality::{self, Beside};
use super::sample::MAX_KEY_BYTES;
use super::{Clock, Name, PayloadError, Raw};
use crate::meaning::Unit;

/// These stand in for a unit, so that the value is refused with them as the reason.
const UNKNOWN_CODE: &str = "a BACnet code that is not in the standard";
const UNREADABLE_UNIT: &str = "an object with no symbol";
/// As seconds since 1970 this is in 2001. A smaller `t` is a temperature or a duration.
const LEAST_SHORT_TIME: f64 = 1e9;
const MAX_NAMES: usize = 8;
/// Beside one of these, `quality` is that of the air.
const AIR_QUALITIES: [&str; 6] = ["co2", "voc", "pm2", "pm1", "aqi", "iaq"];

pub struct Object<'a> {
    pub entries: &'a [(Cow<'a, str>, Json<'a>)],
    fields: SmallVec<[Field; 16]>,
    /// Where its value is, if it is one reading.
    pub value_at: Option<usize>,
    time_at: Option<usize>,
    unit_at: Option<usize>,
    /// How many numbers it has under keys of the sender's own.
    pub reading_count: usize,
}

impl<'a> Object<'a> {
    pub fn new(entries: &'a [(Cow<'a, str>, Json<'a>)]) -> Self {
        let fields = entries.iter().map(|(key, _)| Field::of(key)).collect();
        let mut object = Self { entries, fields, value_at: None, time_at: None, unit_at: None, reading_count: 0 };
        let is_number = |json: &Json| match json {
            Json::Text(text) => text.parse::<f64>().is_ok(),
            other => matches!(other, Json::Number(_) | Json::Null),
        };
        let is_time = |json: &Json| json.as_number().map_or(!is_number(json), |number| number >= LEAST_SHORT_TIME);
        for (field, (_, json)) in object.fields.iter_mut().zip(entries) {
            if *field == Field::ShortTime && !is_time(json) {
                *field = Field::Other;
            }
            object.reading_count += usize::from(*field == Field::Other && is_number(json));
        }
        let takes_short = |key: &str| object.reading_count == 0 && (key.len() > 1 || entries.len() > 1);
        object.value_at = object.first(|field, key, json| match field {
            // OPC UA wraps a value twice.
            Field::Value(_) => json.as_raw().is_some() || json.first_of(&["value", "Value"]).is_some(),
            Field::ShortValue => json.as_raw().is_some() && takes_short(key),
            _ => false,
        });
        let has_value = object.value_at.is_some();
        object.time_at =
            object.first(|field, _, _| matches!(field, Field::Time(_)) || field == Field::ShortTime && has_value);
        object.unit_at =
            object.first(|field, key, json| matches!(field, Field::Unit(_)) && object.unit_in(key, json).is_some());
        object
    }

    fn first(&self, is_wanted: impl Fn(Field, &'a str, &'a Json<'a>) -> bool) -> Option<usize> {
        let wanted = |&index: &usize| is_wanted(self.fields[index], &self.entries[index].0, &self.entries[index].1);
        (0..self.fields.len()).filter(wanted).min_by_key(|&index| self.fields[index])
    }

    pub fn time(&self, clock: Clock) -> Result<Option<Timestamp>, PayloadError> {
        let Some(index) = self.time_at else { return Ok(None) };
        let time = clock.read(&self.entries[index].1);
        if self.fields[index] == Field::ShortTime { Ok(time.unwrap_or(None)) } else { time }
    }

    /// With whether it can only be that of the object's one number, and so must fit it.
    pub fn unit(&self) -> (Option<&'a str>, bool) {
        let entries = self.entries;
        let unit = self.unit_at.and_then(|index| self.unit_in(&entries[index].0, &entries[index].1));
        // Devices send their setting of °C or °F along with whatever has changed.
        let is_setting = |unit| Unit::named(unit).is_some_and(|unit| unit.dimension == "temperature");
        (unit, self.reading_count == 1 && unit.is_some_and(|unit| !is_setting(unit)))
    }

    /// A number under `unit` is more often a Modbus address than a code, unless the object is BACnet's.
    fn unit_in(&self, key: &str, json: &'a Json<'a>) -> Option<&'a str> {
        let is_bacnet =
            |field: &Field| matches!(field, Field::Value(1) | Field::Name(1) | Field::Mark(Mark::Reliability));
        if json.as_number().is_some() && key.eq_ignore_ascii_case("unit") && !self.fields.iter().any(is_bacnet) {
            return None;
        }
        unit_text(json).filter(|unit| *unit != UNREADABLE_UNIT || self.value_at.is_some())
    }

    /// Its own, the widest first.
    pub fn names(&self, is_in_array: bool) -> SmallVec<[Name<'a>; 2]> {
        let mut found = SmallVec::<[(Field, Cow<'a, str>); 2]>::new();
        for (&field, (_, json)) in self.fields.iter().zip(self.entries) {
            if matches!(field, Field::Name(_) | Field::Id) && found.len() < MAX_NAMES {
                match json {
                    Json::Text(text) if (1..MAX_KEY_BYTES).contains(&text.len()) => {
                        found.push((field, Cow::Borrowed(text)))
                    }
                    Json::Number(number) if number.fract() == 0.0 => found.push((field, number.to_string().into())),
                    _ => {}
                }
            }
        }
        found.sort_by_key(|(field, _)| if *field == Field::Id { Field::Name(2) } else { *field });
        found.into_iter().map(|(field, text)| Name { text, is_lasting: is_in_array || field != Field::Id }).collect()
    }

    pub fn fault(&self) -> Option<Rc<str>> {
        let is_io_broker = |index: usize| self.entries[index].0 == "val";
        let beside = match self.value_at {
            Some(index) if is_io_broker(index) => Beside::IoBrokerValue,
            Some(_) => Beside::OneValue,
            None => Beside::Readings,
        };
        self.fault_beside(beside)
    }

    /// What a gateway sends in place of a value that it could not read.
    pub fn fault_without_value(&self) -> Option<Rc<str>> {
        let holds_value = |(field, (_, json)): (&Field, &(Cow<str>, Json))| {
            matches!(field, Field::Value(_) | Field::ShortValue) || *field == Field::Other && json.as_str().is_none()
        };
        if self.reading_count > 0 || self.fields.iter().zip(self.entries).any(holds_value) {
            return None;
        }
        self.fault_beside(Beside::OneValue)
    }

    fn fault_beside(&self, beside: Beside) -> Option<Rc<str>> {
        let is_of_air = |key: &str| AIR_QUALITIES.iter().any(|word| key.to_lowercase().contains(word));
        for (&field, (key, json)) in self.fields.iter().zip(self.entries) {
            let Field::Mark(mark) = field else { continue };
            let beside = if beside == Beside::IoBrokerValue && key != "q" { Beside::OneValue } else { beside };
            let Some(fault) = quality::fault(key, mark, json, beside) else { continue };
            if beside != Beside::Readings
                || mark != Mark::Quality
                || !self.entries.iter().any(|(key, _)| is_of_air(key))
            {
                return Some(fault.into());
            }
        }
        None
    }

    /// Whether the entry describes the values, so that their unit and fault are not its own.
    pub fn is_about_others(&self, index: usize) -> bool {
        Some(index) != self.value_at
            && (self.value_at.is_some() || matches!(self.fields[index], Field::Mark(_) | Field::Name(_) | Field::Id))
    }

    pub fn is_envelope(&self, index: usize) -> bool {
        self.value_at.is_some() || Some(index) == self.time_at || matches!(self.fields[index], Field::Unit(_))
    }
}

/// A unit as text, as a BACnet code, or as an object such as OPC UA's.
pub fn unit_text<'a>(json: &'a Json) -> Option<&'a str> {
    match json.as_raw() {
        Some(Raw::Text(text)) => Some(text).filter(|text| !Unit::is_absent(text)),
        Some(Raw::Number(code)) if Unit::is_absent(&code.to_string()) => None,
        Some(Raw::Number(code)) => Some(Unit::of_code(code).map_or(UNKNOWN_CODE, |unit| unit.symbol)),
        Some(_) => None,
        None => {
            let inner =
                json.first_of(&["symbol", "displayName", "DisplayName", "text", "Text", "name", "value", "code"]);
            inner.map_or(Some(UNREADABLE_UNIT), unit_text)
        }
    }
}
