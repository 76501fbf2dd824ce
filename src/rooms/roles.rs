//! Tells real rooms from the spaces that lie over them.

use std::cmp::Reverse;

use glam::DVec3;
use roomtwin_core::geometry::plan::{Overlay, Shape};
use roomtwin_core::geometry::tolerances::ROUNDED_TWICE;
use roomtwin_core::geometry::{Ray, Scene};
use roomtwin_core::model::{Declared, ElementKind, Model, Warning};
use roomtwin_core::twin::Role;
use rustc_hash::FxHashSet;

use crate::dimensions::{DEEP_FLOOR, FILLED_PLAN, FILLED_VOLUME, HARMLESS_OVERLAP, LOWEST_ROOM, NARROWEST_USABLE_REST};
use crate::grounds;
use crate::net_space::NetSpace;
use crate::overlaps::{self, Overlap};
use crate::scenes::{Fabric, MAX_WHOLES};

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
    let fabric = Fabric::new(&model.elements);
    let mut roles = by_overlaps(model, &fabric, spaces, &overlaps);
    let rooms: Vec<_> =
        spaces.iter().zip(&roles).map(|(space, &role)| space.as_ref().filter(|_| role == Role::Room)).collect();
    for index in grounds::find(&rooms, &fabric) {
        roles[index] = Role::Area;
    }
    add_low_namesakes(&mut roles, model, spaces);

    let (mut covers, mut overlapping, mut warnings) = (vec![Vec::new(); spaces.len()], Vec::new(), Vec::new());
    add_wholes_without_shape(&mut roles, &mut covers, model, spaces);
    for (index, overlaps) in overlaps.iter().enumerate() {
        for overlap in overlaps {
            let (Role::Room, Some(room)) = (roles[overlap.other], &spaces[overlap.other]) else { continue };
            if roles[index] == Role::Area && overlap.is_through && overlap.area > room.outline.area() / 2.0 {
                covers[index].push(overlap.other);
            } else if roles[index] == Role::Room && index < overlap.other && overlap.volume > HARMLESS_OVERLAP {
                overlapping.push([index, overlap.other]);
                if !is_part_of(model, index, overlap.other) && !is_part_of(model, overlap.other, index) {
                    warnings.push(overlap_warning(model, index, overlap));
                }
            }
        }
    }
    warnings.extend(copies_warning(model, &covers));
    Roles { roles, covers, overlapping, warnings }
}

/// Each space in turn becomes a room, unless the rooms so far fill it.
fn by_overlaps(model: &Model, fabric: &Fabric, spaces: &[Option<NetSpace>], overlaps: &[Vec<Overlap>]) -> Vec<Role> {
    let mut roles = vec![Role::Area; spaces.len()];
    for index in order_of_precedence(model, spaces) {
        let declared = model.spaces[index].declared;
        let is_area = match &spaces[index] {
            _ if declared == Declared::GrossArea => true,
            Some(space) if declared == Declared::Outdoors && !is_built(fabric.slabs_and_roofs(), space) => true,
            Some(space) => {
                let mut under = overlaps[index].clone();
                under.retain(|overlap| roles[overlap.other] == Role::Room && overlap.is_through);
                let (mut area, mut volume) = (0.0, 0.0);
                for overlap in &under {
                    area += overlap.area;
                    volume += overlap.volume;
                }
                area > FILLED_PLAN * space.outline.area()
                    || (volume > FILLED_VOLUME * space.volume && !has_room_left(model, fabric, spaces, index, &under))
            }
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

fn is_part_of(model: &Model, part: usize, whole: usize) -> bool {
    model.spaces[part].declared == Declared::Part || model.spaces[part].parent == Some(whole)
}

/// Whether a space is a room in which parts are marked off, as an open office is, rather than a flat or a gross area.
/// Then a usable piece of it is left, and no wall stands between that and the parts.
fn has_room_left(model: &Model, fabric: &Fabric, spaces: &[Option<NetSpace>], index: usize, under: &[Overlap]) -> bool {
    let (own, Some(space)) = (&model.spaces[index], &spaces[index]) else { return false };
    let is_in_other_file = under.iter().any(|overlap| model.spaces[overlap.other].identity.file != own.identity.file);
    if own.declared == Declared::Complex || is_in_other_file {
        return false;
    }
    let parts: Vec<&NetSpace> = under.iter().filter_map(|overlap| spaces[overlap.other].as_ref()).collect();
    let overlay =
        Overlay::new(std::iter::once(space).chain(parts.iter().copied()).map(|space| &space.outline), ROUNDED_TWICE);
    let labels: Vec<Option<usize>> = overlay.covers.iter().map(|covers| (covers[..] == [0]).then_some(0)).collect();
    let rest: Shape = overlay.shapes(&labels, 1).pop().unwrap_or_default();
    if rest.mean_width() < NARROWEST_USABLE_REST {
        return false;
    }
    if under.iter().all(|overlap| model.spaces[overlap.other].declared == Declared::Part) {
        return true;
    }
    let has_walls = model.elements.iter().any(|element| element.kind == ElementKind::Wall);
    let is_walled_off = |part: &&NetSpace| {
        let origin = part.middle();
        let (direction, distance) = (rest.inner_point().extend(origin.z) - origin).normalize_and_length();
        let spans = fabric.walls().spans(Ray { origin, direction }, 0.0..=distance);
        spans.iter().any(|span| model.elements[span.item].kind != ElementKind::Column)
    };
    (has_walls || parts.len() == 1) && !parts.iter().all(is_walled_off)
}

/// A space that has no shape of its own, but has other spaces as its parts, stands for those.
fn add_wholes_without_shape(roles: &mut [Role], covers: &mut [Vec<usize>], model: &Model, spaces: &[Option<NetSpace>]) {
    for parent in model.spaces.iter().filter_map(|space| space.parent) {
        if spaces[parent].is_none() {
            roles[parent] = Role::Area;
        }
    }
    for (room, space) in model.spaces.iter().enumerate() {
        for whole in std::iter::successors(space.parent, |&whole| model.spaces[whole].parent).take(MAX_WHOLES) {
            if roles[room] == Role::Room && spaces[whole].is_none() && covers[whole].last() != Some(&room) {
                covers[whole].push(room);
            }
        }
    }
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
