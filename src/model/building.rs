//! A building and its spatial tree.

use std::sync::Arc;

use glam::DVec2;

use super::{Element, Warning};
use crate::geometry::Mesh;

/// One or several IFC files, in metres and in the project's own coordinates.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub project: Project,
    /// From the lowest to the highest.
    pub storeys: Vec<Storey>,
    pub spaces: Vec<Space>,
    pub elements: Vec<Element>,
    /// Each `IfcZone`, with indices of spaces.
    pub zones: Vec<Group>,
    /// Each distribution system, with indices of elements.
    pub systems: Vec<Group>,
    /// Elements joined by ports, from upstream to downstream.
    pub flows: Vec<[usize; 2]>,
    pub warnings: Vec<Warning>,
}

/// What holds for the building as a whole.
#[derive(Clone, Debug, Default)]
pub struct Project {
    pub files: Vec<SourceFile>,
    pub sites: Vec<Identity>,
    /// Each `IfcBuilding`. There may be none, or several.
    pub buildings: Vec<Identity>,
    /// True north in plan as a unit vector, if a file states it.
    pub true_north: Option<DVec2>,
}

impl Project {
    /// True north, or IFC's default of +Y.
    pub fn north(&self) -> DVec2 {
        self.true_north.unwrap_or(DVec2::Y)
    }
}

#[derive(Clone, Debug, Default)]
pub struct SourceFile {
    pub name: String,
    /// The GlobalId of its `IfcProject`.
    pub project_id: String,
}

/// Who a thing is, and where it came from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Identity {
    /// Unique in the building: the GlobalId, with a suffix if that was taken, or the id of an earlier export.
    pub id: String,
    pub global_id: String,
    /// As the schema spells it: `IfcWallStandardCase`.
    pub ifc_class: String,
    pub name: Option<String>,
    /// Index into [`Project::files`].
    pub file: usize,
    /// The `#` number in that file.
    pub entity: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Storey {
    pub identity: Identity,
    pub elevation: Option<f64>,
    /// Index into [`Project::buildings`].
    pub building: Option<usize>,
}

/// An `IfcSpace`. Its name is the room's number.
#[derive(Clone, Debug, Default)]
pub struct Space {
    pub identity: Identity,
    pub long_name: Option<String>,
    pub storey: Option<usize>,
    /// The file marks it as a gross area or as outdoors.
    pub declared_area: bool,
    pub mesh: Option<Arc<Mesh>>,
}

/// A zone of spaces, or a system of elements.
#[derive(Clone, Debug, Default)]
pub struct Group {
    pub identity: Identity,
    pub members: Vec<usize>,
}
