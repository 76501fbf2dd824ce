//! How two bodies lie in each other, under the tolerance.
//!
//! The answer rests on points that prove something: that the bodies share more than a skin, or that one sticks out of
//! the other. To find them, each triangle is stripped of all that is within the tolerance of the other surface. What
//! is left crosses that surface nowhere, so one point speaks for each remnant. No boolean of solids is needed, so
//! coplanar faces and open meshes are no special case.

use glam::DVec3;
use roomtwin_core::geometry::Bounds;

use super::body::Body;
use super::distance::is_within;
use super::polygon::{self, Plane, Polygon};
use super::tolerance::{RESOLUTION, TOLERANCE};
use super::triangle::{self, Triangle};

/// What the first body does to the second. Exactly one holds for any pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topology {
    Disjoint,
    Touches,
    Overlaps,
    Contains,
    Within,
    Equals,
}

pub fn topology(a: &Body, b: &Body) -> Topology {
    if !is_within(a, b, TOLERANCE) {
        return Topology::Disjoint;
    }
    let (forth, back) = (Evidence::gather(a, b), Evidence::gather(b, a));
    let (a_sticks_out, b_sticks_out) =
        (forth.own_outside || back.other_outside, back.own_outside || forth.other_outside);
    match (forth.shared || back.shared, a_sticks_out, b_sticks_out) {
        (_, false, false) => Topology::Equals,
        (false, _, _) => Topology::Touches,
        (true, false, true) => Topology::Within,
        (true, true, false) => Topology::Contains,
        (true, true, true) => Topology::Overlaps,
    }
}

/// What the points on and beside one body's surface prove.
#[derive(Default)]
struct Evidence {
    /// A point of one body is deep inside the other.
    shared: bool,
    /// A point of this body is well outside the other.
    own_outside: bool,
    /// A point of the other body is well outside this one.
    other_outside: bool,
}

impl Evidence {
    fn gather(own: &Body, other: &Body) -> Self {
        let mut evidence = Self::default();
        for face in own.triangles() {
            if Bounds::of(face).gap(&other.bounds) > TOLERANCE {
                evidence.own_outside = true;
                continue;
            }
            let aside = triangle::normal(&face) * 2.0 * TOLERANCE;
            let mut points = remnants(&face, other);
            for &point in &points {
                *if other.encloses(point) { &mut evidence.shared } else { &mut evidence.own_outside } = true;
            }
            // Surfaces alone cannot tell a body from a cavity of the same shape, so look to either side too.
            points.push(polygon::middle(&face));
            for point in points.into_iter().flat_map(|point| [point + aside, point - aside]) {
                evidence.weigh(own, other, point);
            }
            if evidence.shared && evidence.own_outside && evidence.other_outside {
                break;
            }
        }
        evidence
    }

    fn weigh(&mut self, own: &Body, other: &Body, point: DVec3) {
        match (own.encloses(point), other.encloses(point)) {
            (true, true) => self.shared = self.shared || !own.grazes(point) || !other.grazes(point),
            (true, false) => self.own_outside = self.own_outside || !other.grazes(point),
            (false, true) => self.other_outside = self.other_outside || !own.grazes(point),
            (false, false) => {}
        }
    }
}

/// A point in each part of a triangle that is clear of a body's surface.
fn remnants(face: &Triangle, body: &Body) -> Vec<DVec3> {
    let near: Vec<Triangle> =
        body.tree.near(Bounds::of(*face), TOLERANCE).into_iter().map(|index| body.triangle(index)).collect();
    let mut work = vec![(Polygon::from_slice(face), near)];
    let mut points = Vec::new();
    while let Some((piece, mut near)) = work.pop() {
        let Some(parts) = std::iter::from_fn(|| near.pop()).find_map(|other| strip(&piece, &other)) else {
            points.push(polygon::middle(&piece));
            continue;
        };
        for part in parts.into_iter().filter(|part| polygon::width(part) > RESOLUTION) {
            let bounds = Bounds::of(part.iter().copied());
            let still_near = near.iter().filter(|other| Bounds::of(**other).gap(&bounds) <= TOLERANCE);
            work.push((part, still_near.copied().collect()));
        }
    }
    points
}

/// The convex parts of a piece outside a triangle's sleeve, or nothing if the sleeve misses it.
fn strip(piece: &Polygon, other: &Triangle) -> Option<Vec<Polygon>> {
    let (mut rest, mut parts) = (piece.clone(), Vec::new());
    for plane in sleeve(other) {
        let (behind, in_front) = plane.split(&rest);
        if behind.is_empty() {
            return None;
        }
        if !in_front.is_empty() {
            parts.push(in_front);
        }
        rest = behind;
    }
    Some(parts)
}

/// Eight planes around all that is within the tolerance of a triangle: two faces, three edges, three blunted corners.
fn sleeve(face: &Triangle) -> impl Iterator<Item = Plane> {
    let up = triangle::normal(face);
    let along = triangle::edges(face).map(|[from, to]| (to - from).normalize());
    let edges = [0, 1, 2].map(|side| (face[side], along[side].cross(up)));
    let corners = [0, 1, 2].map(|side| (face[side], (along[(side + 2) % 3] - along[side]).normalize_or(edges[side].1)));
    let planes = [(face[0], up), (face[0], -up)].into_iter().chain(edges).chain(corners);
    planes.map(|(point, normal)| Plane { point: point + normal * TOLERANCE, normal })
}
