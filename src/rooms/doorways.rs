//! Openings in walls that have no door, and that people can walk through.

use rayon::prelude::*;
use roomtwin_core::geometry::tolerances::{CONTACT, OFF_FACE, UPRIGHT_NORMAL};
use roomtwin_core::geometry::{Bounds, BoxTree, Mesh, OrientedBox, Ray, Scene};
use roomtwin_core::model::ElementKind;

use crate::dimensions::{AT_STOREY, LEAST_PASSAGE, LOWEST_ROOM, THICKEST_WALL, WAIST_HEIGHT};
use crate::scenes::Scenes;

/// Metres of a doorway that one ray stands for. A wide one may lead to several rooms.
const WIDTH_PER_RAY: f64 = 1.0;
/// This bounds the time that the open side of a hall takes.
const MAX_RAYS: f64 = 32.0;

/// The pairs of rooms that such openings join.
pub fn find(scenes: &Scenes) -> Vec<[usize; 2]> {
    let mut holes: Vec<(usize, &Mesh)> = Vec::new();
    for (index, element) in scenes.elements.iter().enumerate() {
        if element.kind != ElementKind::Wall {
            continue;
        }
        for hole in &element.holes {
            if hole.bounds().size().z >= LOWEST_ROOM {
                holes.push((index, hole));
            }
        }
    }
    if holes.is_empty() {
        return Vec::new();
    }
    // Exporters leave out the link between a window and its opening now and then.
    let windows = scenes.elements.iter().filter(|element| element.kind == ElementKind::Window);
    let windows = BoxTree::new(windows.filter_map(|window| window.bounds()));
    holes.par_iter().flat_map_iter(|&(wall, hole)| rooms_joined(scenes, &windows, wall, hole)).collect()
}

fn rooms_joined(scenes: &Scenes, windows: &BoxTree, wall: usize, hole: &Mesh) -> Vec<[usize; 2]> {
    let (fitted, bounds) = (OrientedBox::around(hole), hole.bounds());
    let level: Vec<usize> = (0..3).filter(|&axis| fitted.axes[axis].z.abs() < UPRIGHT_NORMAL).collect();
    let [first, second] = level[..] else { return Vec::new() };
    let middle = fitted.centre.with_z(bounds.min.z.midpoint(bounds.max.z).min(bounds.min.z + AT_STOREY + WAIST_HEIGHT));

    let mut pairs = Vec::new();
    // An opening may be deeper than it is wide, so both ways are tried.
    for (through, along) in [(first, second), (second, first)] {
        let width = fitted.extents[along];
        if width * bounds.size().z < LEAST_PASSAGE {
            continue;
        }
        let rays = (width / WIDTH_PER_RAY).ceil().min(MAX_RAYS);
        for step in 0..rays as u32 {
            let aside = fitted.axes[along] * width * ((f64::from(step) + 0.5) / rays - 0.5);
            let ray = Ray { origin: middle + aside, direction: fitted.axes[through] };
            let Some((rooms, stretch)) = rooms_on_both_sides(scenes, wall, ray) else { continue };
            let is_walkable = rooms.iter().all(|&room| is_at_floor_of(scenes, room, bounds));
            let is_glazed = !windows.within(&Bounds::of(stretch.map(|end| ray.at(end)))).is_empty();
            if is_walkable && !is_glazed && is_clear(scenes, ray, stretch) {
                pairs.push(rooms);
            }
        }
    }
    pairs
}

/// Whether a hole begins at one of a room's floors, and is high enough to walk through from there.
fn is_at_floor_of(scenes: &Scenes, room: usize, hole: Bounds) -> bool {
    let Some(space) = scenes.spaces[room] else { return true };
    space.floors.iter().any(|floor| hole.min.z - floor.low < AT_STOREY && hole.max.z - floor.low > LOWEST_ROOM)
}

/// The rooms at the two faces of a wall, and where along the ray they are met.
fn rooms_on_both_sides(scenes: &Scenes, wall: usize, ray: Ray) -> Option<([usize; 2], [f64; 2])> {
    let spans = scenes.walls.spans_of(wall, ray);
    let span = spans.iter().min_by(|a, b| (a.enter + a.leave).abs().total_cmp(&(b.enter + b.leave).abs()))?;
    if span.length() > THICKEST_WALL {
        return None;
    }
    let first_room = |face: f64, sign: f64| {
        let away = Ray { origin: ray.at(face), direction: ray.direction * sign };
        let found = *scenes.rooms.spans(away, OFF_FACE..=THICKEST_WALL - span.length()).first()?;
        Some((found.item, face + sign * found.enter.max(0.0)))
    };
    let ((behind, from), (ahead, to)) = (first_room(span.enter, -1.0)?, first_room(span.leave, 1.0)?);
    if behind == ahead { None } else { Some(([behind, ahead], [from, to])) }
}

/// Whether each wall on a stretch of a ray has a hole right through it there. A niche ends inside its wall.
fn is_clear(scenes: &Scenes, ray: Ray, [from, to]: [f64; 2]) -> bool {
    for wall in scenes.walls.spans(ray, from..=to) {
        let holes = Scene::new(scenes.elements[wall.item].holes.iter().map(|hole| Some(&**hole)));
        let margin = CONTACT.min(wall.length() / 2.0);
        for distance in [wall.enter + margin, wall.leave - margin] {
            if holes.holding(ray.at(distance)).is_empty() {
                return false;
            }
        }
    }
    true
}
