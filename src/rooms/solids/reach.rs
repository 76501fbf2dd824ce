//! How far each edge of a room moves out: halfway to a room that it faces, or else through the wall.

use glam::DVec2;

use crate::geometry::plan::{Line, Shape};
use crate::geometry::{Ray, sides};
use crate::rooms::dimensions::{FINEST_DETAIL, NARROWEST_SHAFT, SLIGHT_OVERLAP, THICKEST_WALL, USUAL_WALL};
use crate::rooms::site::Site;

/// Edges face each other if they are within about 30° of parallel.
const FACING: f64 = -0.86;
/// A stretch that faces no room, and is shorter, is the end of a wall that meets this one.
const WALL_END: f64 = 0.5;
const SHORTEST_STRETCH: f64 = 0.08;
const LENGTH_PER_RAY: f64 = 0.7;

/// A stretch of a room's edge, and the line that it moves to.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub from: DVec2,
    pub to: DVec2,
    pub line: Line,
    pub beyond: Beyond,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Beyond {
    /// A room, at this distance.
    Room(f64),
    /// The far side of a wall, at this distance.
    Wall(f64),
    Nothing,
}

pub struct Reach<'a> {
    pub site: &'a Site<'a>,
    pub heights: [f64; 3],
    /// The outlines of the other rooms nearby.
    pub others: &'a [&'a Shape],
}

impl Side {
    pub fn length(&self) -> f64 {
        self.from.distance(self.to)
    }

    fn is_in_line_with(&self, line: &Line) -> bool {
        [self.from, self.to].iter().all(|&end| line.offset(self.line.foot(end)).abs() < FINEST_DETAIL)
    }

    /// Whether it should follow the stretches beside it rather than its own line.
    fn is_weak(&self) -> bool {
        match self.beyond {
            Beyond::Room(gap) => self.length() < if gap > USUAL_WALL { WALL_END } else { SHORTEST_STRETCH },
            Beyond::Wall(_) => self.length() < WALL_END,
            Beyond::Nothing => true,
        }
    }
}

impl Reach<'_> {
    /// The sides of each ring of a shape.
    pub fn sides(&self, shape: &Shape) -> Vec<Vec<Side>> {
        let of_edge = |(from, to): (DVec2, DVec2)| absorb_weak(merged(self.stretches(shape, from, to)));
        shape.rings.iter().map(|ring| sides(ring).flat_map(of_edge).collect()).collect()
    }

    fn stretches(&self, own: &Shape, from: DVec2, to: DVec2) -> Vec<Side> {
        let (edge, length) = (Line::through(from, to), from.distance(to));
        // A jamb leads through a wall to another room. The wall beside it is shared by the edges along that wall.
        let is_jamb =
            length < USUAL_WALL && self.others.iter().any(|other| other.distance(from).min(other.distance(to)) < 0.02);
        let mut ahead = if is_jamb { Vec::new() } else { edges_ahead(own, &edge, length, FINEST_DETAIL) };
        self.others.iter().for_each(|other| ahead.extend(edges_ahead(other, &edge, length, -SLIGHT_OVERLAP)));
        let mut breaks: Vec<f64> = ahead.iter().flat_map(|(_, range)| *range).collect();
        breaks.retain(|&along| along > 0.005 && along < length - 0.005);
        breaks.extend([0.0, length]);
        breaks.sort_by(f64::total_cmp);
        breaks.dedup_by(|later, kept| *later - *kept < 0.005 && *later < length);

        let stretch = |pair: &[f64]| {
            let along = pair[0].midpoint(pair[1]);
            let over = ahead.iter().filter(|(_, range)| (range[0]..=range[1]).contains(&along));
            let gaps = over.map(|(line, _)| (line, -line.offset(edge.at(along)) / line.normal.dot(edge.normal)));
            let nearest = gaps.min_by(|a, b| a.1.total_cmp(&b.1));
            let facing = nearest
                .filter(|&(line, gap)| line.normal.dot(edge.normal) < FACING && self.is_one_wall(&edge, along, gap));
            let (line, beyond) = facing
                .map_or((edge, Beyond::Nothing), |(line, gap)| (edge.midway(line, edge.at(along)), Beyond::Room(gap)));
            Side { from: edge.at(pair[0]), to: edge.at(pair[1]), line, beyond }
        };
        let stretches = merged(breaks.windows(2).map(stretch).collect());
        let is_alone = stretches.len() == 1;
        let needs_wall =
            |side: &Side| side.beyond == Beyond::Nothing && !is_jamb && (is_alone || side.length() >= WALL_END);
        stretches
            .into_iter()
            .flat_map(|side| if needs_wall(&side) { self.through_walls(side) } else { vec![side] })
            .collect()
    }

    fn ray(&self, place: DVec2, height: f64, direction: DVec2) -> Ray {
        Ray { origin: place.extend(height), direction: direction.extend(0.0) }
    }

    /// Whether the gap to a facing room holds no shaft.
    fn is_one_wall(&self, edge: &Line, along: f64, gap: f64) -> bool {
        let air =
            |&height: &f64| gap * (1.0 - self.site.share_in_walls(self.ray(edge.at(along), height, edge.normal), gap));
        gap <= USUAL_WALL || (gap <= THICKEST_WALL && self.heights.iter().any(|height| air(height) < NARROWEST_SHAFT))
    }

    /// Divides a stretch that faces no room by the walls behind it.
    fn through_walls(&self, whole: Side) -> Vec<Side> {
        let (edge, length) = (Line::through(whole.from, whole.to), whole.length());
        let probe = |along: f64| {
            let place = edge.at(along);
            let exit =
                self.heights.iter().find_map(|&height| self.site.wall_exit(self.ray(place, height, edge.normal)));
            let outer = |exit: crate::geometry::Span| {
                let line = Line {
                    point: place + edge.normal * exit.leave.max(0.0),
                    normal: exit.leave_normal.truncate().normalize(),
                };
                Side { from: place, to: place, line, beyond: Beyond::Wall(exit.leave.max(0.0)) }
            };
            exit.map(outer).map(|side| (along, side))
        };
        let count = (length / LENGTH_PER_RAY).ceil().clamp(1.0, 64.0);
        let mut found = (0..count as u32).filter_map(|step| probe(length * (f64::from(step) + 0.4931) / count));
        let Some((mut seen_to, first)) = found.next() else { return vec![whole] };
        let mut stretches = vec![Side { from: whole.from, to: whole.to, ..first }];
        for (along, next) in found {
            let last = stretches.len() - 1;
            if !next.is_in_line_with(&stretches[last].line) {
                // Halve the way to where the wall changes.
                let mut changed = along;
                while changed - seen_to > 5e-5 {
                    let middle = seen_to.midpoint(changed);
                    let is_same = probe(middle).is_some_and(|(_, side)| side.is_in_line_with(&stretches[last].line));
                    *(if is_same { &mut seen_to } else { &mut changed }) = middle;
                }
                stretches[last].to = edge.at(super::levels::rounded(seen_to.midpoint(changed)));
                stretches.push(Side { from: stretches[last].to, to: whole.to, ..next });
            }
            seen_to = along;
        }
        stretches
    }
}

