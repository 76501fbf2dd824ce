//! Twin to JSON, glTF, OBJ, STEP, IGES and SVG. The same twin always gives the same bytes.

mod brep;
mod format;
mod glb;
mod iges;
mod json;
mod number;
mod obj;
pub mod part21;
#[cfg(test)]
pub mod sample;
mod scene;
mod selection;
mod step;
mod svg;

pub use format::{ExportError, Format, Options, write};
pub use json::room_documents;
pub use obj::room_obj;
