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
        let tilted = largest.and_then(DVec3::try_normalize).filter(|normal| TILTED_NORMALS.contains(&normal.z.abs()));
        // A little is added, so that flat bodies can be compared.
        let bulk = |found: &Self| found.extents.iter().map(|extent| extent + OFF_BORDER).product::<f64>();
        let tilted = tilted.map(|normal| Self::standing_on(normal, &mesh.vertices));
        tilted.filter(|tilted| bulk(tilted) < CLEARLY_SMALLER * bulk(&upright)).unwrap_or(upright)
    }

    fn standing_on(up: DVec3, points: &[DVec3]) -> Self {
        let origin = points.first().copied().unwrap_or_default();
        let (u, v) = up.any_orthonormal_pair();
        let hull =
            convex_hull(points.iter().map(|&point| DVec2::new((point - origin).dot(u), (point - origin).dot(v))));
        let area_along = |along: &DVec2| {
            let turned = hull.iter().map(|point| DVec3::new(point.dot(*along), point.perp_dot(*along), 0.0));
            Bounds::of(turned).size().xy().element_product()
        };
        let candidates =
            sides(&hull).step_by(hull.len() / MAX_TURNS + 1).filter_map(|(from, to)| (to - from).try_normalize());
        let along = candidates.map(|along| (area_along(&along), along)).min_by(|a, b| a.0.total_cmp(&b.0));
        let along = along.map_or(u, |(_, along)| u * along.x + v * along.y);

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

fn convex_hull(points: impl Iterator<Item = DVec2>) -> Vec<DVec2> {
    let mut points: Vec<DVec2> = points.collect();
    points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    points.dedup();
    let half = |points: &mut dyn Iterator<Item = &DVec2>| {
        let mut chain: Vec<DVec2> = Vec::new();
        for &point in points {
            while matches!(chain[..], [.., a, b] if (b - a).perp_dot(point - a) <= NEARLY_ZERO) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [half(&mut points.iter()), half(&mut points.iter().rev())].concat()
}
