//! How a register holds its value: the columns `scale`, `offset`, `invert` and `states` of a point list.

use super::conversion::boolean_value;
use super::quantity::Kind;
use super::text::{self, Number};
use super::unit::without_noise;
use super::{Quantity, Unusable};
use crate::Value;
use crate::payload::{Raw, excerpt};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Encoding {
    scale: Option<f64>,
    offset: Option<f64>,
    is_inverted: bool,
    /// What is sent, and what it stands for.
    states: Vec<(String, String)>,
}

#[derive(Debug, thiserror::Error)]
pub enum EncodingError {
    #[error("the {0} {1:?} is not a number such as 0.1 or 1/10")]
    NoNumber(&'static str, String),
    #[error("a scale of 0 would make every value the same")]
    ZeroScale,
    #[error("{0} is true or false, so it takes no scale or offset")]
    ScaledBoolean(String),
    #[error("invert is {0:?}: write true or false")]
    NoBoolean(String),
    #[error("invert is for booleans and percentages: to change the sign of {0}, use a scale of -1")]
    InvertedNumber(String),
    #[error("the states {0:?} cannot be read: write them like 1=occupied;2=unoccupied, each number once")]
    BadStates(String),
    #[error("the state {state:?} is no value of {quantity}: write {wanted}, or null for no value")]
    UnfitState { state: String, quantity: String, wanted: &'static str },
}

impl Encoding {
    /// The cells are `scale`, `offset`, `invert` and `states`. Nothing if they change no value.
    pub fn read(cells: [Option<&str>; 4], quantity: &Quantity) -> Result<Option<Self>, EncodingError> {
        let [scale, offset, invert, states] = cells.map(|cell| if cell == Some("-") { None } else { cell });
        let mut encoding = Self::default();
        if let Some(cell) = scale {
            let scale = number("scale", cell)?;
            encoding.scale = if scale == 1.0 { None } else { Some(scale) };
        }
        if let Some(cell) = offset {
            let offset = number("offset", cell)?;
            encoding.offset = if offset == 0.0 { None } else { Some(offset) };
        }
        if let Some(cell) = invert {
            encoding.is_inverted = flag(cell)?;
        }
        if let Some(cell) = states {
            encoding.states = read_states(cell, quantity)?;
        }
        let is_number = quantity.kind == Kind::Number || quantity.unit.is_some();
        if encoding.scale == Some(0.0) {
            Err(EncodingError::ZeroScale)
        } else if encoding.is_scaled() && quantity.kind == Kind::Boolean {
            Err(EncodingError::ScaledBoolean(quantity.word.to_string()))
        } else if encoding.is_inverted && is_number && !is_percentage(quantity) {
            Err(EncodingError::InvertedNumber(quantity.word.to_string()))
        } else {
            Ok((encoding != Self::default()).then_some(encoding))
        }
    }

    pub(super) fn is_scaled(&self) -> bool {
        self.scale.is_some() || self.offset.is_some()
    }

    pub(super) fn scaled(&self, number: f64) -> f64 {
        if !self.is_scaled() {
            return number;
        }
        without_noise(number * self.scale.unwrap_or(1.0) + self.offset.unwrap_or(0.0))
    }

    /// What a sent value stands for, if there are states. A gateway may send a state's name in place of its number.
    pub(super) fn state(&self, raw: &Raw) -> Result<Option<&str>, Unusable> {
        if self.states.is_empty() || *raw == Raw::Null {
            return Ok(None);
        }
        let sent = state_key(&raw.to_string());
        let by_key = self.states.iter().find(|(key, _)| *key == sent);
        match by_key.or_else(|| self.states.iter().find(|(_, name)| name.to_lowercase() == sent)) {
            Some((_, name)) => Ok(Some(name)),
            None if text::means_no_value(&sent) => Err(Unusable::NoValue),
            None => Err(Unusable::UnknownState(excerpt(&sent))),
        }
    }

    pub(super) fn inverted(&self, value: Value, quantity: &Quantity) -> Result<Value, Unusable> {
        match value {
            _ if !self.is_inverted => Ok(value),
            Value::Bool(flag) => Ok(Value::Bool(!flag)),
            Value::Number(number) if is_percentage(quantity) => Ok(Value::Number(without_noise(100.0 - number))),
            Value::Number(number) if number == 0.0 || number == 1.0 => Ok(Value::Number(1.0 - number)),
            other => Ok(Value::Bool(!boolean_value(&other.to_string())?)),
        }
    }
}

fn is_percentage(quantity: &Quantity) -> bool {
    quantity.unit.is_some_and(|unit| unit.symbol == "%")
}

fn number(column: &'static str, cell: &str) -> Result<f64, EncodingError> {
    match fraction(cell) {
        Some(number) if number.is_finite() => Ok(number),
        _ => Err(EncodingError::NoNumber(column, cell.to_owned())),
    }
}

fn fraction(cell: &str) -> Option<f64> {
    // Accountants' formats write -40 as (40) or 40-.
    let in_brackets = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    if let Some(negated) = in_brackets.or(cell.strip_suffix('-')) {
        return Some(-decimal(negated)?);
    }
    let (above, below) = cell.split_once('/').unwrap_or((cell, "1"));
    Some(decimal(above)? / decimal(below)?)
}

/// With a decimal point or comma, and perhaps an exponent.
fn decimal(text: &str) -> Option<f64> {
    let text = text.trim();
    match text::number(text) {
        Number::Found(number, "") => Some(number),
        Number::Ambiguous => None,
        _ => text.replace(',', ".").parse().ok(),
    }
}

/// Spreadsheets write true and false in the language of their user.
fn flag(cell: &str) -> Result<bool, EncodingError> {
    match cell.to_lowercase().as_str() {
        "true" | "t" | "yes" | "y" | "1" | "1.0" | "x" | "on" | "invert" | "ja" | "wahr" | "vrai" | "oui" => Ok(true),
        "false" | "f" | "no" | "n" | "0" | "0.0" | "off" | "nein" | "falsch" | "faux" | "non" => Ok(false),
        _ => Err(EncodingError::NoBoolean(cell.to_owned())),
    }
}

/// `1=off;2=low`, or `off;low` counted from 1 as in BACnet.
fn read_states(cell: &str, quantity: &Quantity) -> Result<Vec<(String, String)>, EncodingError> {
    let separator = [';', '|', '\n'].into_iter().find(|separator| cell.contains(*separator)).unwrap_or(',');
    let sign = if cell.contains('=') { '=' } else { ':' };
    let bad = || EncodingError::BadStates(cell.to_owned());
    let mut states: Vec<(String, String)> = Vec::new();
    for (index, state) in cell.split_terminator(separator).enumerate() {
        let (key, name) = match state.split_once(sign) {
            Some((key, name)) => (state_key(key), name.trim()),
            None if cell.contains(sign) => return Err(bad()),
            None => ((index + 1).to_string(), state.trim()),
        };
        if name.is_empty() || name.contains(sign) || states.iter().any(|(other, _)| *other == key) {
            return Err(bad());
        }
        let (fits, wanted) = match quantity.kind {
            Kind::Boolean => (text::boolean(name).is_some() || matches!(name, "0" | "1"), "true or false"),
            Kind::Number => (matches!(text::number(name), Number::Found(..)), "a number"),
            Kind::Any => (true, ""),
        };
        if !fits && !text::means_no_value(name) {
            return Err(EncodingError::UnfitState {
                state: name.to_owned(),
                quantity: quantity.word.to_string(),
                wanted,
            });
        }
        states.push((key, name.to_owned()));
    }
    Ok(states)
}

/// `2`, `2.0` and `"2"` are one state, and so are 1 and BACnet's `active`.
fn state_key(text: &str) -> String {
    let text = text.trim().to_lowercase();
    match text.as_str() {
        "true" | "active" => "1".to_owned(),
        "false" | "inactive" => "0".to_owned(),
        _ => text.parse::<f64>().map_or(text, |number| number.to_string()),
    }
}
