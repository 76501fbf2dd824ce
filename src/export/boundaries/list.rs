//! From the faces of the solids to boundaries.

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use roomtwin_core::geometry::plan::{Ring, Shape};
use roomtwin_core::geometry::{Bounds, Face, Solid};
use roomtwin_core::twin::{Behind, FaceInfo, Twin};

use super::fitting::fit;
use super::ground::{self, NEAR_GROUND, ON_FLOOR};
use super::plane::{Plane, convex_parts, cut, without_holes};
use crate::selection::Selection;

/// The vertical part of a unit normal. A face that slopes by less than 60° is a floor, a ceiling or a roof.
const LEVEL_NORMAL: f64 = 0.5;
/// A cosine. An opening lies on the faces that are within 30° of parallel to it, such as those of a curved wall.
const PARALLEL: f64 = 0.86;
/// m. A face steps by up to this much where its wall changes in thickness, and still holds the same opening.
const OFF_FACE: f64 = 0.3;

pub struct Boundaries<'a> {
    pub all: Vec<Boundary<'a>>,
    /// The height of the ground.
    pub ground: f64,
    /// The doors and windows of the chosen rooms that lie in no boundary.
    pub unplaced: Vec<usize>,
}

pub struct Boundary<'a> {
    /// The plane's normal points out of this room.
    pub room: usize,
    pub beyond: Beyond,
    pub facing: Facing,
    /// The walls, slabs or roofs that it stands for.
    pub elements: &'a [usize],
    /// Nothing at all stands between its two rooms.
    pub is_open: bool,
    pub plane: Plane,
    /// Counter-clockwise.
    pub outline: Ring,
    /// Each with its index among the twin's openings.
    pub openings: Vec<(usize, [DVec2; 4])>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Beyond {
    Room(usize),
    /// A part of the building with no room, or a room that is not chosen.
    Indoors,
    Air,
    Ground,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Facing {
    Down,
    Sideways,
    Up,
}

impl<'a> Boundaries<'a> {
    pub fn new(selection: &Selection<'a>) -> Self {
        let twin = selection.twin;
        let mut openings = vec![Vec::new(); twin.rooms.len()];
        for (index, opening) in twin.openings.iter().enumerate() {
            for &room in &opening.rooms {
                openings[room].push(index);
            }
        }
        let builder = BoundaryBuilder { twin, selection, ground: ground::height(twin), openings };
        let chosen = (0..twin.rooms.len()).into_par_iter().filter(|&room| selection.has_room(room));
        let all: Vec<Boundary> = chosen.flat_map_iter(|room| builder.of_room(room)).collect();

        let mut is_placed = vec![false; twin.openings.len()];
        for (opening, _) in all.iter().flat_map(|boundary| &boundary.openings) {
            is_placed[*opening] = true;
        }
        let mut unplaced = Vec::new();
        for (index, opening) in twin.openings.iter().enumerate() {
            if !is_placed[index] && opening.rooms.iter().any(|&room| selection.has_room(room)) {
                unplaced.push(index);
            }
        }
        Self { all, ground: builder.ground, unplaced }
    }
}

struct BoundaryBuilder<'a, 'b> {
    twin: &'a Twin,
    selection: &'b Selection<'a>,
    ground: f64,
    /// Those of each room.
    openings: Vec<Vec<usize>>,
}

impl<'a> BoundaryBuilder<'a, '_> {
    fn of_room(&self, room: usize) -> Vec<Boundary<'a>> {
        let mut boundaries = Vec::new();
        let Some(solid) = &self.twin.rooms[room].solid else { return boundaries };
        for (face, info) in solid.faces.iter().zip(&self.twin.rooms[room].faces) {
            self.add_face(room, solid, face, info, &mut boundaries);
        }
        boundaries
    }

    fn add_face(&self, room: usize, solid: &Solid, face: &Face, info: &'a FaceInfo, list: &mut Vec<Boundary<'a>>) {
        let Some(normal) = solid.area_vector(face).try_normalize() else { return };
        let facing = match normal.z {
            upward if upward <= -LEVEL_NORMAL => Facing::Down,
            upward if upward >= LEVEL_NORMAL => Facing::Up,
            _ => Facing::Sideways,
        };
        let other = match info.behind {
            Behind::Room(other) if self.selection.has_room(other) => Some(other),
            _ => None,
        };
        // A floor comes from the room above it, and a wall from the earlier of its rooms.
        if other.is_some_and(|other| facing == Facing::Up || (facing == Facing::Sideways && other < room)) {
            return;
        }
        let plane = Plane::new(solid.vertices[face[0][0] as usize], normal);
        let mut shape = Shape::default();
        for ring in face {
            shape.rings.push(ring.iter().map(|&at| plane.flatten(solid.vertices[at as usize])).collect());
        }
        let openings = self.openings_on(room, other, &plane, &shape);

        // Where a basement has windows, the ground is dug away down to their sills.
        let mut ground = self.ground;
        for (_, corners) in &openings {
            for &corner in corners {
                ground = ground.min(plane.raise(corner).z);
            }
        }
        let heights = heights(&plane, &shape);
        let is_half_buried = info.behind == Behind::Outside
            && facing == Facing::Sideways
            && heights.min.z + ON_FLOOR < ground
            && ground < heights.max.z - OFF_FACE;
        let parts = if is_half_buried { cut(&shape, |point| plane.raise(point).z - ground) } else { vec![shape] };

        let mut parts: Vec<Shape> = parts.into_iter().flat_map(without_holes).collect();
        if info.behind == Behind::Outside && (facing != Facing::Down || !is_buried(facing, heights.max.z - ground)) {
            // EnergyPlus casts shadows only from convex surfaces.
            parts = parts.into_iter().flat_map(convex_parts).collect();
        }

        for mut free in parts {
            let outline = free.rings[0].clone();
            let height = self::heights(&plane, &free).centre().z;
            let mut fitted = Vec::new();
            for &(opening, corners) in &openings {
                if let Some(rectangle) = fit(&free, corners) {
                    free.rings.push(rectangle.into_iter().rev().collect());
                    fitted.push((opening, rectangle));
                }
            }
            let beyond = match (other, info.behind) {
                (Some(other), _) => Beyond::Room(other),
                (None, Behind::Outside) if fitted.is_empty() && is_buried(facing, height - ground) => Beyond::Ground,
                (None, Behind::Outside) => Beyond::Air,
                (None, _) => Beyond::Indoors,
            };
            let opens = other.is_some_and(|other| self.twin.rooms[room].opens_to.contains(&other));
            let is_open = opens && facing == Facing::Sideways && info.elements.is_empty() && openings.is_empty();
            let elements = &info.elements;
            list.push(Boundary { room, beyond, facing, elements, is_open, plane, outline, openings: fitted });
        }
    }

    /// The doors and windows of a face's rooms that lie on it, in its coordinates.
    fn openings_on(&self, room: usize, other: Option<usize>, plane: &Plane, shape: &Shape) -> Vec<(usize, [DVec2; 4])> {
        let mut indices = self.openings[room].clone();
        if let Some(other) = other {
            indices.extend(&self.openings[other]);
        }
        indices.sort_unstable();
        indices.dedup();
        let mut found = Vec::new();
        for index in indices {
            let Some(corners @ [first, second, opposite, _]) = self.twin.openings[index].rectangle else { continue };
            let normal = (second - first).cross(opposite - first).normalize_or(DVec3::Z);
            let distance = (first.midpoint(opposite) - plane.origin).dot(plane.normal).abs();
            let corners = corners.map(|corner| plane.flatten(corner));
            if normal.dot(plane.normal).abs() > PARALLEL && distance < OFF_FACE && fit(shape, corners).is_some() {
                found.push((index, corners));
            }
        }
        found
    }
}

fn heights(plane: &Plane, shape: &Shape) -> Bounds {
    Bounds::of(shape.corners().map(|corner| plane.raise(corner)))
}

/// `height` is that of the face's middle, above the ground.
fn is_buried(facing: Facing, height: f64) -> bool {
    match facing {
        Facing::Down => height <= NEAR_GROUND,
        Facing::Sideways => height < 0.0,
        Facing::Up => height < -ON_FLOOR,
    }
}

/// The area of a solid's floors, seen from above.
pub fn floor_area(solid: &Solid) -> f64 {
    solid.faces.iter().map(|face| (-solid.area_vector(face).z).max(0.0)).sum()
}
