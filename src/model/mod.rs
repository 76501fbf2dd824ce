//! Plain data: what the IFC files of one building say. Things refer to each other by index.

mod building;
mod element;
mod warning;

pub use building::{Group, Identity, Model, Project, SourceFile, Space, Storey};
pub use element::{Element, ElementKind, Property};
pub use warning::Warning;
