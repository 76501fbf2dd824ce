//! The body of one room, zone or element. What a question needs of it is worked out when first asked, and kept for a while.

use std::sync::Arc;

use roomtwin_core::geometry::{Bounds, Mesh, PlacedMesh, Solid};

use super::body::Body;
use super::kept::Kept;
use super::volume::Material;

/// A triangle with its share of the vertices and of the tree. The kernel's half-edges take about as much.
const BYTES_PER_TRIANGLE: usize = 160;

pub struct LazyBody {
    pub bounds: Bounds,
    source: Source,
    body: Kept<Body>,
    material: Kept<Material>,
}

enum Source {
    Solid(Box<Solid>),
    Meshes(Box<[PlacedMesh]>),
}

impl LazyBody {
    pub fn of_solid(solid: &Solid) -> Option<Self> {
        Self::new(solid.bounds(), Source::Solid(Box::new(solid.clone())))
    }

    /// The union of the meshes.
    pub fn of_meshes(meshes: Vec<PlacedMesh>) -> Option<Self> {
        let bounds = meshes.iter().map(PlacedMesh::bounds).fold(Bounds::EMPTY, Bounds::union);
        Self::new(bounds, Source::Meshes(meshes.into()))
    }

    fn new(bounds: Bounds, source: Source) -> Option<Self> {
        bounds.size().is_finite().then(|| Self { bounds, source, body: Kept::new(), material: Kept::new() })
    }

    pub fn meshes(&self) -> &[PlacedMesh] {
        match &self.source {
            Source::Solid(_) => &[],
            Source::Meshes(meshes) => meshes,
        }
    }

    pub fn body(&self) -> Option<Arc<Body>> {
        self.body.get(|| {
            let body = self.fresh_body()?;
            let bytes = bytes_of(&body);
            Some((body, bytes))
        })
    }

    /// A body that the shape does not keep.
    pub fn fresh_body(&self) -> Option<Body> {
        match &self.source {
            Source::Solid(solid) => Body::new(&solid.to_mesh()),
            Source::Meshes(meshes) => {
                let mut whole = Mesh::default();
                for mesh in meshes {
                    whole.append(&mesh.to_mesh());
                }
                Body::new(&whole)
            }
        }
    }

    pub fn material(&self) -> Option<Arc<Material>> {
        self.material.get(|| {
            let body = self.body()?;
            Some((Material::new(&body)?, bytes_of(&body)))
        })
    }

    pub fn volume(&self) -> Option<f64> {
        match &self.source {
            Source::Solid(solid) => Some(solid.volume()),
            Source::Meshes(_) => Some(self.material()?.volume()),
        }
    }
}

fn bytes_of(body: &Body) -> usize {
    body.mesh.triangles.len() * BYTES_PER_TRIANGLE
}
