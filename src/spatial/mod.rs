//! Metric, topological and directional operators, and connected elements. The only place that knows parry.

mod body;
mod connected;
mod direction;
mod distance;
#[cfg(feature = "internals")]
pub mod internals;
mod polygon;
mod seams;
mod shape;
mod shapes;
#[cfg(test)]
mod tests;
mod tolerance;
mod topology;
mod tree;
mod triangle;
mod volume;

pub use direction::Direction;
pub use shapes::{Shapes, Thing};
pub use topology::Topology;
