//! Which of a level's candidates are rooms: those that are high enough, and whose place no other room has.

use rayon::prelude::*;
use roomtwin_core::geometry::BoxTree;
use roomtwin_core::geometry::plan::Shape;
use roomtwin_core::geometry::tolerances::{CONTACT_AREA, IN_LINE};

use super::candidates::Candidate;
use super::cells;
use super::dimensions::{FULL_HEIGHT, HALF_STOREY, HIGHEST_CEILING, LARGEST_SHAFT, SMALLEST_ROOM};
use super::section::{between, is_at_least, without};

/// The place of a modelled room, or of one that was found on a lower level.
pub struct KnownRoom {
    pub outline: Shape,
    pub floor: f64,
    /// A found room's is not yet known, and is given as its floor.
    pub top: f64,
}

struct KnownFloors<'a> {
    rooms: &'a [KnownRoom],
    tree: BoxTree,
}

impl<'a> KnownFloors<'a> {
    fn new(rooms: &'a [KnownRoom]) -> Self {
        let tree = BoxTree::new(rooms.iter().map(|room| between(room.outline.bounds(), room.floor, room.floor)));
        Self { rooms, tree }
    }

    /// The outlines that overlap a candidate in plan, and are from `low` to `high` above its floor.
    fn overlapping(&self, candidate: &Candidate, low: f64, high: f64) -> Vec<&'a Shape> {
        let plan = candidate.outline.bounds();
        let mut outlines = Vec::new();
        for index in self.tree.within(&between(plan, candidate.floor + low, candidate.floor + high)) {
            let outline = &self.rooms[index].outline;
            let shared = outline.cropped(plan).intersection(&candidate.outline, IN_LINE);
            if shared.area() > CONTACT_AREA {
                outlines.push(outline);
            }
        }
        outlines
    }
}

/// `lacks_slabs` says that the level is a storey whose floor is not modelled.
pub fn rooms_among(candidates: Vec<Candidate>, known: &[KnownRoom], lacks_slabs: bool) -> Vec<Candidate> {
    let known = KnownFloors::new(known);
    candidates.into_par_iter().flat_map_iter(|candidate| rooms_of(candidate, &known, lacks_slabs)).collect()
}

/// Nothing, the candidate itself, or the parts of it that the known rooms leave free.
fn rooms_of(candidate: Candidate, known: &KnownFloors, lacks_slabs: bool) -> Vec<Candidate> {
    if !is_high_enough(&candidate) || is_upper_part_of_room(&candidate, known, lacks_slabs) {
        return Vec::new();
    }
    let overlapping = known.overlapping(&candidate, -FULL_HEIGHT, FULL_HEIGHT);
    if overlapping.is_empty() {
        let is_duct = candidate.entries.is_empty() && !is_at_least(&candidate.outline, SMALLEST_ROOM);
        return if is_duct { Vec::new() } else { vec![candidate] };
    }
    if !candidate.has_floor() {
        return Vec::new();
    }
    let mut rooms = Vec::new();
    for part in without(&candidate.outline, &overlapping) {
        if let Some(outline) = cells::tidied(part)
            && is_at_least(&outline, SMALLEST_ROOM)
        {
            rooms.push(Candidate { outline, ..candidate.clone() });
        }
    }
    rooms
}

/// With no floor and no door, a candidate is the upper part of the room below, if there is one.
fn is_upper_part_of_room(candidate: &Candidate, known: &KnownFloors, lacks_slabs: bool) -> bool {
    let is_on_storey = lacks_slabs && !candidate.is_under_slope;
    if candidate.has_floor() || !candidate.entries.is_empty() || is_on_storey {
        return false;
    }
    let area = candidate.outline.area();
    let rooms_below = known.overlapping(candidate, -HIGHEST_CEILING, 0.0);
    rooms_below.iter().any(|below| area > LARGEST_SHAFT || area > below.area() / 2.0)
}

fn is_high_enough(candidate: &Candidate) -> bool {
    if !candidate.is_covered() {
        return true;
    }
    let least = if candidate.has_floor() { HALF_STOREY } else { FULL_HEIGHT };
    let has_walls = candidate.has_floor() || candidate.wall_height >= FULL_HEIGHT;
    let headroom = if candidate.is_under_slope { candidate.most_headroom } else { candidate.usual_headroom };
    has_walls && headroom >= least && !candidate.is_mostly_low()
}

/// Whether it is a loft, or a void between foundations, that nobody enters.
pub fn is_unused(room: &Candidate) -> bool {
    let has_openings = !room.entries.is_empty() || !room.windows.is_empty();
    let is_loft_or_void = room.is_under_slope || !room.has_floor() || !room.is_covered();
    !has_openings && is_loft_or_void
}
