//! Walls, slabs, doors, devices and every other physical thing.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Identity;
use crate::geometry::{Bounds, Mesh};

/// An `IfcElement` other than an opening.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Element {
    pub identity: Identity,
    pub kind: ElementKind,
    /// The most specific class known: `IfcSensor` for an IFC2X3 control element with an `IfcSensorType`.
    pub specific_class: String,
    /// The element's own, or else its type's: `TEMPERATURESENSOR`.
    pub predefined_type: Option<String>,
    pub type_name: Option<String>,
    pub tag: Option<String>,
    pub storey: Option<usize>,
    /// The space that the file puts it in. Geometry overrules this for a device, and fills it in for a proxy.
    pub declared_space: Option<usize>,
    /// The element that hosts it (a door's wall) or that it is a part of.
    pub parent: Option<usize>,
    /// The text properties of a device.
    pub properties: Vec<Property>,
    /// The body without its openings cut, or a simpler shape in its place. Only the kinds that rooms need have one.
    pub mesh: Option<Arc<Mesh>>,
    /// The origin of its placement, if it is of such a kind and has no body.
    pub position: Option<glam::DVec3>,
    /// The `IfcOpeningElement` that a door or window fills.
    pub void: Option<Arc<Mesh>>,
    /// The openings in a wall, slab or roof that no door or window fills.
    pub holes: Vec<Arc<Mesh>>,
    /// How its file was moved to fit the building's other files. Its true body must be moved alike.
    pub moved: Option<Arc<glam::DAffine3>>,
}

impl Element {
    /// Whether neither its class nor its type says what it is.
    pub fn is_proxy(&self) -> bool {
        matches!(self.specific_class.as_str(), "IfcBuildingElementProxy" | "IfcBuiltElement" | "IfcProxy")
    }

    /// The box round as much of it as is known.
    pub fn bounds(&self) -> Option<Bounds> {
        match self.void.as_deref().or(self.mesh.as_deref()) {
            Some(mesh) => Some(mesh.bounds()),
            None => Some(Bounds::of([self.position?])),
        }
    }
}

/// What an element means to the rooms. A part has the kind of its whole: a roof's slab is a roof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum ElementKind {
    Wall,
    CurtainWall,
    Slab,
    Roof,
    Column,
    /// A ceiling, flooring or cladding.
    Covering,
    Door,
    Window,
    /// A sensor, terminal, controller or piece of plant.
    Device,
    /// A duct, pipe or cable, or one of their fittings.
    Conduit,
    #[default]
    Other,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Property {
    pub name: String,
    pub value: String,
}
