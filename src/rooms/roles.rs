//! Tells real rooms from the spaces that lie over them.

use std::cell::LazyCell;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::body::Body;
use super::dimensions::FINEST_DETAIL;
use super::{Role, site};
use crate::geometry::{Bounds, Ray, Scene};
use crate::model::{Declared, Model, Warning};

/// A space is an area when rooms fill this share of its volume, or [`COVERED_IN_PLAN`] of its outline.
const FILLED: f64 = 0.45;
const COVERED_IN_PLAN: f64 = 0.8;
const LOWEST_ROOM: f64 = 1.5;
/// Cubic metres that two rooms may share without a warning.
const HARMLESS_OVERLAP: f64 = 0.05;

pub struct Roles {
    pub roles: Vec<Role>,
    /// For each area, the rooms that it lies over.
    pub covers: Vec<Vec<usize>>,
    /// Pairs of real rooms that overlap, the lower index first.
    pub overlapping: Vec<[usize; 2]>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Copy)]
struct Overlap {
    other: usize,
    area: f64,
    volume: f64,
    /// It is more than one space reaching a little into the next storey.
    is_through: bool,
    place: DVec3,
}

pub fn find(model: &Model, bodies: &[Option<Body>]) -> Roles {
    let overlaps = overlaps(bodies);
    let walls = model.walls_by_file();
    let decks = LazyCell::new(|| site::decks(&model.elements));
    let mut roles: Vec<Role> = vec![Role::Area; bodies.len()];
    // The smaller spaces claim their place first, and those of the architect's file before all others.
    // Parking bays give way to their garage.
    let mut order: Vec<usize> = (0..bodies.len()).collect();
    order.sort_by_cached_key(|&at| {
        let is_parking = model.spaces[at].declared == Declared::Parking;
        let scale = if is_parking { -100.0 } else { 100.0 };
        let size = bodies[at]
            .as_ref()
            .map(|body| [body.outline.area(), body.volume].map(|size| (size * scale).round() as i64));
        (std::cmp::Reverse(walls.get(model.spaces[at].identity.file)), is_parking, size)
    });
    for at in order.into_iter().filter(|&at| model.spaces[at].declared != Declared::GrossArea) {
        let is_area = bodies[at].as_ref().is_some_and(|body| {
            let rooms = overlaps[at].iter().filter(|overlap| roles[overlap.other] == Role::Room);
            let is_grounds = model.spaces[at].declared == Declared::Outdoors && !is_built(&decks, body);
            is_grounds || lies_over(body, rooms)
        });
        roles[at] = if is_area { Role::Area } else { Role::Room };
    }

    add_namesakes(&mut roles, model, bodies);

    let (mut covers, mut overlapping, mut warnings) = (vec![Vec::new(); bodies.len()], Vec::new(), Vec::new());
    for (at, overlaps) in overlaps.iter().enumerate() {
        for overlap in overlaps.iter().filter(|overlap| roles[overlap.other] == Role::Room) {
            let outline = bodies[overlap.other].as_ref().map_or(0.0, |room| room.outline.area());
            if roles[at] == Role::Area && overlap.area > outline / 2.0 && overlap.is_through {
                covers[at].push(overlap.other);
            } else if roles[at] == Role::Room && at < overlap.other && overlap.volume > HARMLESS_OVERLAP {
                overlapping.push([at, overlap.other]);
                warnings.push(overlap_warning(model, at, overlap));
            }
        }
    }
    warnings.extend(copies_warning(model, &covers));
    Roles { roles, covers, overlapping, warnings }
}

fn lies_over<'a>(body: &Body, rooms: impl Iterator<Item = &'a Overlap>) -> bool {
    let through = rooms.filter(|overlap| overlap.is_through);
    let (area, volume) = through.fold((0.0, 0.0), |sum, overlap| (sum.0 + overlap.area, sum.1 + overlap.volume));
    volume > FILLED * body.volume || area > COVERED_IN_PLAN * body.outline.area()
}

/// A terrace or porch has a slab under it or a roof over it. Grounds have neither.
fn is_built(decks: &Scene, body: &Body) -> bool {
    let reach = body.bounds.size().z / 2.0 + 1.0;
    !is_low(body) && !decks.spans(Ray { origin: body.middle(), direction: DVec3::Z }, -reach..=reach).is_empty()
}

fn is_low(body: &Body) -> bool {
    body.bounds.size().z < LOWEST_ROOM
}

