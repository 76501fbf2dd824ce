//! The places where a way can start or turn, and the straight stretches between them.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::{Bounds, PlacedMesh};
use roomtwin_core::model::Declared;
use roomtwin_core::twin::{OpeningKind, Twin};
use rustc_hash::FxHashMap;

use super::floor_plan::FloorPlan;
use super::obstacles::Obstacles;
use super::passages::{self, Passage};
use super::stairs::{self, NEAR_FLOOR};
use crate::Thing;
use crate::envelope::{NEAR_GROUND, outer_openings};

/// Metres along a stair for each metre that it rises, with steps of 17 by 28 cm.
const STAIR_PER_RISE: f64 = 1.93;
/// Where a stairwell has no space, the doors within this reach of a landing lead onto it.
const STAIRWELL: f64 = 5.0;
/// And so do the open sides of rooms within this reach.
const BESIDE_ROOM: f64 = 2.0;
/// The height of a line of sight.
const WAIST: f64 = 1.0;

#[derive(Default)]
pub struct Network {
    pub nodes: Vec<Node>,
    /// The node of each room's middle and of each door.
    pub ends: FxHashMap<Thing, usize>,
    /// Each node that is an exit, with its door's element.
    pub exits: FxHashMap<usize, usize>,
}

pub struct Node {
    place: DVec3,
    pub room: Option<usize>,
    /// Other nodes, and the metres to them.
    pub links: Vec<(usize, f64)>,
}

struct Builder<'a> {
    network: Network,
    plans: &'a [Option<FloorPlan>],
    obstacles: &'a Obstacles<'a>,
    /// The nodes in each room.
    in_room: Vec<Vec<usize>>,
    /// The doors that lead from a room into a part of the building with no space.
    dead_ends: Vec<usize>,
}

impl Network {
    pub fn new(twin: &Twin, bodies: &[Option<PlacedMesh>], ground: f64) -> Self {
        let plans: Vec<_> = twin.rooms.iter().map(FloorPlan::of).collect();
        let meshes = Obstacles::meshes(twin, bodies);
        let obstacles = &Obstacles::new(&meshes);
        let in_room = vec![Vec::new(); plans.len()];
        let mut builder =
            Builder { network: Self::default(), plans: &plans, obstacles, in_room, dead_ends: Vec::new() };
        builder.add_doors(twin, ground);
        for Passage { rooms, place } in passages::find(twin, obstacles, &plans) {
            builder.add_gate(place, &rooms);
        }
        let floors: Vec<f64> = plans.iter().flatten().map(|plan| plan.floor).collect();
        for landings in stairs::landings(twin, bodies, &floors) {
            builder.add_staircase(&landings);
        }
        for (room, plan) in plans.iter().enumerate() {
            if let Some(plan) = plan {
                builder.link_within(room, plan);
            }
        }
        builder.network
    }
}

impl Builder<'_> {
    fn add(&mut self, place: DVec3, room: Option<usize>) -> usize {
        let node = self.network.nodes.len();
        self.network.nodes.push(Node { place, room, links: Vec::new() });
        if let Some(room) = room {
            self.in_room[room].push(node);
        }
        node
    }

    fn link(&mut self, a: usize, b: usize) {
        let nodes = &mut self.network.nodes;
        let step = nodes[b].place - nodes[a].place;
        let length = step.length().max(STAIR_PER_RISE * step.z.abs());
        nodes[a].links.push((b, length));
        nodes[b].links.push((a, length));
    }

    /// A node between rooms, linked to one just inside each.
    fn add_gate(&mut self, place: DVec3, rooms: &[usize]) -> usize {
        let gate = self.add(place, None);
        for &room in rooms {
            if let Some(plan) = &self.plans[room] {
                let inside = self.add(plan.inside(place.truncate()).extend(place.z), Some(room));
                self.link(gate, inside);
            }
        }
        gate
    }

    fn add_doors(&mut self, twin: &Twin, ground: f64) {
        let outer = outer_openings(twin);
        for door in twin.openings.iter().filter(|opening| opening.kind == OpeningKind::Door) {
            let Some(bounds) = door.rectangle.map(Bounds::of) else { continue };
            let node = self.add_gate(bounds.centre().with_z(bounds.min.z), &door.rooms);
            self.network.ends.insert(Thing::Element(door.element), node);
            let is_outdoors = |&room: &usize| twin.rooms[room].space.declared == Declared::Outdoors;
            let is_outer =
                outer.iter().any(|it| it.opening.element == door.element) || door.rooms.iter().any(is_outdoors);
            if is_outer && bounds.min.z <= ground + NEAR_GROUND {
                self.network.exits.insert(node, door.element);
            } else if !is_outer && door.rooms.len() == 1 {
                self.dead_ends.push(node);
            }
        }
    }

    fn add_staircase(&mut self, landings: &[DVec3]) {
        let mut below = None;
        for &place in landings {
            let node = self.add_landing(place);
            if let Some(below) = below.replace(node) {
                self.link(below, node);
            }
        }
    }

    /// A landing in a stairwell that has no space is linked to the doors onto it, and to the rooms that are in sight.
    fn add_landing(&mut self, place: DVec3) -> usize {
        let is_in_sight = |target: DVec2| {
            let eye = place + DVec3::Z * WAIST;
            self.obstacles.is_free(eye, target.extend(eye.z))
        };
        let mut rooms = Vec::new();
        for (room, plan) in self.plans.iter().enumerate() {
            let Some(plan) = plan.as_ref().filter(|plan| (plan.floor - place.z).abs() <= NEAR_FLOOR) else { continue };
            let distance = plan.shape.distance(place.truncate());
            if distance == 0.0 {
                return self.add_gate(place, &[room]);
            }
            if distance <= BESIDE_ROOM && is_in_sight(plan.inside(place.truncate())) {
                rooms.push(room);
            }
        }
        let mut doors = self.dead_ends.clone();
        doors.retain(|&door| {
            let step = self.network.nodes[door].place - place;
            step.z.abs() <= NEAR_FLOOR && step.length() <= STAIRWELL
        });
        let node = self.add_gate(place, &rooms);
        for door in doors {
            self.link(node, door);
        }
        node
    }

    /// Adds the room's middle and corners, and links all its nodes that see each other.
    fn link_within(&mut self, room: usize, plan: &FloorPlan) {
        let middle = self.add(plan.middle(), Some(room));
        self.network.ends.insert(Thing::Room(room), middle);
        for corner in plan.turning_points() {
            self.add(corner.extend(plan.floor), Some(room));
        }
        let nodes = std::mem::take(&mut self.in_room[room]);
        for (position, &a) in nodes.iter().enumerate() {
            for &b in &nodes[..position] {
                if plan.is_clear(self.network.nodes[a].place.truncate(), self.network.nodes[b].place.truncate()) {
                    self.link(a, b);
                }
            }
        }
    }
}
