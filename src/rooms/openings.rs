//! Doors and windows: the rooms that each joins, and its rectangle on their solids.

use glam::DVec3;
use rayon::prelude::*;
use roomtwin_core::geometry::tolerances::{FINEST_DETAIL, OFF_MIDDLE_OF_CELL};
use roomtwin_core::geometry::{Bounds, OrientedBox, Ray, Rectangle, Scene};
use roomtwin_core::model::{Element, ElementKind};
use roomtwin_core::twin::{Opening, OpeningKind};

use crate::dimensions::{
    DEEP_OPENING_PROPORTION, DOORWAY_DEPTH, LEAST_WINDOW, ON_FACE, OPENING_TO_ROOM, OVERHEAD_NORMAL, SKYLIGHT_REACH,
    THICKEST_WALL, THROUGH_WALL, USUAL_WALL,
};
use crate::scenes::Scenes;

/// Rays start at the middle, and this share of the way to each corner, which keeps them clear of the frame.
const TOWARD_CORNER: f64 = 0.6;
/// Metres of a long window that one ray stands for, and a bound on the time that it takes.
const WIDTH_PER_RAY: f64 = 0.7;
const MAX_RAYS_PER_SIDE: f64 = 100.0;

/// The axis of an opening's box that leads through its wall, and where the wall starts and ends along it.
struct WayThrough {
    axis: usize,
    enter: f64,
    leave: f64,
}

pub fn find(scenes: &Scenes, solids: &Scene) -> Vec<Opening> {
    (0..scenes.elements.len()).into_par_iter().filter_map(|index| opening(scenes, solids, index)).collect()
}

/// None for an element that is no door or window.
fn opening(scenes: &Scenes, solids: &Scene, index: usize) -> Option<Opening> {
    let element = &scenes.elements[index];
    let kind = match element.kind {
        ElementKind::Door => OpeningKind::Door,
        ElementKind::Window => OpeningKind::Window,
        _ => return None,
    };
    let Some(mesh) = element.void.as_deref().or(element.mesh.as_deref()) else {
        return Some(Opening { element: index, kind, rooms: Vec::new(), rectangle: None });
    };
    let fitted = OrientedBox::around(mesh);
    let way =
        way_through_host(scenes, element, &fitted).unwrap_or_else(|| way_to_nearest_room(scenes, element, &fitted));
    let normal = fitted.axes[way.axis];
    let rectangle = fitted.middle(way.axis).map(|corner| corner + normal * way.enter.midpoint(way.leave));
    let beyond_wall = if normal.z.abs() > OVERHEAD_NORMAL { SKYLIGHT_REACH } else { USUAL_WALL };
    let reach = (way.leave - way.enter) / 2.0 + beyond_wall;

    let mut sides = rooms_on_both_sides(&scenes.rooms, rectangle, normal, reach);
    if sides.is_empty() {
        // A high window is above the space as modelled.
        sides = rooms_on_both_sides(solids, rectangle, normal, reach);
    }
    let on_solid = sides.iter().find_map(|&(room, toward)| moved_onto(solids, room, rectangle, -toward, reach));
    let mut rooms: Vec<usize> = sides.iter().map(|&(room, _)| room).collect();
    if kind == OpeningKind::Window {
        rooms.extend(rooms_along(&scenes.rooms, rectangle, normal, reach));
    }
    rooms.sort_unstable();
    rooms.dedup();
    Some(Opening { element: index, kind, rooms, rectangle: on_solid.or(Some(rectangle)) })
}

/// The shortest way through the wall or roof. Exporters make openings deeper than that, often deeper than they are wide.
fn way_through_host(scenes: &Scenes, element: &Element, fitted: &OrientedBox) -> Option<WayThrough> {
    let (Some(host), Some(_)) = (element.parent, &element.void) else { return None };
    let (mut shortest, mut least) = (None, THICKEST_WALL);
    for axis in 0..3 {
        let ray = Ray { origin: fitted.centre, direction: fitted.axes[axis] };
        let half = fitted.extents[axis] / 2.0;
        let (mut enter, mut leave) = (f64::INFINITY, f64::NEG_INFINITY);
        for scene in [&scenes.walls, &scenes.slabs_and_roofs] {
            for span in scene.spans_of(host, ray) {
                if span.leave > FINEST_DETAIL - half && span.enter < half - FINEST_DETAIL {
                    enter = enter.min(span.enter);
                    leave = leave.max(span.leave);
                }
            }
        }
        if enter.is_finite() && leave - enter < least {
            least = leave - enter;
            shortest = Some(WayThrough { axis, enter, leave });
        }
    }
    shortest
}

