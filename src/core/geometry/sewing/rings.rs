//! From loose directed edges to rings.

use glam::DVec3;

/// The edges that are left when each is cancelled against its reverse, sorted.
pub fn uncancelled(edges: impl IntoIterator<Item = [u32; 2]>) -> Vec<[u32; 2]> {
    let undirected = |[from, to]: [u32; 2]| ([from.min(to), from.max(to)], to.cmp(&from) as isize);
    let mut edges: Vec<([u32; 2], isize)> = edges.into_iter().map(undirected).collect();
    edges.sort_unstable();
    let mut left = Vec::new();
    for same in edges.chunk_by(|a, b| a.0 == b.0) {
        let [low, high] = same[0].0;
        let surplus: isize = same.iter().map(|&(_, sign)| sign).sum();
        let edge = if surplus > 0 { [low, high] } else { [high, low] };
        left.extend(std::iter::repeat_n(edge, surplus.unsigned_abs()));
    }
    left.sort_unstable();
    left
}

/// Chains edges into rings that visit no vertex twice. At a fork it turns left, seen against `normal`.
pub fn rings_of(mut edges: Vec<[u32; 2]>, vertices: &[DVec3], normal: DVec3) -> Vec<Vec<u32>> {
    edges.sort_unstable();
    let direction = |[from, to]: [u32; 2]| vertices[to as usize] - vertices[from as usize];
    let mut is_used = vec![false; edges.len()];
    let mut rings = Vec::new();
    for first in 0..edges.len() {
        if is_used[first] {
            continue;
        }
        let mut path: Vec<u32> = Vec::new();
        let mut next = Some(first);
        while let Some(at) = next {
            is_used[at] = true;
            let [from, to] = edges[at];
            path.push(from);
            if let Some(revisited) = path.iter().position(|&vertex| vertex == to) {
                rings.push(path.split_off(revisited));
            }
            let turn = |&onward: &usize| {
                let (before, after) = (direction(edges[at]), direction(edges[onward]));
                before.cross(after).dot(normal).atan2(before.dot(after))
            };
            let onward = (edges.partition_point(|edge| edge[0] < to)..edges.len()).take_while(|&at| edges[at][0] == to);
            next = onward.filter(|&at| !is_used[at]).max_by(|a, b| turn(a).total_cmp(&turn(b)));
        }
    }
    rings
}
