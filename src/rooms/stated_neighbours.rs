//! The neighbours that our own IFC export states.
//!
//! Its spaces are the gap-free solids, which also touch where rooms only meet across the end of a wall. And it has no
//! walls, from which that could be told, or which rooms open to each other.

use roomtwin_core::geometry::{Bounds, Solid};
use roomtwin_core::twin::{Interface, Relation, Room};
use rustc_hash::FxHashMap;

use crate::neighbours::Contact;

/// m. More than the thickest wall. A statement about solids that are further apart in plan is out of date.
const FURTHEST_NEIGHBOUR: f64 = 2.0;

/// Between two rooms that both come from such a file, its word replaces what was found.
pub fn apply(contacts: &mut Vec<Contact>, rooms: &[Room]) {
    let states = |room: usize| rooms[room].space.neighbours.is_some();
    let stating = (0..rooms.len()).filter(|&room| states(room));
    let by_id: FxHashMap<&str, usize> = stating.map(|room| (rooms[room].space.identity.id.as_str(), room)).collect();
    contacts.retain(|contact| !contact.interface.rooms.into_iter().all(states));
    for (index, room) in rooms.iter().enumerate() {
        for stated in room.space.neighbours.iter().flatten() {
            let Some(&other) = by_id.get(stated.id.as_str()).filter(|&&other| other != index) else { continue };
            let (Some(own), Some(theirs)) = (&room.solid, &rooms[other].solid) else { continue };
            if in_plan(own).gap(&in_plan(theirs)) > FURTHEST_NEIGHBOUR {
                continue;
            }
            let relation = if stated.is_above { Relation::Above } else { Relation::Beside };
            let open_area = if stated.is_open { f64::INFINITY } else { 0.0 };
            let interface = Interface { rooms: [index, other], relation, area: stated.area, elements: Vec::new() };
            contacts.push(Contact { interface, open_area });
        }
    }
}

fn in_plan(solid: &Solid) -> Bounds {
    Bounds::of(solid.vertices.iter().map(|vertex| vertex.with_z(0.0)))
}
