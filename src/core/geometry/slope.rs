//! Planes that are not vertical, as a height over the plan.

use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};

use super::plan::Line;
use crate::geometry::tolerances::{LEVEL_SLOPE, SAME_DIRECTION, SAME_SLOPE};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slope {
    anchor: DVec3,
    gradient: DVec2,
}

impl Slope {
    pub fn level(height: f64) -> Self {
        Self { anchor: DVec3::Z * height, gradient: DVec2::ZERO }
    }

    /// A plane that is level but for rounding becomes level.
    pub fn through(point: DVec3, normal: DVec3) -> Self {
        let gradient = -normal.truncate() / normal.z;
        if gradient.length() < LEVEL_SLOPE { Self::level(point.z) } else { Self { anchor: point, gradient } }
    }

    pub fn at(&self, point: DVec2) -> f64 {
        self.anchor.z + self.gradient.dot(point - self.anchor.truncate())
    }

    /// The height, if the plane is level.
    pub fn height(&self) -> Option<f64> {
        if self.gradient == DVec2::ZERO { Some(self.anchor.z) } else { None }
    }

    /// The mirror image, with heights counted downward.
    pub fn upside_down(&self) -> Self {
        Self { anchor: self.anchor.with_z(-self.anchor.z), gradient: -self.gradient }
    }

    /// Rise over run.
    pub fn steepness(&self) -> f64 {
        self.gradient.length()
    }

    /// The upward unit normal.
    pub fn normal(&self) -> DVec3 {
        (-self.gradient).extend(1.0).normalize()
    }

    /// Whether two planes are parallel and, around a place, within `tolerance` of each other.
    pub fn is_like(&self, other: &Self, place: DVec2, tolerance: f64) -> bool {
        self.gradient.distance(other.gradient) < SAME_SLOPE && (self.at(place) - other.at(place)).abs() < tolerance
    }

    /// The line where two planes meet. Its normal points to where this one is the higher.
    pub fn crossing(&self, other: &Self, near: DVec2) -> Option<Line> {
        let rise = self.gradient - other.gradient;
        let steps = (other.at(near) - self.at(near)) / rise.length_squared();
        (rise.length() > SAME_DIRECTION).then(|| Line { point: near + rise * steps, normal: rise.normalize() })
    }
}
