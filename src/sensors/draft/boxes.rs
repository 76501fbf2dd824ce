//! A point that names no room gets the one on which all other points of its box agree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Confidence;
use super::atoms::joined;
use super::parsed_point::{NAME, ParsedPoint};

/// A point that so many groups have is one that each box has.
const LEAST_BOXES: usize = 3;

/// A name in two parts, such as `VAV-12` and `damper`.
struct SplitName {
    group: String,
    point: String,
}

pub fn share_rooms(points: &mut [ParsedPoint]) {
    let names: Vec<Option<SplitName>> = points.iter().map(split_name).collect();
    let mut groups_with_point = FxHashMap::<&str, usize>::default();
    for name in names.iter().flatten() {
        *groups_with_point.entry(&name.point).or_default() += 1;
    }
    let is_of_box = |point: &ParsedPoint, name: &SplitName| {
        point.terminal_unit().is_some() || groups_with_point[name.point.as_str()] >= LEAST_BOXES
    };

    // `None` stands for a room that is not settled, or that is named by a point which is not the box's own.
    let mut rooms_of_group = FxHashMap::<&str, FxHashSet<Option<usize>>>::default();
    for (point, name) in points.iter().zip(&names) {
        if let Some(name) = name
            && point.room.is_named()
        {
            let room = if is_of_box(point, name) { point.room.room } else { None };
            rooms_of_group.entry(&name.group).or_default().insert(room);
        }
    }

    for (point, name) in points.iter_mut().zip(&names) {
        let Some(name) = name else { continue };
        if point.room.is_named() || !is_of_box(point, name) {
            continue;
        }
        let Some(rooms) = rooms_of_group.get(name.group.as_str()) else { continue };
        let mut candidates: Vec<usize> = rooms.iter().flatten().copied().collect();
        candidates.sort_unstable();
        let guess = &mut point.room;
        if rooms.len() == 1 && candidates.len() == 1 {
            guess.room = Some(candidates[0]);
            guess.confidence = Confidence::Medium;
            guess.reason = "other points of its box name that room".to_owned();
            guess.candidates.clear();
        } else {
            guess.candidates.append(&mut candidates);
        }
    }
}

/// The group is the name up to its box. Without a word for a box, it is all but the name's last part.
fn split_name(point: &ParsedPoint) -> Option<SplitName> {
    let atoms = &point.atoms[NAME];
    let end = if let Some(terminal_unit) = point.terminal_unit() {
        terminal_unit.atoms.end
    } else if point.plant().is_some() {
        return None;
    } else {
        let last_part = atoms.last()?.part;
        atoms.iter().position(|atom| atom.part == last_part)?
    };
    let is_numbered = atoms[..end].iter().any(|atom| atom.is_number && atom.part == atoms[end - 1].part);
    let start_of_name = if is_numbered { point.written(&(0..end)) } else { "" };
    let group = format!("{} {start_of_name}", point.point.controller);
    if group.trim().is_empty() {
        return None;
    }
    Some(SplitName { group, point: joined(&atoms[end..]) })
}
