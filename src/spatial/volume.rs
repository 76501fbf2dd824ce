//! Volumes of bodies and of what two have in common, by the manifold kernel.

use std::panic::{AssertUnwindSafe, catch_unwind};

use glam::DVec3;
use manifold_rust::linalg::Vec3;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{BooleanEngine, Error, MeshGL64, WindingRule};

use super::body::Body;

/// A body that passes through itself is rebuilt in exact arithmetic, which a query cannot interrupt.
const MOST_TRIANGLES_TO_REBUILD: usize = 10_000;

/// A closed body with no overlaps within itself.
pub struct Material {
    /// Near the origin, since the kernel's precision follows the size of the coordinates.
    solid: Manifold,
    origin: DVec3,
}

impl Material {
    /// Gives nothing for a surface, or for a body that the kernel cannot take.
    pub fn new(body: &Body) -> Option<Self> {
        if !body.is_closed {
            return None;
        }
        let origin = body.bounds.min.round();
        let mesh = MeshGL64 {
            num_prop: 3,
            vert_properties: body.mesh.vertices.iter().flat_map(|vertex| (vertex - origin).to_array()).collect(),
            tri_verts: body.mesh.triangles.iter().flatten().map(|&vertex| vertex.into()).collect(),
            ..MeshGL64::default()
        };
        let solid = guarded(|| without_overlaps(&mesh))?;
        Some(Self { solid, origin })
    }

    pub fn volume(&self) -> f64 {
        self.solid.volume()
    }

    pub fn shared_volume(&self, other: &Self) -> Option<f64> {
        let shift = other.origin - self.origin;
        let shared = guarded(|| {
            let moved = other.solid.translate(Vec3::new(shift.x, shift.y, shift.z));
            Some(self.solid.intersection_with_engine(&moved, BooleanEngine::Auto))
        })?;
        Some(shared.volume())
    }
}

fn without_overlaps(mesh: &MeshGL64) -> Option<Manifold> {
    let solid = Manifold::from_mesh_gl64_robust(mesh);
    if !solid.has_self_intersections() {
        Some(solid.repair_orientation())
    } else if solid.num_tri() <= MOST_TRIANGLES_TO_REBUILD {
        Some(solid.rebuild_solid(WindingRule::Nonzero))
    } else {
        None
    }
}

/// None if the kernel panics or reports an error.
fn guarded(work: impl FnOnce() -> Option<Manifold>) -> Option<Manifold> {
    catch_unwind(AssertUnwindSafe(work)).ok()?.filter(|solid| solid.status() == Error::NoError)
}
