//! Convex polygons in space, and cutting them with planes.

use glam::DVec3;
use roomtwin_core::geometry::sides;
use smallvec::SmallVec;

pub type Polygon = SmallVec<[DVec3; 8]>;

/// A plane with a unit normal.
#[derive(Clone, Copy)]
pub struct Plane {
    pub point: DVec3,
    pub normal: DVec3,
}

impl Plane {
    /// How far a point is in front of the plane.
    pub fn height(&self, point: DVec3) -> f64 {
        (point - self.point).dot(self.normal)
    }

    /// The parts of a polygon behind the plane and in front of it. Either may be empty.
    pub fn split(&self, polygon: &[DVec3]) -> (Polygon, Polygon) {
        let (mut behind, mut in_front) = (Polygon::new(), Polygon::new());
        for (from, to) in sides(polygon) {
            let (start, end) = (self.height(from), self.height(to));
            if start > 0.0 { &mut in_front } else { &mut behind }.push(from);
            if (start > 0.0) != (end > 0.0) {
                let on_plane = from + (to - from) * (start / (start - end));
                behind.push(on_plane);
                in_front.push(on_plane);
            }
        }
        (behind, in_front)
    }
}

/// A point inside the polygon.
pub fn middle(polygon: &[DVec3]) -> DVec3 {
    polygon[0] + polygon.iter().map(|corner| corner - polygon[0]).sum::<DVec3>() / polygon.len() as f64
}

/// Twice the area over the perimeter: the width of a strip, and never more than any polygon's least width.
pub fn width(polygon: &[DVec3]) -> f64 {
    let area: DVec3 = sides(polygon).map(|(from, to)| (from - polygon[0]).cross(to - polygon[0])).sum();
    let perimeter: f64 = sides(polygon).map(|(from, to)| from.distance(to)).sum();
    if perimeter > 0.0 { area.length() / perimeter } else { 0.0 }
}
