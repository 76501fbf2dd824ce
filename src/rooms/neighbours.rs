//! Which rooms face each other, over what area, and across which elements.
//!
//! From each triangle of a space we look straight out, and clip the other spaces' triangles to that view. A few rays
//! over each clipped part then tell what lies between.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;
use rayon::prelude::*;
use roomtwin_core::geometry::tolerances::{AREA_NOISE, CONTACT, ROUNDED_TWICE, SLIVER};
use roomtwin_core::geometry::{Bounds, Ray, Span, clip, sides, triangle};
use roomtwin_core::twin::{Behind, Interface, Relation, Room};
use rustc_hash::FxHashSet;

use crate::dimensions::{
    DEEP_FLOOR, FACING_FACES, HEAD_HEIGHT, LEAST_SHARED_AREA, LEAST_STACKED_AREA, OPEN_GAP, OVERHEAD_NORMAL,
    SLIGHT_OVERLAP, SOLID_SHARE_OF_THICK_WALL, THICKEST_WALL, USUAL_WALL, WAIST_HEIGHT,
};
use crate::scenes::Scenes;

/// Square metres of facing area that one ray stands for: less than a doorway, so that none is missed.
const AREA_PER_RAY: f64 = 1.5;
/// This bounds the time that one large floor takes.
const MAX_RAYS_PER_TRIANGLE: f64 = 6.0;

pub struct Contact {
    pub interface: Interface,
    /// Square metres with nothing at all between the rooms.
    pub open_area: f64,
}

/// One contact for each pair of neighbours and relation, in the order of the rooms.
pub fn find(scenes: &Scenes) -> Vec<Contact> {
    (0..scenes.spaces.len()).into_par_iter().flat_map_iter(|room| contacts_with_later_rooms(scenes, room)).collect()
}

fn contacts_with_later_rooms(scenes: &Scenes, room: usize) -> Vec<Contact> {
    let Some(space) = scenes.spaces[room] else { return Vec::new() };
    let mut contacts = Contacts::of(room);
    for corners in space.mesh.corners() {
        let Some(view) = View::new(scenes, room, corners) else { continue };
        let region = view.bounds();
        for other in scenes.rooms.near(&region) {
            if other > room {
                let is_in_region = |bounds: &Bounds| bounds.meets(&region);
                scenes.rooms.triangles(other, &is_in_region, |theirs| view.add_contacts(other, theirs, &mut contacts));
            }
        }
    }
    contacts.large_enough()
}

/// Adds the rooms that reach deep into each other or are far above each other, so that no faces of theirs see each other.
pub fn add_by_solids(contacts: &mut Vec<Contact>, scenes: &Scenes, rooms: &[Room], overlapping: &[[usize; 2]]) {
    let mut known = FxHashSet::default();
    for contact in contacts.iter() {
        let [a, b] = contact.interface.rooms;
        known.insert([a.min(b), a.max(b)]);
    }
    let mut pairs: BTreeSet<[usize; 2]> = overlapping.iter().copied().collect();
    for (index, room) in rooms.iter().enumerate() {
        for face in &room.faces {
            let Behind::Room(other) = face.behind else { continue };
            if index < other && !known.contains(&[index, other]) && are_far_above_each_other(scenes, index, other) {
                pairs.insert([index, other]);
            }
        }
    }
    for [room, other] in pairs {
        if !known.contains(&[room, other]) {
            contacts.extend(contacts_of_solids(rooms, room, other));
        }
    }
}

/// Whether one space lies over the other, beyond a high ceiling void.
fn are_far_above_each_other(scenes: &Scenes, room: usize, other: usize) -> bool {
    let (Some(a), Some(b)) = (scenes.spaces[room], scenes.spaces[other]) else { return false };
    let gap = (a.bounds.min.z - b.bounds.max.z).max(b.bounds.min.z - a.bounds.max.z);
    gap > HEAD_HEIGHT && a.outline.intersection(&b.outline, ROUNDED_TWICE).area() > LEAST_STACKED_AREA
}

