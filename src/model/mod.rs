//! Plain data: what the IFC files of one building say. Things refer to each other by index.

mod building;
mod element;
mod merge;
mod names;
mod warning;

pub use building::{Declared, Group, Identity, Model, Project, SourceFile, Space, Storey};
pub use element::{Element, ElementKind, Property};
pub use names::{composed, folded};
pub use warning::Warning;
