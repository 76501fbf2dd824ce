//! Finds the rooms between the walls of a model that has no spaces for them.
//!
//! Each floor is cut in plan, the small gaps in its walls are closed, and each hole in that plan is judged by what is
//! under and over it. The rooms are added to the model as spaces, and so take the same steps as modelled ones.
//! `find.rs` has the steps in order, and `dimensions.rs` all that they assume about buildings.

mod barriers;
mod block;
mod body;
mod candidates;
mod cells;
mod choosing;
mod dimensions;
mod find;
mod gaps;
mod levels;
mod naming;
mod openings;
mod outdoors;
mod section;
mod storeys;
mod surfaces;

pub use find::{FindRooms, find_rooms};
