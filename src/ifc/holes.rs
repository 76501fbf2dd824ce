//! The openings that no door or window fills: doorways, stairwells, atria and courtyards.

use std::sync::Arc;

use roomtwin_core::geometry::Mesh;
use roomtwin_core::model::ElementKind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::mesher::for_each_product;
use super::reader::Reader;

impl Reader<'_> {
    /// An opening in a whole, such as a wall of layers, is a hole in each of its parts too.
    pub fn read_holes(&mut self) {
        let filled: FxHashSet<u32> = self.relations.opening.values().copied().collect();
        let mut openings = Vec::new();
        for (opening, host) in &self.relations.host {
            let kind = self.elements.get(host).map(|&at| self.model.elements[at].kind);
            if matches!(kind, Some(ElementKind::Wall | ElementKind::Slab | ElementKind::Roof))
                && !filled.contains(opening)
            {
                openings.push(*opening);
            }
        }
        openings.sort_unstable();
        let meshes = for_each_product(self.file, &openings, |mesher, opening| mesher.body(opening));

        // A broken opening is reported when its host's true body is built.
        let mut of_host: FxHashMap<u32, Vec<Arc<Mesh>>> = FxHashMap::default();
        for (opening, mesh) in openings.iter().zip(meshes) {
            if let Ok(Some(mesh)) = mesh {
                of_host.entry(self.relations.host[opening]).or_default().push(Arc::new(mesh));
            }
        }
        for element in &mut self.model.elements {
            let entity = element.identity.entity;
            for host in std::iter::once(entity).chain(self.relations.wholes(entity)) {
                element.holes.extend(of_host.get(&host).into_iter().flatten().cloned());
            }
        }
    }
}
