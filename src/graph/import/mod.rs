//! Turtle files in a model folder, and Brick models above all, joined to the building's graph.

mod join;
mod matching;
mod places;
mod points;
mod source;
#[cfg(test)]
mod tests;
mod turtle;

pub use join::{Imported, import};
pub use turtle::TurtleFile;
