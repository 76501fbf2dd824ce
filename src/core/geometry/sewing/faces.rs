//! From the edges in each plane to a solid's faces.

use glam::{DVec2, DVec3};

use super::{rings_of, uncancelled};
use crate::geometry::plan::{Ring, Shape, ring_area};
use crate::geometry::{Face, Solid, sides};

/// The faces that edges in one plane enclose. No edge is lost but against its reverse, so a closed surface stays closed.
pub fn faces_in_plane(edges: impl IntoIterator<Item = [u32; 2]>, vertices: &[DVec3], normal: DVec3) -> Vec<Face> {
    let rings = rings_of(uncancelled(edges), vertices, normal);
    if rings.len() < 2 {
        return rings.into_iter().map(|ring| vec![ring]).collect();
    }
    let (across, origin) = (normal.any_orthonormal_vector(), vertices[rings[0][0] as usize]);
    let flatten = |index: &u32| {
        let corner = vertices[*index as usize] - origin;
        DVec2::new(corner.dot(across), corner.dot(normal.cross(across)))
    };
    let mut outlines: Vec<Shape> = Vec::new();
    let mut faces: Vec<Face> = Vec::new();
    let mut holes = Vec::new();
    for ring in rings {
        let flat: Ring = ring.iter().map(flatten).collect();
        if ring_area(&flat) < 0.0 {
            holes.push((flat, ring));
        } else {
            outlines.push(flat.into());
            faces.push(vec![ring]);
        }
    }
    for (mut flat, hole) in holes {
        flat.reverse();
        let inverse = Shape::from(flat);
        let (inside, size) = (inverse.inner_point(), inverse.area());
        let around = (0..outlines.len()).filter(|&at| outlines[at].contains(inside) && outlines[at].area() > size);
        match around.min_by(|&a, &b| outlines[a].area().total_cmp(&outlines[b].area())) {
            Some(at) => faces[at].push(hole),
            None => faces.push(vec![hole]),
        }
    }
    faces
}

/// Drops the vertices that only interrupt a straight edge, and numbers the rest in the order of their use.
pub fn tidied(Solid { vertices, mut faces }: Solid, tolerance: f64) -> Solid {
    let stays = needed_vertices(&vertices, &faces, tolerance);
    let mut kept = Vec::new();
    let mut moved_to = vec![None; vertices.len()];
    for ring in faces.iter_mut().flatten() {
        ring.retain(|&vertex| stays[vertex as usize]);
        for vertex in ring {
            let before = *vertex as usize;
            if let Some(after) = moved_to[before] {
                *vertex = after;
            } else {
                *vertex = kept.len() as u32;
                moved_to[before] = Some(*vertex);
                kept.push(vertices[before]);
            }
        }
    }
    Solid { vertices: kept, faces }
}

/// Whether each vertex is a corner, or is in a ring that has too few corners for a triangle.
fn needed_vertices(vertices: &[DVec3], faces: &[Face], tolerance: f64) -> Vec<bool> {
    let mut neighbours = vec![smallvec::SmallVec::<[u32; 4]>::new(); vertices.len()];
    for ring in faces.iter().flatten() {
        for (from, to) in sides(ring) {
            neighbours[from as usize].push(to);
        }
    }
    let mut is_needed = vec![true; vertices.len()];
    for (vertex, &place) in vertices.iter().enumerate() {
        if let [before, after] = neighbours[vertex][..] {
            let (a, b) = (vertices[before as usize] - place, vertices[after as usize] - place);
            is_needed[vertex] = a.dot(b) > 0.0 || a.cross(b).length() > tolerance * a.distance(b);
        }
    }
    for ring in faces.iter().flatten() {
        let corners = ring.iter().filter(|&&vertex| is_needed[vertex as usize]).count();
        if corners < 3 {
            for &vertex in ring {
                is_needed[vertex as usize] = true;
            }
        }
    }
    is_needed
}
