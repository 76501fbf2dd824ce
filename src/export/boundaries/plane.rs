//! Coordinates within a face, and cutting it into pieces without holes.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::plan::{Line, Shape, ring_area};
use roomtwin_core::geometry::tolerances::{FINEST_DETAIL, SAME_PLACE, UPRIGHT_NORMAL};

/// A cosine. Edges that turn by less than 45° are pieces of one curve.
const CURVE_TURN: f64 = 0.7;
/// This ends the cutting of a face even if rounding keeps giving new corners.
const MAX_PARTS: usize = 2000;
/// m. A cut stays clear of the corners on both sides by twice the distance at which they would merge with it.
const NARROWEST_GAP: f64 = 4.0 * SAME_PLACE;

/// On a wall or a slope, x is level and y leads up.
#[derive(Clone, Copy)]
pub struct Plane {
    pub origin: DVec3,
    pub normal: DVec3,
    pub x: DVec3,
}

impl Plane {
    pub fn new(origin: DVec3, normal: DVec3) -> Self {
        let level = DVec3::Z.cross(normal);
        let x = if level.length() > UPRIGHT_NORMAL { level } else { DVec3::X.reject_from(normal) };
        Self { origin, normal, x: x.normalize() }
    }

    pub fn flatten(&self, point: DVec3) -> DVec2 {
        DVec2::new((point - self.origin).dot(self.x), (point - self.origin).dot(self.normal.cross(self.x)))
    }

    pub fn raise(&self, point: DVec2) -> DVec3 {
        self.origin + self.x * point.x + self.normal.cross(self.x) * point.y
    }
}

/// The parts of a shape on either side of where a linear function is zero, each in one piece.
pub fn cut(shape: &Shape, value: impl Fn(DVec2) -> f64) -> Vec<Shape> {
    let mut parts = shape.clipped(&value).parts(SAME_PLACE);
    parts.extend(shape.clipped(|point| -value(point)).parts(SAME_PLACE));
    parts
}

/// Cuts straight through each hole, as far from any corner as it can.
pub fn without_holes(shape: Shape) -> Vec<Shape> {
    let (mut done, mut pending) = (Vec::new(), vec![shape]);
    while let Some(mut shape) = pending.pop() {
        let Some(hole) = shape.rings.iter().position(|ring| ring_area(ring) < 0.0) else {
            done.push(shape);
            continue;
        };
        let across = Shape::from(shape.rings[hole].clone()).bounds();
        let mut places: Vec<f64> = shape.corners().map(|corner| corner.x).collect();
        places.retain(|x| (across.min.x..=across.max.x).contains(x));
        places.sort_by(f64::total_cmp);
        let widest = places.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        match widest {
            Some(&[left, right]) if right - left > NARROWEST_GAP => {
                pending.extend(cut(&shape, |point| point.x - left.midpoint(right)));
            }
            _ => {
                // Only a hairline is too narrow to cut through.
                shape.rings.remove(hole);
                pending.push(shape);
            }
        }
    }
    done.retain(|shape| !shape.is_empty());
    done
}

/// Cuts a shape with no holes at each corner that points inward.
pub fn convex_parts(shape: Shape) -> Vec<Shape> {
    let (mut done, mut pending) = (Vec::new(), vec![shape]);
    while let Some(shape) = pending.pop() {
        if done.len() + pending.len() < MAX_PARTS
            && let Some(line) = cut_at_inward_corner(&shape.rings[0])
        {
            pending.extend(cut(&shape, |point| line.offset(point)));
        } else {
            done.push(shape);
        }
    }
    done
}

/// Along the more upright of the corner's edges, or straight across where it is a part of a curve.
fn cut_at_inward_corner(ring: &[DVec2]) -> Option<Line> {
    for at in 0..ring.len() {
        let [before, corner, after] = [0, 1, 2].map(|step| ring[(at + step) % ring.len()]);
        if Line::through(before, after).offset(corner) > -FINEST_DETAIL {
            continue;
        }
        let (arriving, leaving) = ((corner - before).normalize(), (after - corner).normalize());
        let way = if arriving.dot(leaving) > CURVE_TURN {
            (arriving + leaving).perp()
        } else if arriving.y.abs() > leaving.y.abs() {
            arriving
        } else {
            leaving
        };
        return Some(Line::through(corner, corner + way));
    }
    None
}
