//! Tells a space that stands for the grounds, and is not marked so: it lies round the building, under no roof.

use glam::DVec3;
use roomtwin_core::geometry::tolerances::{CONTACT, OFF_FACE};
use roomtwin_core::geometry::{Ray, Scene};

use crate::dimensions::{DEEP_FLOOR, HIGHEST_ROOF, MOST, ROOM_BELOW_REACH, USUAL_WALL};
use crate::net_space::NetSpace;
use crate::scenes::Fabric;

/// About so many places tell whether most of a space has a roof.
const SAMPLES: f64 = 24.0;
/// A house may stand at the edge of its plot, so the grounds need not lie on all four sides.
const SURROUNDING_SIDES: usize = 3;

/// `rooms` are the spaces that are no areas so far.
pub fn find(rooms: &[Option<&NetSpace>], fabric: &Fabric) -> Vec<usize> {
    let scene = Scene::new(rooms.iter().map(|&room| Some(&room?.mesh)));
    // The space in question is no roof for the others.
    let is_roofed = |room: usize, place: DVec3| {
        let up = Ray { origin: place, direction: DVec3::Z };
        !fabric.slabs_and_roofs().spans(up, 0.0..=HIGHEST_ROOF).is_empty()
            || scene.spans(up, 0.0..=HIGHEST_ROOF).iter().any(|span| span.item != room && span.enter > 0.0)
    };
    let mut grounds = Vec::new();
    for (index, space) in rooms.iter().enumerate() {
        let Some(space) = space else { continue };
        let inner = surrounded_rooms(&scene, rooms, index, space);
        if inner.is_empty() {
            continue;
        }
        let height = space.middle().z;
        let mut places = space.outline.grid((space.outline.area() / SAMPLES).sqrt());
        places.retain(|place| scene.holding(place.extend(height)).len() < 2);
        let is_open_to_sky = most(&places, |place| !is_roofed(index, place.extend(height)));
        // A roof terrace lies round a penthouse, but on the building.
        let is_on_ground = most(&places, |place| {
            let down = Ray { origin: place.extend(space.bounds.max.z), direction: -DVec3::Z };
            scene.spans(down, CONTACT..=space.bounds.size().z + ROOM_BELOW_REACH).iter().all(|span| span.item == index)
        });
        if !is_open_to_sky || !is_on_ground {
            continue;
        }
        // In a model without roofs, the walls must tell.
        let is_building_roofed = most(&inner, |inner| is_roofed(index, inner.middle()));
        if is_building_roofed || has_no_walls_at_its_far_side(fabric.walls(), &scene, space) {
            grounds.push(index);
        }
    }
    grounds
}

fn most<T>(all: &[T], test: impl Fn(&T) -> bool) -> bool {
    all.iter().filter(|each| test(each)).count() as f64 > MOST * all.len() as f64
}

/// The rooms that have the space on at least three sides, if most of those within its box do.
fn surrounded_rooms<'a>(
    scene: &Scene,
    rooms: &[Option<&'a NetSpace>],
    index: usize,
    space: &NetSpace,
) -> Vec<&'a NetSpace> {
    // Grounds may be drawn as a low plate, a little under the ground floor.
    let region = space.bounds.grown(DVec3::new(-OFF_FACE, -OFF_FACE, DEEP_FLOOR));
    let mut near = Vec::new();
    for other in scene.near(&region) {
        if let Some(room) = rooms[other]
            && other != index
            && room.bounds.size().truncate().length() < space.bounds.size().truncate().length()
            && region.holds(room.middle().with_z(room.bounds.min.z))
            && room.bounds.min.z < space.bounds.min.z + DEEP_FLOOR
        {
            near.push(room);
        }
    }
    let height = space.middle().z;
    let are_surrounded =
        most(&near, |room| sides_toward(scene, index, room.middle().with_z(height)) >= SURROUNDING_SIDES);
    if are_surrounded { near } else { Vec::new() }
}

/// In how many of the four level directions a space is met from a point.
fn sides_toward(scene: &Scene, space: usize, origin: DVec3) -> usize {
    let mut count = 0;
    for direction in [DVec3::X, DVec3::Y, -DVec3::X, -DVec3::Y] {
        let spans = scene.spans_of(space, Ray { origin, direction });
        if spans.iter().any(|span| span.leave > 0.0) {
            count += 1;
        }
    }
    count
}

/// Whether its edges toward the rooms have walls, and the others have none.
fn has_no_walls_at_its_far_side(walls: &Scene, rooms: &Scene, space: &NetSpace) -> bool {
    let (mut inner, mut outer) = (Vec::new(), Vec::new());
    let height = space.bounds.min.z + DEEP_FLOOR;
    for (place, outward) in space.along_edge(SAMPLES as usize) {
        let ray = Ray { origin: place.extend(height), direction: outward.extend(0.0) };
        let has_wall = !walls.spans(ray, -CONTACT..=USUAL_WALL).is_empty();
        let faces_room = rooms.spans(ray, OFF_FACE..=DEEP_FLOOR).iter().any(|span| span.leave > OFF_FACE);
        if faces_room { inner.push(has_wall) } else { outer.push(has_wall) }
    }
    most(&inner, |&has_wall| has_wall) && most(&outer, |&has_wall| !has_wall)
}
