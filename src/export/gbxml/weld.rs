//! Takes the slivers out of the surfaces, and leaves the spaces closed.
//!
//! EnergyPlus and OpenStudio take points as one that are about a centimetre apart. They then fail on what is left of a
//! narrower surface, so such points are made one here, for all surfaces alike.

use glam::DVec3;
use roomtwin_core::geometry::tolerances::ROUNDED_TWICE;
use rustc_hash::FxHashMap;

use crate::boundaries::Boundary;

/// m. OpenStudio's own tolerance, within which it takes a corner to lie on an edge.
const ON_EDGE: f64 = 0.0125;
/// m. Corners that stay apart are clearly further from each other than that.
const SAME_CORNER: f64 = 0.02;

/// Each boundary with its corners. Those that were only slivers are left out.
pub fn welded<'a>(boundaries: &'a [Boundary<'a>]) -> Vec<(&'a Boundary<'a>, Vec<DVec3>)> {
    // In this order the head and the foot of a sliver both go to the same side, so its neighbours stay upright.
    let mut points: Vec<DVec3> = boundaries.iter().flat_map(corners_of).collect();
    points.sort_by_key(|point| (point / ROUNDED_TWICE).round().to_array().map(|steps| steps as i64));
    let mut grid = Grid::default();
    for point in points {
        grid.snap(point);
    }
    let mut surfaces = Vec::new();
    for boundary in boundaries {
        let mut corners: Vec<DVec3> = corners_of(boundary).map(|corner| grid.snap(corner)).collect();
        while let Some(needless) = (0..corners.len()).find(|&at| is_needless(&corners, at)) {
            corners.remove(needless);
        }
        if corners.len() > 2 {
            surfaces.push((boundary, corners));
        }
    }
    surfaces
}

fn corners_of<'a>(boundary: &'a Boundary<'a>) -> impl Iterator<Item = DVec3> + use<'a> {
    boundary.outline.iter().map(|&corner| boundary.plane.raise(corner))
}

/// The tip of a spike, a repeated corner, or one in a straight edge.
fn is_needless(ring: &[DVec3], at: usize) -> bool {
    let [before, corner, after] = [at + ring.len() - 1, at, at + 1].map(|index| ring[index % ring.len()]);
    distance(before, corner, after) < ON_EDGE
        || distance(after, before, corner) < ON_EDGE
        || distance(corner, before, after) < ROUNDED_TWICE
}

fn distance(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    let (way, length) = (to - from).normalize_and_length();
    point.distance(from + way * (point - from).dot(way).clamp(0.0, length))
}

/// The corners so far, by their cell.
#[derive(Default)]
struct Grid(FxHashMap<[i64; 3], Vec<DVec3>>);

impl Grid {
    fn snap(&mut self, point: DVec3) -> DVec3 {
        let cell = |point: DVec3| (point / (2.0 * SAME_CORNER)).floor().to_array().map(|steps| steps as i64);
        let (low, high) = (cell(point - SAME_CORNER), cell(point + SAME_CORNER));
        let (mut nearest, mut least) = (None, SAME_CORNER);
        for x in low[0]..=high[0] {
            for y in low[1]..=high[1] {
                for &known in (low[2]..=high[2]).filter_map(|z| self.0.get(&[x, y, z])).flatten() {
                    if known.distance(point) < least {
                        (nearest, least) = (Some(known), known.distance(point));
                    }
                }
            }
        }
        if let Some(nearest) = nearest {
            return nearest;
        }
        self.0.entry(cell(point)).or_default().push(point);
        point
    }
}
