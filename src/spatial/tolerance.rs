//! The tolerances, in metres.

/// Bodies this near touch, and so do bodies that reach no deeper than this into each other.
pub const TOLERANCE: f64 = 1e-3;

/// Elements this near are connected: more than exporters' rounding, less than the gap under a door.
pub const CONNECTION_GAP: f64 = 5e-3;

/// Cracks in a mesh up to this wide are closed.
pub const SEAM: f64 = 1e-4;

/// Distances are given in steps of this.
pub const RESOLUTION: f64 = 1e-6;
