//! Gap-free solids, made by dividing space rather than by repairing surfaces.
//!
//! Each block of connected rooms is cut into bands at its floor levels. Within a band the plan is divided among the
//! rooms, so no two share a place and none leaves a gap. A room's solid is the union of its parts of the bands.
//!
//! `bands.rs` has the steps in order. `roomtwin check --steps` draws them.

mod align;
mod bands;
mod ceiling_samples;
mod claims;
mod common_planes;
mod grow;
mod layer;
mod levels;
mod make;
mod notches;
mod patches;
mod reach;
mod section;
mod side;
mod sides;
mod sloped_floors;
mod smooth;
mod top;
mod top_fitting;

pub use bands::divide;
pub use make::{DivideBlock, make, steps};
