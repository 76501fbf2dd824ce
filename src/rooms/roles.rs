//! Tells real rooms from the spaces that lie over them.

use std::cell::LazyCell;
use std::cmp::Reverse;

use glam::DVec3;
use roomtwin_core::geometry::{Ray, Scene};
use roomtwin_core::model::{Declared, Model, Warning};
use roomtwin_core::twin::Role;
use rustc_hash::FxHashSet;

use crate::dimensions::{DEEP_FLOOR, FILLED_PLAN, FILLED_VOLUME, HARMLESS_OVERLAP, LOWEST_ROOM};
use crate::net_space::NetSpace;
use crate::overlaps::{self, Overlap};
use crate::scenes;

/// Sizes are compared in hundredths, so that rounding cannot decide between two copies of a room.
const STEPS_PER_UNIT: f64 = 100.0;

pub struct Roles {
    pub roles: Vec<Role>,
    /// For each area, the rooms that it lies over.
    pub covers: Vec<Vec<usize>>,
    /// Pairs of real rooms that overlap, the lower index first.
    pub overlapping: Vec<[usize; 2]>,
    pub warnings: Vec<Warning>,
}

pub fn find(model: &Model, spaces: &[Option<NetSpace>]) -> Roles {
    let overlaps = overlaps::find(spaces);
    let mut roles = by_overlaps(model, spaces, &overlaps);
    add_low_namesakes(&mut roles, model, spaces);

    let (mut covers, mut overlapping, mut warnings) = (vec![Vec::new(); spaces.len()], Vec::new(), Vec::new());
    for (index, overlaps) in overlaps.iter().enumerate() {
        for overlap in overlaps {
            let (Role::Room, Some(room)) = (roles[overlap.other], &spaces[overlap.other]) else { continue };
            if roles[index] == Role::Area && overlap.is_through && overlap.area > room.outline.area() / 2.0 {
                covers[index].push(overlap.other);
            } else if roles[index] == Role::Room && index < overlap.other && overlap.volume > HARMLESS_OVERLAP {
                overlapping.push([index, overlap.other]);
                warnings.push(overlap_warning(model, index, overlap));
            }
        }
    }
    warnings.extend(copies_warning(model, &covers));
    Roles { roles, covers, overlapping, warnings }
}

/// Each space in turn becomes a room, unless the rooms so far fill it.
fn by_overlaps(model: &Model, spaces: &[Option<NetSpace>], overlaps: &[Vec<Overlap>]) -> Vec<Role> {
    let slabs_and_roofs = LazyCell::new(|| scenes::slabs_and_roofs(&model.elements));
    let mut roles = vec![Role::Area; spaces.len()];
    for index in order_of_precedence(model, spaces) {
        let declared = model.spaces[index].declared;
        let is_area = match &spaces[index] {
            _ if declared == Declared::GrossArea => true,
            Some(space) if declared == Declared::Outdoors && !is_built(&slabs_and_roofs, space) => true,
            Some(space) => lies_over_rooms(space, &overlaps[index], &roles),
            None => false,
        };
        if !is_area {
            roles[index] = Role::Room;
        }
    }
    roles
}

/// The spaces of the architect's file come first, and among them the smaller. Parking bays come after their garage.
fn order_of_precedence(model: &Model, spaces: &[Option<NetSpace>]) -> Vec<usize> {
    let walls = model.walls_by_file();
    let mut order: Vec<usize> = (0..spaces.len()).collect();
    order.sort_by_cached_key(|&index| {
        let is_parking = model.spaces[index].declared == Declared::Parking;
        let scale = if is_parking { -STEPS_PER_UNIT } else { STEPS_PER_UNIT };
        let mut size = None;
        if let Some(space) = &spaces[index] {
            size = Some([(space.outline.area() * scale).round() as i64, (space.volume * scale).round() as i64]);
        }
        (Reverse(walls.get(model.spaces[index].identity.file)), is_parking, size)
    });
    order
}

fn lies_over_rooms(space: &NetSpace, overlaps: &[Overlap], roles: &[Role]) -> bool {
    let (mut area, mut volume) = (0.0, 0.0);
    for overlap in overlaps {
        if roles[overlap.other] == Role::Room && overlap.is_through {
            area += overlap.area;
            volume += overlap.volume;
        }
    }
    volume > FILLED_VOLUME * space.volume || area > FILLED_PLAN * space.outline.area()
}

/// A terrace or porch has a slab under it or a roof over it. Grounds have neither.
fn is_built(slabs_and_roofs: &Scene, space: &NetSpace) -> bool {
    if is_low(space) {
        return false;
    }
    let reach = space.bounds.size().z / 2.0 + DEEP_FLOOR;
    !slabs_and_roofs.spans(Ray { origin: space.middle(), direction: DVec3::Z }, -reach..=reach).is_empty()
}

fn is_low(space: &NetSpace) -> bool {
    space.bounds.size().z < LOWEST_ROOM
}

/// A gross volume also has parts in slabs and parapets, which lie over no room but have the same name.
fn add_low_namesakes(roles: &mut [Role], model: &Model, spaces: &[Option<NetSpace>]) {
    let mut names_of_areas = FxHashSet::default();
    for (space, role) in model.spaces.iter().zip(roles.iter()) {
        if *role == Role::Area {
            names_of_areas.extend(space.identity.name.as_deref());
        }
    }
    for (index, space) in spaces.iter().enumerate() {
        let (Some(space), Some(name)) = (space, &model.spaces[index].identity.name) else { continue };
        if is_low(space) && names_of_areas.contains(name.as_str()) {
            roles[index] = Role::Area;
        }
    }
}

fn overlap_warning(model: &Model, room: usize, overlap: &Overlap) -> Warning {
    let (a, b) = (&model.spaces[room].identity, &model.spaces[overlap.other].identity);
    let (file, volume) = (model.project.file_name(a.file), overlap.volume);
    let message =
        format!("{file}: rooms {a} and {b} overlap by about {volume:.2} m³; end each at its walls and ceiling");
    Warning::new("overlapping-rooms", vec![a.id.clone(), b.id.clone()], message).at(overlap.place)
}

/// Gross areas are meant to lie over rooms, but a second file with its own copy of the rooms is worth a word.
fn copies_warning(model: &Model, covers: &[Vec<usize>]) -> Option<Warning> {
    let (mut ids, mut first_files) = (Vec::new(), None);
    for (area, rooms) in model.spaces.iter().zip(covers) {
        let Some(&room) = rooms.first() else { continue };
        let (copy_file, room_file) = (area.identity.file, model.spaces[room].identity.file);
        if copy_file != room_file {
            ids.push(area.identity.id.clone());
            first_files.get_or_insert((copy_file, room_file));
        }
    }
    let (copy_file, room_file) = first_files?;
    let (other, kept) = (model.project.file_name(copy_file), model.project.file_name(room_file));
    let message = format!("{other}: spaces that lie over rooms of {kept} are kept as areas: {} in all", ids.len());
    Some(Warning::new("repeated-rooms", ids, message))
}
