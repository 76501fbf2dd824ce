//! Numbers as every format writes them.

use glam::DVec3;

/// Rounds to six decimals, which is a micrometre, and never gives a negative zero.
pub fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

pub fn rounded_point(point: DVec3) -> DVec3 {
    point.map(rounded)
}
