//! How far each edge of a room moves out: halfway to a room that it faces, or else through the wall.

use glam::DVec2;
use roomtwin_core::geometry::Ray;
use roomtwin_core::geometry::plan::{Line, Shape};
use roomtwin_core::geometry::tolerances::{CONTACT, FINEST_DETAIL, OFF_MIDDLE_OF_STRETCH, SAME_PLACE, SLIVER, rounded};

use super::side::{Beyond, Side, merged, without_minor};
use crate::dimensions::{FACING_EDGES, NARROWEST_SHAFT, SLIGHT_OVERLAP, THICKEST_WALL, USUAL_WALL, WALL_END};
use crate::scenes::Scenes;

/// Metres of wall that one ray stands for: less than a door or a pier is wide.
const LENGTH_PER_RAY: f64 = 0.7;
/// This bounds the time that one long facade takes.
const MAX_RAYS: f64 = 64.0;

pub struct SideFinder<'a> {
    pub scenes: &'a Scenes<'a>,
    /// Where to look for walls, the best height first.
    pub heights: [f64; 3],
    /// The outlines of the other rooms nearby.
    pub others: &'a [&'a Shape],
}

/// An edge of some outline that turns its outer side to the edge in question.
struct EdgeAhead {
    line: Line,
    /// From where to where, along the edge in question, it is in reach.
    range: [f64; 2],
}

impl SideFinder<'_> {
    /// The sides of each ring of a shape.
    pub fn sides(&self, shape: &Shape) -> Vec<Vec<Side>> {
        let mut rings = Vec::new();
        for ring in &shape.rings {
            let mut sides = Vec::new();
            for (from, to) in roomtwin_core::geometry::sides(ring) {
                sides.extend(without_minor(merged(self.stretches(shape, from, to))));
            }
            rings.push(sides);
        }
        rings
    }

    /// Divides one edge by what is beyond it.
    fn stretches(&self, own: &Shape, from: DVec2, to: DVec2) -> Vec<Side> {
        let (edge, length) = (Line::through(from, to), from.distance(to));
        // A jamb leads through a wall to another room. The wall beside it is shared by the edges along that wall.
        let is_jamb = length < USUAL_WALL && (self.touches_another_room(from) || self.touches_another_room(to));
        let mut ahead = Vec::new();
        if !is_jamb {
            add_edges_ahead(own, &edge, length, FINEST_DETAIL, &mut ahead);
        }
        for other in self.others {
            add_edges_ahead(other, &edge, length, -SLIGHT_OVERLAP, &mut ahead);
        }
        let mut by_rooms = Vec::new();
        for pair in breaks(&ahead, length).windows(2) {
            by_rooms.push(self.stretch_toward_room(&edge, &ahead, pair[0], pair[1]));
        }
        let by_rooms = merged(by_rooms);

        let is_whole_edge = by_rooms.len() == 1;
        let mut stretches = Vec::new();
        for side in by_rooms {
            if side.beyond == Beyond::Nothing && !is_jamb && (is_whole_edge || side.length() >= WALL_END) {
                stretches.extend(self.through_walls(side));
            } else {
                stretches.push(side);
            }
        }
        stretches
    }

    fn touches_another_room(&self, place: DVec2) -> bool {
        self.others.iter().any(|other| other.distance(place) < CONTACT)
    }

    /// The stretch moves halfway to the nearest edge ahead, if that is the other side of its wall. Else it stays.
    fn stretch_toward_room(&self, edge: &Line, ahead: &[EdgeAhead], start: f64, end: f64) -> Side {
        let along = start.midpoint(end);
        let middle = edge.at(along);
        let mut nearest: Option<(&Line, f64)> = None;
        for EdgeAhead { line, range } in ahead {
            if range[0] <= along && along <= range[1] {
                let gap = -line.offset(middle) / line.normal.dot(edge.normal);
                if nearest.is_none_or(|(_, least)| gap.total_cmp(&least).is_lt()) {
                    nearest = Some((line, gap));
                }
            }
        }
        let mut side = Side { from: edge.at(start), to: edge.at(end), line: *edge, beyond: Beyond::Nothing };
        if let Some((line, gap)) = nearest
            && line.normal.dot(edge.normal) < FACING_EDGES
            && self.is_one_wall(middle, edge.normal, gap)
        {
            side.line = edge.midway(line, middle);
            side.beyond = Beyond::Room(gap);
        }
        side
    }

    /// Whether the gap to a facing room holds no shaft.
    fn is_one_wall(&self, place: DVec2, direction: DVec2, gap: f64) -> bool {
        if gap <= USUAL_WALL {
            return true;
        }
        if gap > THICKEST_WALL {
            return false;
        }
        self.heights.iter().any(|&height| {
            let air = gap * (1.0 - self.scenes.share_in_walls(level_ray(place, height, direction), gap));
            air < NARROWEST_SHAFT
        })
    }

    /// Divides a stretch that faces no room by the walls behind it.
    fn through_walls(&self, whole: Side) -> Vec<Side> {
        let (edge, length) = (Line::through(whole.from, whole.to), whole.length());
        let rays = (length / LENGTH_PER_RAY).ceil().clamp(1.0, MAX_RAYS);
        let mut stretches: Vec<Side> = Vec::new();
        let mut last_found_at = 0.0;
        for step in 0..rays as u32 {
            let along = length * (f64::from(step) + OFF_MIDDLE_OF_STRETCH) / rays;
            let Some(found) = self.far_side_of_wall(&edge, along) else { continue };
            match stretches.last_mut() {
                None => stretches.push(Side { from: whole.from, to: whole.to, ..found }),
                Some(last) if found.is_in_line_with(&last.line) => {}
                Some(last) => {
                    let joint = edge.at(self.end_of_wall(&edge, &last.line, last_found_at, along));
                    last.to = joint;
                    stretches.push(Side { from: joint, to: whole.to, ..found });
                }
            }
            last_found_at = along;
        }
        if stretches.is_empty() { vec![whole] } else { stretches }
    }

    /// A side of no length, on the far side of the wall behind one place of an edge.
    fn far_side_of_wall(&self, edge: &Line, along: f64) -> Option<Side> {
        let place = edge.at(along);
        let exit =
            self.heights.iter().find_map(|&height| self.scenes.wall_exit(level_ray(place, height, edge.normal)))?;
        let depth = exit.leave.max(0.0);
        let line = Line { point: place + edge.normal * depth, normal: exit.leave_normal.truncate().normalize() };
        Some(Side { from: place, to: place, line, beyond: Beyond::Wall(depth) })
    }

    /// Where along an edge the wall behind it leaves a line. It is found by halving the way.
    fn end_of_wall(&self, edge: &Line, wall: &Line, mut on_line: f64, mut off_line: f64) -> f64 {
        while off_line - on_line > SAME_PLACE {
            let middle = on_line.midpoint(off_line);
            if self.far_side_of_wall(edge, middle).is_some_and(|side| side.is_in_line_with(wall)) {
                on_line = middle;
            } else {
                off_line = middle;
            }
        }
        rounded(on_line.midpoint(off_line))
    }
}

