//! A room's outline with each side on its new line.

use glam::DVec2;

use super::reach::Side;
use crate::geometry::plan::{Ring, Shape};
use crate::geometry::sides;
use crate::rooms::dimensions::FINEST_DETAIL;

/// How many wall thicknesses a sharp corner may stick out.
const MITRE_LIMIT: f64 = 6.0;

pub fn grown(rings: &[Vec<Side>]) -> Shape {
    Shape::union([&Shape { rings: rings.iter().map(|ring| grown_ring(ring)).collect() }], FINEST_DETAIL)
}

/// The ring may cross itself, but winds round exactly the grown area.
fn grown_ring(ring: &[Side]) -> Ring {
    let count = ring.len();
    let mitres: Vec<Option<DVec2>> = sides(ring).map(|(before, after)| mitre(&before, &after)).collect();
    let is_swallowed = |at: usize| {
        let (side, start, end) = (&ring[at], mitres[(at + count - 1) % count], mitres[at]);
        side.line.along(end.unwrap_or(side.to)) < side.line.along(start.unwrap_or(side.from)) - FINEST_DETAIL
    };
    let mut grown = Ring::new();
    for (at, (before, after)) in sides(ring).enumerate() {
        let (corner, is_convex) = (before.to, before.line.normal.perp_dot(after.line.normal) > 1e-6);
        let feet = [before, after].map(|side| side.line.foot(corner));
        match mitres[at] {
            Some(mitre) if is_convex || !(is_swallowed(at) || is_swallowed((at + 1) % count)) => grown.push(mitre),
            _ if is_convex || before.line.normal.dot(after.line.normal) > 0.9 => grown.extend(feet),
            // By way of the old corner, so that the loop which this makes lies within the grown area.
            _ => grown.extend([feet[0], corner, feet[1]]),
        }
    }
    grown
}

/// Where the lines of two sides meet, if that is near enough to be their corner.
fn mitre(before: &Side, after: &Side) -> Option<DVec2> {
    let corner = before.to;
    let depth = before.line.offset(corner).abs().max(after.line.offset(corner).abs());
    let is_bend = before.line.normal.dot(after.line.normal) > 0.5;
    let limit =
        if is_bend { (2.0 * depth).max(before.length().min(after.length()) / 2.0) } else { MITRE_LIMIT * depth };
    before.line.crossing(&after.line).filter(|mitre| mitre.distance(corner) <= limit + 0.02)
}
