//! Brick's class tree and the Brick classes of IFC devices, from the tables in `ontologies/`.

mod classes;
mod equipment;
mod table;

pub use classes::{Class, ValueKind, class, classes};
pub use equipment::{DeviceClasses, device_classes};
pub use table::rows;
