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
    let number = |&vertex: &DVec3| {
        *known.entry((vertex / RESOLUTION).round().as_i64vec3()).or_insert_with(|| {
            result.vertices.push(vertex);
            result.vertices.len() as u32 - 1
        })
    };
    let numbers: Vec<u32> = mesh.vertices.iter().map(number).collect();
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
    let edges = mesh.triangles.iter().flat_map(|triangle| sides(triangle));
    let mut edges: Vec<([u32; 2], bool)> = edges.map(|(from, to)| (undirected(from, to), from < to)).collect();
    edges.sort_unstable();
    let is_loose = |uses: &&[([u32; 2], bool)]| uses.iter().filter(|(_, rises)| *rises).count() * 2 != uses.len();
    edges.chunk_by(|a, b| a.0 == b.0).filter(is_loose).map(|uses| uses[0].0).collect()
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
    let share = |vertex: usize| (mesh.vertices[vertex] - start).dot(end - start) / start.distance_squared(end);
    let lies_on = |&vertex: &usize| {
        let is_between = vertex != from as usize && vertex != to as usize && (0.0..1.0).contains(&share(vertex));
        is_between && start.lerp(end, share(vertex)).distance(mesh.vertices[vertex]) <= SEAM
    };
    let mut found: Vec<usize> = tree.near(Bounds::of([start, end]), SEAM).into_iter().filter(lies_on).collect();
    found.sort_by(|&a, &b| share(a).total_cmp(&share(b)));
    found.into_iter().map(|vertex| vertex as u32).collect()
}
