//! Finds the cracks and doorways between the walls of a plan.
//!
//! Growing and shrinking the walls would round their corners, and close corridors as well as doorways. But the
//! narrowest place of any gap is at a corner of a wall, so each corner is joined to what is just ahead of it.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::plan::{Line, Ring, Shape, ring_area};
use roomtwin_core::geometry::tolerances::{CONTACT, FINEST_DETAIL, OFF_BORDER, SLIVER};
use roomtwin_core::geometry::{Bounds, BoxTree};

use super::dimensions::{
    LEAST_WALL_PROPORTION, LONGEST_SCREEN, NARROWEST_DOORWAY, WIDEST_CRACK, WIDEST_DOORWAY, WIDEST_WALL_END,
};

/// A sine. A way from a corner may lean back along its wall by 3°, since walls are not drawn exactly in line.
const LEAN: f64 = 0.05;
/// A cosine. Ways from one corner that are within 60° of each other cross the same crack.
const SAME_CRACK: f64 = 0.5;
/// A sine. The end of a wall is within 30° of square to its sides.
const SQUARE_END: f64 = 0.86;

#[derive(Default)]
pub struct Gaps {
    /// Thin plates across the gaps that nobody could pass.
    pub cracks: Shape,
    /// Walls drawn on through the gaps that are as wide as a door.
    pub doorways: Shape,
    /// The same where the gap has a jamb on one side only, and so may be the way into an alcove.
    pub open_ends: Shape,
}

/// An edge of the walls, which are on its left, with the corners before and after it.
struct Edge {
    before: DVec2,
    from: DVec2,
    to: DVec2,
    after: DVec2,
}

struct Walls {
    edges: Vec<Edge>,
    tree: BoxTree,
}

pub fn find(walls: &Shape, columns: &[Shape]) -> Gaps {
    let mut edges = Vec::new();
    for ring in &walls.rings {
        for at in 0..ring.len() {
            let [before, from, to, after] = [0, 1, 2, 3].map(|step| ring[(at + step) % ring.len()]);
            edges.push(Edge { before, from, to, after });
        }
    }
    let tree = BoxTree::new(edges.iter().map(|edge| in_plan([edge.from, edge.to])));
    let walls = Walls { edges, tree };
    let column_tree = BoxTree::new(columns.iter().map(Shape::bounds));

    let mut gaps = Gaps::default();
    for edge in &walls.edges {
        walls.close_cracks(edge, &mut gaps.cracks.rings);
        if edge.is_end_of_wall() {
            let inside = edge.from.midpoint(edge.to) - edge.outward() * SLIVER;
            if !column_tree.within(&in_plan([inside])).into_iter().any(|column| columns[column].contains(inside)) {
                walls.draw_on(edge, &mut gaps);
            }
        }
    }
    gaps
}

fn in_plan<const N: usize>(points: [DVec2; N]) -> Bounds {
    Bounds::of(points.map(|point| point.extend(0.0)))
}

impl Edge {
    fn outward(&self) -> DVec2 {
        Line::through(self.from, self.to).normal
    }

    fn is_end_of_wall(&self) -> bool {
        let Some(along) = (self.to - self.from).try_normalize() else { return false };
        (CONTACT..=WIDEST_WALL_END).contains(&self.from.distance(self.to))
            && (self.from - self.before).normalize_or_zero().perp_dot(along) > SQUARE_END
            && along.perp_dot((self.after - self.to).normalize_or_zero()) > SQUARE_END
    }

    /// How far the wall that ends here runs back.
    fn wall_length(&self) -> f64 {
        self.before.distance(self.from).max(self.to.distance(self.after))
    }

    fn nearest(&self, point: DVec2) -> DVec2 {
        let line = Line::through(self.from, self.to);
        line.at(line.along(point).clamp(0.0, self.from.distance(self.to)))
    }
}

impl Walls {
    /// Joins the corner at an edge's start to each wall that is just ahead of it.
    fn close_cracks(&self, edge: &Edge, plates: &mut Vec<Ring>) {
        let corner = edge.from;
        let (arriving, leaving) = ((corner - edge.before).normalize_or_zero(), (edge.to - corner).normalize_or_zero());
        if arriving.perp_dot(leaving) <= 0.0 {
            return;
        }
        let mut ways = Vec::new();
        for other in self.tree.near(in_plan([corner]), WIDEST_CRACK) {
            let (way, length) = (self.edges[other].nearest(corner) - corner).normalize_and_length();
            if (FINEST_DETAIL / 2.0..=WIDEST_CRACK).contains(&length)
                && way.dot(arriving) > -LEAN
                && way.dot(leaving) < LEAN
            {
                ways.push((length, way));
            }
        }
        ways.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut taken: Vec<DVec2> = Vec::new();
        for (length, way) in ways {
            if taken.iter().any(|known| known.dot(way) > SAME_CRACK) {
                continue;
            }
            taken.push(way);
            // The plate lies on the wall's side of the way, so that the room's side is in line with the wall.
            let side = way.perp() * OFF_BORDER.copysign(way.perp().dot(leaving - arriving));
            let (from, to) = (corner - way * SLIVER, corner + way * (length + SLIVER));
            let mut plate = vec![from, to, to + side, from + side];
            if ring_area(&plate) < 0.0 {
                plate.reverse();
            }
            plates.push(plate);
        }
    }

    /// Draws a wall on from its end, if it then meets another within a door's width.
    fn draw_on(&self, end: &Edge, gaps: &mut Gaps) {
        let (start, way) = (end.from.midpoint(end.to), end.outward());
        let ahead = Line::through(start, start + way);
        let region = in_plan([start, start + way * WIDEST_DOORWAY]).grown(DVec3::splat(SLIVER));
        let mut nearest: Option<(f64, &Edge)> = None;
        for other in self.tree.within(&region) {
            let other = &self.edges[other];
            let (first, second) = (ahead.offset(other.from), ahead.offset(other.to));
            if first < 0.0 && second >= 0.0 {
                let distance = ahead.along(other.from.lerp(other.to, first / (first - second)));
                if distance > 0.0 && nearest.is_none_or(|(known, _)| distance < known) {
                    nearest = Some((distance, other));
                }
            }
        }
        let Some((distance, opposite)) = nearest.filter(|(distance, _)| *distance <= WIDEST_DOORWAY) else { return };
        let (back, on) = (way * SLIVER, way * (distance + SLIVER));
        let ring = vec![end.to - back, end.from - back, end.from + on, end.to + on];
        let is_pilaster = end.wall_length() < LEAST_WALL_PROPORTION * end.from.distance(end.to);
        if opposite.is_end_of_wall() || (distance < NARROWEST_DOORWAY && !is_pilaster) {
            gaps.doorways.rings.push(ring);
        } else if end.wall_length() >= LONGEST_SCREEN {
            gaps.open_ends.rings.push(ring);
        }
    }
}