/// With no wall to measure, the box's thinnest side leads through. For a deep box, the nearest room shows the way.
fn way_to_nearest_room(scenes: &Scenes, element: &Element, fitted: &OrientedBox) -> WayThrough {
    let is_deep = element.void.is_some() || fitted.extents[0] > DEEP_OPENING_PROPORTION * fitted.extents[1];
    let mut axis = 0;
    if is_deep
        && let Some((_, place)) = scenes.rooms.nearest(fitted.centre, OPENING_TO_ROOM)
        && let Some(toward) = (place - fitted.centre).try_normalize()
    {
        axis = fitted.axes.iter().position(|&axis| toward.dot(axis).abs() > THROUGH_WALL).unwrap_or(0);
    }
    let half = (fitted.extents[axis] / 2.0).min(USUAL_WALL);
    WayThrough { axis, enter: -half, leave: half }
}

/// Up to two rooms, each with the direction toward it.
fn rooms_on_both_sides(rooms: &Scene, rectangle: Rectangle, normal: DVec3, reach: f64) -> Vec<(usize, DVec3)> {
    let mut sides = Vec::new();
    for direction in [normal, -normal] {
        if let Some(room) = room_towards(rooms, rectangle, direction, reach) {
            sides.push((room, direction));
        }
    }
    sides
}

/// The rooms that have a window's worth of a ribbon window, or of one that passes several storeys.
fn rooms_along(rooms: &Scene, [corner, next, _, last]: Rectangle, normal: DVec3, reach: f64) -> Vec<usize> {
    let sides = [next - corner, last - corner];
    let area = sides[0].cross(sides[1]).length();
    let around = Bounds::of([corner, next, last, next + sides[1]]);
    let region = around.grown(normal.abs() * reach);
    if area < 2.0 * LEAST_WINDOW || rooms.near(&region).len() < 2 {
        return Vec::new();
    }
    let counts = sides.map(|side| (side.length() / WIDTH_PER_RAY).ceil().clamp(1.0, MAX_RAYS_PER_SIDE));
    let shares =
        |side: usize| (0..counts[side] as u32).map(move |step| (f64::from(step) + OFF_MIDDLE_OF_CELL) / counts[side]);
    let mut hits = Vec::new();
    for along in shares(0) {
        for across in shares(1) {
            let origin = corner + sides[0] * along + sides[1] * across;
            for direction in [normal, -normal] {
                if let Some(room) = first_room(rooms, Ray { origin, direction }, reach) {
                    hits.push(room);
                }
            }
        }
    }
    hits.sort_unstable();
    let area_per_ray = area / (counts[0] * counts[1]);
    let mut lit_rooms = Vec::new();
    for of_room in hits.chunk_by(|a, b| a == b) {
        if of_room.len() as f64 * area_per_ray >= LEAST_WINDOW {
            lit_rooms.push(of_room[0]);
        }
    }
    lit_rooms
}

/// The room that most rays from the rectangle lead to. The middle counts double, and the earlier ray settles a tie.
fn room_towards(rooms: &Scene, rectangle: Rectangle, direction: DVec3, reach: f64) -> Option<usize> {
    let middle = rectangle[0].midpoint(rectangle[2]);
    let mut votes = Vec::new();
    if let Some(room) = first_room(rooms, Ray { origin: middle, direction }, reach) {
        votes.extend([room, room]);
    }
    for corner in rectangle {
        votes.extend(first_room(rooms, Ray { origin: middle.lerp(corner, TOWARD_CORNER), direction }, reach));
    }
    let (mut winner, mut most) = (None, 0);
    for &room in &votes {
        let count = votes.iter().filter(|&&vote| vote == room).count();
        if count > most {
            (winner, most) = (Some(room), count);
        }
    }
    winner
}

fn first_room(rooms: &Scene, ray: Ray, reach: f64) -> Option<usize> {
    let mut spans = rooms.spans(ray, 0.0..=reach);
    // A room that ends just ahead is the one on the other side, drawn into the doorway.
    spans.retain(|span| span.leave > DOORWAY_DEPTH || span.leave > -span.enter);
    let first =
        spans.iter().min_by(|a, b| a.enter.max(0.0).total_cmp(&b.enter.max(0.0)).then(a.leave.total_cmp(&b.leave)))?;
    Some(first.item)
}

/// Slides a rectangle onto the face where a room's solid ends in the direction `outward`.
fn moved_onto(solids: &Scene, room: usize, rectangle: Rectangle, outward: DVec3, reach: f64) -> Option<Rectangle> {
    let ray = Ray { origin: rectangle[0].midpoint(rectangle[2]), direction: outward };
    let exit = solids.spans_of(room, ray).into_iter().min_by(|a, b| a.leave.abs().total_cmp(&b.leave.abs()))?;
    let facing = exit.leave_normal.dot(outward);
    if exit.leave.abs() > reach || facing <= ON_FACE {
        return None;
    }
    let on_face = ray.at(exit.leave);
    Some(rectangle.map(|corner| corner + outward * (on_face - corner).dot(exit.leave_normal) / facing))
}
