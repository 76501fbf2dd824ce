//! Where spaces, as modelled, reach into each other. The shared outline is exact; the shared height is sampled over it.

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use roomtwin_core::geometry::tolerances::{CONTACT_AREA, LEAST_VOLUME, ROUNDED_TWICE, SLIVER, STEP};
use roomtwin_core::geometry::{Ray, Scene};

use crate::net_space::NetSpace;

/// About so many places are enough for a figure in a warning, and to tell a half from a whole.
const HEIGHT_SAMPLES: f64 = 12.0;

#[derive(Clone, Copy)]
pub struct Overlap {
    pub other: usize,
    pub area: f64,
    pub volume: f64,
    /// It takes half the height of the lower space, so it is more than one reaching a little into the next storey.
    pub is_through: bool,
    pub place: DVec3,
}

/// The overlaps of each space, in the order of the other spaces.
pub fn find(spaces: &[Option<NetSpace>]) -> Vec<Vec<Overlap>> {
    let scene = Scene::new(spaces.iter().map(|space| Some(&space.as_ref()?.mesh)));
    let with_later: Vec<Vec<Overlap>> =
        (0..spaces.len()).into_par_iter().map(|index| with_later_spaces(&scene, spaces, index)).collect();
    let mut overlaps = vec![Vec::new(); spaces.len()];
    for (index, found) in with_later.into_iter().enumerate() {
        for overlap in found {
            overlaps[index].push(overlap);
            overlaps[overlap.other].push(Overlap { other: index, ..overlap });
        }
    }
    overlaps
}

fn with_later_spaces(scene: &Scene, spaces: &[Option<NetSpace>], index: usize) -> Vec<Overlap> {
    let Some(space) = &spaces[index] else { return Vec::new() };
    let mut overlaps = Vec::new();
    // A little smaller, to leave out the spaces that only touch.
    for other in scene.near(&space.bounds.grown(-DVec3::new(SLIVER, SLIVER, STEP))) {
        if other > index
            && let Some(other_space) = &spaces[other]
        {
            overlaps.extend(overlap(scene, [index, other], space, other_space));
        }
    }
    overlaps
}

fn overlap(scene: &Scene, items: [usize; 2], a: &NetSpace, b: &NetSpace) -> Option<Overlap> {
    let shared = a.outline.cropped(b.bounds).intersection(&b.outline.cropped(a.bounds), ROUNDED_TWICE);
    let area = shared.area();
    if area <= CONTACT_AREA {
        return None;
    }
    let places = shared.grid((area / HEIGHT_SAMPLES).sqrt());
    let mut heights = 0.0;
    for &place in &places {
        heights += shared_height(scene, items, place);
    }
    let volume = area * heights / places.len() as f64;
    if volume <= LEAST_VOLUME {
        return None;
    }
    let middle_height = a.bounds.min.z.max(b.bounds.min.z).midpoint(a.bounds.max.z.min(b.bounds.max.z));
    let is_through = volume / area > a.mean_height().min(b.mean_height()) / 2.0;
    Some(Overlap { other: items[1], area, volume, is_through, place: shared.inner_point().extend(middle_height) })
}

fn shared_height(scene: &Scene, [first, second]: [usize; 2], place: DVec2) -> f64 {
    let up = Ray { origin: place.extend(0.0), direction: DVec3::Z };
    let second_spans = scene.spans_of(second, up);
    let mut height = 0.0;
    for a in scene.spans_of(first, up) {
        for b in &second_spans {
            height += (a.leave.min(b.leave) - a.enter.max(b.enter)).max(0.0);
        }
    }
    height
}
