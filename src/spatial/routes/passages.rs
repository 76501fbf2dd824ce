//! Where one can walk from room to room with no door: through an open side, or through an opening in a wall.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::plan::Shape;
use roomtwin_core::geometry::tolerances::UPRIGHT_NORMAL;
use roomtwin_core::geometry::{Bounds, Face, Solid};
use roomtwin_core::model::ElementKind;
use roomtwin_core::twin::{Behind, Twin};

use super::floor_plan::FloorPlan;
use super::obstacles::Obstacles;

/// Metres along a face between the places that are tried.
const SPACING: f64 = 0.15;
/// So many free places in a row let a person through: 0.6 m.
const LEAST_FREE_PLACES: usize = 4;
/// Along an open side there is a passage every so many places, 1.5 m, so that a way need not go round by its middle.
const PLACES_PER_PASSAGE: usize = 10;
/// A person's knee, hip and head above the floor.
const HEIGHTS: [f64; 3] = [0.4, 1.0, 1.7];
/// How far from the face a wall may stand.
const REACH: f64 = 0.4;
/// Floors that differ by more than about three steps are joined by a stair, if at all.
const GREATEST_RISE: f64 = 0.6;

pub struct Passage {
    pub rooms: [usize; 2],
    pub place: DVec3,
}

pub fn find(twin: &Twin, obstacles: &Obstacles, plans: &[Option<FloorPlan>]) -> Vec<Passage> {
    let mut passages = Vec::new();
    for (index, room) in twin.rooms.iter().enumerate() {
        let (Some(solid), Some(plan)) = (&room.solid, &plans[index]) else { continue };
        for (face, info) in solid.faces.iter().zip(&room.faces) {
            let Behind::Room(other) = info.behind else { continue };
            // Each pair is taken once.
            if other <= index {
                continue;
            }
            let Some(other_plan) = &plans[other] else { continue };
            let is_drawn =
                |&element: &usize| obstacles.has(element) && twin.elements[element].kind == ElementKind::Wall;
            // A gap between two spaces is a wall, also where the model leaves that wall out.
            let may_be_open = info.elements.iter().any(is_drawn) || room.opens_to.contains(&other);
            if may_be_open && (plan.floor - other_plan.floor).abs() <= GREATEST_RISE {
                for place in free_places(solid, face, plan.floor.max(other_plan.floor), obstacles) {
                    passages.push(Passage { rooms: [index, other], place });
                }
            }
        }
    }
    passages
}

fn free_places(solid: &Solid, face: &Face, floor: f64, obstacles: &Obstacles) -> Vec<DVec3> {
    let normal = solid.area_vector(face).normalize_or_zero();
    if normal.z.abs() >= UPRIGHT_NORMAL {
        return Vec::new();
    }
    // The face as it is seen from outside, with the floor at zero.
    let (origin, along) = (solid.vertices[face[0][0] as usize].with_z(floor), DVec3::Z.cross(normal));
    let flat = |&corner: &u32| {
        let offset = solid.vertices[corner as usize] - origin;
        DVec2::new(offset.dot(along), offset.z)
    };
    let outline = Shape { rings: face.iter().map(|ring| ring.iter().map(flat).collect()).collect() };
    let Bounds { min, max } = outline.bounds();
    let is_free = |&offset: &f64| {
        HEIGHTS.iter().all(|&height| {
            let place = origin + along * offset + DVec3::Z * height;
            outline.contains(DVec2::new(offset, height))
                && obstacles.is_free(place - normal * REACH, place + normal * REACH)
        })
    };
    let count = ((max.x - min.x) / SPACING) as usize;
    let offsets = (0..count).map(|step| min.x + (step as f64 + 0.5) * (max.x - min.x) / count as f64);
    let tried: Vec<(f64, bool)> = offsets.map(|offset| (offset, is_free(&offset))).collect();

    let mut places = Vec::new();
    for run in tried.split(|&(_, is_free)| !is_free).filter(|run| run.len() >= LEAST_FREE_PLACES) {
        let passage_count = run.len().div_ceil(PLACES_PER_PASSAGE);
        for part in run.chunks(run.len().div_ceil(passage_count)) {
            places.push(origin + along * part[0].0.midpoint(part[part.len() - 1].0));
        }
    }
    places
}
