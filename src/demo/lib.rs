//! The sample office and its simulated sensors, and the IFC writer that tests build their models with.

mod faults;
mod office;
mod simulation;
mod writer;

pub use faults::special_readings;
pub use office::Office;
pub use simulation::Simulation;
pub use writer::{IfcBody, IfcWriter, Part};
