//! The quarters of the compass that each room's outer walls look to.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use roomtwin_core::geometry::tolerances::{OFF_FACE, SAME_DIRECTION};
use roomtwin_core::geometry::{Ray, Scene};
use roomtwin_core::model::Declared;
use roomtwin_core::twin::{Behind, Compass, Room};

use crate::dimensions::{LEAST_OUTLOOK, OVERHEAD_NORMAL, USUAL_WALL, WIDEST_HALL};
use crate::faces::{WALL_PER_RAY, places_on};
use crate::scenes::Scenes;

const QUARTERS: [Compass; 4] = [Compass::North, Compass::East, Compass::South, Compass::West];

pub fn find(rooms: &mut [Room], scenes: &Scenes, solids: &Scene, north: DVec2) {
    let are_outdoors: Vec<bool> = rooms.par_iter().map(is_outdoors).collect();
    rooms.par_iter_mut().zip(&are_outdoors).for_each(|(room, &is_outdoors)| {
        room.looks = outlooks(room, scenes, solids, north, |other| !is_outdoors && are_outdoors[other]);
    });
}

/// A balcony or terrace: it is declared so, or nothing is over most of it.
fn is_outdoors(room: &Room) -> bool {
    let Some(solid) = &room.solid else { return false };
    let mut open_over_covered = 0.0;
    for (face, info) in solid.faces.iter().zip(&room.faces) {
        let is_open = info.behind == Behind::Outside && info.elements.is_empty();
        open_over_covered += solid.area_vector(face).z.max(0.0) * if is_open { 1.0 } else { -1.0 };
    }
    room.space.declared == Declared::Outdoors || open_over_covered > 0.0
}

fn outlooks(
    room: &Room,
    scenes: &Scenes,
    solids: &Scene,
    north: DVec2,
    is_terrace: impl Fn(usize) -> bool,
) -> Vec<Compass> {
    let Some(solid) = &room.solid else { return Vec::new() };
    let mut areas = [0.0; QUARTERS.len()];
    for (face, info) in solid.faces.iter().zip(&room.faces) {
        let (normal, area) = solid.area_vector(face).normalize_and_length();
        if normal.z.abs() >= OVERHEAD_NORMAL {
            continue;
        }
        let has_free_view = |origin: DVec3| {
            let ray = Ray { origin, direction: normal };
            scenes.walls.spans(ray, USUAL_WALL..=WIDEST_HALL).is_empty()
                && solids.spans(ray, OFF_FACE..=WIDEST_HALL).iter().all(|span| is_terrace(span.item))
        };
        let free_share = || {
            let places = places_on(solid, face, WALL_PER_RAY);
            places.iter().filter(|&&place| has_free_view(place)).count() as f64 / places.len().max(1) as f64
        };
        let share = match info.behind {
            Behind::Outside => 1.0,
            // A face may run on past an attic or a shaft, into the open.
            Behind::Unknown => free_share(),
            Behind::Room(other) if is_terrace(other) && !info.elements.is_empty() => free_share(),
            Behind::Room(_) => continue,
        };
        // A wall that looks exactly between two quarters counts for the later one, whatever the rounding.
        let quarters = normal.truncate().angle_to(north) / FRAC_PI_2 + SAME_DIRECTION;
        areas[quarters.round().rem_euclid(QUARTERS.len() as f64) as usize] += area * share;
    }
    QUARTERS.into_iter().zip(areas).filter(|&(_, area)| area >= LEAST_OUTLOOK).map(|(quarter, _)| quarter).collect()
}
