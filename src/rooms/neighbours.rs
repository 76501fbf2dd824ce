//! Which rooms face each other, over what area, and across which elements.

use std::collections::BTreeMap;

use glam::DVec3;
use rayon::prelude::*;

use super::dimensions::{FINEST_DETAIL, SLIGHT_OVERLAP, THICKEST_FLOOR, THICKEST_WALL, USUAL_WALL};
use super::site::Site;
use super::{Behind, Interface, Relation, Room};
use crate::geometry::{Bounds, Ray, Span, clip, sides, triangle};

/// Square metres. Less is a corner, or the width of a wall.
const LEAST_AREA: f64 = 0.3;
/// Faces look at each other if they are within about 45° of parallel.
const FACING: f64 = -0.7;
/// Square metres of facing area that one ray stands for.
const AREA_PER_RAY: f64 = 1.5;
/// A gap that is wider holds a wall, even if none is modelled.
const OPEN_GAP: f64 = 0.03;

pub struct Contact {
    pub interface: Interface,
    /// Square metres with nothing at all between the rooms.
    pub open_area: f64,
}

/// One contact for each pair of neighbours and relation, in the order of the rooms.
pub fn find(site: &Site) -> Vec<Contact> {
    (0..site.bodies.len()).into_par_iter().flat_map_iter(|room| contacts_with_later_rooms(site, room)).collect()
}

fn contacts_with_later_rooms(site: &Site, room: usize) -> Vec<Contact> {
    let mut contacts: BTreeMap<(usize, Relation), Contact> = BTreeMap::new();
    for corners in site.bodies[room].iter().flat_map(|body| body.mesh.corners()) {
        let Some(normal) = triangle::area_vector(corners).try_normalize() else { continue };
        let relation = relation_towards(normal);
        let reach = if relation == Relation::Beside { THICKEST_WALL } else { THICKEST_FLOOR };
        let view = View { site, room, corners, normal, relation, reach };
        let ends = corners.iter().flat_map(|&corner| [corner - normal * SLIGHT_OVERLAP, corner + normal * reach]);
        let region = Bounds::of(ends);
        for other in site.rooms.near(&region).into_iter().filter(|&other| other > room) {
            site.rooms.triangles(other, &|bounds| bounds.meets(&region), |theirs| {
                for (place, area) in patches(&view.seen_part(theirs), normal) {
                    let Some((elements, is_open)) = view.look_across(other, place) else { continue };
                    let contact =
                        contacts.entry((other, relation)).or_insert_with(|| Contact::new(room, other, relation));
                    contact.add(area, elements, is_open);
                }
            });
        }
    }
    large_enough(contacts)
}

/// The pairs of rooms whose solids share a face, the lower index first. A pair may come several times.
pub fn touching(rooms: &[Room]) -> impl Iterator<Item = [usize; 2]> {
    let faces = rooms.iter().enumerate().flat_map(|(at, room)| room.faces.iter().map(move |face| (at, face.behind)));
    faces.filter_map(|(at, behind)| match behind {
        Behind::Room(other) if at < other => Some([at, other]),
        _ => None,
    })
}

/// Whether one space lies over the other, beyond a high ceiling void.
pub fn are_stacked(site: &Site, pair: [usize; 2]) -> bool {
    let [Some(a), Some(b)] = pair.map(|room| site.bodies[room]) else { return false };
    let gap = (a.bounds.min.z - b.bounds.max.z).max(b.bounds.min.z - a.bounds.max.z);
    gap > THICKEST_FLOOR && a.outline.intersection(&b.outline, 2.0 * FINEST_DETAIL).area() > 1.0
}

/// For spaces that reach deep into each other or are far apart, and so have no faces that see each other.
pub fn by_solids(rooms: &[Room], [room, other]: [usize; 2]) -> Vec<Contact> {
    let Room { solid: Some(solid), faces, .. } = &rooms[room] else { return Vec::new() };
    let mut contacts = BTreeMap::new();
    for (face, info) in solid.faces.iter().zip(faces).filter(|(_, info)| info.behind == Behind::Room(other)) {
        let (normal, area) = solid.area_vector(face).normalize_and_length();
        let relation = relation_towards(normal);
        let contact = contacts.entry((other, relation)).or_insert_with(|| Contact::new(room, other, relation));
        contact.add(area, info.elements.clone(), info.elements.is_empty());
    }
    large_enough(contacts)
}

