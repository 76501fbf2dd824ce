//! Gap-free solids, made by dividing space rather than by repairing surfaces.
//!
//! Each block of connected rooms is cut into bands at its floor levels. Within a band the plan is divided among the
//! rooms, so no two share a place and none leaves a gap. A room's solid is the union of its parts of the bands.

mod align;
mod bands;
mod claims;
mod grow;
mod layer;
mod levels;
mod make;
mod notches;
mod reach;
mod section;
mod smooth;
mod survey;
mod top;

pub use make::make;
