//! One value of a message, as it was sent.

use std::borrow::Cow;
use std::fmt;

use jiff::Timestamp;

pub const MAX_SAMPLES: usize = 10_000;
pub const MAX_KEY_BYTES: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub enum Raw<'a> {
    Null,
    Number(f64),
    Bool(bool),
    Text(&'a str),
}

impl fmt::Display for Raw<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Null => formatter.write_str("null"),
            Self::Number(number) => number.fmt(formatter),
            Self::Bool(flag) => flag.fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
        }
    }
}

/// When a sample becomes a point although no file names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Reading,
    /// Only if its word is a known quantity, since the family mixes readings with settings.
    IfKnown,
    /// Never: it is a part of the envelope.
    Envelope,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sample<'a> {
    /// Its JSON Pointer without the first `/`, or its SenML or Sparkplug name. Empty for a bare value.
    pub key: Cow<'a, str>,
    /// What it is called, which may be a quantity. Empty if the message is just this value.
    pub word: &'a str,
    pub value: Raw<'a>,
    /// The unit that the message states for it.
    pub unit: Option<&'a str>,
    /// A unit that the message states for several values. It holds for those that it fits.
    pub shared_unit: Option<&'a str>,
    /// The unit to assume if nothing else gives one and it fits the quantity.
    pub usual_unit: Option<&'a str>,
    pub time: Option<Timestamp>,
    pub role: Role,
    /// Its key ends in a level such as `value`, which a path may leave off.
    pub is_wrapped: bool,
    /// True stands for false.
    pub is_inverted: bool,
    /// It belongs in the history, and says nothing about the present.
    pub is_historical: bool,
}

impl<'a> Sample<'a> {
    pub fn new(key: &'a str, value: Raw<'a>) -> Self {
        Self {
            key: Cow::Borrowed(key),
            word: key,
            value,
            unit: None,
            shared_unit: None,
            usual_unit: None,
            time: None,
            role: Role::Reading,
            is_wrapped: false,
            is_inverted: false,
            is_historical: false,
        }
    }

    /// The key without the wrapper's level.
    pub fn stem(&self) -> &str {
        if self.is_wrapped { self.key.rsplit_once('/').map_or("", |(stem, _)| stem) } else { &self.key }
    }
}
