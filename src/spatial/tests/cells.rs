//! Bodies made of unit cubes, for which every operator's answer can be counted out.

use std::collections::BTreeSet;

use glam::{DAffine3, DVec3, IVec3};
use roomtwin_core::geometry::Mesh;
use roomtwin_core::model::Element;
use roomtwin_core::twin::Twin;

use crate::{SpatialIndex, Topology};

pub type Cells = BTreeSet<[i32; 3]>;

/// The surface of the cells, with nothing welded.
pub fn surface(cells: &Cells, place: DAffine3) -> Mesh {
    let mut mesh = Mesh::default();
    for cell in cells.iter().map(|&cell| IVec3::from(cell)) {
        for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1), (axis, -1)]) {
            let [out, u, v] = [0, 1, 2].map(|turn| IVec3::AXES[(axis + turn) % 3]);
            if !cells.contains(&(cell + out * sign).to_array()) {
                let base = cell + out * sign.max(0);
                let corners = [base, base + u, base + u + v, base + v];
                mesh.append(&Mesh {
                    vertices: corners.map(|corner| place.transform_point3(corner.as_dvec3())).into(),
                    triangles: if sign > 0 { vec![[0, 1, 2], [0, 2, 3]] } else { vec![[0, 2, 1], [0, 3, 2]] },
                });
            }
        }
    }
    mesh
}

pub fn cuboid(min: [f64; 3], max: [f64; 3]) -> Mesh {
    let (min, max) = (DVec3::from(min), DVec3::from(max));
    surface(&Cells::from([[0; 3]]), DAffine3::from_translation(min) * DAffine3::from_scale(max - min))
}

/// A building with one element for each mesh.
pub fn scene(meshes: impl IntoIterator<Item = Mesh>, twin: Twin) -> SpatialIndex {
    let bodies: Vec<_> = meshes.into_iter().map(|mesh| Some(mesh.into())).collect();
    SpatialIndex::new(&Twin { elements: vec![Element::default(); bodies.len()], ..twin }, &bodies)
}

pub fn distance(a: &Cells, b: &Cells) -> f64 {
    let gap = |one, other| ((IVec3::from(one) - IVec3::from(other)).abs() - 1).max(IVec3::ZERO).as_dvec3().length();
    a.iter().flat_map(|&one| b.iter().map(move |&other| gap(one, other))).fold(f64::MAX, f64::min)
}

pub fn topology(a: &Cells, b: &Cells) -> Topology {
    match (a.is_subset(b), b.is_subset(a)) {
        (true, true) => Topology::Equals,
        (true, false) => Topology::Within,
        (false, true) => Topology::Contains,
        _ if !a.is_disjoint(b) => Topology::Overlaps,
        _ if distance(a, b) == 0.0 => Topology::Touches,
        _ => Topology::Disjoint,
    }
}

/// Whether `a` lies farther along an axis than `b`.
pub fn lies(a: &Cells, axis: usize, b: &Cells) -> bool {
    let pairs = a.iter().flat_map(|one| b.iter().map(move |other| (one, other)));
    let in_line: Vec<_> = pairs.filter(|(one, other)| (0..3).all(|i| i == axis || one[i] == other[i])).collect();
    let is_abreast = |across: usize| {
        let [(a_low, a_high), (b_low, b_high)] = [a, b].map(|cells| {
            let places = || cells.iter().map(|cell| cell[across]);
            (places().min().unwrap(), places().max().unwrap() + 1)
        });
        (a_low + a_high - b_low - b_high).abs() <= (a_high - a_low).max(b_high - b_low)
    };
    let is_beyond = !in_line.is_empty() && in_line.iter().all(|(one, other)| one[axis] > other[axis]);
    is_beyond && (axis == 2 || is_abreast(1 - axis))
}
