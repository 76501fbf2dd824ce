//! Meshes, solids, boxes and plan geometry. Knows no IFC. Lengths are metres, with Z up.

mod bounds;
mod mesh;
mod solid;

pub use bounds::Bounds;
pub use mesh::Mesh;
pub use solid::{Face, Solid};

/// Four corners, in order.
pub type Rectangle = [glam::DVec3; 4];
