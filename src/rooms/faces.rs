//! What each face of a solid stands for, and what is behind it.

use std::ops::RangeInclusive;

use glam::DVec3;
use roomtwin_core::geometry::tolerances::{OFF_FACE, UPRIGHT_NORMAL};
use roomtwin_core::geometry::{Bounds, Face, Ray, Scene, Solid, Span, triangle};
use roomtwin_core::twin::{Behind, FaceInfo};

use crate::dimensions::{
    DEEP_FLOOR, FLOOR_BUILD_UP, HIGHEST_ROOF, TALLEST_STOREY, THICKEST_WALL, USUAL_SLAB, WALL_CAVITY, WIDEST_HALL,
    WIDEST_SHAFT,
};
use crate::scenes::Scenes;

/// Metres of a wall that one ray stands for. Slabs and roofs come in larger pieces, and need fewer rays.
pub const WALL_PER_RAY: f64 = 1.5;
const SLAB_PER_RAY: f64 = 4.0 * WALL_PER_RAY;
/// These bound the time that one large face takes.
const MAX_TRIANGLES: usize = 6;
const MAX_RAYS_PER_TRIANGLE: f64 = 32.0;

pub fn describe(scenes: &Scenes, solids: &Scene, solid: &Solid, face: &Face, room_behind: Option<usize>) -> FaceInfo {
    let normal = solid.area_vector(face).normalize_or_zero();
    let is_upright = normal.z.abs() < UPRIGHT_NORMAL;
    let (scene, spacing) =
        if is_upright { (&scenes.walls, WALL_PER_RAY) } else { (&scenes.slabs_and_roofs, SLAB_PER_RAY) };
    let places = places_on(solid, face, spacing);
    let mut elements = Vec::new();
    for &origin in &places {
        for layer in layers_at(scene, Ray { origin, direction: normal }) {
            elements.push(scenes.whole(layer.item));
        }
    }
    elements.sort_unstable();
    elements.dedup();

    let surroundings = Surroundings { scenes, solids };
    let behind = match (room_behind, places.first()) {
        (Some(room), _) => Behind::Room(room),
        (None, Some(&place)) if surroundings.is_indoors(place + normal * OFF_FACE, normal) => Behind::Unknown,
        _ => Behind::Outside,
    };
    FaceInfo { behind, elements }
}

/// Points spread over a face, those of its largest triangle first.
pub fn places_on(solid: &Solid, face: &Face, spacing: f64) -> Vec<DVec3> {
    let mut triangles = Vec::new();
    for indices in solid.triangulate(face) {
        let corners = indices.map(|index| solid.vertices[index as usize]);
        triangles.push((triangle::area_vector(corners).length_squared(), corners));
    }
    triangles.sort_by(|a, b| b.0.total_cmp(&a.0));
    triangles.truncate(MAX_TRIANGLES);

    let mut places = Vec::new();
    for (_, corners) in triangles {
        // Two triangles share the length of a rectangular face.
        let length = Bounds::of(corners).size().truncate().length();
        let count = (length / spacing / 2.0).ceil().clamp(1.0, MAX_RAYS_PER_TRIANGLE);
        places.extend(triangle::spread(corners, count as u32));
    }
    places
}

/// The elements at the ray's origin, and the layers that adjoin them on either side.
fn layers_at(scene: &Scene, ray: Ray) -> Vec<Span> {
    let mut rest = scene.spans(ray, -THICKEST_WALL / 2.0..=THICKEST_WALL / 2.0);
    rest.retain(|span| span.length() < THICKEST_WALL);
    let (mut layers, mut from, mut to) = (Vec::new(), 0.0, 0.0);
    while let Some(next) = rest.iter().position(|span| span.enter < to + WALL_CAVITY && span.leave > from - WALL_CAVITY)
    {
        let span = rest.swap_remove(next);
        from = span.enter.min(from);
        to = span.leave.max(to);
        layers.push(span);
    }
    layers
}

/// Tells a void in the building from the open air.
struct Surroundings<'a> {
    scenes: &'a Scenes<'a>,
    solids: &'a Scene<'a>,
}

impl Surroundings<'_> {
    /// Whether a place just off a face, and in no room, is inside the building.
    fn is_indoors(&self, place: DVec3, normal: DVec3) -> bool {
        let ahead = normal.with_z(0.0).try_normalize().unwrap_or(DVec3::X);
        if normal.z >= UPRIGHT_NORMAL {
            self.is_indoors_above_top(place, ahead)
        } else if normal.z < -UPRIGHT_NORMAL {
            self.is_indoors_below_floor(place)
        } else {
            self.is_indoors_beside_wall(place, ahead)
        }
    }

    fn is_indoors_above_top(&self, place: DVec3, ahead: DVec3) -> bool {
        let slabs_and_roofs = &self.scenes.slabs_and_roofs;
        if !meets(slabs_and_roofs, place, DVec3::Z, USUAL_SLAB..=HIGHEST_ROOF) {
            return false;
        }
        let is_in_attic = self.meets_with_solids(slabs_and_roofs, place, ahead, WIDEST_HALL);
        is_in_attic || self.is_walled_in(place, ahead, WIDEST_HALL)
    }

    fn is_indoors_below_floor(&self, place: DVec3) -> bool {
        if meets(self.solids, place, -DVec3::Z, 0.0..=DEEP_FLOOR) {
            return true;
        }
        let under_floor = place - DVec3::Z * DEEP_FLOOR;
        let has_floor =
            meets(&self.scenes.slabs_and_roofs, under_floor, DVec3::Z, DEEP_FLOOR - TALLEST_STOREY..=-FLOOR_BUILD_UP);
        has_floor && self.is_indoors_beside_wall(under_floor, DVec3::X)
    }

    fn is_indoors_beside_wall(&self, place: DVec3, ahead: DVec3) -> bool {
        if self.is_walled_in(place, ahead, WIDEST_SHAFT) {
            return true;
        }
        let is_covered = self.meets_with_solids(&self.scenes.slabs_and_roofs, place, DVec3::Z, HIGHEST_ROOF);
        is_covered && self.is_walled_in(place, ahead, WIDEST_HALL)
    }

    fn is_walled_in(&self, place: DVec3, ahead: DVec3, reach: f64) -> bool {
        let aside = ahead.cross(DVec3::Z);
        [ahead, aside, -aside, -ahead].iter().all(|&way| self.meets_with_solids(&self.scenes.walls, place, way, reach))
    }

    /// A room's solid stands for its walls and slabs, where those are not modelled.
    fn meets_with_solids(&self, scene: &Scene, place: DVec3, direction: DVec3, reach: f64) -> bool {
        meets(scene, place, direction, 0.0..=reach) || meets(self.solids, place, direction, 0.0..=reach)
    }
}

fn meets(scene: &Scene, origin: DVec3, direction: DVec3, range: RangeInclusive<f64>) -> bool {
    !scene.spans(Ray { origin, direction }, range).is_empty()
}
