//! The sample office and its simulated sensors, and the IFC writer that tests build their models with.

mod office;
mod simulation;
mod writer;

pub use office::Office;
pub use simulation::Simulation;
pub use writer::{IfcBody, IfcWriter, Part};
