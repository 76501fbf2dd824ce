//! IFC4 with the rooms' solids as spaces, their zones and their second-level boundaries.

mod boundaries;
mod document;
mod georeference;

pub use document::write;
