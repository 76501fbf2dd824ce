//! What each face of a solid stands for, and what is behind it.

use glam::{DVec2, DVec3};

use super::dimensions::{CAVITY, HIGHEST_VOID, THICKEST_WALL};
use super::site::Site;
use super::{Behind, Compass, FaceInfo};
use crate::geometry::{Face, Ray, Scene, Solid, Span, triangle};

/// Metres of wall that one ray stands for.
const LENGTH_PER_RAY: f64 = 1.5;
/// A void that is open to the sky is a shaft if it is walled in within this distance, and else a courtyard.
const WIDEST_SHAFT: f64 = 3.0;
/// A void under a slab or roof is indoors if it is walled in within this distance.
const WIDEST_HALL: f64 = 40.0;

pub fn describe(site: &Site, solids: &Scene, solid: &Solid, face: &Face, room_behind: Option<usize>) -> FaceInfo {
    let normal = solid.area_vector(face).normalize_or_zero();
    let is_upright = normal.z.abs() < 0.01;
    let places = places_on(solid, face, if is_upright { LENGTH_PER_RAY } else { 4.0 * LENGTH_PER_RAY });
    let fabric = if is_upright { &site.walls } else { &site.decks };
    let layers = places.iter().flat_map(|&origin| layers_at(fabric, Ray { origin, direction: normal }));
    let mut elements: Vec<usize> = layers.map(|span| site.whole(span.item)).collect();
    elements.sort_unstable();
    elements.dedup();
    let behind = match (room_behind, places.first()) {
        (Some(room), _) => Behind::Room(room),
        (None, Some(&place)) if is_indoors(site, solids, place + normal * 0.05, normal) => Behind::Unknown,
        _ => Behind::Outside,
    };
    FaceInfo { behind, elements }
}

/// The quarters of the compass that a room's outer walls look to, each with at least a square metre.
pub fn looks(solid: &Solid, faces: &[FaceInfo], north: DVec2) -> Vec<Compass> {
    let mut areas = [0.0; 4];
    for (face, _) in solid.faces.iter().zip(faces).filter(|(_, info)| info.behind == Behind::Outside) {
        let area = solid.area_vector(face);
        if area.z.abs() < 0.5 * area.length() {
            let quarters = area.truncate().angle_to(north) / std::f64::consts::FRAC_PI_2;
            areas[(quarters + 1e-6).round().rem_euclid(4.0) as usize] += area.length();
        }
    }
    let quarters = [Compass::North, Compass::East, Compass::South, Compass::West];
    quarters.into_iter().zip(areas).filter(|&(_, area)| area >= 1.0).map(|(quarter, _)| quarter).collect()
}

/// Points spread over a face, those of its largest triangle first.
fn places_on(solid: &Solid, face: &Face, spacing: f64) -> Vec<DVec3> {
    const MAX_TRIANGLES: usize = 6;
    let corners = |triangle: [u32; 3]| triangle.map(|index| solid.vertices[index as usize]);
    let mut triangles: Vec<[DVec3; 3]> = solid.triangulate(face).into_iter().map(corners).collect();
    let size = |corners: &[DVec3; 3]| triangle::area_vector(*corners).length_squared();
    triangles.sort_by(|a, b| size(b).total_cmp(&size(a)));
    let spread = |corners: [DVec3; 3]| {
        let count =
            (crate::geometry::Bounds::of(corners).size().truncate().length() / spacing / 2.0).ceil().clamp(1.0, 32.0);
        triangle::spread(corners, count as u32)
    };
    triangles.into_iter().take(MAX_TRIANGLES).flat_map(spread).collect()
}

/// The elements at the ray's origin, and the layers that adjoin them on either side.
fn layers_at(fabric: &Scene, ray: Ray) -> Vec<Span> {
    let mut rest = fabric.spans(ray, -THICKEST_WALL / 2.0..=THICKEST_WALL / 2.0);
    rest.retain(|span| span.leave - span.enter < THICKEST_WALL);
    let (mut layers, mut from, mut to) = (Vec::new(), 0.0, 0.0);
    while let Some(at) = rest.iter().position(|span| span.enter < to + CAVITY && span.leave > from - CAVITY) {
        let span = rest.swap_remove(at);
        (from, to) = (span.enter.min(from), span.leave.max(to));
        layers.push(span);
    }
    layers
}

/// Whether a place just off a face, and in no room, is inside the building.
fn is_indoors(site: &Site, solids: &Scene, origin: DVec3, normal: DVec3) -> bool {
    let meets = |fabric: &Scene, direction: DVec3, reach: f64| {
        [fabric, solids].iter().any(|scene| !scene.spans(Ray { origin, direction }, 0.0..=reach).is_empty())
    };
    let ahead = normal.with_z(0.0).try_normalize().unwrap_or(DVec3::X);
    let aside = ahead.cross(DVec3::Z);
    let is_walled_in = |reach: f64| [ahead, aside, -aside, -ahead].iter().all(|&way| meets(&site.walls, way, reach));
    match normal.z {
        0.01.. => {
            !site.decks.spans(Ray { origin, direction: DVec3::Z }, 0.3..=3.0 * HIGHEST_VOID).is_empty() && {
                meets(&site.decks, ahead, WIDEST_HALL) || is_walled_in(WIDEST_HALL)
            }
        }
        ..-0.01 => {
            !solids.spans(Ray { origin, direction: -DVec3::Z }, 0.0..=1.0).is_empty() || {
                let below = Ray { origin: origin - DVec3::Z, direction: DVec3::Z };
                !site.decks.spans(below, -HIGHEST_VOID..=-0.5).is_empty()
                    && is_indoors(site, solids, below.origin, DVec3::X)
            }
        }
        _ => {
            is_walled_in(WIDEST_SHAFT)
                || (meets(&site.decks, DVec3::Z, 3.0 * HIGHEST_VOID) && is_walled_in(WIDEST_HALL))
        }
    }
}
