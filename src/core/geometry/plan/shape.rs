//! Areas in plan.

use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};

use super::Line;
use crate::geometry::tolerances::{
    COUNT_NOISE, NEARLY_ZERO, NEARLY_ZERO_SQUARED_LENGTH, OFF_MIDDLE_OF_CELL, OFF_MIDDLE_OF_EDGE, ROUNDING,
};
use crate::geometry::{Bounds, clip, sides};

/// This bounds the time that the grid of a long, slanting shape takes.
const MAX_GRID_STEPS: f64 = 200.0;

pub type Ring = Vec<DVec2>;

/// The area that rings wind round: outlines run counter-clockwise, holes clockwise.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    pub rings: Vec<Ring>,
}

/// Positive for a counter-clockwise ring.
pub fn ring_area(ring: &[DVec2]) -> f64 {
    sides(ring).map(|(from, to)| (from - ring[0]).perp_dot(to - ring[0])).sum::<f64>() / 2.0
}

pub fn distance_to_segment(point: DVec2, from: DVec2, to: DVec2) -> f64 {
    let share = (point - from).dot(to - from) / from.distance_squared(to).max(NEARLY_ZERO_SQUARED_LENGTH);
    point.distance(from + (to - from) * share.clamp(0.0, 1.0))
}

impl From<Ring> for Shape {
    fn from(ring: Ring) -> Self {
        Self { rings: vec![ring] }
    }
}

impl Shape {
    pub fn is_empty(&self) -> bool {
        self.rings.is_empty()
    }

    pub fn corners(&self) -> impl Iterator<Item = DVec2> + '_ {
        self.rings.iter().flatten().copied()
    }

    pub fn edges(&self) -> impl Iterator<Item = (DVec2, DVec2)> + '_ {
        self.rings.iter().flat_map(|ring| sides(ring))
    }

    pub fn area(&self) -> f64 {
        self.rings.iter().map(|ring| ring_area(ring)).sum()
    }

    /// Twice the area over the perimeter: the width of a long strip, and half that of a square.
    pub fn mean_width(&self) -> f64 {
        2.0 * self.area() / self.edges().map(|(from, to)| from.distance(to)).sum::<f64>().max(NEARLY_ZERO)
    }

    /// The shape's box, at height zero.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.corners().map(|corner| corner.extend(0.0)))
    }

    pub fn contains(&self, point: DVec2) -> bool {
        let winding = |(from, to): (DVec2, DVec2)| match (from.y <= point.y, to.y <= point.y) {
            (true, false) if (to - from).perp_dot(point - from) > 0.0 => 1,
            (false, true) if (to - from).perp_dot(point - from) < 0.0 => -1,
            _ => 0,
        };
        self.edges().map(winding).sum::<i32>() > 0
    }

    /// Zero for a point inside.
    pub fn distance(&self, point: DVec2) -> f64 {
        if self.contains(point) {
            return 0.0;
        }
        self.edges().map(|(from, to)| distance_to_segment(point, from, to)).fold(f64::INFINITY, f64::min)
    }

    /// A point well inside: halfway across from the longest edge.
    pub fn inner_point(&self) -> DVec2 {
        let Some((from, to)) = self.longest_edge() else { return DVec2::ZERO };
        let across = Line { point: from.lerp(to, OFF_MIDDLE_OF_EDGE), normal: (to - from).normalize_or(DVec2::X) };
        let mut width: Option<f64> = None;
        for (a, b) in self.edges() {
            let (start, end) = (across.offset(a), across.offset(b));
            if start > 0.0 && end <= 0.0 {
                let along = across.along(a.lerp(b, start / (start - end)));
                if along > 0.0 {
                    width = Some(along.min(width.unwrap_or(along)));
                }
            }
        }
        across.at(width.unwrap_or(0.0) / 2.0)
    }

    /// Points inside, on a grid along the longest edge. There is always one.
    pub fn grid(&self, spacing: f64) -> Vec<DVec2> {
        let Some(base) = self.longest_edge().map(|(from, to)| Line::through(from, to)) else { return Vec::new() };
        let extent = Bounds::of(self.corners().map(|corner| DVec3::new(base.along(corner), base.offset(corner), 0.0)));
        let mut inside = Vec::new();
        for along in grid_steps(extent.min.x, extent.size().x, spacing) {
            for aside in grid_steps(extent.min.y, extent.size().y, spacing) {
                let point = base.at(along) + base.normal * aside;
                if self.contains(point) {
                    inside.push(point);
                }
            }
        }
        if inside.is_empty() { vec![self.inner_point()] } else { inside }
    }

    pub fn longest_edge(&self) -> Option<(DVec2, DVec2)> {
        self.edges().max_by(|a, b| a.0.distance_squared(a.1).total_cmp(&b.0.distance_squared(b.1)))
    }

    /// The part where a linear function is not negative. Its rings may run along the cut and back.
    pub fn clipped(&self, value: impl Fn(DVec2) -> f64) -> Shape {
        let rings = self.rings.iter().map(|ring| clip(ring, &value));
        Shape { rings: rings.filter(|ring| ring_area(ring).abs() > ROUNDING).collect() }
    }

    /// The part inside a box.
    pub fn cropped(&self, Bounds { min, max }: Bounds) -> Shape {
        self.clipped(|p| p.x - min.x).clipped(|p| max.x - p.x).clipped(|p| p.y - min.y).clipped(|p| max.y - p.y)
    }
}

/// Places along one side of a grid. They are slightly off centre, so that they miss the joints of a regular building.
fn grid_steps(start: f64, length: f64, spacing: f64) -> impl Iterator<Item = f64> {
    let count = (length / spacing - COUNT_NOISE).ceil().clamp(1.0, MAX_GRID_STEPS);
    (0..count as u32).map(move |step| start + (f64::from(step) + OFF_MIDDLE_OF_CELL) / count * length)
}
