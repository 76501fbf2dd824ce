//! Where on earth a building is.

use glam::{DAffine3, DVec2};
use serde::{Deserialize, Serialize};

/// What the architect's file says of its place. It is kept as stated, so that an export can say the same.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Georeference {
    /// The file's length unit in metres, if it states one.
    pub length_unit: Option<f64>,
    /// Its `WorldCoordinateSystem`, in metres.
    pub world: DAffine3,
    pub site: Option<SiteLocation>,
    pub map: Option<MapConversion>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SiteLocation {
    /// Degrees north.
    pub latitude: f64,
    /// Degrees east.
    pub longitude: f64,
    /// Metres above sea level.
    pub elevation: Option<f64>,
}

/// An `IfcMapConversion` with its `IfcProjectedCRS`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct MapConversion {
    /// Eastings, northings and height, in the map's unit.
    pub origin: [f64; 3],
    pub x_axis: Option<DVec2>,
    pub scale: Option<f64>,
    /// The name, description, geodetic datum, vertical datum, projection and zone.
    pub system: [Option<String>; 6],
    /// The map's unit in metres, if it has its own.
    pub unit: Option<f64>,
}
