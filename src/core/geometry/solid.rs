//! Closed solids with planar faces.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::mesh::CUBOID_FACES;
use super::{Bounds, Mesh};

/// Loops of vertex indices: the outer one counter-clockwise seen from outside, then holes, clockwise.
pub type Face = Vec<Vec<u32>>;

/// A closed solid: faces are planar, and every edge is matched by its reverse in another face.
///
/// It may have several shells, and shells may touch along an edge.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Solid {
    pub vertices: Vec<DVec3>,
    pub faces: Vec<Face>,
}

impl Solid {
    /// Its faces look down, up, south, north, west and east.
    pub fn cuboid(min: DVec3, max: DVec3) -> Self {
        let faces = CUBOID_FACES.iter().map(|ring| vec![ring.to_vec()]).collect();
        Self { vertices: Mesh::cuboid(min, max).vertices, faces }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.vertices.iter().copied())
    }

    /// The face's outward normal, as long as the face's area.
    pub fn area_vector(&self, face: &Face) -> DVec3 {
        let origin = self.anchor(face);
        let corner = |index: u32| self.vertices[index as usize] - origin;
        let edges = face.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        edges.map(|(&from, &to)| corner(from).cross(corner(to))).sum::<DVec3>() / 2.0
    }

    pub fn volume(&self) -> f64 {
        let origin = self.vertices.first().copied().unwrap_or_default();
        self.faces.iter().map(|face| (self.anchor(face) - origin).dot(self.area_vector(face))).sum::<f64>() / 3.0
    }

    /// Outward triangles over the solid's own vertices.
    pub fn to_mesh(&self) -> Mesh {
        let triangles = self.faces.iter().flat_map(|face| self.triangulate(face)).collect();
        Mesh { vertices: self.vertices.clone(), triangles }
    }

    /// Outward triangles of one face.
    pub fn triangulate(&self, face: &Face) -> Vec<[u32; 3]> {
        let Some(normal) = self.area_vector(face).try_normalize() else { return Vec::new() };
        let (across, up) = normal.any_orthonormal_pair();
        let origin = self.anchor(face);
        let indices = face.concat();
        let corner = |index: u32| self.vertices[index as usize] - origin;
        let flat = indices.iter().map(|&index| [corner(index).dot(across), corner(index).dot(up)]);
        let mut hole_starts = Vec::new();
        for ring in &face[..face.len() - 1] {
            hole_starts.push(hole_starts.last().unwrap_or(&0) + ring.len() as u32);
        }
        let mut found: Vec<u32> = Vec::new();
        earcut::Earcut::new().earcut(flat, &hole_starts, &mut found);
        let mut triangles: Vec<[u32; 3]> =
            found.chunks_exact(3).map(|three| [0, 1, 2].map(|i| indices[three[i] as usize])).collect();
        let turn = |&[a, b, c]: &[u32; 3]| (corner(b) - corner(a)).cross(corner(c) - corner(a)).dot(normal);
        if triangles.iter().map(turn).sum::<f64>() < 0.0 {
            for triangle in &mut triangles {
                triangle.reverse();
            }
        }
        triangles
    }

    fn anchor(&self, face: &Face) -> DVec3 {
        face.first().and_then(|ring| ring.first()).map_or(DVec3::ZERO, |&index| self.vertices[index as usize])
    }
}
