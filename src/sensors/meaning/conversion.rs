//! From a value as it was sent to a value of its point.

use std::borrow::Cow;

use super::quantity::Kind;
use super::text::{self, Number};
use super::{Encoding, Quantity, Unit, invalid};
use crate::Value;
use crate::payload::{Raw, Sample, excerpt};

/// A text is kept in memory and in the history with each reading. The name of a state is far shorter.
const MAX_TEXT_BYTES: usize = 256;

/// How the values of one sensor are read.
#[derive(Clone, Debug)]
pub struct Conversion {
    pub quantity: Quantity,
    /// The unit of values that state none.
    pub sent_in: Option<Cow<'static, str>>,
    /// What this sensor sends for true and for false, if it has said so.
    pub on_off: Option<Box<[String; 2]>>,
    pub encoding: Option<Box<Encoding>>,
    /// Its topic says that the values come from Modbus.
    pub is_modbus: bool,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Unusable {
    #[error("the sensor has no value")]
    NoValue,
    #[error("{0}")]
    Fault(String),
    #[error("{0} is none of the states of its row")]
    UnknownState(String),
    #[error("{0} is not a number")]
    NotANumber(String),
    #[error("{0} could have a decimal comma or grouped thousands; send it with a decimal point or with neither")]
    AmbiguousNumber(String),
    #[error("{0} is neither true nor false")]
    NotABoolean(String),
    #[error("the unit {0} is unknown, or does not convert to {1}")]
    WrongUnit(String, &'static str),
    #[error("{0:?} is outside the plausible range of {1} to {2}")]
    OutOfRange(f64, f64, f64),
    #[error("the text is longer than {MAX_TEXT_BYTES} bytes")]
    TooLong,
}

impl Conversion {
    pub fn to(quantity: Quantity) -> Self {
        Self { quantity, sent_in: None, on_off: None, encoding: None, is_modbus: false }
    }

    pub fn value(&self, sample: &Sample) -> Result<Value, Unusable> {
        if let Some(fault) = &sample.fault {
            return Err(Unusable::Fault(format!("the sender marks the value as bad: {fault}")));
        }
        let Some(encoding) = &self.encoding else { return self.of_sample(sample) };
        let value = match encoding.state(&sample.value)? {
            Some(state) => self.of_text(state, sample)?,
            None => self.of_sample(sample)?,
        };
        encoding.inverted(value, &self.quantity)
    }

    fn of_sample(&self, sample: &Sample) -> Result<Value, Unusable> {
        if let Some(flag) = self.announced_flag(&sample.value) {
            return Ok(Value::Bool(flag));
        }
        let value = match &sample.value {
            Raw::Null => return Err(Unusable::NoValue),
            Raw::Number(number) => self.of_number(*number, sample.unit, sample)?,
            Raw::Bool(flag) if self.quantity.kind == Kind::Number => {
                return Err(Unusable::NotANumber(flag.to_string()));
            }
            Raw::Bool(flag) => Value::Bool(*flag),
            Raw::Text(text) => self.of_text(text.trim(), sample)?,
        };
        Ok(match value {
            Value::Bool(flag) => Value::Bool(flag != sample.is_inverted),
            other => other,
        })
    }

    fn announced_flag(&self, raw: &Raw) -> Option<bool> {
        let words = self.on_off.as_ref()?;
        let sent = raw.to_string();
        let index = words.iter().position(|word| word.eq_ignore_ascii_case(sent.trim()))?;
        Some(index == 0)
    }

    fn of_text(&self, text: &str, sample: &Sample) -> Result<Value, Unusable> {
        let kind = self.quantity.kind;
        match (text::number(text), kind) {
            (Number::Found(number, ""), _) => self.of_number(number, sample.unit, sample),
            _ if text::means_no_value(text) => Err(Unusable::NoValue),
            (Number::Found(number, unit), _) if kind == Kind::Number || Unit::written(unit).is_some() => {
                let is_second_number = unit.parse::<f64>().is_ok();
                let is_unit_unknown = self.quantity.unit.is_none() && Unit::written(unit).is_none();
                if is_second_number || is_unit_unknown {
                    return Err(Unusable::NotANumber(excerpt(text)));
                }
                self.of_number(number, Some(unit), sample)
            }
            (Number::Ambiguous, Kind::Number) => Err(Unusable::AmbiguousNumber(excerpt(text))),
            (_, Kind::Number) => Err(Unusable::NotANumber(excerpt(text))),
            (_, Kind::Boolean) => boolean_value(text).map(Value::Bool),
            (_, Kind::Any) if text.len() > MAX_TEXT_BYTES => Err(Unusable::TooLong),
            (_, Kind::Any) => match text::plain_boolean(text) {
                Some(flag) => Ok(Value::Bool(flag)),
                None => Ok(Value::Text(text.into())),
            },
        }
    }

    fn of_number(&self, number: f64, unit: Option<&str>, sample: &Sample) -> Result<Value, Unusable> {
        if !number.is_finite() {
            return Err(Unusable::NoValue);
        }
        let is_register = self.is_modbus || self.encoding.as_ref().is_some_and(|encoding| encoding.is_scaled());
        if let Some(bus) = invalid::mark(number, &self.quantity, is_register) {
            return Err(Unusable::Fault(format!("{number:?} is the mark for invalid data in {bus}")));
        }
        if self.quantity.kind == Kind::Boolean {
            let is_count = number >= 0.0 && number.fract() == 0.0;
            if !is_count {
                return Err(Unusable::NotABoolean(format!("{number:?}")));
            }
            return Ok(Value::Bool(number > 0.0));
        }
        let number = self.encoding.as_ref().map_or(number, |encoding| encoding.scaled(number));
        let number = self.in_kept_unit(number, unit, sample)?;
        let range = &self.quantity.range;
        if !range.contains(&number) {
            return Err(Unusable::OutOfRange(number, *range.start(), *range.end()));
        }
        // Adding zero turns -0 into 0.
        Ok(Value::Number(number + 0.0))
    }

    fn in_kept_unit(&self, number: f64, stated: Option<&str>, sample: &Sample) -> Result<f64, Unusable> {
        let Some(kept) = self.quantity.unit else { return Ok(number) };
        let fitting = |text| self.quantity.fitting_unit(text);
        let shared = sample.shared_unit.filter(|text| fitting(text).is_some());
        let is_given = |text: &&str| !Unit::is_absent(text);
        let declared = self.sent_in.as_deref().filter(is_given).or(sample.default_unit.filter(is_given));
        let sent = match stated.filter(is_given).or(shared).or(declared) {
            Some(text) => fitting(text).ok_or_else(|| Unusable::WrongUnit(excerpt(text), kept.symbol))?,
            None => sample.usual_unit.and_then(fitting).unwrap_or(kept),
        };
        Ok(sent.convert(number, kept, self.quantity.is_difference))
    }
}

pub(super) fn boolean_value(text: &str) -> Result<bool, Unusable> {
    text::boolean(text).ok_or_else(|| Unusable::NotABoolean(excerpt(text)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(quantity: &str, sent_in: &str, text: &str) -> Result<Value, Unusable> {
        let sent_in = Unit::named(sent_in).map(|unit| unit.symbol.into());
        let conversion = Conversion { sent_in, ..Conversion::to(Quantity::named(quantity)) };
        conversion.value(&Sample::new("", Raw::Text(text)))
    }

    #[test]
    fn a_stated_unit_wins_over_the_declared_one() {
        assert_eq!(read("temperature", "°F", "71.6"), Ok(Value::Number(22.0)));
        assert_eq!(read("temperature", "°F", " 21,5 °C "), Ok(Value::Number(21.5)));
        assert_eq!(read("temperature", "", "21 ppm"), Err(Unusable::WrongUnit("\"ppm\"".into(), "°C")));
    }

    #[test]
    fn a_difference_of_temperatures_has_no_offset() {
        assert_eq!(read("Water_Differential_Temperature_Sensor", "°F", "9"), Ok(Value::Number(5.0)));
    }

    #[test]
    fn no_value_is_never_zero() {
        for quantity in ["temperature", "contact", "banana"] {
            for text in ["", "nan", "NaN", "-inf", "null", "unavailable", "1e999"] {
                assert_eq!(read(quantity, "", text), Err(Unusable::NoValue), "{quantity} {text}");
            }
        }
    }

    #[test]
    fn booleans_come_in_many_words() {
        for (text, flag) in
            [("ON", true), ("Open", true), ("1", true), ("active", true), ("closed", false), ("0", false)]
        {
            assert_eq!(read("contact", "", text), Ok(Value::Bool(flag)), "{text}");
        }
        assert!(matches!(read("contact", "", "ajar"), Err(Unusable::NotABoolean(_))));
        assert!(matches!(read("contact", "", "-1"), Err(Unusable::NotABoolean(_))));
    }

    #[test]
    fn a_plain_point_takes_what_it_is_given() {
        assert_eq!(read("mode", "", "3 of 4"), Ok(Value::Text("3 of 4".into())));
        assert_eq!(read("mode", "", "3"), Ok(Value::Number(3.0)));
        assert_eq!(read("mode", "", "OFF"), Ok(Value::Bool(false)));
        assert_eq!(read("mode", "", &"x".repeat(300)), Err(Unusable::TooLong));
    }

    #[test]
    fn an_implausible_number_is_refused() {
        assert_eq!(read("temperature", "", "579.27"), Err(Unusable::OutOfRange(579.27, -100.0, 200.0)));
    }
}
