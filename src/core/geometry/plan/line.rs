//! Directed lines.

use glam::DVec2;

use crate::geometry::tolerances::ROUNDING;

/// A line through a point. Its unit normal points to the right of its direction: out of a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub point: DVec2,
    pub normal: DVec2,
}

impl Line {
    pub fn through(from: DVec2, to: DVec2) -> Self {
        Self { point: from, normal: -(to - from).normalize_or(DVec2::X).perp() }
    }

    pub fn direction(&self) -> DVec2 {
        self.normal.perp()
    }

    /// The signed distance of a point, positive on the normal's side.
    pub fn offset(&self, point: DVec2) -> f64 {
        (point - self.point).dot(self.normal)
    }

    /// How far along the line a point is.
    pub fn along(&self, point: DVec2) -> f64 {
        (point - self.point).dot(self.direction())
    }

    pub fn at(&self, along: f64) -> DVec2 {
        self.point + self.direction() * along
    }

    /// The line's nearest point.
    pub fn foot(&self, point: DVec2) -> DVec2 {
        point - self.normal * self.offset(point)
    }

    pub fn reversed(self) -> Self {
        Self { normal: -self.normal, ..self }
    }

    pub fn crossing(&self, other: &Self) -> Option<DVec2> {
        let approach = self.direction().dot(other.normal);
        (approach.abs() > ROUNDING).then(|| self.at(-other.offset(self.point) / approach))
    }

    /// The line midway between this and one that faces it, directed like this.
    pub fn midway(&self, facing: &Self, near: DVec2) -> Self {
        let spread = self.normal - facing.normal;
        let steps = (facing.offset(near) - self.offset(near)) / spread.length_squared();
        Self { point: near + spread * steps, normal: spread.normalize() }
    }
}
