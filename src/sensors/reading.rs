//! Values, and when they were measured.

use std::fmt;
use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

/// A measured value. Numbers are finite, and in the unit of their point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Value {
    Number(f64),
    Bool(bool),
    Text(Arc<str>),
}

impl Value {
    /// The value for arithmetic, in which true is 1.
    pub fn as_number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Bool(flag) => Some(f64::from(*flag)),
            Self::Text(_) => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Bool(flag) => flag.fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub value: Value,
    /// Whole microseconds.
    pub time: Timestamp,
    pub time_source: TimeSource,
}

impl Reading {
    pub fn age_unknown(&self) -> bool {
        self.time_source == TimeSource::Retained
    }
}

/// Where a reading's time comes from. All but the first stand for the time of arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TimeSource {
    Payload,
    /// The message had no time.
    Arrival,
    /// The message's time was in the future, or that of a clock that was never set.
    WrongClock,
    /// A retained message with no usable time, which can be of any age.
    Retained,
}
