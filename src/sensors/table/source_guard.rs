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
        let lasting = || sample.names().iter().filter(|name| name.is_lasting).map(|name| &*name.text);
        if matches!(self, Self::One { names, .. } if names.iter().map(AsRef::as_ref).eq(lasting())) {
            return true;
        }
        if matches!(self, Self::Off) || lasting().next().is_none() {
            return true;
        }
        let named = lasting().next_back().filter(|_| sample.is_named && !is_picked_by_name).map(Quantity::named);
        let dimension = |quantity: &Quantity| quantity.unit.map(|unit| unit.symbol.trim_end_matches("RH"));
        if named
            .is_some_and(|named| named.is_known() && quantity.is_known() && dimension(&named) != dimension(quantity))
        {
            return false;
        }
        match self {
            // Gateways leave some names out of some messages.
            Self::One { names, .. } if lasting().all(|name| names.iter().any(|known| **known == *name)) => {}
            Self::One { names, path } if !names.iter().all(|known| lasting().any(|name| **known == *name)) => {
                let [first, second] = [path.as_str(), &sample.path()].map(excerpt);
                *self = Self::Several(format!(
                    "values of both {first} and {second} come here: give one of them as the path in a point list"
                ));
            }
            Self::Unseen | Self::One { .. } => {
                *self = Self::One { names: lasting().map(Into::into).collect(), path: sample.path() }
            }
            Self::Off | Self::Several(_) => {}
        }
        true
    }
}
