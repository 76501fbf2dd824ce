//! Single triangles.

use glam::DVec3;

use crate::geometry::tolerances::{GRAZING_SQUARED, NEARLY_ZERO_SQUARED_LENGTH, ROUNDING};

/// The triangle's normal, as long as its area.
#[inline]
pub fn area_vector([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a) / 2.0
}

/// Where a line crosses the triangle, edges included: the signed distance along it, and the unit normal.
#[inline]
pub fn hit([a, b, c]: [DVec3; 3], origin: DVec3, direction: DVec3) -> Option<(f64, DVec3)> {
    let (ab, ac, from_a) = (b - a, c - a, origin - a);
    let normal = ab.cross(ac);
    let facing = -direction.dot(normal);
    if facing * facing <= GRAZING_SQUARED * normal.length_squared() {
        return None;
    }
    let moment = from_a.cross(direction);
    let (u, v) = (ac.dot(moment) / facing, -ab.dot(moment) / facing);
    (u >= -ROUNDING && v >= -ROUNDING && u + v <= 1.0 + ROUNDING)
        .then(|| (from_a.dot(normal) / facing, normal.normalize()))
}

/// The triangle's nearest point.
pub fn nearest(corners @ [a, b, c]: [DVec3; 3], point: DVec3) -> DVec3 {
    let normal = area_vector(corners).normalize_or_zero();
    if let Some((distance, _)) = hit(corners, point, normal) {
        return point + normal * distance;
    }
    let on_edge = |(from, to): (DVec3, DVec3)| {
        from.lerp(
            to,
            ((point - from).dot(to - from) / from.distance_squared(to).max(NEARLY_ZERO_SQUARED_LENGTH)).clamp(0.0, 1.0),
        )
    };
    let nearer = |p: DVec3, q: DVec3| if p.distance_squared(point) <= q.distance_squared(point) { p } else { q };
    [(b, c), (c, a)].map(on_edge).into_iter().fold(on_edge((a, b)), nearer)
}

/// The middles of `count` equal parts of the triangle, in a row along its longest side.
pub fn spread(mut corners: [DVec3; 3], count: u32) -> impl Iterator<Item = DVec3> {
    let side = |at: usize| corners[(at + 1) % 3].distance_squared(corners[(at + 2) % 3]);
    let opposite_longest = (0..3).max_by(|&a, &b| side(a).total_cmp(&side(b))).unwrap_or(0);
    corners.rotate_left(opposite_longest);
    let [apex, from, to] = corners;
    (0..count).map(move |step| apex.lerp(from.lerp(to, (f64::from(step) + 0.5) / f64::from(count)), 2.0 / 3.0))
}
