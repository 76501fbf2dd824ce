//! A mesh made ready for questions: sewn, with its triangles in a tree.

use glam::DVec3;
use roomtwin_core::geometry::triangle::{area_vector, hit};
use roomtwin_core::geometry::{Bounds, BoxTree, Mesh};

use super::seams;
use super::tolerance::TOLERANCE;
use super::triangle::{self, Triangle};

/// A direction that no building's edges or diagonals line up with.
pub const RAY: DVec3 = DVec3::new(0.137_035_999_1, 0.241_421_356_2, 0.960_693_047_3);

/// A closed mesh with all that it winds around, or an open one as a bare surface.
pub struct Body {
    pub mesh: Mesh,
    pub is_closed: bool,
    pub bounds: Bounds,
    /// The triangles that have an area.
    pub tree: BoxTree,
    /// A point on each connected piece of the surface.
    pub pieces: Vec<DVec3>,
}

impl Body {
    /// Gives nothing for a mesh with no area.
    pub fn new(mesh: &Mesh) -> Option<Self> {
        let (mesh, is_closed) = seams::sew(mesh);
        let proper = mesh.corners().enumerate().filter(|(_, corners)| has_area(corners));
        let boxes: Vec<(usize, Bounds)> = proper.map(|(index, corners)| (index, Bounds::of(corners))).collect();
        let bounds = boxes.iter().map(|(_, bounds)| *bounds).reduce(Bounds::union)?;
        Some(Self { is_closed, bounds, tree: BoxTree::numbered(boxes), pieces: seams::piece_vertices(&mesh), mesh })
    }

    pub fn triangle(&self, index: usize) -> Triangle {
        self.mesh.triangles[index].map(|vertex| self.mesh.vertices[vertex as usize])
    }

    pub fn triangles(&self) -> impl Iterator<Item = Triangle> {
        self.mesh.corners().filter(has_area)
    }

    /// Whether a point is inside. On the surface, either answer may come.
    pub fn encloses(&self, point: DVec3) -> bool {
        if !self.is_closed || self.bounds.gap(&Bounds::of([point])) > 0.0 {
            return false;
        }
        let on_ray = self.tree.find(|bounds| is_on_ray(bounds, point));
        let hits = on_ray.into_iter().filter_map(|index| hit(self.triangle(index), point, RAY));
        let ahead = hits.filter(|(distance, _)| *distance > 0.0);
        // Counted with signs, so that shells may overlap, and the whole may be inside out.
        ahead.map(|(_, normal)| if normal.dot(RAY) > 0.0 { 1 } else { -1 }).sum::<i32>() != 0
    }

    /// Whether a point is within the tolerance of the surface.
    pub fn grazes(&self, point: DVec3) -> bool {
        let near = self.tree.near(Bounds::of([point]), TOLERANCE);
        near.into_iter().any(|index| triangle::point_distance(&self.triangle(index), point) <= TOLERANCE)
    }

    pub fn nearest_point(&self, point: DVec3) -> DVec3 {
        let nearest = self.tree.nearest(point, |index| triangle::point_distance(&self.triangle(index), point));
        nearest.map_or(self.pieces[0], |index| triangle::nearest_point(&self.triangle(index), point))
    }
}

/// Whether the ray from a point passes through a box.
pub fn is_on_ray(bounds: &Bounds, point: DVec3) -> bool {
    ((bounds.min - point) / RAY).max_element().max(0.0) <= ((bounds.max - point) / RAY).min_element() + 1e-9
}

pub fn has_area(corners: &Triangle) -> bool {
    area_vector(*corners).length_squared() > 1e-22
}
