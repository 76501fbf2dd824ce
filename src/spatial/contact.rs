//! Whether two elements meet, told from their meshes as they are. Only the triangles near the other one are looked at.

use std::cell::Cell;
use std::sync::OnceLock;

use glam::{DAffine3, DVec3};
use roomtwin_core::geometry::triangle::hit;
use roomtwin_core::geometry::{Bounds, BoxTree, Mesh};

use super::body::{RAY, has_area, is_on_ray};
use super::seams;
use super::tolerance::RESOLUTION;
use super::triangle::{self, Triangle};

/// Triangles that follow each other in a mesh lie together, so this many share one box in the tree.
const RUN: usize = 8;

/// A shape that several elements may share.
pub struct Shape<'a> {
    mesh: &'a Mesh,
    bounds: Bounds,
    runs: BoxTree,
    /// A point on each connected piece of the surface.
    pieces: OnceLock<Vec<DVec3>>,
}

impl<'a> Shape<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let box_of = |run: &[[u32; 3]]| Bounds::of(run.as_flattened().iter().map(|&at| mesh.vertices[at as usize]));
        let runs = BoxTree::new(mesh.triangles.chunks(RUN).map(box_of));
        Self { mesh, bounds: mesh.bounds(), runs, pieces: OnceLock::new() }
    }

    pub fn triangle_count(&self) -> usize {
        self.mesh.triangles.len()
    }

    /// Whether the two surfaces come within `reach`. `to_other` leads from this shape's coordinates to the other's.
    pub fn touches(&self, other: &Shape, to_other: DAffine3, reach: f64) -> bool {
        let margin = DVec3::splat(reach + RESOLUTION);
        let near_other = turned(other.bounds.grown(margin), to_other.inverse());
        let touches_other = |own: Triangle| {
            let own = own.map(|corner| to_other.transform_point3(corner));
            let (region, normal) = (Bounds::of(own).grown(margin), triangle::normal(&own));
            let is_near_plane = |bounds: &Bounds| {
                (bounds.centre() - own[0]).dot(normal).abs() <= bounds.size().dot(normal.abs()) / 2.0 + margin.x
            };
            other.any_triangle(
                |bounds| bounds.meets(&region) && is_near_plane(bounds),
                |theirs| triangle::plane_gap(&own, &theirs) <= reach && triangle::distance(&own, &theirs) <= reach,
            )
        };
        self.any_triangle(|bounds| bounds.meets(&near_other), touches_other)
    }

    /// False if no piece of this shape is inside the other. If true, that is still to be proved, as the other may be open.
    pub fn may_be_inside(&self, other: &Shape, to_other: DAffine3) -> bool {
        let pieces = self.pieces.get_or_init(|| seams::piece_vertices(self.mesh));
        pieces.iter().any(|&point| other.may_enclose(to_other.transform_point3(point)))
    }

    /// Crossings are counted both with and without their signs, since shells may overlap and faces may be turned inward.
    fn may_enclose(&self, point: DVec3) -> bool {
        if !self.bounds.holds(point) {
            return false;
        }
        let (mut crossings, mut winding) = (0, 0);
        let count = |corners| {
            if let Some((distance, normal)) = hit(corners, point, RAY)
                && distance > 0.0
            {
                crossings += 1;
                winding += if normal.dot(RAY) > 0.0 { 1 } else { -1 };
            }
            false
        };
        self.any_triangle(|bounds| is_on_ray(bounds, point), count);
        crossings % 2 == 1 || winding != 0
    }

    /// Tries the triangles whose box is near, until one passes.
    fn any_triangle(&self, is_near: impl Fn(&Bounds) -> bool, mut passes: impl FnMut(Triangle) -> bool) -> bool {
        let is_found = Cell::new(false);
        self.runs.visit(&|bounds| !is_found.get() && is_near(bounds), &mut |run| {
            for indices in self.mesh.triangles[run * RUN..].iter().take(RUN) {
                let corners = indices.map(|at| self.mesh.vertices[at as usize]);
                if is_near(&Bounds::of(corners)) && has_area(&corners) && passes(corners) {
                    return is_found.set(true);
                }
            }
        });
        is_found.get()
    }
}

/// The box round a box that has been moved.
fn turned(bounds: Bounds, transform: DAffine3) -> Bounds {
    Bounds::of([transform.transform_point3(bounds.centre())]).grown(transform.matrix3.abs() * bounds.size() / 2.0)
}
