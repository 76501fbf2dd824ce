//! Tells courtyards and terraces from rooms whose roof is not in the model.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::candidates::Candidate;
use super::dimensions::{FULL_HEIGHT, LARGEST_SHAFT, LEAST_ROOFED_SHARE, UNROOFED_PER_ROOFED};

/// One flag for each candidate of a level.
pub fn find(candidates: &[Candidate]) -> Vec<bool> {
    let (mut area, mut roofed, mut floored) = (0.0, 0.0, 0.0);
    for candidate in candidates {
        let own = candidate.outline.area();
        area += own;
        roofed += if candidate.is_roofed { own } else { 0.0 };
        floored += if candidate.has_floor() { own } else { 0.0 };
    }
    let with_roof = candidates.iter().filter(|candidate| candidate.is_roofed).count();
    let without_roof =
        candidates.iter().filter(|candidate| !candidate.is_roofed && !candidate.entries.is_empty()).count();
    let has_roof = roofed >= LEAST_ROOFED_SHARE * area && without_roof < UNROOFED_PER_ROOFED * with_roof;
    let has_slabs = floored >= area / 2.0;

    // A courtyard has the most windows round it. Once it is known, they count as its neighbours' outer windows.
    let mut order: Vec<usize> = (0..candidates.len()).filter(|&index| !candidates[index].is_covered()).collect();
    order.sort_by_key(|&index| Reverse(candidates[index].windows.iter().flatten().count()));
    let mut is_outdoors = vec![false; candidates.len()];
    for index in order {
        let candidate = &candidates[index];
        let mut inner = Vec::new();
        for &behind in candidate.windows.iter().flatten() {
            if !is_outdoors[behind] {
                inner.push(behind);
            }
        }
        let outer = candidate.windows.len() - inner.len();
        let rooms_behind = inner.iter().collect::<BTreeSet<_>>().len();
        let is_looked_into =
            inner.len() > outer && (has_roof || (rooms_behind > 1 && inner.len() > candidate.entries.len()));
        let is_lift =
            !candidate.has_floor() && !candidate.entries.is_empty() && candidate.outline.area() <= LARGEST_SHAFT;
        is_outdoors[index] = candidate.wall_height < FULL_HEIGHT
            || candidate.stands_on_roof
            || is_looked_into
            || (has_slabs && !candidate.has_floor() && !is_lift)
            || (has_roof && outer == 0 && !is_lift);
    }
    is_outdoors
}
