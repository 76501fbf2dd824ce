//! A mesh that many elements share, such as a type of door, and where one of them stands.

use std::sync::Arc;

use glam::DAffine3;

use super::{Bounds, Mesh};

#[derive(Clone, Debug)]
pub struct PlacedMesh {
    pub shape: Arc<Mesh>,
    /// A turn and a shift. Without one, the shape is already in its place.
    pub placement: Option<Arc<DAffine3>>,
}

impl From<Mesh> for PlacedMesh {
    fn from(mesh: Mesh) -> Self {
        Arc::new(mesh).into()
    }
}

impl From<Arc<Mesh>> for PlacedMesh {
    fn from(shape: Arc<Mesh>) -> Self {
        Self { shape, placement: None }
    }
}

impl PlacedMesh {
    pub fn transform(&self) -> DAffine3 {
        self.placement.as_deref().copied().unwrap_or_default()
    }

    /// The mesh in project coordinates. It is a copy if there is a placement.
    pub fn to_mesh(&self) -> Arc<Mesh> {
        let mut mesh = self.shape.clone();
        if let Some(placement) = &self.placement {
            Arc::make_mut(&mut mesh).transform(placement);
        }
        mesh
    }

    pub fn bounds(&self) -> Bounds {
        match &self.placement {
            Some(placement) => Bounds::of(self.shape.vertices.iter().map(|&vertex| placement.transform_point3(vertex))),
            None => self.shape.bounds(),
        }
    }
}
