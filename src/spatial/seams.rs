//! Sews a mesh's triangles together, to learn whether it encloses anything.
//!
//! Exporters repeat vertices, round them differently, let a vertex lie on another triangle's edge, and turn some
//! faces inward. None of that makes a body open.

use glam::DVec3;
use roomtwin_core::geometry::{Bounds, BoxTree, Groups, Mesh, sides};
use rustc_hash::FxHashMap;

use super::tolerance::{RESOLUTION, SEAM};

/// The mesh with shared vertices, and whether each of its edges is matched by a reverse.
pub fn sew(mesh: &Mesh) -> (Mesh, bool) {
    let mut mesh = welded(mesh);
    for repair in [merge_loose_vertices, split_loose_edges, |mesh: &mut Mesh, _: &[[u32; 2]]| mesh.orient_alike()] {
        let loose = loose_edges(&mesh);
        if loose.is_empty() {
            return (mesh, true);
        }
        repair(&mut mesh, &loose);
    }
    let is_closed = loose_edges(&mesh).is_empty();
    (mesh, is_closed)
}

/// One vertex of each connected piece.
pub fn piece_vertices(mesh: &Mesh) -> Vec<DVec3> {
    let mut pieces = Groups::new(mesh.vertices.len());
    for [a, b, c] in mesh.triangles.iter().map(|triangle| triangle.map(|vertex| vertex as usize)) {
        pieces.join(a, b);
        pieces.join(a, c);
    }
    let mut firsts: Vec<usize> = mesh.triangles.iter().map(|triangle| pieces.of(triangle[0] as usize)).collect();
    firsts.sort_unstable();
    firsts.dedup();
    firsts.into_iter().map(|vertex| mesh.vertices[vertex]).collect()
}

fn welded(mesh: &Mesh) -> Mesh {
    let mut result = Mesh { vertices: Vec::new(), triangles: mesh.triangles.clone() };
    let mut known = FxHashMap::default();
    let mut numbers = Vec::with_capacity(mesh.vertices.len());
    for &vertex in &mesh.vertices {
        let next = result.vertices.len() as u32;
        let number = *known.entry((vertex / RESOLUTION).round().as_i64vec3()).or_insert(next);
        if number == next {
            result.vertices.push(vertex);
        }
        numbers.push(number);
    }
    renumber(&mut result, &numbers);
    result
}

fn renumber(mesh: &mut Mesh, numbers: &[u32]) {
    mesh.triangles.retain_mut(|triangle| {
        *triangle = triangle.map(|vertex| numbers[vertex as usize]);
        triangle[0] != triangle[1] && triangle[1] != triangle[2] && triangle[2] != triangle[0]
    });
}

/// The edges that run more often one way than the other, each with its lower vertex first, sorted.
fn loose_edges(mesh: &Mesh) -> Vec<[u32; 2]> {
    let mut edges: Vec<([u32; 2], bool)> = Vec::with_capacity(3 * mesh.triangles.len());
    for triangle in &mesh.triangles {
        for (from, to) in sides(triangle) {
            edges.push((undirected(from, to), from < to));
        }
    }
    edges.sort_unstable();
    let mut loose = Vec::new();
    for uses in edges.chunk_by(|a, b| a.0 == b.0) {
        let (edge, _) = uses[0];
        let forward = uses.iter().filter(|(_, is_forward)| *is_forward).count();
        let backward = uses.len() - forward;
        if forward != backward {
            loose.push(edge);
        }
    }
    loose
}

fn undirected(from: u32, to: u32) -> [u32; 2] {
    [from.min(to), from.max(to)]
}

fn ends_of(mesh: &Mesh, edges: &[[u32; 2]]) -> (Vec<usize>, BoxTree) {
    let mut ends: Vec<usize> = edges.iter().flatten().map(|&vertex| vertex as usize).collect();
    ends.sort_unstable();
    ends.dedup();
    let tree = BoxTree::numbered(ends.iter().map(|&vertex| (vertex, Bounds::of([mesh.vertices[vertex]]))));
    (ends, tree)
}

fn merge_loose_vertices(mesh: &mut Mesh, loose: &[[u32; 2]]) {
    let (ends, tree) = ends_of(mesh, loose);
    let mut numbers: Vec<u32> = (0..mesh.vertices.len() as u32).collect();
    for vertex in ends {
        let first = tree.near(Bounds::of([mesh.vertices[vertex]]), SEAM).first().copied().unwrap_or(vertex);
        numbers[vertex] = numbers[first];
    }
    renumber(mesh, &numbers);
}

/// Splits each loose edge at the ends of others that lie on it.
fn split_loose_edges(mesh: &mut Mesh, loose: &[[u32; 2]]) {
    let (_, tree) = ends_of(mesh, loose);
    for triangle in std::mem::take(&mut mesh.triangles) {
        let mut rim = Vec::new();
        for (from, to) in sides(&triangle) {
            rim.push(from);
            if loose.binary_search(&undirected(from, to)).is_ok() {
                rim.extend(vertices_on(mesh, &tree, from, to));
            }
        }
        if rim.len() == 3 {
            mesh.triangles.push(triangle);
            continue;
        }
        let centre = mesh.vertices.len() as u32;
        mesh.vertices.push(triangle.iter().map(|&vertex| mesh.vertices[vertex as usize]).sum::<DVec3>() / 3.0);
        mesh.triangles.extend(sides(&rim).map(|(from, to)| [centre, from, to]));
    }
}

/// The tree's vertices that lie between the ends of an edge, in order.
fn vertices_on(mesh: &Mesh, tree: &BoxTree, from: u32, to: u32) -> Vec<u32> {
    let (start, end) = (mesh.vertices[from as usize], mesh.vertices[to as usize]);
    let mut found: Vec<(f64, u32)> = Vec::new();
    for vertex in tree.near(Bounds::of([start, end]), SEAM) {
        if vertex == from as usize || vertex == to as usize {
            continue;
        }
        let place = mesh.vertices[vertex];
        let share = (place - start).dot(end - start) / start.distance_squared(end);
        if (0.0..1.0).contains(&share) && start.lerp(end, share).distance(place) <= SEAM {
            found.push((share, vertex as u32));
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().map(|(_, vertex)| vertex).collect()
}
