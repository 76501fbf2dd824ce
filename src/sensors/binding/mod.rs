//! From the names in topics and files to rooms and devices.

mod building;
mod directory;
mod error;
mod holders;
mod resolve;
mod selector;
mod sensor;

pub use building::{Building, Declaration};
pub use directory::Wanted;
pub use resolve::{Binding, Buildings};
pub use selector::{Fit, Selector};
pub use sensor::{Place, Sensor, Target, id_suffix};
