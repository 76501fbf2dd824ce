//! One source of readings, as some rule describes it.

use std::sync::Arc;

use super::Selector;
use crate::meaning::{Conversion, Quantity, Unit};
use crate::payload::{Availability, SparkplugTopic};
use crate::topics::encode_level;
use crate::{Holder, Period, Point, Rule};

#[derive(Clone, Debug)]
pub struct Sensor {
    pub rule: Rule,
    pub topic: Arc<str>,
    pub selector: Selector,
    pub conversion: Conversion,
    pub place: Place,
    pub name: Option<String>,
    pub iri: Option<String>,
    /// Its own, in place of the configured one.
    pub stale_after: Option<Period>,
    pub availability: Availability,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    Bound(Target),
    Unbound { building: Option<Arc<str>>, reason: String },
}

/// What a point belongs to.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub building: Arc<str>,
    pub rooms: Vec<Arc<str>>,
    pub device: Option<Arc<str>>,
    pub holder: Option<Arc<Holder>>,
}

impl Place {
    pub fn building(&self) -> Option<&Arc<str>> {
        match self {
            Self::Bound(target) => Some(&target.building),
            Self::Unbound { building, .. } => building.as_ref(),
        }
    }
}

impl Target {
    /// The id of the device, or else of the room.
    pub fn thing(&self) -> &str {
        self.device.as_ref().or(self.rooms.first()).map_or("", |id| id)
    }

    /// A point's id up to the `/` before its quantity.
    pub fn id_stem(&self) -> String {
        let building = encode_level(&self.building);
        match &self.holder {
            // By name, since a storey or zone gets a new GlobalId with each export.
            Some(holder) if self.thing().is_empty() => {
                format!("{building}:{}:{}", holder.kind.word(), encode_level(&holder.name))
            }
            _ => format!("{building}:{}", encode_level(self.thing())),
        }
    }
}

impl Sensor {
    /// With what is usual for the family of its topic.
    pub fn new(
        rule: Rule,
        topic: &str,
        selector: Selector,
        quantity: Quantity,
        sent_in: Option<&'static Unit>,
        place: Place,
    ) -> Self {
        let sparkplug = SparkplugTopic::parse(topic);
        Self {
            rule,
            topic: sparkplug.map_or_else(|| topic.into(), |topic| topic.data_topic().into()),
            selector,
            conversion: Conversion {
                sent_in: sent_in.map(|unit| unit.symbol.into()),
                is_modbus: topic.to_ascii_lowercase().contains("modbus"),
                ..Conversion::to(quantity.declared_in(sent_in))
            },
            place,
            name: None,
            iri: None,
            // Sparkplug reports only changes, and says so when a device dies.
            stale_after: sparkplug.map(|_| Period::NEVER),
            availability: if rule == Rule::Topic { Availability::default() } else { Availability::usual_for(topic) },
        }
    }

    pub fn quantity(&self) -> &Quantity {
        &self.conversion.quantity
    }

    /// `<stem>/<quantity>`.
    pub fn id_under(&self, stem: &str) -> String {
        format!("{stem}/{}", encode_level(&self.quantity().word))
    }

    pub fn point(&self, id: Arc<str>) -> Point {
        let (building, rooms, device, belongs_to, unbound) = match self.place.clone() {
            Place::Bound(target) => (Some(target.building), target.rooms, target.device, target.holder, None),
            Place::Unbound { building, reason } => (building, Vec::new(), None, None, Some(reason)),
        };
        let Quantity { word, class, unit, .. } = self.quantity();
        Point {
            id,
            building,
            rooms,
            device,
            belongs_to,
            unbound,
            rule: self.rule,
            quantity: word.to_string(),
            class,
            unit: unit.filter(|unit| unit.is_in_qudt).map(|unit| unit.name),
            unit_symbol: unit.map(|unit| unit.symbol),
            name: self.name.clone(),
            iri: self.iri.clone(),
            topic: self.topic.clone(),
        }
    }
}

/// What tells a second sensor of one quantity in one room from the first, for as long as its topic stays.
pub fn id_suffix(origin: &str) -> String {
    format!("~{:08x}", xxhash_rust::xxh3::xxh3_64(origin.as_bytes()) >> 32)
}
