//! One building's twin as BOT and Brick triples.

mod elements;
mod feeds;
mod graph;
mod places;
mod writer;

pub use elements::{DeclaredPoint, element_rooms};
pub use graph::BuildingGraph;
pub use writer::Writer;
