//! Bytes to model. The only place that knows ifc-lite.

mod bodies;
mod classes;
mod elements;
mod error;
mod far;
mod findings;
mod georeference;
mod holes;
mod identity;
mod mesher;
mod places;
mod ports;
mod properties;
mod property_sets;
mod reader;
mod relations;
mod representations;
mod scan;
mod stand_ins;
mod step;
#[cfg(test)]
mod tests;
mod text;

pub use bodies::{FileBodies, cut_one_by_one, element_bodies, read_bodies};
pub use error::{Fault, IfcError};
pub use property_sets::read_properties;
pub use reader::read_file;
pub use text::MAX_MODEL_BYTES;
