//! Model to twin: neighbours, solids, openings, devices and zones.

mod advice;
mod body;
mod build;
mod devices;
mod dimensions;
mod faces;
mod neighbours;
mod openings;
mod roles;
mod site;
mod solids;
mod storeys;
#[cfg(test)]
mod tests;
mod twin;
mod zones;

pub use build::build;
pub use twin::{
    Behind, Compass, Device, FaceInfo, Interface, Neighbour, Opening, OpeningKind, Relation, Role, Room, Twin, Zone,
};
pub use zones::{ZoneRow, add_listed_zones};
