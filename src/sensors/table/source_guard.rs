//! Keeps a point from being fed by several sources in turn.
//!
//! A position in an array, or the key `value` on a topic that many points share, is one point's in one message and
//! another's in the next. The names beside the value show it.

use crate::meaning::Quantity;
use crate::payload::{Sample, excerpt};

#[derive(Debug)]
pub enum SourceGuard {
    /// The topic itself names the point.
    Off,
    Unseen,
    One {
        names: Vec<Box<str>>,
        path: String,
    },
    /// With the reason to give.
    Several(String),
}

impl SourceGuard {
    /// False if the sample's name shows that it is another quantity's.
    pub fn admits(&mut self, sample: &Sample, quantity: &Quantity, is_picked_by_name: bool) -> bool {
        if let Self::One { names, .. } = self
            && names.iter().map(AsRef::as_ref).eq(sample.lasting_names())
        {
            return true;
        }
        if matches!(self, Self::Off) {
            return true;
        }
        let Some(own_name) = sample.lasting_names().next_back() else { return true };
        if sample.is_named && !is_picked_by_name && is_other_quantity(own_name, quantity) {
            return false;
        }
        self.note_names(sample);
        true
    }

    fn note_names(&mut self, sample: &Sample) {
        match self {
            // Gateways leave some names out of some messages.
            Self::One { names, .. } if sample.lasting_names().all(|sent| is_among(sent, names)) => {}
            Self::One { names, path } if !names.iter().all(|known| has_name(sample, known)) => {
                let [first, second] = [path.as_str(), &sample.path()].map(excerpt);
                *self = Self::Several(format!(
                    "values of both {first} and {second} come here: give one of them as the path in a point list"
                ));
            }
            Self::Unseen | Self::One { .. } => {
                *self = Self::One { names: sample.lasting_names().map(Into::into).collect(), path: sample.path() };
            }
            Self::Off | Self::Several(_) => {}
        }
    }
}

fn is_among(name: &str, names: &[Box<str>]) -> bool {
    names.iter().any(|known| **known == *name)
}

fn has_name(sample: &Sample, name: &str) -> bool {
    sample.lasting_names().any(|sent| sent == name)
}

fn is_other_quantity(name: &str, quantity: &Quantity) -> bool {
    let named = Quantity::named(name);
    named.is_known() && quantity.is_known() && unit_of(&named) != unit_of(quantity)
}

/// With `%RH` as `%`.
fn unit_of(quantity: &Quantity) -> Option<&'static str> {
    Some(quantity.unit?.symbol.trim_end_matches("RH"))
}