/// A gross volume also has parts in slabs and parapets, which lie over no room but have the same name.
fn add_namesakes(roles: &mut [Role], model: &Model, bodies: &[Option<Body>]) {
    let name = |at: usize| model.spaces[at].identity.name.as_deref();
    let of_areas: FxHashSet<&str> = (0..roles.len()).filter(|&at| roles[at] == Role::Area).filter_map(name).collect();
    for (at, body) in bodies.iter().enumerate() {
        if body.as_ref().is_some_and(is_low) && name(at).is_some_and(|name| of_areas.contains(name)) {
            roles[at] = Role::Area;
        }
    }
}

fn overlaps(bodies: &[Option<Body>]) -> Vec<Vec<Overlap>> {
    let scene = Scene::new(bodies.iter().map(|body| body.as_ref().map(|body| &body.mesh)));
    let with_later = |at: usize| {
        let region =
            bodies[at].as_ref().map_or(Bounds::EMPTY, |body| body.bounds.grown(DVec3::new(-0.005, -0.005, -1e-4)));
        let later = scene.near(&region).into_iter().filter(|&other| other > at);
        later
            .filter_map(|other| overlap(&scene, [at, other], [bodies[at].as_ref()?, bodies[other].as_ref()?]))
            .collect()
    };
    let mut overlaps: Vec<Vec<Overlap>> = (0..bodies.len()).into_par_iter().map(with_later).collect();
    for at in (0..bodies.len()).rev() {
        for overlap in overlaps[at].clone() {
            overlaps[overlap.other].push(Overlap { other: at, ..overlap });
        }
    }
    overlaps.iter_mut().for_each(|list| list.sort_by_key(|overlap| overlap.other));
    overlaps
}

/// The shared outline is exact; the shared height is sampled over it.
fn overlap(scene: &Scene, items: [usize; 2], [a, b]: [&Body; 2]) -> Option<Overlap> {
    let shared = a.outline.cropped(b.bounds).intersection(&b.outline.cropped(a.bounds), 2.0 * FINEST_DETAIL);
    let area = Some(shared.area()).filter(|&area| area > 0.01)?;
    let places = shared.grid((area / 12.0).sqrt());
    let height_at = |place: &glam::DVec2| {
        let [mine, theirs] =
            items.map(|item| scene.spans_of(item, Ray { origin: place.extend(0.0), direction: DVec3::Z }));
        let pairs = mine.iter().flat_map(|a| theirs.iter().map(move |b| a.leave.min(b.leave) - a.enter.max(b.enter)));
        pairs.map(|height| height.max(0.0)).sum::<f64>()
    };
    let volume = area * places.iter().map(height_at).sum::<f64>() / places.len() as f64;
    let height = a.bounds.min.z.max(b.bounds.min.z).midpoint(a.bounds.max.z.min(b.bounds.max.z));
    let is_through = volume / area > (a.volume / a.outline.area()).min(b.volume / b.outline.area()) / 2.0;
    (volume > 1e-6).then(|| Overlap {
        other: items[1],
        area,
        volume,
        is_through,
        place: shared.inner_point().extend(height),
    })
}

fn overlap_warning(model: &Model, room: usize, overlap: &Overlap) -> Warning {
    let [a, b] = [room, overlap.other].map(|at| &model.spaces[at].identity);
    let (file, volume) = (model.project.file_name(a.file), overlap.volume);
    let message =
        format!("{file}: rooms {a} and {b} overlap by about {volume:.2} m³; end each at its walls and ceiling");
    Warning::new("overlapping-rooms", vec![a.id.clone(), b.id.clone()], message).at(overlap.place)
}

/// Gross areas are meant to lie over rooms, but a second file with its own copy of the rooms is worth a word.
fn copies_warning(model: &Model, covers: &[Vec<usize>]) -> Option<Warning> {
    let identity = |at: usize| &model.spaces[at].identity;
    let copied = |(at, rooms): (usize, &Vec<usize>)| {
        Some((identity(at), identity(*rooms.first()?))).filter(|(a, b)| a.file != b.file)
    };
    let copies: Vec<_> = covers.iter().enumerate().filter_map(copied).collect();
    let [other, kept] =
        copies.first().map(|(copy, room)| [copy, room].map(|thing| model.project.file_name(thing.file)))?;
    let message = format!("{other}: spaces that lie over rooms of {kept} are kept as areas: {} in all", copies.len());
    Some(Warning::new("repeated-rooms", copies.iter().map(|(copy, _)| copy.id.clone()).collect(), message))
}
