//! Metric, topological and directional operators, and connected elements. The only place that knows parry.

mod body;
mod connected;
mod contact;
mod direction;
mod distance;
mod envelope;
mod kept;
mod lazy_body;
mod polygon;
mod routes;
mod seams;
mod spatial_index;
#[cfg(test)]
mod tests;
mod tolerance;
mod topology;
mod triangle;
mod volume;

pub use body::Body;
pub use direction::Direction;
pub use envelope::{Envelope, Facade, envelopes};
pub use routes::Routes;
pub use spatial_index::{SpatialIndex, Thing};
pub use topology::Topology;
pub use triangle::distance as triangle_distance;
