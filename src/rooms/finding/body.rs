//! Raises a room's outline to its ceiling, which may slope, or step up into an atrium.

use std::collections::BTreeMap;

use glam::DVec2;
use roomtwin_core::geometry::plan::{Overlay, Ring, Shape};
use roomtwin_core::geometry::tolerances::{FINEST_DETAIL, OFF_BORDER, rounded};
use roomtwin_core::geometry::{Mesh, Prism, Slope, Solid, sew};

use super::candidates::{Candidate, samples};
use super::dimensions::{
    FLAT_FALL, FULL_HEIGHT, HEAD_HEIGHT, HIGHEST_CEILING, LOWEST_EAVES, SAME_CEILING, SAME_LEVEL, SMALLEST_CEILING,
};
use super::section::{between, is_at_least};
use super::surfaces::{Surface, Surfaces};

/// This bounds the time that a dome takes. The other planes extend over the rest.
const MAX_PLANES: usize = 48;
/// In an overlay, the room's outline is shape 0, and plane `n` is shape `n + FIRST_PLANE`.
const OUTLINE: u32 = 0;
const FIRST_PLANE: u32 = 1;
/// The index of the plane that most samples see.
const MAIN_PLANE: usize = 0;

/// A plane that some of a room's samples see above them.
struct Plane {
    seen: Slope,
    /// What the room gets in its place.
    used: Slope,
    samples: usize,
    is_upper_floor: bool,
}

/// An outline as a flat mesh, which ends the rooms below it.
pub fn floor_mesh(outline: &Shape, height: f64) -> Mesh {
    // Only the prism's bottom is kept, so any thickness will do.
    let prism = Prism { shape: outline.clone(), bottom: Slope::level(height), top: Slope::level(height + 1.0) };
    let (mut solid, _) = sew(&[&prism], &[]);
    let Solid { vertices, faces } = &mut solid;
    faces.retain(|face| face[0].iter().all(|&vertex| vertices[vertex as usize].z == height));
    solid.to_mesh()
}

/// `upper_floors` are those of the other rooms, which end this one even where there is no slab.
pub fn make(room: &Candidate, surfaces: &Surfaces, upper_floors: &Surfaces) -> Mesh {
    let planes = planes(room, surfaces, upper_floors);
    let tops = match &planes[..] {
        [] => vec![(room.outline.clone(), Slope::level(rounded(room.floor + room.wall_height.max(FULL_HEIGHT))))],
        [first, rest @ ..] if rest.iter().all(|plane| plane.used == first.used) => {
            vec![(room.outline.clone(), first.used)]
        }
        _ => divide(room, &planes, [surfaces, upper_floors]),
    };
    let mut prisms = Vec::new();
    for (shape, top) in tops {
        let shape = shape.clipped(|point| top.at(point) - room.floor - LOWEST_EAVES);
        prisms.push(Prism { shape, bottom: Slope::level(room.floor), top });
    }
    let (solid, _) = sew(&Vec::from_iter(&prisms), &[]);
    solid.to_mesh()
}

/// The one that most samples see comes first.
fn planes(room: &Candidate, surfaces: &Surfaces, upper_floors: &Surfaces) -> Vec<Plane> {
    let mut planes: Vec<Plane> = Vec::new();
    for place in samples(&room.outline) {
        let Some(sampled) = plane_over(room, place, surfaces, upper_floors) else { continue };
        match planes.iter_mut().find(|plane| plane.seen.is_like(&sampled.seen, place, OFF_BORDER)) {
            Some(plane) => plane.samples += 1,
            None => planes.push(sampled),
        }
    }
    planes.sort_by_key(|plane| std::cmp::Reverse(plane.samples));
    planes.truncate(MAX_PLANES);
    merge_flat_ceilings(&mut planes);
    planes
}

/// What one sample sees: the floor of another room, or else its own ceiling.
fn plane_over(room: &Candidate, place: DVec2, surfaces: &Surfaces, upper_floors: &Surfaces) -> Option<Plane> {
    let mut ceiling = None;
    if room.is_covered() {
        let lowest_flat = room.floor + HEAD_HEIGHT.min(room.usual_headroom.max(SAME_LEVEL) - OFF_BORDER);
        let is_ceiling = |height: f64, surface: &Surface| !surface.is_flat() || height >= lowest_flat;
        ceiling = surfaces.ceiling(place.extend(room.floor + LOWEST_EAVES), is_ceiling);
    }
    let highest = match ceiling {
        Some((height, _)) => height,
        None if room.is_covered() => room.floor + HIGHEST_CEILING,
        None => room.floor + room.wall_height + SAME_CEILING,
    };
    let upper_floor = upper_floors.at(place, room.floor + HEAD_HEIGHT, highest).first().copied();
    let (_, surface) = upper_floor.or(ceiling)?;
    Some(Plane { seen: surface.slope, used: surface.slope, samples: 1, is_upper_floor: upper_floor.is_some() })
}

/// Flat ceilings that differ by a slab or a beam become one, which stays under every floor above.
fn merge_flat_ceilings(planes: &mut [Plane]) {
    let Some(main_height) = planes.iter().find_map(|plane| plane.seen.height()) else { return };
    let mut merged_height = main_height;
    let mut merged = Vec::new();
    for plane in planes {
        if let Some(height) = plane.seen.height()
            && (height - main_height).abs() < SAME_CEILING
        {
            if plane.is_upper_floor {
                merged_height = merged_height.min(height);
            }
            merged.push(plane);
        }
    }
    for plane in merged {
        plane.used = Slope::level(rounded(merged_height));
    }
}

