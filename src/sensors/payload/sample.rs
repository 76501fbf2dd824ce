//! One value of a message, as it was sent.

use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

use jiff::Timestamp;

/// Of one message. It bounds the time and memory that a message takes.
pub const MAX_SAMPLES: usize = 10_000;
/// Keys are kept for each topic, and become a part of saved notes.
pub const MAX_KEY_BYTES: usize = 256;
/// The key of a message that reports a fault and has no value. No pointer has such a `~`.
pub const FAULT_KEY: &str = "~fault";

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

/// An id or name by which a message says whose value follows.
#[derive(Clone, Debug, PartialEq)]
pub struct Name<'a> {
    pub text: Cow<'a, str>,
    /// It is the same in each message of one source. A plain `id` may be that of the message instead.
    pub is_lasting: bool,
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
    /// The unit that the sender has given elsewhere, as in a birth. A row overrules it, and else it must fit.
    pub default_unit: Option<&'a str>,
    /// How the message says that the value is not to be trusted.
    pub fault: Option<Rc<str>>,
    /// The unit to assume if nothing else gives one and it fits the quantity.
    pub usual_unit: Option<&'a str>,
    pub time: Option<Timestamp>,
    pub role: Role,
    /// Its key ends in a level such as `value`, which a path may leave off.
    pub is_wrapped: bool,
    /// Those that stand beside or above it, the widest first.
    pub names: Option<Rc<[Name<'a>]>>,
    /// It is the one value that the last of its names is about.
    pub is_named: bool,
    /// It is a value of a batch under its position. The same value follows with no position.
    pub is_repeated: bool,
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
            default_unit: None,
            fault: None,
            usual_unit: None,
            time: None,
            role: Role::Reading,
            is_wrapped: false,
            names: None,
            is_named: false,
            is_repeated: false,
            is_inverted: false,
            is_historical: false,
        }
    }

    pub fn names(&self) -> &[Name<'a>] {
        self.names.as_deref().unwrap_or_default()
    }

    /// Those that are the same in each message of one source.
    pub fn lasting_names(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.names().iter().filter(|name| name.is_lasting).map(|name| &*name.text)
    }

    /// The `path` by which a row picks it: by its names if it has any, and else by its pointer.
    pub fn path(&self) -> String {
        let mut parts: Vec<&str> = self.lasting_names().collect();
        if parts.is_empty()
            && self.is_named
            && let Some(name) = self.names().last()
        {
            parts.push(&name.text);
        }
        if parts.is_empty() {
            return format!("/{}", self.key);
        }
        if !self.is_named {
            parts.push(self.word);
        }
        parts.join("/")
    }

    /// How many objects and arrays lie between the message and it, not counting its wrapper.
    pub fn depth(&self) -> usize {
        self.stem().matches('/').count()
    }

    /// The key without the wrapper's level.
    pub fn stem(&self) -> &str {
        if self.is_wrapped { self.key.rsplit_once('/').map_or("", |(stem, _)| stem) } else { &self.key }
    }
}
