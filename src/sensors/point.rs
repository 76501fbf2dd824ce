//! What a point is and where it belongs. These facts change seldom; its readings are kept apart.

use std::sync::Arc;

use serde::{Serialize, Serializer};

/// One measured quantity of one room or device.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Point {
    pub id: Arc<str>,
    /// Known for every bound point, and for an unbound one that a building's file declares.
    pub building: Option<Arc<str>>,
    /// Ids of rooms: one, but none for a device outside all rooms and any number for a point of a Brick model.
    pub rooms: Vec<Arc<str>>,
    pub device: Option<Arc<str>>,
    /// What it belongs to besides, or instead of, a room or device.
    pub belongs_to: Option<Arc<Holder>>,
    /// Why the point is bound to nothing.
    pub unbound: Option<String>,
    pub rule: Rule,
    /// A word such as `temperature`, or else the name of the Brick class.
    pub quantity: String,
    /// The local name of its Brick class.
    pub class: &'static str,
    /// The local name of its QUDT unit: `DEG_C`.
    pub unit: Option<&'static str>,
    /// The unit for display: `°C`.
    pub unit_symbol: Option<&'static str>,
    pub name: Option<String>,
    /// The IRI that a Brick model gives it.
    pub iri: Option<String>,
    /// The first topic that feeds it.
    pub topic: Arc<str>,
}

/// Something other than a room or device that a point list gives points to.
#[derive(Debug, PartialEq, Serialize)]
pub struct Holder {
    pub kind: HolderKind,
    pub name: String,
    /// Its id in the twin. Equipment that only a list names has none, nor has a building without an `IfcBuilding`.
    pub id: Option<String>,
    /// The Brick class of equipment.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class: Option<&'static str>,
    /// Ids of the rooms, zones and devices that it feeds.
    #[serde(skip)]
    pub feeds: Vec<String>,
    /// Names of the listed equipment that it feeds.
    #[serde(skip)]
    pub feeds_equipment: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum HolderKind {
    Equipment,
    Zone,
    Storey,
    Building,
}

impl HolderKind {
    pub fn word(self) -> &'static str {
        match self {
            Self::Equipment => "equipment",
            Self::Zone => "zone",
            Self::Storey => "storey",
            Self::Building => "building",
        }
    }
}

/// What made a point, in order of precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    PointList,
    Brick,
    /// A topic under `roomtwin/sensors`.
    Topic,
    IfcDevice,
    Pattern,
    HomeAssistant,
}

impl Rule {
    pub fn word(self) -> &'static str {
        match self {
            Self::PointList => "point-list",
            Self::Brick => "brick",
            Self::Topic => "topic",
            Self::IfcDevice => "ifc-device",
            Self::Pattern => "pattern",
            Self::HomeAssistant => "home-assistant",
        }
    }
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.word())
    }
}

/// A point as a Brick model in the folder declares it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct BrickPoint {
    pub file: String,
    pub iri: String,
    /// The local name of its class, with aliases resolved.
    pub class: String,
    pub name: Option<String>,
    /// Becomes the point's id. Without a topic, readings come on `roomtwin/sensors/<timeseries id>`.
    pub timeseries_id: Option<String>,
    pub topic: Option<String>,
    /// The local name of the QUDT unit in which readings are sent.
    pub unit: Option<String>,
    /// Ids of rooms of the twin.
    pub rooms: Vec<String>,
    /// The id of an element of the twin.
    pub device: Option<String>,
}
