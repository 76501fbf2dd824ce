//! A room as a place to walk in.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::plan::Shape;
use roomtwin_core::geometry::sides;
use roomtwin_core::geometry::tolerances::{NEARLY_ZERO, SAME_OUTLINE};
use roomtwin_core::twin::Room;

use crate::envelope::OVERHEAD_NORMAL;

/// Metres between a way and the outline, which only keeps rounding from putting the way outside.
const CLEARANCE: f64 = 0.02;
/// A curved wall has hundreds of corners, and the time for a room grows with their cube.
const MAX_CORNERS: usize = 200;

pub struct FloorPlan {
    pub shape: Shape,
    /// The height of the floor.
    pub floor: f64,
}

impl FloorPlan {
    pub fn of(room: &Room) -> Option<Self> {
        let solid = room.solid.as_ref()?;
        let mut floors = Vec::new();
        for face in &solid.faces {
            if solid.area_vector(face).normalize_or_zero().z <= -OVERHEAD_NORMAL {
                let from_above =
                    |ring: &Vec<u32>| ring.iter().rev().map(|&it| solid.vertices[it as usize].truncate()).collect();
                floors.push(Shape { rings: face.iter().map(from_above).collect() });
            }
        }
        let shape = if floors.len() == 1 { floors.remove(0) } else { Shape::union(&floors, SAME_OUTLINE) };
        let floor = room.space.mesh.as_ref().map_or_else(|| solid.bounds(), |mesh| mesh.bounds()).min.z;
        (!shape.is_empty()).then_some(Self { shape, floor })
    }

    /// The centre of its area, or another point well inside if that lies outside.
    pub fn middle(&self) -> DVec3 {
        let origin = self.shape.corners().next().unwrap_or_default();
        let mut moment = DVec2::ZERO;
        for (from, to) in self.shape.edges() {
            moment += (from + to - 2.0 * origin) * (from - origin).perp_dot(to - origin);
        }
        let centre = origin + moment / (6.0 * self.shape.area());
        if self.shape.contains(centre) { self.inside(centre) } else { self.shape.inner_point() }.extend(self.floor)
    }

    /// The point itself if it is clearly inside, and else the nearest one that is.
    pub fn inside(&self, point: DVec2) -> DVec2 {
        let (mut nearest, mut least) = (point, f64::INFINITY);
        for (from, to) in self.shape.edges() {
            let (along, length) = (to - from).normalize_and_length();
            let end = CLEARANCE.min(length / 2.0);
            let on_edge = from + along * (point - from).dot(along).clamp(end, length - end);
            if on_edge.distance(point) < least {
                (nearest, least) = (on_edge + along.perp() * CLEARANCE, on_edge.distance(point));
            }
        }
        if least > CLEARANCE && self.shape.contains(point) { point } else { nearest }
    }

    /// The corners that jut into the room, where a shortest way can turn.
    pub fn turning_points(&self) -> Vec<DVec2> {
        let mut points = Vec::new();
        for ring in &self.shape.rings {
            let edges: Vec<_> = sides(ring).collect();
            for ((before, corner), (_, after)) in sides(&edges) {
                let (arriving, leaving) = ((corner - before).normalize_or_zero(), (after - corner).normalize_or_zero());
                if arriving.perp_dot(leaving) < -NEARLY_ZERO {
                    points.push(corner + (arriving + leaving).perp().normalize_or_zero() * CLEARANCE);
                }
            }
        }
        let step = points.len().div_ceil(MAX_CORNERS).max(1);
        points.into_iter().step_by(step).filter(|&point| self.shape.contains(point)).collect()
    }

    /// Whether the line between two points inside crosses no wall.
    pub fn is_clear(&self, a: DVec2, b: DVec2) -> bool {
        let are_apart = |from: DVec2, to: DVec2, one: DVec2, other: DVec2| {
            ((to - from).perp_dot(one - from) > 0.0) != ((to - from).perp_dot(other - from) > 0.0)
        };
        !self.shape.edges().any(|(from, to)| are_apart(a, b, from, to) && are_apart(from, to, a, b))
    }
}
