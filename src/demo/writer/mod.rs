//! Builds small or large IFC4 files from plain shapes.

mod body;
mod building;
mod document;
mod representation;
#[cfg(test)]
mod tests;
mod types;

pub use body::IfcBody;
pub use building::{IfcWriter, Part};
pub use types::ProductType;
