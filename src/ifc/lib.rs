//! Bytes to model. The only place that knows ifc-lite.

mod attributes;
mod bodies;
mod classes;
mod elements;
mod error;
mod file;
mod findings;
mod folding;
mod frame;
mod georeference;
mod holes;
mod identity;
mod mesher;
mod ports;
mod properties;
mod property_sets;
mod proxies;
mod reader;
mod relations;
mod scan;
mod shapes;
mod spaces;
mod stated;
mod step;
mod storeys;
#[cfg(test)]
mod tests;
mod text;
mod units;

pub use bodies::{FileBodies, cut_one_by_one, element_bodies};
pub use error::{Fault, IfcError};
pub use file::{IfcFile, read_bodies, read_file, read_properties};
pub use text::MAX_MODEL_BYTES;
