//! The faces that can be a room's floor or ceiling, as triangles over the plan.
//!
//! Upper and lower sides are not told apart, since meshes may be inside out. The nearest face below a place is its
//! floor, and the nearest above it its ceiling.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::plan::{Ring, Shape};
use roomtwin_core::geometry::tolerances::{AREA_NOISE, ROUNDING};
use roomtwin_core::geometry::{Bounds, BoxTree, Mesh, Slope, sides, triangle};
use roomtwin_core::model::ElementKind;

use super::block::Block;
use super::dimensions::{FLAT_FALL, HIGHEST_CEILING, LEAST_UPWARD_NORMAL, NARROWEST_PANE, USUAL_CEILING};
use super::section::{between, reversed, section};

#[derive(Clone, Copy, PartialEq)]
pub enum Layer {
    Slab,
    Roof,
    Glass,
    /// A flooring or a false ceiling.
    Finish,
}

pub struct Surface {
    pub slope: Slope,
    pub layer: Layer,
    /// Counter-clockwise.
    corners: [DVec2; 3],
    /// The number of its mesh.
    owner: usize,
}

impl Surface {
    pub fn is_flat(&self) -> bool {
        self.slope.steepness() < FLAT_FALL
    }
}

pub struct Surfaces {
    all: Vec<Surface>,
    /// The holes through each mesh, in plan.
    holes: Vec<Vec<Shape>>,
    tree: BoxTree,
}

impl Surfaces {
    pub fn of_block(block: &Block) -> Self {
        let mut meshes = Vec::new();
        for member in &block.members {
            let layer = match member.kind {
                ElementKind::Slab => Layer::Slab,
                ElementKind::Roof => Layer::Roof,
                ElementKind::Covering => Layer::Finish,
                ElementKind::CurtainWall => Layer::Glass,
                ElementKind::Window if member.element.void.is_none() => Layer::Glass,
                _ => continue,
            };
            let mut holes = Vec::new();
            for hole in &member.element.holes {
                // A recess does not go through.
                let bounds = hole.bounds();
                if bounds.size().z >= member.bounds.size().z.min(NARROWEST_PANE) - AREA_NOISE {
                    holes.push(section(hole, bounds.centre().z));
                }
            }
            meshes.push((member.mesh, layer, holes));
        }
        Self::new(meshes)
    }

    pub fn new(meshes: Vec<(&Mesh, Layer, Vec<Shape>)>) -> Self {
        let (mut all, mut holes, mut boxes) = (Vec::new(), Vec::new(), Vec::new());
        for (owner, (mesh, layer, own_holes)) in meshes.into_iter().enumerate() {
            holes.push(own_holes);
            for corners in mesh.corners() {
                let (area, bounds) = (triangle::area_vector(corners), Bounds::of(corners));
                let is_edge_of_pane =
                    layer == Layer::Glass && 2.0 * area.length() < NARROWEST_PANE * bounds.size().length();
                if area.z.abs() <= (LEAST_UPWARD_NORMAL * area.length()).max(AREA_NOISE) || is_edge_of_pane {
                    continue;
                }
                let mut in_plan = corners.map(DVec3::truncate);
                if area.z < 0.0 {
                    in_plan.reverse();
                }
                all.push(Surface { slope: Slope::through(corners[0], area), layer, corners: in_plan, owner });
                boxes.push(bounds);
            }
        }
        Self { all, holes, tree: BoxTree::new(boxes) }
    }

    /// The surfaces over a place between two heights, each with its height there, from the lowest.
    pub fn at(&self, place: DVec2, low: f64, high: f64) -> Vec<(f64, &Surface)> {
        let column = between(Bounds::of([place.extend(0.0)]), low, high);
        let mut found = Vec::new();
        for index in self.tree.within(&column) {
            let surface = &self.all[index];
            let height = surface.slope.at(place);
            if (low..=high).contains(&height)
                && sides(&surface.corners).all(|(from, to)| (to - from).perp_dot(place - from) >= -ROUNDING)
                && !self.holes[surface.owner].iter().any(|hole| hole.contains(place))
            {
                found.push((height, surface));
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found
    }

    /// The lowest wanted surface above a point. A false ceiling counts only where nothing is above it.
    pub fn ceiling(&self, point: DVec3, is_wanted: impl Fn(f64, &Surface) -> bool) -> Option<(f64, &Surface)> {
        let mut false_ceiling = None;
        for (low, high) in [(0.0, USUAL_CEILING), (USUAL_CEILING, HIGHEST_CEILING)] {
            for (height, surface) in self.at(point.truncate(), point.z + low, point.z + high) {
                if !is_wanted(height, surface) {
                    continue;
                }
                if surface.layer != Layer::Finish {
                    return Some((height, surface));
                }
                false_ceiling.get_or_insert((height, surface));
            }
        }
        false_ceiling
    }

    /// What the surfaces in a region cover, for an overlay. `shape_of` gives each one's shape, or leaves it out.
    pub fn rings(&self, region: &Bounds, shape_of: impl Fn(&Surface) -> Option<u32>) -> Vec<(u32, Ring)> {
        let (mut rings, mut owners) = (Vec::new(), Vec::new());
        for index in self.tree.within(region) {
            let surface = &self.all[index];
            if let Some(shape) = shape_of(surface) {
                rings.push((shape, surface.corners.to_vec()));
                owners.push((surface.owner, shape));
            }
        }
        owners.sort_unstable();
        owners.dedup();
        for (owner, shape) in owners {
            for ring in self.holes[owner].iter().flat_map(reversed) {
                // Once for the upper side, and once for the lower.
                rings.extend([(shape, ring.clone()), (shape, ring)]);
            }
        }
        rings
    }
}
