//! A solid in one fixed order, so that the same shape gives the same bytes however it was put together.

use glam::DVec3;
use roomtwin_core::geometry::{Face, Solid};
use serde::Serialize;

use crate::number::rounded_point;

#[derive(Serialize)]
pub struct SolidRecord {
    vertices: Vec<DVec3>,
    faces: Vec<Face>,
    /// Where each face was in the solid.
    #[serde(skip)]
    pub face_order: Vec<usize>,
}

impl SolidRecord {
    pub fn new(solid: &Solid) -> Self {
        let mut vertices: Vec<(DVec3, usize)> = solid.vertices.iter().map(|&at| rounded_point(at)).zip(0..).collect();
        vertices.sort_by(|(a, _), (b, _)| a.z.total_cmp(&b.z).then(a.y.total_cmp(&b.y)).then(a.x.total_cmp(&b.x)));
        let mut renumbered = vec![0; vertices.len()];
        for (new, &(_, old)) in vertices.iter().enumerate() {
            renumbered[old] = new as u32;
        }
        let mut faces: Vec<(Face, usize)> =
            solid.faces.iter().map(|face| ordered(face, &renumbered)).zip(0..).collect();
        faces.sort_unstable();
        let (faces, face_order) = faces.into_iter().unzip();
        Self { vertices: vertices.into_iter().map(|(at, _)| at).collect(), faces, face_order }
    }
}

/// Each loop starts at its lowest index, and the holes are sorted.
fn ordered(face: &Face, renumbered: &[u32]) -> Face {
    let mut face = face.clone();
    for ring in &mut face {
        for index in ring.iter_mut() {
            *index = renumbered[*index as usize];
        }
        let lowest = (0..ring.len()).min_by_key(|&place| ring[place]).unwrap_or(0);
        ring.rotate_left(lowest);
    }
    if let Some(holes) = face.get_mut(1..) {
        holes.sort_unstable();
    }
    face
}
