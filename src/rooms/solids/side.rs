//! A stretch of a room's edge with the line that it moves to, and how the stretches of one edge are tidied.

use glam::DVec2;
use roomtwin_core::geometry::plan::Line;
use roomtwin_core::geometry::tolerances::FINEST_DETAIL;

use crate::dimensions::{THINNEST_PARTITION, USUAL_WALL, WALL_END};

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

impl Side {
    pub fn length(&self) -> f64 {
        self.from.distance(self.to)
    }

    pub fn is_in_line_with(&self, line: &Line) -> bool {
        [self.from, self.to].iter().all(|&end| line.offset(self.line.foot(end)).abs() < FINEST_DETAIL)
    }

    /// Whether it should follow the stretches beside it rather than its own line.
    fn is_minor(&self) -> bool {
        match self.beyond {
            Beyond::Room(gap) if gap <= USUAL_WALL => self.length() < THINNEST_PARTITION,
            Beyond::Room(_) | Beyond::Wall(_) => self.length() < WALL_END,
            Beyond::Nothing => true,
        }
    }
}

/// Joins the stretches that follow each other on one line.
pub fn merged(stretches: Vec<Side>) -> Vec<Side> {
    let mut merged: Vec<Side> = Vec::with_capacity(stretches.len());
    for next in stretches {
        if let Some(last) = merged.last_mut()
            && (next.beyond == Beyond::Nothing) == (last.beyond == Beyond::Nothing)
            && next.is_in_line_with(&last.line)
        {
            last.to = next.to;
        } else {
            merged.push(next);
        }
    }
    merged
}

/// Shares out the minor stretches of one edge among the others.
pub fn without_minor(mut stretches: Vec<Side>) -> Vec<Side> {
    while stretches.len() > 1 {
        let Some(index) = most_minor(&stretches) else { break };
        let minor = stretches.remove(index);
        if index == 0 {
            stretches[0].from = minor.from;
        } else if index == stretches.len() {
            stretches[index - 1].to = minor.to;
        } else {
            let joint = match (stretches[index - 1].beyond, stretches[index].beyond) {
                // The end of a neighbour's outer wall is that neighbour's.
                (Beyond::Wall(_), Beyond::Room(_)) => minor.from,
                (Beyond::Room(_), Beyond::Wall(_)) => minor.to,
                _ => minor.from.midpoint(minor.to),
            };
            stretches[index - 1].to = joint;
            stretches[index].from = joint;
        }
        stretches = merged(stretches);
    }
    stretches
}

/// Those with nothing beyond them go first, and then the shortest.
fn most_minor(stretches: &[Side]) -> Option<usize> {
    let (mut found, mut least) = (None, (true, f64::INFINITY));
    for (index, side) in stretches.iter().enumerate() {
        let rank = (side.beyond != Beyond::Nothing, side.length());
        if side.is_minor() && rank < least {
            (found, least) = (Some(index), rank);
        }
    }
    found
}
