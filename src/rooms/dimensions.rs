//! What buildings are like, in metres. These stand in for thresholds that users would otherwise have to tune.

/// Rooms that are this near across a wall are neighbours, whether or not the wall is modelled.
pub const USUAL_WALL: f64 = 0.6;
/// Rooms that are further apart are neighbours up to here, if walls fill the gap.
pub const THICKEST_WALL: f64 = 1.6;
/// The air between the layers of one wall.
pub const CAVITY: f64 = 0.16;
/// A slab with the ceiling void below it.
pub const THICKEST_FLOOR: f64 = 2.05;
/// How far a room's solid may rise above the modelled space to reach the roof or the next floor.
pub const HIGHEST_VOID: f64 = 3.8;
/// An empty strip that is narrower is no shaft, and goes to the rooms.
pub const NARROWEST_SHAFT: f64 = 0.3;
/// How far a space may reach into its neighbour and still count as facing it.
pub const SLIGHT_OVERLAP: f64 = 0.3;
/// Details in plan that are smaller than this vanish.
pub const FINEST_DETAIL: f64 = 0.001;
