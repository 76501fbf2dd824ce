//! Model to twin: neighbours, solids, openings, devices and zones.

mod twin;

pub use twin::{
    Behind, Compass, Device, FaceInfo, Interface, Neighbour, Opening, OpeningKind, Relation, Role, Room, Twin, Zone,
};
