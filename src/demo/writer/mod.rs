//! Builds small or large IFC4 files from plain shapes.

mod building;
mod document;
mod entities;
mod representation;
mod shape;
#[cfg(test)]
mod tests;

pub use building::{IfcWriter, Part};
pub use shape::Shape;