/// The edges of a shape that turn their outer side to `edge`, each with the range along `edge` where it is in reach.
fn edges_ahead(shape: &Shape, edge: &Line, length: f64, least_gap: f64) -> Vec<(Line, [f64; 2])> {
    let ahead = |(from, to): (DVec2, DVec2)| {
        let ([start, end], [first, last]) =
            ([to, from].map(|end| edge.along(end)), [to, from].map(|end| edge.offset(end)));
        if end - start < FINEST_DETAIL
            || end <= 0.0
            || start >= length
            || first.min(last) > THICKEST_WALL
            || first.max(last) < least_gap
        {
            return None;
        }
        let along_at = |gap: f64| start + (end - start) * (gap - first) / (last - first);
        let within = |gap: f64, along: f64| match gap {
            _ if gap < least_gap => along_at(least_gap),
            _ if gap > THICKEST_WALL => along_at(THICKEST_WALL),
            _ => along,
        };
        Some((Line::through(from, to), [within(first, start), within(last, end)]))
    };
    shape.edges().filter_map(ahead).collect()
}

fn merged(mut stretches: Vec<Side>) -> Vec<Side> {
    stretches.dedup_by(|later, kept| {
        let is_same =
            (later.beyond == Beyond::Nothing) == (kept.beyond == Beyond::Nothing) && later.is_in_line_with(&kept.line);
        if is_same {
            kept.to = later.to;
        }
        is_same
    });
    stretches
}

/// Shares out the weak stretches of one edge among the others, the shortest first.
fn absorb_weak(mut stretches: Vec<Side>) -> Vec<Side> {
    while stretches.len() > 1 {
        let weakness = |at: &usize| (stretches[*at].beyond != Beyond::Nothing, stretches[*at].length().to_bits());
        let Some(at) = (0..stretches.len()).filter(|&at| stretches[at].is_weak()).min_by_key(weakness) else { break };
        let weak = stretches.remove(at);
        let (before, after) = stretches.split_at_mut(at);
        let joint = match (before.last().map(|side| side.beyond), after.first().map(|side| side.beyond)) {
            // The end of a neighbour's outer wall is that neighbour's.
            (None, _) | (Some(Beyond::Wall(_)), Some(Beyond::Room(_))) => weak.from,
            (_, None) | (Some(Beyond::Room(_)), Some(Beyond::Wall(_))) => weak.to,
            _ => weak.from.midpoint(weak.to),
        };
        before.last_mut().into_iter().for_each(|side| side.to = joint);
        after.first_mut().into_iter().for_each(|side| side.from = joint);
        stretches = merged(stretches);
    }
    stretches
}
