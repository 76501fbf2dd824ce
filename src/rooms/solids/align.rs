//! Puts sides that are nearly in line on one line, so that rooms share their faces exactly and keep few.
//!
//! Sides that are already in line form a group. The longest groups keep their lines, and each later one moves onto a
//! line that is fixed, if all its sides may move so far.

use std::cmp::Reverse;

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::plan::Line;
use roomtwin_core::geometry::tolerances::{FINEST_DETAIL, WELD, in_thousandths, rounded};
use roomtwin_core::geometry::{Bounds, BoxTree, Groups};

use super::section::Band;
use super::side::{Beyond, Side};
use crate::dimensions::{
    CLADDING_THICKNESS, DEEPEST_STEP, FINISH_THICKNESS, INNER_FACE_PLAY, LONGEST_STEP, OUTER_FACE_PLAY,
    SAME_WALL_DISTANCE, SAME_WALL_TURN,
};

/// Any side may move this far, even with no wall to move in: the two lines and the corner may each be rounded.
const LEAST_PLAY: f64 = 3.0 * FINEST_DETAIL;
/// A side with nothing beyond it is no measure of where a wall is, so its length counts for little.
const WEIGHT_WITHOUT_WALL: f64 = 0.1;

/// A side, with the room and the band that it is in.
pub struct RoomSide<'a> {
    pub side: &'a mut Side,
    pub room: usize,
    pub band: Band,
}

impl RoomSide<'_> {
    fn ends(&self) -> [DVec2; 2] {
        [self.side.line.foot(self.side.from), self.side.line.foot(self.side.to)]
    }

    fn bounds(&self) -> Bounds {
        let [from, to] = self.ends();
        Bounds::of([from.extend(self.band.low), to.extend(self.band.high)])
    }

    fn is_one_wall_with(&self, other: &Self) -> bool {
        self.room == other.room && self.side.line.normal.dot(other.side.line.normal) > 0.0
    }

    fn is_on(&self, line: &Line) -> bool {
        self.shift_to(line).abs() < FINEST_DETAIL / 2.0
    }

    /// How far out it would move, at the worse end.
    fn shift_to(&self, line: &Line) -> f64 {
        let facing = line.normal.dot(self.side.line.normal);
        if facing.abs() < SAME_WALL_TURN {
            return f64::MAX;
        }
        let [at_start, at_end] = self.ends().map(|end| -line.offset(end) * facing.signum());
        if at_start.abs() > at_end.abs() { at_start } else { at_end }
    }

    fn may_move_to(&self, line: &Line, is_own_wall: bool) -> bool {
        let is_step = is_own_wall && self.side.length() < LONGEST_STEP;
        let (inward, outward) = match self.side.beyond {
            Beyond::Room(gap) => (gap * INNER_FACE_PLAY, gap * INNER_FACE_PLAY),
            Beyond::Wall(depth) if is_step => (depth * OUTER_FACE_PLAY, DEEPEST_STEP),
            Beyond::Wall(depth) => (depth * OUTER_FACE_PLAY, CLADDING_THICKNESS),
            Beyond::Nothing if is_step => (0.0, DEEPEST_STEP),
            Beyond::Nothing => (0.0, FINISH_THICKNESS),
        };
        let most = if is_step {
            f64::MAX
        } else if is_own_wall {
            2.0 * FINISH_THICKNESS
        } else {
            FINISH_THICKNESS
        };
        let shift = self.shift_to(line);
        -inward.clamp(LEAST_PLAY, most) <= shift && shift <= outward.clamp(LEAST_PLAY, most)
    }
}

pub fn align(sides: &mut [RoomSide]) {
    let near = parallel_sides_nearby(sides);
    let mut groups = groups_in_line(sides, &near);
    groups.sort_by_cached_key(|group| Reverse(in_thousandths(weight(sides, group))));

    let mut fixed: Vec<Option<Line>> = vec![None; sides.len()];
    for group in groups {
        let line = line_to_follow(sides, &near, &fixed, &group).unwrap_or_else(|| own_line(sides, &group));
        for index in group {
            fixed[index] = Some(line);
        }
    }
    for (RoomSide { side, .. }, line) in sides.iter_mut().zip(fixed.into_iter().flatten()) {
        side.line = if line.normal.dot(side.line.normal) > 0.0 { line } else { line.reversed() };
    }
}

/// For each side, those that could be in one wall with it.
fn parallel_sides_nearby(sides: &[RoomSide]) -> Vec<Vec<usize>> {
    let tree = BoxTree::new(sides.iter().map(RoomSide::bounds));
    let mut all = Vec::with_capacity(sides.len());
    for side in sides {
        let mut near = tree.within(&side.bounds().grown(DVec3::new(SAME_WALL_DISTANCE, SAME_WALL_DISTANCE, 0.0)));
        near.retain(|&other| side.shift_to(&sides[other].side.line).abs() < SAME_WALL_DISTANCE);
        all.push(near);
    }
    all
}

fn groups_in_line(sides: &[RoomSide], near: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut groups = Groups::new(sides.len());
    for (index, others) in near.iter().enumerate() {
        for &other in others {
            if sides[index].is_on(&sides[other].side.line) && sides[other].is_on(&sides[index].side.line) {
                groups.join(index, other);
            }
        }
    }
    groups.members()
}

fn weight(sides: &[RoomSide], group: &[usize]) -> f64 {
    let mut weight = 0.0;
    for &index in group {
        let side = &sides[index].side;
        weight += if side.beyond == Beyond::Nothing { side.length() * WEIGHT_WITHOUT_WALL } else { side.length() };
    }
    weight
}

/// The nearest fixed line that the whole group may move to. One of the same room's wall goes before any other.
fn line_to_follow(sides: &[RoomSide], near: &[Vec<usize>], fixed: &[Option<Line>], group: &[usize]) -> Option<Line> {
    let (mut best, mut best_rank) = (None, (true, f64::INFINITY));
    for &index in group {
        for &other in &near[index] {
            let Some(line) = fixed[other] else { continue };
            let is_own_wall = sides[index].is_one_wall_with(&sides[other]);
            let rank = (!is_own_wall, sides[index].shift_to(&line).abs());
            if rank < best_rank && group.iter().all(|&member| sides[member].may_move_to(&line, is_own_wall)) {
                (best, best_rank) = (Some(line), rank);
            }
        }
    }
    best
}

/// The line of the longest side, made exactly parallel to an axis if only rounding keeps it from that.
fn own_line(sides: &[RoomSide], group: &[usize]) -> Line {
    let mut longest = &sides[group[0]];
    for &index in group {
        if sides[index].side.length() >= longest.side.length() {
            longest = &sides[index];
        }
    }
    let ([from, to], normal) = (longest.ends(), longest.side.line.normal);
    let off_axis = normal.abs().min_element() * from.distance(to).max(1.0);
    if off_axis < WELD {
        Line { point: from.midpoint(to).map(rounded), normal: normal.round() }
    } else {
        longest.side.line
    }
}
