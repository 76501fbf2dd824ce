//! Meshes, solids, boxes and plan geometry. Knows no IFC. Lengths are metres, with Z up.

mod bounds;
mod box_tree;
mod groups;
mod mesh;
mod oriented_box;
mod placed_mesh;
pub mod plan;
mod repair;
mod ring;
mod scene;
mod sewing;
mod slope;
mod solid;
pub mod tolerances;
pub mod triangle;

pub use bounds::Bounds;
pub use box_tree::BoxTree;
pub use groups::Groups;
pub use mesh::Mesh;
pub use oriented_box::OrientedBox;
pub use placed_mesh::PlacedMesh;
pub use ring::{clip, sides};
pub use scene::{Ray, Scene, Span};
pub use sewing::{Prism, sew};
pub use slope::Slope;
pub use solid::{Face, Solid};

/// Four corners, in order.
pub type Rectangle = [glam::DVec3; 4];
