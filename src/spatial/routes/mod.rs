//! The shortest ways on foot between rooms: through doors and openings, round corners, and over stairs and ramps.

mod floor_plan;
mod network;
mod obstacles;
mod passages;
mod search;
mod stairs;

pub use search::Routes;
