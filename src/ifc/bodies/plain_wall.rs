//! Cuts the usual doors and windows from the usual wall, exactly and many times faster than a general boolean.
//!
//! The wall is an upright prism, and each opening is an upright box that goes right through it. The wall is sliced across
//! at the sides of each opening, and level at each sill and lintel. Its surface is what lies between the cells that stay
//! and those that go.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::plan::ring_area;
use roomtwin_core::geometry::{Mesh, Solid, sides, triangle};

/// m. Heights and faces that are this close are the same, as in the seams of a mesh.
const FLUSH: f64 = 1e-4;
/// m. A cut this close to a corner or to another cut is left to the general boolean.
const CLEARANCE: f64 = 1e-3;
/// A prism with more triangles has arcs.
const MAX_TRIANGLES: usize = 64;
/// Share of a volume or an area, by which single precision may be off.
const ROUNDING: f64 = 1e-4;

struct UprightPrism {
    /// Counter-clockwise.
    plan: Vec<DVec2>,
    bottom: f64,
    top: f64,
}

/// A length of the wall between two cuts.
struct Slice {
    /// Counter-clockwise. Each corner has the number of the cut that it lies on, if any.
    plan: Vec<(DVec2, Option<usize>)>,
    /// The sill and the lintel of its opening.
    opening: Option<[f64; 2]>,
}

/// Gives nothing unless the wall and all its openings are of the usual kind.
pub fn without(wall: &Mesh, openings: &[Mesh]) -> Option<Mesh> {
    let wall = UprightPrism::of(wall)?;
    let (from, to) = sides(&wall.plan).max_by(|a, b| a.0.distance(a.1).total_cmp(&b.0.distance(b.1)))?;
    let direction = (to - from).try_normalize()?;
    let in_wall_axes = |point: DVec2| DVec2::new((point - from).dot(direction), direction.perp_dot(point - from));

    let mut boxes = Vec::new();
    for opening in openings {
        let opening = UprightPrism::of(opening)?;
        let corners: Vec<DVec2> = opening.plan.iter().map(|&corner| in_wall_axes(corner)).collect();
        let (min, max) = (corners.iter().copied().reduce(DVec2::min)?, corners.iter().copied().reduce(DVec2::max)?);
        if ring_area(&corners) < (max - min).element_product() * (1.0 - ROUNDING) {
            return None;
        }
        boxes.push((min, max, [opening.bottom, opening.top]));
    }
    boxes.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));

    let mut levels = vec![wall.bottom, wall.top];
    let mut rest: Vec<_> = wall.plan.iter().map(|&corner| (corner, None)).collect();
    let mut slices = Vec::new();
    for (min, max, heights) in boxes {
        for (side, is_opening) in [(min.x, false), (max.x, true)] {
            let [plan, after] = split(&rest, slices.len(), |point| in_wall_axes(point).x - side)?;
            rest = after;
            let mut opening = None;
            if is_opening {
                let reach = min.y - FLUSH..=max.y + FLUSH;
                if plan.iter().any(|&(corner, _)| !reach.contains(&in_wall_axes(corner).y)) {
                    return None;
                }
                opening = Some(heights.map(|height| level_at(&mut levels, height.clamp(wall.bottom, wall.top))));
            }
            slices.push(Slice { plan, opening });
        }
    }
    slices.push(Slice { plan: rest, opening: None });
    levels.sort_by(f64::total_cmp);
    Some(surface(&slices, &levels))
}

/// The level at a height, which is added if it is new.
fn level_at(levels: &mut Vec<f64>, height: f64) -> f64 {
    if let Some(&known) = levels.iter().find(|level| (**level - height).abs() <= FLUSH) {
        return known;
    }
    levels.push(height);
    height
}

/// The parts before and after a cut, which must cross the plan once and keep clear of its corners.
#[expect(clippy::type_complexity, reason = "it is the plan of a slice, twice")]
fn split(
    plan: &[(DVec2, Option<usize>)],
    cut: usize,
    past_cut: impl Fn(DVec2) -> f64,
) -> Option<[Vec<(DVec2, Option<usize>)>; 2]> {
    let (mut before, mut after, mut crossings) = (Vec::new(), Vec::new(), 0);
    for (from, to) in sides(plan) {
        let (start, end) = (past_cut(from.0), past_cut(to.0));
        if start.abs() < CLEARANCE {
            return None;
        } else if start < 0.0 {
            before.push(from);
        } else {
            after.push(from);
        }
        if start * end < 0.0 {
            let crossing = (from.0.lerp(to.0, start / (start - end)), Some(cut));
            before.push(crossing);
            after.push(crossing);
            crossings += 1;
        }
    }
    (crossings == 2).then_some([before, after])
}

