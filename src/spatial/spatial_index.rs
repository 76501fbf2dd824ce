//! The shapes of one building, and the questions that can be asked of them.

use std::sync::{Arc, OnceLock};

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::{Bounds, BoxTree, PlacedMesh};
use roomtwin_core::twin::{Role, Room, Twin};

use super::body::Body;
use super::lazy_body::LazyBody;
use super::tolerance::{RESOLUTION, TOLERANCE};
use super::{Direction, Topology, connected, direction, distance, topology};

/// A room, zone or element, by its index in the twin. An area is one of the twin's rooms too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Thing {
    Room(usize),
    Zone(usize),
    Element(usize),
}

/// Answers spatial questions in metres. Each answer is `None` if a thing has no shape.
///
/// Making one is cheap: a shape's tree is built when a question first needs it.
pub struct SpatialIndex {
    /// The rooms, then the zones, then the elements.
    shapes: Vec<Option<LazyBody>>,
    roles: Vec<Role>,
    first_element: usize,
    assemblies: Vec<Vec<usize>>,
    north: DVec2,
    tree: OnceLock<BoxTree>,
}

impl SpatialIndex {
    /// Takes the true body of each of the twin's elements, or no bodies while they are not ready.
    pub fn new(twin: &Twin, bodies: &[Option<PlacedMesh>]) -> Self {
        let assemblies = connected::assemblies(&twin.elements, bodies);
        let mut meshes = vec![Vec::new(); twin.elements.len()];
        for (body, wholes) in bodies.iter().zip(&assemblies) {
            for &element in wholes.iter() {
                meshes[element].extend(body.clone());
            }
        }
        let zones = twin.zones.iter().map(|zone| LazyBody::of_solid(zone.solid.as_ref()?));
        let elements = meshes.into_iter().map(LazyBody::of_meshes);
        Self {
            shapes: twin.rooms.iter().map(room_shape).chain(zones).chain(elements).collect(),
            roles: twin.rooms.iter().map(|room| room.role).collect(),
            first_element: twin.rooms.len() + twin.zones.len(),
            assemblies,
            north: twin.project.north(),
            tree: OnceLock::new(),
        }
    }

    /// The least distance, to a micrometre.
    pub fn distance(&self, a: Thing, b: Thing) -> Option<f64> {
        Some(rounded(distance::distance(&*self.body(a.min(b))?, &*self.body(a.max(b))?)))
    }

    pub fn closer_than(&self, a: Thing, b: Thing, metres: f64) -> Option<bool> {
        self.is_within(a, b, metres - RESOLUTION / 2.0)
    }

    pub fn farther_than(&self, a: Thing, b: Thing, metres: f64) -> Option<bool> {
        self.is_within(a, b, metres + RESOLUTION / 2.0).map(|is_within| !is_within)
    }

    /// The things whose boxes are at most so far from this one's, itself included: no other can be that close.
    pub fn near(&self, thing: Thing, metres: f64) -> Vec<Thing> {
        let Some(lazy_body) = self.lazy_body(thing) else { return Vec::new() };
        let places = self.tree().near(lazy_body.bounds, metres + RESOLUTION);
        places.into_iter().map(|place| self.thing_at(place)).collect()
    }

    pub fn topology(&self, a: Thing, b: Thing) -> Option<Topology> {
        match self.box_gap(a, b)? {
            _ if a == b => Some(Topology::Equals),
            gap if gap > TOLERANCE => Some(Topology::Disjoint),
            _ => Some(topology::topology(&*self.body(a)?, &*self.body(b)?)),
        }
    }

    /// Whether `a` lies in a direction from `b`.
    pub fn lies(&self, a: Thing, direction: Direction, b: Thing) -> Option<bool> {
        let share_plan = direction::share_plan(&self.lazy_body(a)?.bounds, &self.lazy_body(b)?.bounds);
        if a == b || (matches!(direction, Direction::Above | Direction::Below) && !share_plan) {
            return Some(false);
        }
        Some(direction::lies(&*self.body(a)?, direction, &*self.body(b)?, self.north))
    }

