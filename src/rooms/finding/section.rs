//! Level cuts through meshes, which may be open, unwelded or inside out. Also the plan helpers that the steps share.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::plan::{Overlay, Ring, Shape, ring_area};
use roomtwin_core::geometry::tolerances::{FINEST_DETAIL, IN_LINE, NEARLY_ZERO, OFF_BORDER};
use roomtwin_core::geometry::{Bounds, Mesh, sides};

/// What a mesh fills at a height. A surface without thickness gives a thin strip.
pub fn section(mesh: &Mesh, height: f64) -> Shape {
    let (mut rings, mut strips) = (Vec::new(), Vec::new());
    for path in chained(segments(mesh, height)) {
        if path.len() > 3 && path[0].distance(path[path.len() - 1]) < FINEST_DETAIL {
            let ring = path[1..].to_vec();
            if ring_area(&ring).abs() > FINEST_DETAIL * FINEST_DETAIL {
                rings.push(ring);
                continue;
            }
        }
        for pair in path.windows(2) {
            strips.push(strip(pair[0], pair[1], OFF_BORDER));
        }
    }
    turn_outward(&mut rings);
    rings.append(&mut strips);
    Shape { rings }
}

/// Each has the inside on its left, if the mesh faces outward.
fn segments(mesh: &Mesh, height: f64) -> Vec<[DVec2; 2]> {
    let crossing = |low: DVec3, high: DVec3| low.lerp(high, (height - low.z) / (high.z - low.z)).truncate();
    let mut segments = Vec::new();
    for corners in mesh.corners() {
        let (mut start, mut end) = (None, None);
        for (from, to) in sides(&corners) {
            if from.z > height && to.z <= height {
                start = Some(crossing(to, from));
            } else if from.z <= height && to.z > height {
                end = Some(crossing(from, to));
            }
        }
        if let (Some(start), Some(end)) = (start, end)
            && start != end
        {
            segments.push([start, end]);
        }
    }
    segments
}

/// Joins segments end to end. One is turned round only where none leads on as it is.
fn chained(segments: Vec<[DVec2; 2]>) -> Vec<Vec<DVec2>> {
    // Each end of each segment, sorted along a slanting direction so that walls do not give equal keys.
    let key = |point: DVec2| point.dot(DVec2::new(0.8, 0.6));
    let mut ends: Vec<(f64, usize, usize)> = Vec::new();
    for (index, segment) in segments.iter().enumerate() {
        ends.extend([0, 1].map(|end| (key(segment[end]), index, end)));
    }
    ends.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut is_used = vec![false; segments.len()];
    let mut paths = Vec::new();
    for first in 0..segments.len() {
        if std::mem::replace(&mut is_used[first], true) {
            continue;
        }
        let mut path = segments[first].to_vec();
        loop {
            let tip = path[path.len() - 1];
            if path.len() > 3 && tip == path[0] {
                break;
            }
            let nearby = &ends[ends.partition_point(|end| end.0 < key(tip) - FINEST_DETAIL)..];
            let mut best: Option<((usize, f64), usize)> = None;
            for &(_, index, end) in nearby.iter().take_while(|end| end.0 <= key(tip) + FINEST_DETAIL) {
                let rank = (end, segments[index][end].distance(tip));
                if !is_used[index] && rank.1 < FINEST_DETAIL && best.is_none_or(|(known, _)| rank < known) {
                    best = Some((rank, index));
                }
            }
            let Some(((end, _), index)) = best else { break };
            is_used[index] = true;
            path.push(segments[index][1 - end]);
        }
        paths.push(path);
    }
    paths
}

/// Makes the outermost rings run counter-clockwise. A ring inside one keeps its sense relative to that.
fn turn_outward(rings: &mut [Ring]) {
    rings.sort_by(|a, b| ring_area(b).abs().total_cmp(&ring_area(a).abs()));
    if rings.iter().all(|ring| ring_area(ring) > 0.0) {
        return;
    }
    let mut outermost: Vec<(Shape, bool)> = Vec::new();
    for ring in rings {
        let is_clockwise = ring_area(ring) < 0.0;
        let mut filled = Shape::from(ring.clone());
        if is_clockwise {
            filled.rings[0].reverse();
        }
        let inside = filled.inner_point();
        let around = outermost.iter().find(|(outer, _)| outer.contains(inside)).map(|(_, was_turned)| *was_turned);
        if around.unwrap_or(is_clockwise) {
            ring.reverse();
        }
        if around.is_none() {
            outermost.push((filled, is_clockwise));
        }
    }
}

/// A counter-clockwise rectangle on a centre line.
pub fn strip(from: DVec2, to: DVec2, width: f64) -> Ring {
    let side = (to - from).normalize_or(DVec2::X).perp() * width / 2.0;
    vec![from - side, to - side, to + side, from + side]
}

/// Rings that take a shape away from the one that they are added to.
pub fn reversed(shape: &Shape) -> impl Iterator<Item = Ring> {
    shape.rings.iter().map(|ring| ring.iter().rev().copied().collect())
}

/// What is left of a shape without some others, in connected parts.
pub fn without(shape: &Shape, others: &[&Shape]) -> Vec<Shape> {
    let overlay = Overlay::new([shape].into_iter().chain(others.iter().copied()), IN_LINE);
    let is_left: Vec<bool> = overlay.covers.iter().map(|covers| covers[..] == [0]).collect();
    overlay.parts(&is_left)
}

/// Whether a shape has at least an area and a width. Its width is that of the rectangle with its area and outline.
pub fn is_at_least(shape: &Shape, (least_area, least_width): (f64, f64)) -> bool {
    let area = shape.area();
    let half_outline = area / shape.mean_width().max(NEARLY_ZERO);
    let width = (half_outline - (half_outline * half_outline - 4.0 * area).max(0.0).sqrt()) / 2.0;
    area >= least_area && width >= least_width
}

/// The box over a box in plan, between two heights.
pub fn between(plan: Bounds, low: f64, high: f64) -> Bounds {
    Bounds { min: plan.min.with_z(low), max: plan.max.with_z(high) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn two_blocks(change: impl Fn(&mut Mesh)) -> f64 {
        let mut second = Mesh::cuboid(DVec3::new(3.0, 0.0, 0.0), DVec3::new(4.0, 1.0, 3.0));
        change(&mut second);
        let mut mesh = Mesh::cuboid(DVec3::ZERO, DVec3::new(2.0, 1.0, 3.0));
        mesh.append(&second);
        Shape::union([&section(&mesh, 1.0)], FINEST_DETAIL).area()
    }

    #[test]
    fn a_cut_is_the_same_if_an_item_or_some_of_its_faces_are_inside_out() {
        assert_eq!(two_blocks(|_| ()), 3.0);
        assert_eq!(two_blocks(|mesh| mesh.triangles.iter_mut().for_each(|triangle| triangle.reverse())), 3.0);
        assert_eq!(two_blocks(|mesh| mesh.triangles[4..7].iter_mut().for_each(|triangle| triangle.reverse())), 3.0);
    }

    #[test]
    fn a_lone_face_gives_a_thin_strip() {
        let area = two_blocks(|mesh| mesh.triangles = mesh.triangles[4..6].to_vec());
        assert!((area - 2.0 - OFF_BORDER).abs() < 1e-9, "{area}");
    }
}
