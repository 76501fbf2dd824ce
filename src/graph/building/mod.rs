//! One building's twin as BOT and Brick triples.

mod elements;
mod envelope;
mod feeds;
mod graph;
mod places;
mod properties;
mod shapes;
mod writer;

pub use elements::{DeclaredPoint, element_rooms};
pub use graph::BuildingGraph;
pub use writer::Writer;
