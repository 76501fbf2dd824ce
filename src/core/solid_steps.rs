//! The steps by which rooms get their solids, kept so that a person can look at them.

use crate::geometry::plan::Shape;

/// The plan between two heights.
pub struct BandSteps {
    pub low: f64,
    pub high: f64,
    pub rooms: Vec<RoomSteps>,
}

/// What there is of one room in a band, after each step.
pub struct RoomSteps {
    /// Its index in the twin.
    pub room: usize,
    /// The space as modelled.
    pub outline: Shape,
    /// The outline with its share of the walls.
    pub grown: Shape,
    /// What it claims besides, where no other room's grown outline is.
    pub spare: Shape,
    /// What it gets.
    pub result: Shape,
}
