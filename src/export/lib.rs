//! Twin to JSON, glTF, OBJ, STEP, IGES, SVG, IFC and gbXML. The same twin always gives the same bytes.

mod boundaries;
mod brep;
mod error;
mod format;
mod gbxml;
mod glb;
mod ifc;
mod iges;
mod json;
mod number;
mod obj;
#[cfg(test)]
mod sample;
mod scene;
mod selection;
mod step;
mod svg;

pub use boundaries::ground_height;
pub use error::ExportError;
pub use format::{Format, Options, write};
pub use json::room_documents;
pub use obj::room_obj;
pub use selection::Selection;
pub use svg::write_steps;
