//! One building's twin as BOT and Brick triples.

mod elements;
mod feeds;
mod graph;
mod places;
mod writer;

pub use elements::element_rooms;
pub use graph::{BuildingGraph, DeclaredPoint};
pub use writer::Writer;
