//! Raises a room's outline to its ceiling, which may slope, or step up into an atrium.

use std::collections::BTreeMap;

use roomtwin_core::geometry::plan::{Overlay, Shape};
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
    sew(&Vec::from_iter(&prisms), &[]).0.to_mesh()
}

/// The one that most samples see comes first.
fn planes(room: &Candidate, surfaces: &Surfaces, upper_floors: &Surfaces) -> Vec<Plane> {
    let lowest_flat = room.floor + HEAD_HEIGHT.min(room.usual_headroom.max(SAME_LEVEL) - OFF_BORDER);
    let is_ceiling = |height: f64, surface: &Surface| !surface.is_flat() || height >= lowest_flat;
    let top_of_walls = room.floor + room.wall_height + SAME_CEILING;
    let mut planes: Vec<Plane> = Vec::new();
    for place in samples(&room.outline) {
        let own = surfaces.ceiling(place.extend(room.floor + LOWEST_EAVES), is_ceiling).filter(|_| room.is_covered());
        let reach = own.map_or(if room.is_covered() { room.floor + HIGHEST_CEILING } else { top_of_walls }, |it| it.0);
        let upper = upper_floors.at(place, room.floor + HEAD_HEIGHT, reach).first().copied();
        let Some((_, surface)) = upper.or(own) else { continue };
        let seen = surface.slope;
        match planes.iter_mut().find(|plane| plane.seen.is_like(&seen, place, OFF_BORDER)) {
            Some(plane) => plane.samples += 1,
            None => planes.push(Plane { seen, used: seen, samples: 1, is_upper_floor: upper.is_some() }),
        }
    }
    planes.sort_by_key(|plane| std::cmp::Reverse(plane.samples));
    planes.truncate(MAX_PLANES);

    // Flat ceilings that differ by a slab or a beam become one, which stays under every floor above.
    if let Some(main) = planes.iter().find_map(|plane| plane.seen.height()) {
        let is_near = |plane: &Plane| plane.seen.height().is_some_and(|height| (height - main).abs() < SAME_CEILING);
        let floors = planes.iter().filter(|plane| is_near(plane) && plane.is_upper_floor);
        let height = floors.filter_map(|plane| plane.seen.height()).fold(main, f64::min);
        for plane in planes.iter_mut().filter(|plane| is_near(plane)) {
            plane.used = Slope::level(rounded(height));
        }
    }
    planes
}

/// The parts of the outline, each with the lowest plane over it.
fn divide(room: &Candidate, planes: &[Plane], sources: [&Surfaces; 2]) -> Vec<(Shape, Slope)> {
    let region = between(room.outline.bounds(), room.floor + LOWEST_EAVES, room.floor + HIGHEST_CEILING);
    let middle = region.centre().truncate();
    let shape_of = |surface: &Surface| {
        let plane = planes.iter().position(|plane| plane.seen.is_like(&surface.slope, middle, OFF_BORDER))?;
        Some(plane as u32 + 1)
    };
    let mut rings: Vec<_> = room.outline.rings.iter().map(|ring| (0, ring.clone())).collect();
    for source in sources {
        rings.extend(source.rings(&region, shape_of));
    }
    let overlay = Overlay::of_rings(rings.iter().map(|(shape, ring)| (*shape, &ring[..])), FINEST_DETAIL);

    let is_inside: Vec<bool> = overlay.covers.iter().map(|covers| covers.first() == Some(&0)).collect();
    let own_labels: Vec<_> = is_inside.iter().enumerate().map(|(cell, inside)| inside.then_some(cell)).collect();
    let mut labels = vec![None; is_inside.len()];
    for (cell, shape) in overlay.shapes(&own_labels, is_inside.len()).iter().enumerate() {
        if !shape.is_empty() {
            let place = shape.inner_point();
            let over = overlay.covers[cell][1..].iter().map(|&shape| planes[shape as usize - 1].used);
            let lowest = over.min_by(|a, b| a.at(place).total_cmp(&b.at(place)));
            labels[cell] = planes.iter().position(|plane| Some(plane.used) == lowest);
        }
    }
    forget_small_flat_parts(&overlay, planes, &mut labels);
    fill_from_neighbours(&overlay, &is_inside, &mut labels);

    // The borders are not straightened, so that two parts keep the same corners between them.
    let mut shapes: BTreeMap<usize, Shape> = BTreeMap::new();
    for (label, edges) in overlay.borders(&labels) {
        shapes.entry(label).or_default().rings.push(edges.into_iter().map(|edge| overlay.ends(edge).0).collect());
    }
    shapes.into_iter().map(|(label, shape)| (shape, planes[label].used)).collect()
}

/// The narrow facets of a vault stay.
fn forget_small_flat_parts(overlay: &Overlay, planes: &[Plane], labels: &mut [Option<usize>]) {
    let (patches, count) = overlay.patches(labels);
    let of_patches: Vec<_> = patches.iter().zip(labels.iter()).map(|(&patch, label)| label.map(|_| patch)).collect();
    let shapes = overlay.shapes(&of_patches, count);
    let is_large: Vec<bool> = shapes.iter().map(|shape| is_at_least(shape, SMALLEST_CEILING)).collect();
    let is_flat = |plane: usize| planes[plane].used.steepness() < FLAT_FALL;
    for (label, patch) in labels.iter_mut().zip(patches) {
        // Under a flat ceiling, a narrow slope is the roof seen through a gap.
        if !is_large[patch] && label.is_some_and(|plane| is_flat(plane) || is_flat(0)) {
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
            labels[cell] = labels[cell].or(known[overlay.cell(edge ^ 1)]);
        }
        if known == labels {
            break;
        }
    }
    for edge in edges {
        labels[overlay.cell(edge)] = Some(0);
    }
}