    /// Cubic metres. An open mesh has no volume.
    pub fn volume(&self, thing: Thing) -> Option<f64> {
        self.lazy_body(thing)?.volume().map(rounded)
    }

    pub fn intersection_volume(&self, a: Thing, b: Thing) -> Option<f64> {
        let smaller = self.volume(a)?.min(self.volume(b)?);
        let (first, second) = (self.lazy_body(a.min(b))?, self.lazy_body(a.max(b))?);
        let common = first.bounds.max.min(second.bounds.max) - first.bounds.min.max(second.bounds.min);
        match common.min_element() {
            _ if a == b => Some(smaller),
            ..=0.0 => Some(0.0),
            _ => Some(rounded(first.material()?.shared_volume(&*second.material()?)?).max(0.0).min(smaller)),
        }
    }

    pub fn union_volume(&self, a: Thing, b: Thing) -> Option<f64> {
        Some(rounded(self.volume(a)? + self.volume(b)? - self.intersection_volume(a, b)?))
    }

    /// The volume of `a` outside `b`.
    pub fn difference_volume(&self, a: Thing, b: Thing) -> Option<f64> {
        Some(rounded(self.volume(a)? - self.intersection_volume(a, b)?))
    }

    /// The room that holds a point. A point on a floor is in the room above it.
    pub fn room_at(&self, point: DVec3) -> Option<usize> {
        let near = self.tree().near(Bounds::of([point]), TOLERANCE).into_iter().filter(|_| point.is_finite());
        let rooms: Vec<usize> = near.filter(|&place| self.roles.get(place) == Some(&Role::Room)).collect();
        let first = |test: &dyn Fn(&Body) -> bool| {
            rooms.iter().copied().filter(|&room| self.body(Thing::Room(room)).is_some_and(|body| test(&body))).min()
        };
        first(&|body| body.encloses(point + RESOLUTION)).or_else(|| first(&|body| body.grazes(point)))
    }

    /// Each pair of elements that meet, once and sorted. This visits every element, on all cores.
    pub fn connected_elements(&self) -> Vec<[usize; 2]> {
        connected::connected(&self.shapes[self.first_element..], &self.assemblies)
    }

    fn is_within(&self, a: Thing, b: Thing, reach: f64) -> Option<bool> {
        let gap = self.box_gap(a, b).filter(|_| !reach.is_nan())?;
        Some(gap <= reach && distance::is_within(&*self.body(a.min(b))?, &*self.body(a.max(b))?, reach))
    }

    fn box_gap(&self, a: Thing, b: Thing) -> Option<f64> {
        Some(self.lazy_body(a)?.bounds.gap(&self.lazy_body(b)?.bounds))
    }

    fn body(&self, thing: Thing) -> Option<Arc<Body>> {
        self.lazy_body(thing)?.body()
    }

    fn lazy_body(&self, thing: Thing) -> Option<&LazyBody> {
        let (rooms, others) = self.shapes.split_at(self.roles.len());
        let (zones, elements) = others.split_at(self.first_element - rooms.len());
        match thing {
            Thing::Room(room) => rooms.get(room),
            Thing::Zone(zone) => zones.get(zone),
            Thing::Element(element) => elements.get(element),
        }?
        .as_ref()
    }

    fn thing_at(&self, place: usize) -> Thing {
        match (place.checked_sub(self.roles.len()), place.checked_sub(self.first_element)) {
            (_, Some(element)) => Thing::Element(element),
            (Some(zone), None) => Thing::Zone(zone),
            (None, None) => Thing::Room(place),
        }
    }

    fn tree(&self) -> &BoxTree {
        let boxes =
            self.shapes.iter().enumerate().filter_map(|(place, lazy_body)| Some((place, lazy_body.as_ref()?.bounds)));
        self.tree.get_or_init(|| BoxTree::numbered(boxes))
    }
}

/// A room is its gap-free solid. An area has none, so it is the space as modelled.
fn room_shape(room: &Room) -> Option<LazyBody> {
    match (&room.solid, room.role) {
        (Some(solid), _) => LazyBody::of_solid(solid),
        (None, Role::Area) => LazyBody::of_meshes(vec![room.space.mesh.clone()?.into()]),
        (None, Role::Room) => None,
    }
}

fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}