fn relation_towards(normal: DVec3) -> Relation {
    match normal.z {
        0.5.. => Relation::Above,
        ..-0.5 => Relation::Below,
        _ => Relation::Beside,
    }
}

fn large_enough(contacts: BTreeMap<(usize, Relation), Contact>) -> Vec<Contact> {
    contacts.into_values().filter(|contact| contact.interface.area >= LEAST_AREA).collect()
}

impl Contact {
    fn new(room: usize, other: usize, relation: Relation) -> Self {
        let (rooms, relation) =
            if relation == Relation::Below { ([other, room], Relation::Above) } else { ([room, other], relation) };
        Self { interface: Interface { rooms, relation, area: 0.0, elements: Vec::new() }, open_area: 0.0 }
    }

    fn add(&mut self, area: f64, elements: Vec<usize>, is_open: bool) {
        self.interface.area += area;
        self.open_area += if is_open { area } else { 0.0 };
        self.interface.elements.extend(elements);
        self.interface.elements.sort_unstable();
        self.interface.elements.dedup();
    }
}

/// The view straight out from one triangle of a room.
struct View<'a> {
    site: &'a Site<'a>,
    room: usize,
    corners: [DVec3; 3],
    normal: DVec3,
    relation: Relation,
    reach: f64,
}

impl View<'_> {
    fn depth(&self, point: DVec3) -> f64 {
        (point - self.corners[0]).dot(self.normal)
    }

    /// The part of another room's triangle that is in view, were nothing in between.
    fn seen_part(&self, theirs: [DVec3; 3]) -> Vec<DVec3> {
        let area = triangle::area_vector(theirs);
        let is_all = |test: &dyn Fn(f64) -> bool| theirs.iter().all(|&corner| test(self.depth(corner)));
        let is_out_of_reach = is_all(&|depth| depth > self.reach) || is_all(&|depth| depth < -SLIGHT_OVERLAP);
        if area.dot(self.normal) >= FACING * area.length() || is_out_of_reach {
            return Vec::new();
        }
        let mut part = theirs.to_vec();
        for (from, to) in sides(&self.corners) {
            part = clip(&part, |point| (point - from).dot(self.normal.cross(to - from)));
        }
        clip(&clip(&part, |point| self.reach - self.depth(point)), |point| self.depth(point) + SLIGHT_OVERLAP)
    }

    /// The elements on the way to a place on another room, and whether the way is open. None if it is no neighbour there.
    fn look_across(&self, other: usize, place: DVec3) -> Option<(Vec<usize>, bool)> {
        let gap = self.depth(place);
        let ray = Ray { origin: place - self.normal * gap, direction: self.normal };
        let is_between = |span: &Span| span.item != other && span.leave > 0.02 && span.enter < gap - 0.02;
        let is_blocking = |span: &Span| is_between(span) && (span.item != self.room || span.enter > 0.0);
        let is_beside = self.relation == Relation::Beside;
        if gap > OPEN_GAP && self.site.rooms.spans(ray, 0.02..=gap - 0.02).iter().any(is_blocking) {
            return None;
        }
        let fabric = if is_beside { &self.site.walls } else { &self.site.decks };
        let mut spans = fabric.spans(ray, gap.min(0.0) - 0.005..=gap.max(0.0) + 0.005);
        // What the ray runs along is the wall that meets this one.
        let crossed = spans.len();
        spans.retain(|span| !is_beside || span.leave - span.enter < THICKEST_WALL);
        if is_beside && gap > USUAL_WALL && (spans.len() < crossed || self.site.share_in_walls(ray, gap) < 0.75) {
            return None;
        }
        Some((spans.iter().map(|span| self.site.whole(span.item)).collect(), crossed == 0 && gap < OPEN_GAP))
    }
}

/// Divides a convex polygon into a few patches: the middle of each, and its area seen along `normal`.
fn patches(polygon: &[DVec3], normal: DVec3) -> Vec<(DVec3, f64)> {
    const MAX_PATCHES: f64 = 6.0;
    let mut patches = Vec::new();
    for pair in polygon.get(1..).unwrap_or_default().windows(2) {
        let corners = [polygon[0], pair[0], pair[1]];
        let area = triangle::area_vector(corners).dot(normal).abs();
        let count = ((area - 1e-4) / AREA_PER_RAY).ceil().min(MAX_PATCHES);
        patches.extend(triangle::spread(corners, count as u32).map(|middle| (middle, area / count)));
    }
    patches
}
