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
    let flat = rings.into_iter().map(|ring| (ring.iter().map(flatten).collect::<Ring>(), ring));
    let (holes, outlines): (Vec<_>, Vec<_>) = flat.partition(|(flat, _)| ring_area(flat) < 0.0);
    let (outlines, mut faces): (Vec<Shape>, Vec<Face>) =
        outlines.into_iter().map(|(flat, ring)| (flat.into(), vec![ring])).unzip();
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
    let mut neighbours = vec![smallvec::SmallVec::<[u32; 4]>::new(); vertices.len()];
    faces.iter().flatten().flat_map(|ring| sides(ring)).for_each(|(from, to)| neighbours[from as usize].push(to));
    let is_corner = |vertex: &u32| {
        let [before, after] = neighbours[*vertex as usize][..] else { return true };
        let [a, b] = [before, after].map(|other| vertices[other as usize] - vertices[*vertex as usize]);
        a.dot(b) > 0.0 || a.cross(b).length() > tolerance * a.distance(b)
    };
    let mut stays: Vec<bool> = (0..vertices.len() as u32).map(|vertex| is_corner(&vertex)).collect();
    for ring in faces.iter().flatten() {
        if ring.iter().filter(|&&vertex| stays[vertex as usize]).count() < 3 {
            ring.iter().for_each(|&vertex| stays[vertex as usize] = true);
        }
    }
    let (mut kept, mut moved_to) = (Vec::new(), vec![None; vertices.len()]);
    for ring in faces.iter_mut().flatten() {
        ring.retain(|&vertex| stays[vertex as usize]);
        for vertex in ring {
            *vertex = *moved_to[*vertex as usize].get_or_insert_with(|| {
                kept.push(vertices[*vertex as usize]);
                kept.len() as u32 - 1
            });
        }
    }
    Solid { vertices: kept, faces }
}
