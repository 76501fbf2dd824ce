//! Triangle meshes.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Bounds, triangle};

/// The corners of each face of a box. Bits 0, 1 and 2 of a corner say whether it is at the high end of X, Y and Z.
pub(super) const CUBOID_FACES: [[u32; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/// Triangles as an exporter made them: they may be open, unwelded or inside out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Mesh {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    pub fn cuboid(min: DVec3, max: DVec3) -> Self {
        let corner = |bits: u32| DVec3::select([1, 2, 4].map(|axis| bits & axis != 0).into(), max, min);
        let triangles = CUBOID_FACES.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
        Self { vertices: (0..8).map(corner).collect(), triangles }
    }

    pub fn corners(&self) -> impl ExactSizeIterator<Item = [DVec3; 3]> + '_ {
        self.triangles.iter().map(|triangle| triangle.map(|index| self.vertices[index as usize]))
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.vertices.iter().copied())
    }

    /// The enclosed volume: negative if the mesh is inside out, meaningless if it is open.
    pub fn volume(&self) -> f64 {
        // Measured from a vertex, so that far coordinates cost no precision.
        let origin = self.vertices.first().copied().unwrap_or_default();
        self.corners().map(|[a, b, c]| (a - origin).dot((b - origin).cross(c - origin))).sum::<f64>() / 6.0
    }

    /// A mirror image is turned as well, so that it still faces outward.
    pub fn transform(&mut self, transform: &DAffine3) {
        for vertex in &mut self.vertices {
            *vertex = transform.transform_point3(*vertex);
        }
        if transform.matrix3.determinant() < 0.0 {
            self.turn_inside_out();
        }
    }

    pub fn turn_inside_out(&mut self) {
        for triangle in &mut self.triangles {
            triangle.reverse();
        }
    }

    pub fn area(&self) -> f64 {
        self.corners().map(|corners| triangle::area_vector(corners).length()).sum()
    }

    /// The same triangles in the least memory: vertices that are exactly equal become one, and unused ones go.
    pub fn compact(mut self) -> Self {
        let mut vertices = Vec::new();
        let mut by_place = FxHashMap::with_capacity_and_hasher(self.vertices.len(), Default::default());
        let mut moved_to = vec![None; self.vertices.len()];
        for index in self.triangles.as_flattened_mut() {
            let vertex = self.vertices[*index as usize];
            *index = *moved_to[*index as usize].get_or_insert_with(|| {
                *by_place.entry(vertex.to_array().map(f64::to_bits)).or_insert_with(|| {
                    vertices.push(vertex);
                    vertices.len() as u32 - 1
                })
            });
        }
        // Copies have no spare capacity.
        Self { vertices: vertices.clone(), triangles: self.triangles.clone() }
    }

    pub fn append(&mut self, other: &Mesh) {
        let offset = self.vertices.len() as u32;
        self.vertices.extend(&other.vertices);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|index| index + offset)));
    }
}
