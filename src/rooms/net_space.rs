//! A space as modelled, measured and seen from above.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::plan::{Line, Overlay, Shape};
use roomtwin_core::geometry::tolerances::{FINEST_DETAIL, LEAST_VOLUME, OFF_MIDDLE_OF_STRETCH, ROUNDED_TWICE};
use roomtwin_core::geometry::{Bounds, Mesh, Slope, triangle};

use crate::dimensions::{LEAST_LEVEL_AREA, LEAST_UPWARD_NORMAL, NARROWEST_FLOOR};

pub struct NetSpace {
    /// Welded and facing outward.
    pub mesh: Mesh,
    pub bounds: Bounds,
    pub volume: f64,
    /// Of the faces that had to be added to close it.
    pub missing_area: f64,
    pub outline: Shape,
    /// Never empty, and the largest first. So are the ceilings.
    pub floors: Vec<Facet>,
    pub ceilings: Vec<Facet>,
}

/// All of a floor or ceiling that lies in one plane.
pub struct Facet {
    pub slope: Slope,
    pub shape: Shape,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Facing {
    Down,
    Up,
}

impl Facet {
    /// Not a sill, a tread or the underside of a beam.
    pub fn is_wide(&self) -> bool {
        self.shape.area() >= LEAST_LEVEL_AREA && self.shape.mean_width() >= NARROWEST_FLOOR
    }
}

impl NetSpace {
    /// None if the mesh encloses nothing.
    pub fn new(mesh: &Mesh) -> Option<Self> {
        let (mesh, missing_area) = mesh.repaired_with_missing_area();
        let (floors, ceilings) = (facets(&mesh, Facing::Down), facets(&mesh, Facing::Up));
        let outline = Shape::union(floors.iter().chain(&ceilings).map(|facet| &facet.shape), FINEST_DETAIL);
        let volume = mesh.volume();
        if volume <= LEAST_VOLUME || floors.is_empty() || ceilings.is_empty() || outline.is_empty() {
            return None;
        }
        Some(Self { bounds: mesh.bounds(), mesh, volume, missing_area, outline, floors, ceilings })
    }

    /// The highest ceiling over a place.
    pub fn ceiling_at(&self, place: DVec2) -> Option<&Facet> {
        let over = self.ceilings.iter().filter(|facet| facet.shape.contains(place));
        over.max_by(|a, b| a.slope.at(place).total_cmp(&b.slope.at(place)))
    }

    /// A point well inside.
    pub fn middle(&self) -> DVec3 {
        let place = self.floors[0].shape.inner_point();
        let top = match self.ceiling_at(place) {
            Some(ceiling) => ceiling.slope.at(place),
            None => self.bounds.max.z,
        };
        place.extend(self.floors[0].slope.at(place).midpoint(top))
    }

    /// Places at even steps round the outline, each with the way out.
    pub fn along_edge(&self, count: usize) -> Vec<(DVec2, DVec2)> {
        let step = self.outline.edges().map(|(from, to)| from.distance(to)).sum::<f64>() / count as f64;
        let (mut places, mut along) = (Vec::new(), step * OFF_MIDDLE_OF_STRETCH);
        for (from, to) in self.outline.edges() {
            let (edge, length) = (Line::through(from, to), from.distance(to));
            while along < length {
                places.push((edge.at(along), edge.normal));
                along += step;
            }
            along -= length;
        }
        places
    }

    pub fn mean_height(&self) -> f64 {
        self.volume / self.outline.area()
    }
}

fn facets(mesh: &Mesh, facing: Facing) -> Vec<Facet> {
    let mut facets = Vec::new();
    for (slope, triangles) in triangles_by_plane(mesh, facing) {
        let shape = Overlay::of_rings(triangles.iter().map(|ring| (0, &ring[..])), FINEST_DETAIL).covered_by(1);
        if !shape.is_empty() {
            let heights = Bounds::of(shape.corners().map(|corner| corner.extend(slope.at(corner))));
            facets.push(Facet { slope, shape, low: heights.min.z, high: heights.max.z });
        }
    }
    facets.sort_by(|a, b| b.shape.area().total_cmp(&a.shape.area()));
    facets
}

/// The triangles are given in plan, counter-clockwise.
fn triangles_by_plane(mesh: &Mesh, facing: Facing) -> Vec<(Slope, Vec<[DVec2; 3]>)> {
    let mut triangles = Vec::new();
    for corners in mesh.corners() {
        let area = triangle::area_vector(corners);
        let area_in_plan = if facing == Facing::Up { area.z } else { -area.z };
        if area_in_plan > LEAST_UPWARD_NORMAL * area.length() {
            triangles.push((area, corners));
        }
    }
    // The largest triangle has the truest normal.
    triangles.sort_by(|a, b| b.0.length_squared().total_cmp(&a.0.length_squared()));

    let mut planes: Vec<(Slope, Vec<[DVec2; 3]>)> = Vec::new();
    for (area, corners) in triangles {
        let mut in_plan = corners.map(DVec3::truncate);
        if facing == Facing::Down {
            in_plan.reverse();
        }
        match planes.iter_mut().find(|(slope, _)| lies_in(slope, corners)) {
            Some((_, members)) => members.push(in_plan),
            None => planes.push((Slope::through(corners[0], area), vec![in_plan])),
        }
    }
    planes
}

fn lies_in(slope: &Slope, corners: [DVec3; 3]) -> bool {
    corners.iter().all(|corner| (slope.at(corner.truncate()) - corner.z).abs() < ROUNDED_TWICE)
}