/// The parts of the outline, each with the lowest plane over it.
fn divide(room: &Candidate, planes: &[Plane], sources: [&Surfaces; 2]) -> Vec<(Shape, Slope)> {
    let overlay = overlay_of_planes(room, planes, sources);
    let is_inside: Vec<bool> = overlay.covers.iter().map(|covers| covers.first() == Some(&OUTLINE)).collect();
    let mut labels = lowest_planes(&overlay, planes, &is_inside);
    forget_small_flat_parts(&overlay, planes, &mut labels);
    fill_from_neighbours(&overlay, &is_inside, &mut labels);

    // The borders are not straightened, so that two parts keep the same corners between them.
    let mut shapes: BTreeMap<usize, Shape> = BTreeMap::new();
    for (label, edges) in overlay.borders(&labels) {
        let ring: Ring = edges.into_iter().map(|edge| overlay.ends(edge).0).collect();
        shapes.entry(label).or_default().rings.push(ring);
    }
    shapes.into_iter().map(|(label, shape)| (shape, planes[label].used)).collect()
}

/// The room's outline, and the surfaces over it that lie in one of the planes.
fn overlay_of_planes(room: &Candidate, planes: &[Plane], sources: [&Surfaces; 2]) -> Overlay {
    let region = between(room.outline.bounds(), room.floor + LOWEST_EAVES, room.floor + HIGHEST_CEILING);
    let middle = region.centre().truncate();
    let shape_of = |surface: &Surface| {
        let plane = planes.iter().position(|plane| plane.seen.is_like(&surface.slope, middle, OFF_BORDER))?;
        Some(plane as u32 + FIRST_PLANE)
    };
    let mut rings = Vec::new();
    for ring in &room.outline.rings {
        rings.push((OUTLINE, ring.clone()));
    }
    for source in sources {
        rings.extend(source.rings(&region, shape_of));
    }
    Overlay::of_rings(rings.iter().map(|(shape, ring)| (*shape, &ring[..])), FINEST_DETAIL)
}

/// For each cell inside the room, the lowest plane over it.
fn lowest_planes(overlay: &Overlay, planes: &[Plane], is_inside: &[bool]) -> Vec<Option<usize>> {
    let cell_count = is_inside.len();
    let mut own_labels = vec![None; cell_count];
    for cell in 0..cell_count {
        if is_inside[cell] {
            own_labels[cell] = Some(cell);
        }
    }
    let mut labels = vec![None; cell_count];
    for (cell, shape) in overlay.shapes(&own_labels, cell_count).iter().enumerate() {
        if shape.is_empty() {
            continue;
        }
        let place = shape.inner_point();
        let shapes_over = &overlay.covers[cell][1..];
        let slopes = shapes_over.iter().map(|&shape| planes[(shape - FIRST_PLANE) as usize].used);
        if let Some(lowest) = slopes.min_by(|a, b| a.at(place).total_cmp(&b.at(place))) {
            labels[cell] = planes.iter().position(|plane| plane.used == lowest);
        }
    }
    labels
}

/// The narrow facets of a vault stay.
fn forget_small_flat_parts(overlay: &Overlay, planes: &[Plane], labels: &mut [Option<usize>]) {
    let (patches, count) = overlay.patches(labels);
    let mut of_patches = vec![None; labels.len()];
    for (cell, label) in labels.iter().enumerate() {
        if label.is_some() {
            of_patches[cell] = Some(patches[cell]);
        }
    }
    let shapes = overlay.shapes(&of_patches, count);
    let is_large: Vec<bool> = shapes.iter().map(|shape| is_at_least(shape, SMALLEST_CEILING)).collect();
    let is_flat = |plane: usize| planes[plane].used.steepness() < FLAT_FALL;
    for (label, patch) in labels.iter_mut().zip(patches) {
        let Some(plane) = *label else { continue };
        // Under a flat ceiling, a narrow slope is the roof seen through a gap.
        if !is_large[patch] && (is_flat(plane) || is_flat(MAIN_PLANE)) {
            *label = None;
        }
    }
}

/// Gives each cell that has no plane that of the neighbour with which it shares the longest edge.
fn fill_from_neighbours(overlay: &Overlay, is_inside: &[bool], labels: &mut [Option<usize>]) {
    let mut edges: Vec<usize> = overlay.edges().filter(|&edge| is_inside[overlay.cell(edge)]).collect();
    let length = |&edge: &usize| overlay.ends(edge).0.distance(overlay.ends(edge).1);
    edges.sort_by(|a, b| length(b).total_cmp(&length(a)));
    loop {
        edges.retain(|&edge| labels[overlay.cell(edge)].is_none());
        let known = labels.to_vec();
        for &edge in &edges {
            let cell = overlay.cell(edge);
            if labels[cell].is_none() {
                let neighbour = overlay.cell(edge ^ 1);
                labels[cell] = known[neighbour];
            }
        }
        if known == labels {
            break;
        }
    }
    for edge in edges {
        labels[overlay.cell(edge)] = Some(MAIN_PLANE);
    }
}
