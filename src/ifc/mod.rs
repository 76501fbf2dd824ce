//! Bytes to model. The only place that knows ifc-lite.

mod classes;
mod elements;
mod error;
mod findings;
mod mesher;
mod places;
mod ports;
mod properties;
mod reader;
mod relations;
mod scan;
mod step;
mod text;

pub use error::{Fault, IfcError};
pub use reader::read_file;
pub use text::MAX_MODEL_BYTES;
