//! A space as modelled, measured and seen from above.

use glam::{DVec2, DVec3};

use super::dimensions::FINEST_DETAIL;
use crate::geometry::plan::{Overlay, Shape};
use crate::geometry::{Bounds, Mesh, Slope, triangle};

/// Faces that are steeper, at about 84°, are walls.
const LEAST_UPWARD_NORMAL: f64 = 0.1;

pub struct Body {
    /// Welded and facing outward.
    pub mesh: Mesh,
    pub bounds: Bounds,
    pub volume: f64,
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

impl Facet {
    /// Not a sill, a tread or the underside of a beam.
    pub fn is_wide(&self) -> bool {
        self.shape.area() >= 1.0 && self.shape.mean_width() >= 0.35
    }
}

impl Body {
    /// None if the mesh encloses nothing.
    pub fn new(mesh: &Mesh) -> Option<Self> {
        let mesh = mesh.repaired();
        let (floors, ceilings) = (facets(&mesh, -1.0), facets(&mesh, 1.0));
        let outline = Shape::union(floors.iter().chain(&ceilings).map(|facet| &facet.shape), FINEST_DETAIL);
        let volume = mesh.volume();
        let encloses = volume > 1e-6 && !(floors.is_empty() || ceilings.is_empty() || outline.is_empty());
        encloses.then(|| Self { bounds: mesh.bounds(), mesh, volume, outline, floors, ceilings })
    }

    /// The highest ceiling over a place.
    pub fn ceiling_at(&self, place: DVec2) -> Option<&Facet> {
        let over = self.ceilings.iter().filter(|facet| facet.shape.contains(place));
        over.max_by(|a, b| a.slope.at(place).total_cmp(&b.slope.at(place)))
    }

    /// A point well inside.
    pub fn middle(&self) -> DVec3 {
        let place = self.floors[0].shape.inner_point();
        let top = self.ceiling_at(place).map_or(self.bounds.max.z, |facet| facet.slope.at(place));
        place.extend(self.floors[0].slope.at(place).midpoint(top))
    }
}

/// The facets that look up (`way` is 1) or down (-1).
fn facets(mesh: &Mesh, way: f64) -> Vec<Facet> {
    let mut triangles: Vec<(DVec3, [DVec3; 3])> =
        (mesh.corners().map(|corners| (triangle::area_vector(corners), corners)))
            .filter(|(area, _)| area.z * way > LEAST_UPWARD_NORMAL * area.length())
            .collect();
    // The largest triangle has the truest normal.
    triangles.sort_by(|a, b| b.0.length_squared().total_cmp(&a.0.length_squared()));
    let mut planes: Vec<(Slope, Vec<[DVec2; 3]>)> = Vec::new();
    for (area, corners @ [a, b, c]) in triangles {
        let holds = |slope: &Slope| corners.iter().all(|corner| (slope.at(corner.truncate()) - corner.z).abs() < 0.002);
        let flat = if way > 0.0 { corners } else { [c, b, a] }.map(DVec3::truncate);
        match planes.iter_mut().find(|(slope, _)| holds(slope)) {
            Some((_, members)) => members.push(flat),
            None => planes.push((Slope::through(a, area), vec![flat])),
        }
    }
    let facet = |(slope, members): (Slope, Vec<[DVec2; 3]>)| {
        let shape = Overlay::of_rings(members.iter().map(|ring| (0, &ring[..])), FINEST_DETAIL).covered_by(1);
        let heights = Bounds::of(shape.corners().map(|corner| corner.extend(slope.at(corner))));
        (!shape.is_empty()).then_some(Facet { slope, shape, low: heights.min.z, high: heights.max.z })
    };
    let mut facets: Vec<Facet> = planes.into_iter().filter_map(facet).collect();
    facets.sort_by(|a, b| b.shape.area().total_cmp(&a.shape.area()));
    facets
}
