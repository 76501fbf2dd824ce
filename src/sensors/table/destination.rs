//! The point that a name in an old trend log means, and how that log's values are read for it.

use super::PointTable;
use crate::Value;
use crate::meaning::{Conversion, Quantity, Unit, Unusable};
use crate::only::the_only;
use crate::payload::{Raw, Sample};
use crate::topics::decode_level;

#[derive(Debug)]
pub struct Destination {
    pub id: String,
    /// It is a point of the table, or the id that a sensor of a known room would get.
    pub is_known: bool,
    conversion: Conversion,
}

impl PointTable {
    /// `name` is a point's id, a spelling such as `101/temperature`, or a topic that feeds one point.
    pub fn destination(&self, name: &str) -> Destination {
        let on_topic = self.registry.points.iter().filter(|point| *point.topic == *name);
        if let Some(point) = self.find(name).or(the_only(on_topic).cloned()) {
            let quantity =
                Quantity { unit: point.unit_symbol.and_then(Unit::named), ..Quantity::named(&point.quantity) };
            return Destination { id: point.id.to_string(), is_known: true, conversion: Conversion::to(quantity) };
        }
        let word = name.rsplit_once('/').map_or("", |(_, word)| word.split('~').next().unwrap_or(word));
        let conversion = Conversion::to(Quantity::named(&decode_level(word)));
        match self.id_spelled(name) {
            Some((id, true)) => Destination { id, is_known: true, conversion },
            _ => Destination { id: name.to_owned(), is_known: false, conversion },
        }
    }
}

impl Destination {
    /// Reads a value as a message's is read. Nothing if it says that there is none.
    pub fn value(&self, text: &str, unit: Option<&str>) -> Result<Option<Value>, Unusable> {
        let sample = Sample { unit, ..Sample::new("", Raw::Text(text)) };
        let value = if self.conversion.quantity.unit.is_none() && unit.is_some() {
            let quantity = self.conversion.quantity.clone().or_unit(unit.and_then(Unit::named));
            Conversion::to(quantity).value(&sample)
        } else {
            self.conversion.value(&sample)
        };
        match value {
            Err(Unusable::NoValue) => Ok(None),
            value => value.map(Some),
        }
    }
}

pub fn is_unit(text: &str) -> bool {
    Unit::written(text).is_some()
}
