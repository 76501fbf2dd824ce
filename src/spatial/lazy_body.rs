//! The body of one room, zone or element. What a question needs of it is worked out once, when first asked.

use std::sync::{Arc, OnceLock};

use roomtwin_core::geometry::{Bounds, Mesh, Solid};

use super::body::Body;
use super::volume::Material;

pub struct LazyBody {
    pub bounds: Bounds,
    source: Source,
    body: OnceLock<Option<Box<Body>>>,
    material: OnceLock<Option<Box<Material>>>,
}

enum Source {
    Solid(Solid),
    Meshes(Vec<Arc<Mesh>>),
}

impl LazyBody {
    pub fn of_solid(solid: &Solid) -> Option<Self> {
        Self::new(solid.bounds(), Source::Solid(solid.clone()))
    }

    /// The union of the meshes.
    pub fn of_meshes(meshes: Vec<Arc<Mesh>>) -> Option<Self> {
        Self::new(meshes.iter().map(|mesh| mesh.bounds()).fold(Bounds::EMPTY, Bounds::union), Source::Meshes(meshes))
    }

    fn new(bounds: Bounds, source: Source) -> Option<Self> {
        bounds.size().is_finite().then(|| Self { bounds, source, body: OnceLock::new(), material: OnceLock::new() })
    }

    pub fn body(&self) -> Option<&Body> {
        self.body.get_or_init(|| self.fresh_body().map(Box::new)).as_deref()
    }

    /// A body that the shape does not keep.
    pub fn fresh_body(&self) -> Option<Body> {
        match &self.source {
            Source::Solid(solid) => Body::new(&solid.to_mesh()),
            Source::Meshes(meshes) => {
                let mut whole = Mesh::default();
                meshes.iter().for_each(|mesh| whole.append(mesh));
                Body::new(&whole)
            }
        }
    }

    pub fn material(&self) -> Option<&Material> {
        self.material.get_or_init(|| Material::new(self.body()?).map(Box::new)).as_deref()
    }

    pub fn volume(&self) -> Option<f64> {
        match &self.source {
            Source::Solid(solid) => Some(solid.volume()),
            Source::Meshes(_) => self.material().map(Material::volume),
        }
    }
}
