//! The result: a building's rooms and how everything belongs together. Things refer to each other by index.

use serde::{Deserialize, Serialize};

use crate::geometry::{Prism, Rectangle, Solid};
use crate::model::{Element, Group, Identity, Project, Space, Storey, Warning};

/// One building, in metres and in the project's own coordinates. The same input gives the same twin.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Twin {
    pub project: Project,
    /// From the lowest to the highest.
    pub storeys: Vec<Storey>,
    /// One for each space of the model, in its order. Some have the role [`Role::Area`].
    pub rooms: Vec<Room>,
    pub elements: Vec<Element>,
    pub interfaces: Vec<Interface>,
    pub openings: Vec<Opening>,
    pub devices: Vec<Device>,
    pub zones: Vec<Zone>,
    /// Each distribution system, with indices of elements.
    pub systems: Vec<Group>,
    /// Elements joined by ports, from upstream to downstream.
    pub flows: Vec<[usize; 2]>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Room {
    /// The space as modelled, with its storey corrected from geometry.
    pub space: Space,
    pub role: Role,
    pub net_area: Option<f64>,
    pub net_volume: Option<f64>,
    /// The gap-free solid. Areas and spaces without a shape have none.
    pub solid: Option<Solid>,
    /// The blocks of the solid, from which zones are made.
    pub prisms: Vec<Prism>,
    /// One for each face of the solid.
    pub faces: Vec<FaceInfo>,
    /// A room that is both beside and above this one is listed twice.
    pub neighbours: Vec<Neighbour>,
    /// The rooms reached through a door or an open side.
    pub opens_to: Vec<usize>,
    /// The ways that its outer walls look.
    pub looks: Vec<Compass>,
    /// The walls, slabs, roofs, doors and windows that bound it.
    pub adjacent_elements: Vec<usize>,
    /// The rooms that an area lies over.
    pub covers: Vec<usize>,
    /// The number that a found room had before a room list gave it another.
    pub unlisted_number: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    #[default]
    Room,
    /// A space that lies over real rooms: a gross area, a whole flat, a second copy.
    Area,
}

/// What a face of a room's solid stands for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FaceInfo {
    pub behind: Behind,
    pub elements: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Behind {
    Room(usize),
    Outside,
    /// A part of the building with no space, such as a shaft.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Neighbour {
    pub room: usize,
    /// Where that room is, seen from this one.
    pub relation: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Relation {
    Beside,
    Above,
    Below,
}

/// A quarter of the compass, by true north.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Compass {
    North,
    East,
    South,
    West,
}

impl Compass {
    pub fn word(self) -> &'static str {
        match self {
            Self::North => "north",
            Self::East => "east",
            Self::South => "south",
            Self::West => "west",
        }
    }
}

/// Where two rooms face each other. There is one for each pair and relation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Interface {
    pub rooms: [usize; 2],
    /// Where the second room is, seen from the first: never [`Relation::Below`].
    pub relation: Relation,
    /// Square metres over which the spaces, as modelled, face each other.
    pub area: f64,
    /// The walls or slabs between them.
    pub elements: Vec<usize>,
}

/// A door or a window.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Opening {
    pub element: usize,
    pub kind: OpeningKind,
    /// The rooms that it joins: one for an outer window.
    pub rooms: Vec<usize>,
    pub rectangle: Option<Rectangle>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum OpeningKind {
    Door,
    Window,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Device {
    pub element: usize,
    pub room: Option<usize>,
    pub rectangle: Option<Rectangle>,
}

/// A set of rooms: an `IfcZone`, or a zone listed in the model folder, whose `global_id` and `ifc_class` are empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Zone {
    pub identity: Identity,
    pub rooms: Vec<usize>,
    /// The union of the rooms' solids, without inner faces.
    pub solid: Option<Solid>,
}

/// One row of a list of zones.
#[derive(Clone, Debug, PartialEq)]
pub struct ZoneRow {
    pub line: usize,
    pub zone: String,
    /// A room's id, number or long name.
    pub room: String,
}

/// One row of a list of rooms: up to four ways to pick a room, and what to call it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RoomRow {
    pub line: usize,
    /// Its present number or its id.
    pub room: Option<String>,
    /// A point in it.
    pub point: Option<glam::DVec3>,
    /// The id, name or tag of a door into it.
    pub door: Option<String>,
    /// The id, name or tag of a device in it.
    pub device: Option<String>,
    pub number: Option<String>,
    pub name: Option<String>,
}
