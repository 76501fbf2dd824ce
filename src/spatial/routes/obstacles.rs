//! What stands in a person's way.

use std::sync::Arc;

use glam::DVec3;
use roomtwin_core::geometry::{Mesh, PlacedMesh, Ray, Scene};
use roomtwin_core::model::ElementKind;
use roomtwin_core::twin::Twin;

pub struct Obstacles<'a> {
    scene: Scene<'a>,
    /// For each element.
    is_included: Vec<bool>,
}

impl<'a> Obstacles<'a> {
    /// For each element, the mesh with which it stands in the way.
    pub fn meshes(twin: &Twin, bodies: &[Option<PlacedMesh>]) -> Vec<Option<Arc<Mesh>>> {
        let mut meshes = Vec::new();
        for (element, body) in twin.elements.iter().zip(bodies) {
            let body = || body.as_ref().map(PlacedMesh::to_mesh).or(element.mesh.clone());
            meshes.push(match element.kind {
                // Its whole opening is closed, whether or not its leaf or pane is drawn.
                ElementKind::Door | ElementKind::Window => element.void.clone().or_else(body),
                ElementKind::Wall | ElementKind::CurtainWall | ElementKind::Column => body(),
                _ => None,
            });
        }
        meshes
    }

    pub fn new(meshes: &'a [Option<Arc<Mesh>>]) -> Self {
        let scene = Scene::new(meshes.iter().map(Option::as_deref));
        Self { is_included: meshes.iter().map(Option::is_some).collect(), scene }
    }

    pub fn has(&self, element: usize) -> bool {
        self.is_included[element]
    }

    /// Whether the line between two points meets nothing.
    pub fn is_free(&self, from: DVec3, to: DVec3) -> bool {
        let (direction, length) = (to - from).normalize_and_length();
        self.scene.spans(Ray { origin: from, direction }, 0.0..=length).is_empty()
    }
}
