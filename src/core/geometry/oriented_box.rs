//! Boxes that are turned to fit a body.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::{Bounds, Mesh, Rectangle, sides, triangle};
use crate::geometry::tolerances::{NEARLY_ZERO, OFF_BORDER, TILTED_NORMALS};

/// A tilted box is taken only if it has less than this share of the upright one's volume, since most things stand upright.
const CLEARLY_SMALLER: f64 = 0.9;
/// Round bodies have hundreds of sides, and any of them will do.
const MAX_TURNS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub struct OrientedBox {
    pub centre: DVec3,
    /// Unit vectors at right angles, from the box's thinnest extent to its longest.
    pub axes: [DVec3; 3],
    pub extents: [f64; 3],
}

impl OrientedBox {
    /// The smallest upright box, or the box along the body's largest face where that is clearly smaller.
    pub fn around(mesh: &Mesh) -> Self {
        let upright = Self::standing_on(DVec3::Z, &mesh.vertices);
        let largest =
            mesh.corners().map(triangle::area_vector).max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        if let Some(normal) = largest.and_then(DVec3::try_normalize)
            && TILTED_NORMALS.contains(&normal.z.abs())
        {
            let tilted = Self::standing_on(normal, &mesh.vertices);
            if tilted.padded_volume() < CLEARLY_SMALLER * upright.padded_volume() {
                return tilted;
            }
        }
        upright
    }

    /// A little is added to each extent, so that flat bodies can be compared.
    fn padded_volume(&self) -> f64 {
        self.extents.iter().map(|extent| extent + OFF_BORDER).product()
    }

    fn standing_on(up: DVec3, points: &[DVec3]) -> Self {
        let origin = points.first().copied().unwrap_or_default();
        let (u, v) = up.any_orthonormal_pair();
        let hull =
            convex_hull(points.iter().map(|&point| DVec2::new((point - origin).dot(u), (point - origin).dot(v))));
        let along = match direction_of_smallest_rectangle(&hull) {
            Some(along) => u * along.x + v * along.y,
            None => u,
        };

        let frame = glam::DMat3::from_cols(along, up.cross(along), up);
        let fitted = Bounds::of(points.iter().map(|&point| frame.transpose() * (point - origin)));
        let mut order = [0, 1, 2];
        order.sort_by(|&a, &b| fitted.size()[a].total_cmp(&fitted.size()[b]));
        Self {
            centre: origin + frame * fitted.centre(),
            axes: order.map(|axis| frame.col(axis)),
            extents: order.map(|axis| fitted.size()[axis]),
        }
    }

    /// The rectangle midway between the two faces across one axis. That of axis 0 is the largest.
    pub fn middle(&self, axis: usize) -> Rectangle {
        let [u, v] = [1, 2].map(|step| (axis + step) % 3).map(|other| self.axes[other] * self.extents[other] / 2.0);
        [-u - v, u - v, u + v, v - u].map(|corner| self.centre + corner)
    }
}

/// The smallest rectangle around a convex hull lies along one of its sides.
fn direction_of_smallest_rectangle(hull: &[DVec2]) -> Option<DVec2> {
    let mut smallest: Option<(f64, DVec2)> = None;
    for (from, to) in sides(hull).step_by(hull.len() / MAX_TURNS + 1) {
        let Some(along) = (to - from).try_normalize() else { continue };
        let turned = hull.iter().map(|point| DVec3::new(point.dot(along), point.perp_dot(along), 0.0));
        let area = Bounds::of(turned).size().xy().element_product();
        if smallest.is_none_or(|(least, _)| area.total_cmp(&least).is_lt()) {
            smallest = Some((area, along));
        }
    }
    smallest.map(|(_, along)| along)
}

fn convex_hull(points: impl Iterator<Item = DVec2>) -> Vec<DVec2> {
    let mut points: Vec<DVec2> = points.collect();
    points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    points.dedup();
    [half_hull(points.iter()), half_hull(points.iter().rev())].concat()
}

/// The chain of left turns through sorted points, without its last point, with which the other half begins.
fn half_hull<'a>(points: impl Iterator<Item = &'a DVec2>) -> Vec<DVec2> {
    let mut chain: Vec<DVec2> = Vec::new();
    for &point in points {
        while let [.., a, b] = chain[..]
            && (b - a).perp_dot(point - a) <= NEARLY_ZERO
        {
            chain.pop();
        }
        chain.push(point);
    }
    chain.pop();
    chain
}
