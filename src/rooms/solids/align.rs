//! Puts sides that are nearly in line on one line, so that rooms share their faces exactly and keep few.

use glam::{DVec2, DVec3};

use super::levels::rounded;
use super::reach::{Beyond, Side};
use super::section::Band;
use crate::geometry::plan::Line;
use crate::geometry::{Bounds, BoxTree, Groups};
use crate::rooms::dimensions::FINEST_DETAIL;

/// Sides this near can be in one wall.
const NEAR: f64 = 0.65;
/// Any side may move this far, if the wall that it is in allows it.
const SLIGHT: f64 = 0.016;
/// A side that is shorter is a niche, a pilaster or a small step, and may move further to follow its own room's wall.
const SHORT: f64 = 1.25;

pub struct Placed<'a> {
    pub side: &'a mut Side,
    pub room: usize,
    pub band: Band,
}

impl Placed<'_> {
    fn ends(&self) -> [DVec2; 2] {
        [self.side.from, self.side.to].map(|end| self.side.line.foot(end))
    }

    fn is_one_wall_with(&self, other: &Self) -> bool {
        self.room == other.room && self.side.line.normal.dot(other.side.line.normal) > 0.0
    }

    /// How far out it would move, at the worse end.
    fn shift_to(&self, line: &Line) -> f64 {
        let facing = line.normal.dot(self.side.line.normal);
        let [a, b] = self.ends().map(|end| -line.offset(end) * facing.signum());
        if facing.abs() < 0.995 {
            f64::MAX
        } else if a.abs() > b.abs() {
            a
        } else {
            b
        }
    }

    fn may_move_to(&self, line: &Line, is_own_wall: bool) -> bool {
        let is_short = is_own_wall && self.side.length() < SHORT;
        let (inward, outward) = match self.side.beyond {
            Beyond::Room(gap) => (gap * 0.22, gap * 0.22),
            Beyond::Wall(depth) if is_short => (depth * 0.2, 0.3),
            Beyond::Wall(depth) => (depth * 0.2, 0.05),
            Beyond::Nothing if is_short => (0.0, 0.3),
            Beyond::Nothing => (0.0, SLIGHT),
        };
        let limit = if is_short {
            f64::MAX
        } else if is_own_wall {
            2.0 * SLIGHT
        } else {
            SLIGHT
        };
        let allowed = |slack: f64| slack.clamp(3.0 * FINEST_DETAIL, limit);
        (-allowed(inward)..=allowed(outward)).contains(&self.shift_to(line))
    }
}

pub fn align(sides: &mut [Placed]) {
    let boxed = |placed: &Placed| {
        let [a, b] = placed.ends();
        Bounds::of([a.extend(placed.band.low), b.extend(placed.band.high)])
    };
    let tree = BoxTree::new(sides.iter().map(boxed));
    let parallel_near = |placed: &Placed| {
        let mut near = tree.within(&boxed(placed).grown(DVec3::new(NEAR, NEAR, 0.0)));
        near.retain(|&other| placed.shift_to(&sides[other].side.line).abs() < NEAR);
        near
    };
    let near: Vec<Vec<usize>> = sides.iter().map(parallel_near).collect();

    let mut in_line = Groups::new(sides.len());
    for (at, others) in near.iter().enumerate() {
        let is_on = |a: usize, b: usize| sides[a].shift_to(&sides[b].side.line).abs() < FINEST_DETAIL / 2.0;
        others.iter().filter(|&&other| is_on(at, other) && is_on(other, at)).for_each(|&other| in_line.join(at, other));
    }
    let mut groups = in_line.members();
    let weight = |placed: &Placed| placed.side.length() * if placed.side.beyond == Beyond::Nothing { 0.1 } else { 1.0 };
    groups.sort_by_cached_key(|group| {
        std::cmp::Reverse((group.iter().map(|&at| weight(&sides[at])).sum::<f64>() * 1e3).round() as u64)
    });

    // The longest lines settle first, and each later one may follow a settled one.
    let mut settled: Vec<Option<Line>> = vec![None; sides.len()];
    for group in groups {
        let options = group.iter().flat_map(|&at| near[at].iter().map(move |&other| (at, other)));
        let options =
            options.filter_map(|(at, other)| Some((settled[other]?, sides[at].is_one_wall_with(&sides[other]), at)));
        let fits = options.filter(|(line, is_own, _)| group.iter().all(|&at| sides[at].may_move_to(line, *is_own)));
        let best = fits.min_by_key(|(line, is_own, at)| (!is_own, sides[*at].shift_to(line).abs().to_bits()));
        let line = best.map_or_else(|| common_line(sides, &group), |(line, ..)| line);
        group.iter().for_each(|&at| settled[at] = Some(line));
    }
    for (placed, line) in sides.iter_mut().zip(settled.into_iter().flatten()) {
        placed.side.line = if line.normal.dot(placed.side.line.normal) > 0.0 { line } else { line.reversed() };
    }
}

/// The line of the longest side, made exactly parallel to an axis if only rounding keeps it from that.
fn common_line(sides: &[Placed], group: &[usize]) -> Line {
    let longest = group.iter().map(|&at| &sides[at]).max_by(|a, b| a.side.length().total_cmp(&b.side.length()));
    let longest = longest.unwrap_or(&sides[group[0]]);
    let ([from, to], normal) = (longest.ends(), longest.side.line.normal);
    let is_on_axis = normal.abs().min_element() * from.distance(to).max(1.0) < 2e-4;
    if is_on_axis { Line { point: from.midpoint(to).map(rounded), normal: normal.round() } } else { longest.side.line }
}
