//! Model to twin: neighbours, solids, openings, devices and zones.
//!
//! `pipeline.rs` has the steps in order, and `dimensions.rs` all that they assume about buildings.

mod advice;
mod cross_checks;
mod devices;
mod dimensions;
mod doorways;
mod faces;
mod finding;
mod grounds;
mod listed;
mod names;
mod neighbours;
mod net_space;
mod openings;
mod outlooks;
mod overlaps;
mod pipeline;
mod proxies;
mod roles;
mod scenes;
mod solids;
mod stated_neighbours;
mod storeys;
#[cfg(test)]
mod tests;
mod zones;

pub use finding::{FindRooms, find_rooms};
pub use listed::{apply_room_list, point_in};
pub use names::RoomNames;
pub use pipeline::{build, solid_steps};
pub use zones::add_listed_zones;