fn level_ray(place: DVec2, height: f64, direction: DVec2) -> Ray {
    Ray { origin: place.extend(height), direction: direction.extend(0.0) }
}

/// Adds the edges of a shape that are between `least_gap` and the thickest wall away from `edge`.
fn add_edges_ahead(shape: &Shape, edge: &Line, length: f64, least_gap: f64, ahead: &mut Vec<EdgeAhead>) {
    for (from, to) in shape.edges() {
        // An edge that faces this one runs the other way.
        let (start, end) = (edge.along(to), edge.along(from));
        let (start_gap, end_gap) = (edge.offset(to), edge.offset(from));
        let is_opposite = end - start >= FINEST_DETAIL && end > 0.0 && start < length;
        let is_in_reach = start_gap.min(end_gap) <= THICKEST_WALL && start_gap.max(end_gap) >= least_gap;
        if !is_opposite || !is_in_reach {
            continue;
        }
        // A slanting edge is cut where it goes out of reach.
        let mut range = [start, end];
        for (along, gap) in range.iter_mut().zip([start_gap, end_gap]) {
            if gap < least_gap || gap > THICKEST_WALL {
                let limit = gap.clamp(least_gap, THICKEST_WALL);
                *along = start + (end - start) * (limit - start_gap) / (end_gap - start_gap);
            }
        }
        ahead.push(EdgeAhead { line: Line::through(from, to), range });
    }
}

/// The two ends of an edge, and each place between at which an edge ahead begins or ends.
fn breaks(ahead: &[EdgeAhead], length: f64) -> Vec<f64> {
    let mut breaks = vec![0.0, length];
    for along in ahead.iter().flat_map(|edge| edge.range) {
        if along > SLIVER && along < length - SLIVER {
            breaks.push(along);
        }
    }
    breaks.sort_by(f64::total_cmp);
    breaks.dedup_by(|later, kept| *later - *kept < SLIVER && *later < length);
    breaks
}
