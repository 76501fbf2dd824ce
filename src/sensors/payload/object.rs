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
/// Of one object. No gateway needs more to say whose value it is.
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
        for (field, (_, json)) in object.fields.iter_mut().zip(entries) {
            if *field == Field::ShortTime && !may_be_time(json) {
                *field = Field::Other;
            }
            if *field == Field::Other && is_number(json) {
                object.reading_count += 1;
            }
        }
        // The value first, since what counts as a time or a unit depends on whether there is one.
        object.value_at = object.best(Self::is_value);
        object.time_at = object.best(Self::is_time);
        object.unit_at = object.best(Self::is_unit);
        object
    }

    /// Of the entries that are wanted, the one whose key is the likeliest.
    fn best(&self, is_wanted: impl Fn(&Self, usize) -> bool) -> Option<usize> {
        (0..self.fields.len()).filter(|&index| is_wanted(self, index)).min_by_key(|&index| self.fields[index])
    }

    fn is_value(&self, index: usize) -> bool {
        let (key, json) = &self.entries[index];
        match self.fields[index] {
            // OPC UA wraps a value twice.
            Field::Value(_) => json.as_raw().is_some() || json.first_of(&["value", "Value"]).is_some(),
            Field::ShortValue => {
                let is_lone_letter = key.len() <= 1 && self.entries.len() <= 1;
                json.as_raw().is_some() && self.reading_count == 0 && !is_lone_letter
            }
            _ => false,
        }
    }

    fn is_time(&self, index: usize) -> bool {
        match self.fields[index] {
            Field::Time(_) => true,
            Field::ShortTime => self.value_at.is_some(),
            _ => false,
        }
    }

    fn is_unit(&self, index: usize) -> bool {
        matches!(self.fields[index], Field::Unit(_)) && self.unit_in(index).is_some()
    }

    pub fn time(&self, clock: Clock) -> Result<Option<Timestamp>, PayloadError> {
        let Some(index) = self.time_at else { return Ok(None) };
        let time = clock.read(&self.entries[index].1);
        if self.fields[index] == Field::ShortTime { Ok(time.unwrap_or(None)) } else { time }
    }

    /// With whether it can only be that of the object's one number, and so must fit it.
    pub fn unit(&self) -> (Option<&'a str>, bool) {
        let Some(unit) = self.unit_at.and_then(|index| self.unit_in(index)) else { return (None, false) };
        if self.reading_count != 1 {
            return (Some(unit), false);
        }
        // Devices send their setting of °C or °F along with whatever has changed.
        let is_setting = Unit::named(unit).is_some_and(|unit| unit.dimension == "temperature");
        (Some(unit), !is_setting)
    }

    /// A number under `unit` is more often a Modbus address than a code, unless the object is BACnet's.
    fn unit_in(&self, index: usize) -> Option<&'a str> {
        let (key, json) = &self.entries[index];
        // `presentValue`, `objectType` and `reliability`.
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
        let beside = match self.value_at {
            Some(index) if self.entries[index].0 == "val" => Beside::IoBrokerValue,
            Some(_) => Beside::OneValue,
            None => Beside::Readings,
        };
        self.fault_beside(beside)
    }

    /// What a gateway sends in place of a value that it could not read.
    pub fn fault_without_value(&self) -> Option<Rc<str>> {
        if self.reading_count > 0 {
            return None;
        }
        for (field, (_, json)) in self.fields.iter().zip(self.entries) {
            match field {
                Field::Value(_) | Field::ShortValue => return None,
                Field::Other if json.as_str().is_none() => return None,
                _ => {}
            }
        }
        self.fault_beside(Beside::OneValue)
    }

    fn fault_beside(&self, beside: Beside) -> Option<Rc<str>> {
        for (&field, (key, json)) in self.fields.iter().zip(self.entries) {
            let Field::Mark(mark) = field else { continue };
            let beside = if beside == Beside::IoBrokerValue && key != "q" { Beside::OneValue } else { beside };
            let Some(fault) = quality::fault(key, mark, json, beside) else { continue };
            let is_air_quality = beside == Beside::Readings && mark == Mark::Quality && self.is_about_air();
            if !is_air_quality {
                return Some(fault.into());
            }
        }
        None
    }

    fn is_about_air(&self) -> bool {
        for (key, _) in self.entries {
            let key = key.to_lowercase();
            if AIR_QUALITIES.iter().any(|word| key.contains(word)) {
                return true;
            }
        }
        false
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

/// Also as text, or missing.
fn is_number(json: &Json) -> bool {
    match json {
        Json::Text(text) => text.parse::<f64>().is_ok(),
        other => matches!(other, Json::Number(_) | Json::Null),
    }
}

fn may_be_time(json: &Json) -> bool {
    match json {
        Json::Number(number) => *number >= LEAST_SHORT_TIME,
        other => !is_number(other),
    }
}

/// A unit as text, as a BACnet code, or as an object such as OPC UA's.
pub fn unit_text<'a>(json: &'a Json) -> Option<&'a str> {
    match json.as_raw() {
        Some(Raw::Text(text)) if Unit::is_absent(text) => None,
        Some(Raw::Text(text)) => Some(text),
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
