//! Whether one body lies in a direction from another.
//!
//! It does if some straight line in that direction passes through both, and every such line has left the second body
//! before it enters the first.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::Bounds;

use super::body::Body;
use super::polygon::{self, Plane, Polygon};
use super::tolerance::TOLERANCE;
use super::triangle::{self, Triangle};

/// A face whose normal has less than this along a line is seen edge-on, but for rounding, and casts no shadow.
const EDGE_ON: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Above,
    Below,
    North,
    South,
    East,
    West,
}

/// Whether `a` lies in the direction from `b`.
pub fn lies(a: &Body, direction: Direction, b: &Body, north: DVec2) -> bool {
    let on_compass = |a, b, way: DVec2| is_abreast(a, b, way.perp().extend(0.0)) && is_beyond(a, b, way.extend(0.0));
    // Opposites are one test with the bodies swapped, so that they can never disagree.
    match direction {
        Direction::Above => is_beyond(a, b, DVec3::Z),
        Direction::Below => is_beyond(b, a, DVec3::Z),
        Direction::North => on_compass(a, b, north),
        Direction::South => on_compass(b, a, north),
        Direction::East => on_compass(a, b, -north.perp()),
        Direction::West => on_compass(b, a, -north.perp()),
    }
}

/// Whether two boxes could hold bodies that lie one over the other.
pub fn share_plan(a: &Bounds, b: &Bounds) -> bool {
    (a.max.min(b.max) - a.min.max(b.min)).truncate().min_element() > 0.0
}

/// Whether the middle of the narrower body is within the width of the wider.
///
/// In a building that is turned a little, a sliver of each room is due north of the room beside it. That must not count.
fn is_abreast(a: &Body, b: &Body, across: DVec3) -> bool {
    let ((a_middle, a_half), (b_middle, b_half)) = (middle_and_half_width(a, across), middle_and_half_width(b, across));
    (a_middle - b_middle).abs() <= a_half.max(b_half) + TOLERANCE
}

fn middle_and_half_width(body: &Body, across: DVec3) -> (f64, f64) {
    let (mut low, mut high) = (f64::MAX, f64::MIN);
    for vertex in &body.mesh.vertices {
        let place = vertex.dot(across);
        low = low.min(place);
        high = high.max(place);
    }
    (low.midpoint(high), (high - low) / 2.0)
}

/// `way` is level or straight up.
fn is_beyond(a: &Body, b: &Body, way: DVec3) -> bool {
    let across = way.cross(DVec3::Z).normalize_or(DVec3::X);
    let shadows_meet = |one: &Bounds, other: &Bounds| {
        let (apart, reach) = (one.centre() - other.centre(), (one.size() + other.size()) / 2.0);
        [across, way.cross(across)].iter().all(|axis| apart.dot(*axis).abs() < reach.dot(axis.abs()))
    };
    let mut has_overlap = false;
    for (one, other) in a.tree.pairs(&b.tree, shadows_meet) {
        match order(&a.triangle(one), &b.triangle(other), way) {
            Some(true) => has_overlap = true,
            Some(false) => return false,
            None => {}
        }
    }
    has_overlap
}

/// Whether one triangle is beyond another, if their shadows overlap by more than the tolerance.
fn order(a: &Triangle, b: &Triangle, way: DVec3) -> Option<bool> {
    let [a_plane, b_plane] = [a, b].map(|face| {
        let normal = triangle::normal(face);
        Plane { point: face[0], normal: normal * normal.dot(way).signum() }
    });
    let slant = a_plane.normal.dot(way).min(b_plane.normal.dot(way));
    if slant < EDGE_ON {
        return None;
    }
    let turn = triangle::normal(b).dot(way).signum();
    let mut in_shadow = Polygon::from_slice(a);
    for [from, to] in triangle::edges(b) {
        let side = Plane { point: from, normal: (to - from).cross(way).normalize() * turn };
        (in_shadow, _) = side.split(&in_shadow);
    }
    let shadow: Polygon = in_shadow.iter().map(|corner| (corner - a[0]).reject_from_normalized(way)).collect();
    // The tolerance holds square to the faces, however flatly the line meets them.
    let is_beyond = |&corner: &DVec3| b_plane.height(corner) / b_plane.normal.dot(way) * slant >= -TOLERANCE;
    if polygon::width(&shadow) > TOLERANCE { Some(in_shadow.iter().all(is_beyond)) } else { None }
}
