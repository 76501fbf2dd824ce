//! Exact tests on single triangles, which must not be degenerate.

use glam::DVec3;
use parry3d_f64::math::Pose;
use parry3d_f64::query::PointQuery;
use parry3d_f64::query::details::closest_points_segment_segment_with_locations;
use parry3d_f64::shape::{self, Segment};
use roomtwin_core::geometry::triangle::{area_vector, hit};

pub type Triangle = [DVec3; 3];

pub fn normal(triangle: &Triangle) -> DVec3 {
    area_vector(*triangle).normalize()
}

pub fn edges(&[a, b, c]: &Triangle) -> [[DVec3; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

pub fn nearest_point(&[a, b, c]: &Triangle, point: DVec3) -> DVec3 {
    shape::Triangle::new(a, b, c).project_local_point(point, true).point
}

pub fn point_distance(triangle: &Triangle, point: DVec3) -> f64 {
    nearest_point(triangle, point).distance(point)
}

pub fn distance(a: &Triangle, b: &Triangle) -> f64 {
    let mut least = f64::INFINITY;
    for (one, other) in [(a, b), (b, a)] {
        for [from, to] in edges(one) {
            let (direction, length) = (to - from).normalize_and_length();
            if hit(*other, from, direction).is_some_and(|(reached, _)| (0.0..=length).contains(&reached)) {
                return 0.0;
            }
            least = least.min(point_distance(other, from));
        }
    }
    let edge_pairs = edges(a).into_iter().flat_map(|one| edges(b).map(|other| edge_distance(one, other)));
    edge_pairs.fold(least, f64::min)
}

/// Never more than the distance, and much cheaper: how far one triangle stays to one side of the other's plane.
pub fn plane_gap(a: &Triangle, b: &Triangle) -> f64 {
    let beside = |face: &Triangle, other: &Triangle| {
        let normal = normal(face);
        let heights = DVec3::from(other.map(|corner| (corner - face[0]).dot(normal)));
        heights.min_element().max(-heights.max_element())
    };
    beside(a, b).max(beside(b, a))
}

fn edge_distance([a, b]: [DVec3; 2], [c, d]: [DVec3; 2]) -> f64 {
    let (one, other) = (Segment::new(a, b), Segment::new(c, d));
    let (on_one, on_other) = closest_points_segment_segment_with_locations(&Pose::IDENTITY, &one, &other);
    one.point_at(&on_one).distance(other.point_at(&on_other))
}
