//! A building and its spatial tree.

use std::sync::Arc;

use glam::DVec2;
use serde::{Deserialize, Serialize};

use super::{Element, ElementKind, Frame, Georeference, Identity, Warning};
use crate::geometry::Mesh;

/// One or several IFC files, in metres and in the project's own coordinates.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Model {
    pub project: Project,
    pub frame: Frame,
    /// From the lowest to the highest.
    pub storeys: Vec<Storey>,
    pub spaces: Vec<Space>,
    pub elements: Vec<Element>,
    /// Each `IfcZone` and `IfcSpatialZone`, with indices of spaces.
    pub zones: Vec<Group>,
    /// Each distribution system, with indices of elements.
    pub systems: Vec<Group>,
    /// Elements joined by ports, from upstream to downstream.
    pub flows: Vec<[usize; 2]>,
    pub warnings: Vec<Warning>,
}

impl Model {
    /// How many walls each file has. The architect's file has the most.
    pub fn walls_by_file(&self) -> Vec<usize> {
        let mut counts = vec![0; self.project.files.len()];
        for wall in self.elements.iter().filter(|element| element.kind == ElementKind::Wall) {
            counts.resize(counts.len().max(wall.identity.file + 1), 0);
            counts[wall.identity.file] += 1;
        }
        counts
    }
}

/// What holds for the building as a whole.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Project {
    pub files: Vec<SourceFile>,
    pub sites: Vec<Identity>,
    /// Each `IfcBuilding`. There may be none, or several.
    pub buildings: Vec<Identity>,
    /// True north in plan as a unit vector, if a file states it.
    pub true_north: Option<DVec2>,
    pub georeference: Georeference,
}

impl Project {
    /// True north, or IFC's default of +Y.
    pub fn north(&self) -> DVec2 {
        self.true_north.unwrap_or(DVec2::Y)
    }

    pub fn file_name(&self, file: usize) -> &str {
        self.files.get(file).map_or("the model", |file| &file.name)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SourceFile {
    pub name: String,
    /// The GlobalId of its `IfcProject`.
    pub project_id: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Storey {
    pub identity: Identity,
    pub elevation: Option<f64>,
    /// Index into [`Project::buildings`].
    pub building: Option<usize>,
}

impl Storey {
    /// Storeys without an elevation come last.
    pub fn by_height(&self, other: &Self) -> std::cmp::Ordering {
        self.elevation.unwrap_or(f64::INFINITY).total_cmp(&other.elevation.unwrap_or(f64::INFINITY))
    }
}

/// An `IfcSpace`. Its name is the room's number.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Space {
    pub identity: Identity,
    pub long_name: Option<String>,
    pub storey: Option<usize>,
    pub declared: Declared,
    /// The space that the file makes it a part of.
    pub parent: Option<usize>,
    pub stated: StatedSize,
    pub mesh: Option<Arc<Mesh>>,
    pub origin: Origin,
    /// Only our own export states them. Each pair is stated by one of its rooms.
    pub neighbours: Option<Vec<StatedNeighbour>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StatedNeighbour {
    pub id: String,
    pub is_above: bool,
    /// A door or an open side leads to it.
    pub is_open: bool,
    /// Square metres.
    pub area: f64,
}

impl StatedNeighbour {
    /// The property sets in which each neighbour's GlobalId has its area, and whether those are above and open.
    pub const SETS: [(&str, bool, bool); 3] = [
        ("Roomtwin_RoomsBeside", false, false),
        ("Roomtwin_RoomsOpenTo", false, true),
        ("Roomtwin_RoomsAbove", true, false),
    ];
    /// The `ObjectType` of the project in a file that has them.
    pub const PROJECT_TYPE: &str = "Rooms from roomtwin";
}

/// Who says that there is a room.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    /// The file has an `IfcSpace` for it.
    #[default]
    Modelled,
    /// We found it between the walls.
    Found,
}

impl Origin {
    /// The `ObjectType` of a found room's `IfcSpace` in our own export, by which it is known when that is read.
    pub const FOUND_OBJECT_TYPE: &str = "Found from walls";

    pub fn word(self) -> &'static str {
        match self {
            Self::Modelled => "modelled",
            Self::Found => "found",
        }
    }
}

/// The quantities that the file gives for a space, net and gross alike. They are only used to check ours.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct StatedSize {
    pub areas: Vec<f64>,
    pub volumes: Vec<f64>,
}

/// What the file says that a space is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Declared {
    #[default]
    Room,
    /// A part of a room, such as a group of desks.
    Part,
    /// Several rooms together, such as a flat.
    Complex,
    GrossArea,
    Parking,
    Outdoors,
}

/// A zone of spaces, or a system of elements.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Group {
    pub identity: Identity,
    pub members: Vec<usize>,
    /// The body of an `IfcSpatialZone`.
    pub mesh: Option<Arc<Mesh>>,
}