fn contacts_of_solids(rooms: &[Room], room: usize, other: usize) -> Vec<Contact> {
    let Some(solid) = &rooms[room].solid else { return Vec::new() };
    let mut contacts = Contacts::of(room);
    for (face, info) in solid.faces.iter().zip(&rooms[room].faces) {
        if info.behind == Behind::Room(other) {
            let (normal, area) = solid.area_vector(face).normalize_and_length();
            let between = Between { elements: info.elements.clone(), is_open: info.elements.is_empty() };
            contacts.add(other, relation_towards(normal), area, between);
        }
    }
    contacts.large_enough()
}

fn relation_towards(normal: DVec3) -> Relation {
    if normal.z >= OVERHEAD_NORMAL {
        Relation::Above
    } else if normal.z < -OVERHEAD_NORMAL {
        Relation::Below
    } else {
        Relation::Beside
    }
}

/// What lies between two rooms at one place.
struct Between {
    elements: Vec<usize>,
    is_open: bool,
}

/// The contacts of one room, as they add up.
struct Contacts {
    room: usize,
    found: BTreeMap<(usize, Relation), Contact>,
}

impl Contacts {
    fn of(room: usize) -> Self {
        Self { room, found: BTreeMap::new() }
    }

    fn add(&mut self, other: usize, relation: Relation, area: f64, between: Between) {
        let interface = match relation {
            Relation::Below => {
                Interface { rooms: [other, self.room], relation: Relation::Above, area: 0.0, elements: Vec::new() }
            }
            _ => Interface { rooms: [self.room, other], relation, area: 0.0, elements: Vec::new() },
        };
        let contact = self.found.entry((other, relation)).or_insert(Contact { interface, open_area: 0.0 });
        contact.interface.area += area;
        if between.is_open {
            contact.open_area += area;
        }
        contact.interface.elements.extend(between.elements);
        contact.interface.elements.sort_unstable();
        contact.interface.elements.dedup();
    }

    fn large_enough(self) -> Vec<Contact> {
        self.found.into_values().filter(|contact| contact.interface.area >= LEAST_SHARED_AREA).collect()
    }
}

/// The view straight out from one triangle of a room.
struct View<'a> {
    scenes: &'a Scenes<'a>,
    room: usize,
    corners: [DVec3; 3],
    normal: DVec3,
    relation: Relation,
    reach: f64,
}

impl<'a> View<'a> {
    /// None for a triangle with no area.
    fn new(scenes: &'a Scenes<'a>, room: usize, corners: [DVec3; 3]) -> Option<Self> {
        let normal = triangle::area_vector(corners).try_normalize()?;
        let relation = relation_towards(normal);
        let reach = if relation == Relation::Beside { THICKEST_WALL } else { HEAD_HEIGHT + DEEP_FLOOR };
        Some(Self { scenes, room, corners, normal, relation, reach })
    }

    fn bounds(&self) -> Bounds {
        let triangle = Bounds::of(self.corners);
        let (back, ahead) = (self.normal * SLIGHT_OVERLAP, self.normal * self.reach);
        Bounds::of([triangle.min - back, triangle.max - back, triangle.min + ahead, triangle.max + ahead])
    }

    fn depth(&self, point: DVec3) -> f64 {
        (point - self.corners[0]).dot(self.normal)
    }

    /// Samples the part of another room's triangle that is in view.
    fn add_contacts(&self, other: usize, theirs: [DVec3; 3], contacts: &mut Contacts) {
        let part = self.part_in_view(theirs);
        for last in 2..part.len() {
            let corners = [part[0], part[last - 1], part[last]];
            let area = triangle::area_vector(corners).dot(self.normal).abs();
            let rays = ((area - AREA_NOISE) / AREA_PER_RAY).ceil().min(MAX_RAYS_PER_TRIANGLE);
            for place in triangle::spread(corners, rays as u32) {
                if let Some(between) = self.look_across(other, place) {
                    contacts.add(other, self.relation, area / rays, between);
                }
            }
        }
    }

