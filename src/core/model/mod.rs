//! Plain data: what the IFC files of one building say. Things refer to each other by index.

mod building;
mod element;
mod identity;
mod merge;
mod names;
mod warning;

pub use building::{Declared, Group, Model, Project, SourceFile, Space, Storey};
pub use element::{Element, ElementKind, Property};
pub use identity::Identity;
pub use names::{composed, folded};
pub use warning::Warning;
