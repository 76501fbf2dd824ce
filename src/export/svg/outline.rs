//! Solids seen from above.

use glam::DVec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use roomtwin_core::geometry::{Solid, sides};

/// Outer rings counter-clockwise, holes clockwise.
pub type Rings = Vec<Vec<DVec2>>;

/// The vertical part of a unit normal. A face with less is a wall, whatever rounding has done to it.
const LEAST_UPWARD: f64 = 0.01;
/// m. A ring that is narrower on average cannot be seen at 1:100.
const HAIRLINE_WIDTH: f64 = 0.001;

/// All that the solids cover in plan.
pub fn shadow<'a>(solids: impl Iterator<Item = &'a Solid>) -> Rings {
    let mut rings: Vec<Vec<[f64; 2]>> = Vec::new();
    for solid in solids {
        for face in &solid.faces {
            if solid.area_vector(face).normalize_or_zero().z > LEAST_UPWARD {
                for ring in face {
                    rings
                        .push(ring.iter().map(|&index| solid.vertices[index as usize].truncate().to_array()).collect());
                }
            }
        }
    }
    let mut shadow = Rings::new();
    for ring in rings.simplify_shape(FillRule::NonZero).into_iter().flatten() {
        let ring: Vec<DVec2> = ring.into_iter().map(DVec2::from).collect();
        if !is_hairline(&ring) {
            shadow.push(ring);
        }
    }
    shadow
}

/// What rounding leaves between two rooms whose shared side has different corners.
fn is_hairline(ring: &[DVec2]) -> bool {
    let (mut double_area, mut perimeter) = (0.0, 0.0);
    for (from, to) in sides(ring) {
        double_area += (from - ring[0]).perp_dot(to - ring[0]);
        perimeter += from.distance(to);
    }
    double_area.abs() < HAIRLINE_WIDTH * perimeter
}

/// The least and the greatest coordinates.
pub fn extent(mut points: impl Iterator<Item = DVec2>) -> Option<(DVec2, DVec2)> {
    let first = points.next()?;
    let (mut min, mut max) = (first, first);
    for point in points {
        min = min.min(point);
        max = max.max(point);
    }
    Some((min, max))
}

#[cfg(test)]
mod tests {
    use glam::dvec2;

    use super::*;

    #[test]
    fn a_crack_is_a_hairline_and_a_duct_is_not() {
        let ring = |width: f64| [dvec2(0.0, 0.0), dvec2(4.0, 0.0), dvec2(4.0, width), dvec2(0.0, width)];
        assert!(is_hairline(&ring(0.0002)) && !is_hairline(&ring(0.02)));
    }
}