    /// The convex part of a triangle that would be seen, were nothing in between.
    fn part_in_view(&self, theirs: [DVec3; 3]) -> Vec<DVec3> {
        let area = triangle::area_vector(theirs);
        if area.dot(self.normal) >= FACING_FACES * area.length() {
            return Vec::new();
        }
        let [a, b, c] = theirs.map(|corner| self.depth(corner));
        if a.min(b).min(c) > self.reach || a.max(b).max(c) < -SLIGHT_OVERLAP {
            return Vec::new();
        }
        let mut part = theirs.to_vec();
        for (from, to) in sides(&self.corners) {
            part = clip(&part, |point| (point - from).dot(self.normal.cross(to - from)));
        }
        let part = clip(&part, |point| self.reach - self.depth(point));
        clip(&part, |point| self.depth(point) + SLIGHT_OVERLAP)
    }

    /// What is on the way to a place on another room. None if that room is no neighbour there.
    fn look_across(&self, other: usize, place: DVec3) -> Option<Between> {
        let gap = self.depth(place);
        let ray = Ray { origin: place - self.normal * gap, direction: self.normal };
        let is_beside = self.relation == Relation::Beside;
        let lower = if self.relation == Relation::Above { ray.origin } else { place };
        if !is_beside && !self.scenes.is_one_floor(lower, gap) {
            return None;
        }
        if gap > OPEN_GAP && self.is_room_between(other, ray, gap) {
            return None;
        }
        let scene = if is_beside { &self.scenes.walls } else { &self.scenes.slabs_and_roofs };
        let mut spans = scene.spans(ray, gap.min(0.0) - SLIVER..=gap.max(0.0) + SLIVER);
        let crossed = spans.len();
        if is_beside {
            // What the ray runs along is the wall that meets this one.
            spans.retain(|span| span.length() < THICKEST_WALL);
            let runs_along_a_wall =
                || spans.len() < crossed || spans.iter().any(|span| self.scenes.is_lengthwise(ray, span));
            if gap > USUAL_WALL
                && (runs_along_a_wall() || self.scenes.share_in_walls(ray, gap) < SOLID_SHARE_OF_THICK_WALL)
            {
                return None;
            }
        }
        let mut is_open = crossed == 0 && gap < OPEN_GAP;
        if is_open && is_beside {
            spans = self.walls_in_the_way(other, ray);
            is_open = spans.is_empty();
        }
        Some(Between { elements: spans.iter().map(|span| self.scenes.whole(span.item)).collect(), is_open })
    }

    /// Spaces that are drawn to a wall's centre touch, while the wall's boards stand to either side of their border, and
    /// may end below their ceilings. So the way is tried as a person would walk it.
    fn walls_in_the_way(&self, other: usize, ray: Ray) -> Vec<Span> {
        let floors =
            [self.room, other].map(|room| self.scenes.spaces[room].map_or(f64::MIN, |space| space.bounds.min.z));
        let ray = Ray { origin: ray.origin.with_z(floors[0].max(floors[1]) + WAIST_HEIGHT), ..ray };
        let mut spans = self.scenes.walls.spans(ray, -USUAL_WALL / 4.0..=USUAL_WALL / 4.0);
        spans.retain(|span| span.length() < THICKEST_WALL);
        spans
    }

    /// A third room counts, and so does another part of this one.
    fn is_room_between(&self, other: usize, ray: Ray, gap: f64) -> bool {
        for span in self.scenes.rooms.spans(ray, CONTACT..=gap - CONTACT) {
            let is_where_ray_starts = span.item == self.room && span.enter <= 0.0;
            if span.item != other && !is_where_ray_starts && span.leave > CONTACT && span.enter < gap - CONTACT {
                return true;
            }
        }
        false
    }
}
