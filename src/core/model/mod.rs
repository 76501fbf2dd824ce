//! Plain data: what the IFC files of one building say. Things refer to each other by index.

mod building;
mod element;
mod frame;
mod georeference;
mod global_id;
mod identity;
mod merge;
mod names;
mod sameness;
mod warning;

pub use building::{Declared, Group, Model, Origin, Project, SourceFile, Space, StatedNeighbour, StatedSize, Storey};
pub use element::{Element, ElementKind, Property};
pub use frame::{Frame, OnMap};
pub use georeference::{Georeference, MapConversion, SiteLocation};
pub use global_id::{global_id, is_global_id};
pub use identity::Identity;
pub use names::{composed, folded};
pub use warning::Warning;
