//! A room's outline with each side on its new line.

use glam::DVec2;
use roomtwin_core::geometry::plan::{Ring, Shape};
use roomtwin_core::geometry::sides;
use roomtwin_core::geometry::tolerances::{CONTACT, FINEST_DETAIL, SAME_DIRECTION};

use super::side::Side;
use crate::dimensions::{BEND, CURVE_TURN, SHARPEST_MITRE};

pub fn grown(rings: &[Vec<Side>]) -> Shape {
    let grown = Shape { rings: rings.iter().map(|ring| grown_ring(ring)).collect() };
    Shape::union([&grown], FINEST_DETAIL)
}

/// The ring may cross itself, but winds round exactly the grown area.
fn grown_ring(ring: &[Side]) -> Ring {
    let mitres: Vec<Option<DVec2>> = sides(ring).map(|(before, after)| mitre(&before, &after)).collect();
    let mut grown = Ring::new();
    for (index, (before, after)) in sides(ring).enumerate() {
        let corner = before.to;
        let is_convex = before.line.normal.perp_dot(after.line.normal) > SAME_DIRECTION;
        let reverses_a_side = is_reversed(ring, &mitres, index) || is_reversed(ring, &mitres, (index + 1) % ring.len());
        if let Some(mitre) = mitres[index]
            && (is_convex || !reverses_a_side)
        {
            grown.push(mitre);
        } else if is_convex || before.line.normal.dot(after.line.normal) > CURVE_TURN {
            grown.extend([before.line.foot(corner), after.line.foot(corner)]);
        } else {
            // By way of the old corner, so that the loop which this makes lies within the grown area.
            grown.extend([before.line.foot(corner), corner, after.line.foot(corner)]);
        }
    }
    grown
}

/// Whether a side would run backwards between its two mitres, as a short one does when its neighbours grow over it.
fn is_reversed(ring: &[Side], mitres: &[Option<DVec2>], index: usize) -> bool {
    let side = &ring[index];
    let start = mitres[(index + ring.len() - 1) % ring.len()].unwrap_or(side.from);
    let end = mitres[index].unwrap_or(side.to);
    side.line.along(end) < side.line.along(start) - FINEST_DETAIL
}

/// Where the lines of two sides meet, if that is near enough to be their corner.
fn mitre(before: &Side, after: &Side) -> Option<DVec2> {
    let corner = before.to;
    let depth = before.line.offset(corner).abs().max(after.line.offset(corner).abs());
    let is_bend = before.line.normal.dot(after.line.normal) > BEND;
    let limit =
        if is_bend { (2.0 * depth).max(before.length().min(after.length()) / 2.0) } else { SHARPEST_MITRE * depth };
    let mitre = before.line.crossing(&after.line)?;
    if mitre.distance(corner) <= limit + CONTACT { Some(mitre) } else { None }
}
