//! Numbers as every format writes them.

use glam::DVec3;

pub const KILOMETRE: f64 = 1000.0;
const MICROMETRES_PER_METRE: f64 = 1e6;

/// Rounds to six decimals, which is a micrometre, and never gives a negative zero.
pub fn rounded(value: f64) -> f64 {
    (value * MICROMETRES_PER_METRE).round() / MICROMETRES_PER_METRE + 0.0
}

pub fn whole_kilometres(point: DVec3) -> DVec3 {
    (point / KILOMETRE).round() * KILOMETRE
}

pub fn rounded_point(point: DVec3) -> DVec3 {
    point.map(rounded)
}
