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
    let span = |body: &Body| {
        let places = body.mesh.vertices.iter().map(|vertex| vertex.dot(across));
        let (low, high) = places.fold((f64::MAX, f64::MIN), |(low, high), place| (low.min(place), high.max(place)));
        (low.midpoint(high), (high - low) / 2.0)
    };
    let ((a_middle, a_half), (b_middle, b_half)) = (span(a), span(b));
    (a_middle - b_middle).abs() <= a_half.max(b_half) + TOLERANCE
}

/// `way` is level or straight up.
fn is_beyond(a: &Body, b: &Body, way: DVec3) -> bool {
    let across = way.cross(DVec3::Z).normalize_or(DVec3::X);
    let shadows_meet = |one: &Bounds, other: &Bounds| {
        let (apart, reach) = (one.centre() - other.centre(), (one.size() + other.size()) / 2.0);
        [across, way.cross(across)].iter().all(|axis| apart.dot(*axis).abs() < reach.dot(axis.abs()))
    };
    let pairs = a.tree.pairs(&b.tree, shadows_meet);
    let mut orders = pairs.filter_map(|(one, other)| order(&a.triangle(one), &b.triangle(other), way));
    orders.next() == Some(true) && orders.all(|is_beyond| is_beyond)
}

/// Whether one triangle is beyond another, if their shadows overlap by more than the tolerance.
fn order(a: &Triangle, b: &Triangle, way: DVec3) -> Option<bool> {
    let [a_plane, b_plane] = [a, b].map(|face| {
        let normal = triangle::normal(face);
        Plane { point: face[0], normal: normal * normal.dot(way).signum() }
    });
    let slant = a_plane.normal.dot(way).min(b_plane.normal.dot(way));
    if slant < 1e-9 {
        return None;
    }
    let turn = triangle::normal(b).dot(way).signum();
    let in_shadow = triangle::edges(b).iter().fold(Polygon::from_slice(a), |rest, &[from, to]| {
        Plane { point: from, normal: (to - from).cross(way).normalize() * turn }.split(&rest).0
    });
    let shadow: Polygon = in_shadow.iter().map(|corner| (corner - a[0]).reject_from_normalized(way)).collect();
    // The tolerance holds square to the faces, however flatly the line meets them.
    let is_beyond = |&corner: &DVec3| b_plane.height(corner) / b_plane.normal.dot(way) * slant >= -TOLERANCE;
    (polygon::width(&shadow) > TOLERANCE).then(|| in_shadow.iter().all(is_beyond))
}
