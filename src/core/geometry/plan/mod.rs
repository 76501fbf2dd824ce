//! Geometry in plan: lines, shapes and their overlay.

mod booleans;
mod line;
mod noding;
mod overlay;
mod parts;
mod shape;

pub use line::Line;
pub use overlay::{OUTSIDE, Overlay};
pub use shape::{Ring, Shape, distance_to_segment, ring_area};