/// Cut `n` lies between the slices `n` and `n + 1`, and band `n` between the levels `n` and `n + 1`.
fn surface(slices: &[Slice], levels: &[f64]) -> Mesh {
    let stays = |slice: usize, band: usize| match (levels.get(band..band + 2), slices[slice].opening) {
        (Some(&[low, high]), Some([sill, lintel])) => high <= sill || low >= lintel,
        (band, _) => band.is_some(),
    };
    let mut mesh = Mesh::default();
    for (number, slice) in slices.iter().enumerate() {
        let count = slice.plan.len() as u32;
        let flat = Solid { vertices: slice.plan.iter().map(|it| it.0.extend(0.0)).collect(), faces: Vec::new() };
        let cap = flat.triangulate(&vec![(0..count).collect()]);
        let first = mesh.vertices.len() as u32;
        for &level in levels {
            mesh.vertices.extend(slice.plan.iter().map(|(corner, _)| corner.extend(level)));
        }
        for band in (0..levels.len() - 1).filter(|&band| stays(number, band)) {
            let (low, high) = (first + band as u32 * count, first + (band as u32 + 1) * count);
            if band == 0 || !stays(number, band - 1) {
                mesh.triangles.extend(cap.iter().map(|&[a, b, c]| [low + c, low + b, low + a]));
            }
            if !stays(number, band + 1) {
                mesh.triangles.extend(cap.iter().map(|corners| corners.map(|corner| high + corner)));
            }
            for from in 0..count {
                let to = (from + 1) % count;
                let is_inner = match (slice.plan[from as usize].1, slice.plan[to as usize].1) {
                    (Some(cut), Some(same)) if cut == same => stays(cut, band) && stays(cut + 1, band),
                    _ => false,
                };
                if !is_inner {
                    mesh.triangles.extend([[low + from, low + to, high + to], [low + from, high + to, high + from]]);
                }
            }
        }
    }
    mesh
}

impl UprightPrism {
    fn of(mesh: &Mesh) -> Option<Self> {
        if mesh.triangles.len() > MAX_TRIANGLES {
            return None;
        }
        let bounds = mesh.bounds();
        let (bottom, top) = (bounds.min.z, bounds.max.z);
        let is_at = |vertex: &DVec3, level: f64| (vertex.z - level).abs() <= FLUSH;
        if top - bottom < CLEARANCE || mesh.vertices.iter().any(|it| !is_at(it, bottom) && !is_at(it, top)) {
            return None;
        }
        // The sides of the top's triangles that no other of them shares.
        let mut outline: Vec<(DVec3, DVec3)> = Vec::new();
        for corners in mesh.corners() {
            if corners.iter().all(|corner| is_at(corner, top)) {
                for (from, to) in sides(&corners) {
                    match outline.iter().position(|&side| side == (to, from)) {
                        Some(shared) => drop(outline.swap_remove(shared)),
                        None => outline.push((from, to)),
                    }
                }
            } else if !corners.iter().all(|corner| is_at(corner, bottom)) {
                let lean = triangle::area_vector(corners).normalize_or_zero().z;
                if lean.abs() * (top - bottom) > FLUSH {
                    return None;
                }
            }
        }
        let (start, mut next) = outline.pop()?;
        let mut plan = vec![start.truncate()];
        while next != start {
            plan.push(next.truncate());
            next = outline.swap_remove(outline.iter().position(|side| side.0 == next)?).1;
        }
        if ring_area(&plan) < 0.0 {
            plan.reverse();
        }
        let volume = ring_area(&plan) * (top - bottom);
        let is_whole = outline.is_empty() && (mesh.volume().abs() - volume).abs() < volume * ROUNDING;
        is_whole.then_some(Self { plan, bottom, top })
    }
}

#[cfg(test)]
mod tests {
    use glam::{DAffine3, dvec2, dvec3};

    use super::*;
    use crate::shapes::booleans;

    /// 10 m long along its inner face, 0.2 m thick and 3 m high, with a mitre and a notch.
    fn wall() -> Mesh {
        let plan = [(0.0, 0.0), (10.0, 0.0), (10.0, 0.1), (9.9, 0.1), (9.9, 0.2), (0.2, 0.2)];
        let slice = Slice { plan: plan.iter().map(|&(x, y)| (dvec2(x, y), None)).collect(), opening: None };
        surface(&[slice], &[0.0, 3.0])
    }

    #[test]
    fn it_leaves_the_closed_solid_that_the_general_boolean_leaves() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50 {
            let mut meshes = vec![wall()];
            for place in 0..random.usize(1..5) {
                let (left, sill) = (0.5 + 2.0 * place as f64 + random.f64(), [-0.5, 0.0, 0.9][random.usize(..3)]);
                let (lintel, depth) = ([2.1, 3.0, 3.5][random.usize(..3)], [0.2, 0.5][random.usize(..2)]);
                meshes.push(Mesh::cuboid(dvec3(left, 0.0, sill), dvec3(left + 0.9, depth, lintel)));
            }
            let turn = DAffine3::from_rotation_z(random.f64() * 7.0);
            meshes.iter_mut().for_each(|mesh| mesh.transform(&turn));
            let (ours, general) = (without(&meshes[0], &meshes[1..]), booleans::without(&meshes[..1], &meshes[1..]));
            let (ours, missing_area) = ours.unwrap().repaired_with_missing_area();
            assert_eq!(missing_area, 0.0);
            assert!((ours.volume() - general.unwrap().volume()).abs() < 1e-3);
        }
    }

    #[test]
    fn niches_and_openings_that_overlap_lean_or_reach_an_end_are_left_to_the_general_boolean() {
        let opening = |left: f64, depth: f64| Mesh::cuboid(dvec3(left, -0.1, 1.0), dvec3(left + 1.0, depth, 2.0));
        let mut leaning = opening(3.0, 0.3);
        leaning.transform(&DAffine3::from_rotation_y(0.1));
        assert!(without(&wall(), &[opening(3.0, 0.3)]).is_some());
        for openings in [
            vec![opening(3.0, 0.1)],
            vec![opening(3.0, 0.3), opening(3.5, 0.3)],
            vec![opening(9.5, 0.3)],
            vec![leaning],
        ] {
            assert!(without(&wall(), &openings).is_none());
        }
    }
}
