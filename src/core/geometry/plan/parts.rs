//! Takes an area apart into the pieces that hang together.

use super::{Overlay, Shape, ring_area};

impl Overlay {
    /// The connected parts of the chosen cells, each with its outline before its holes.
    pub fn parts(&self, is_chosen: &[bool]) -> Vec<Shape> {
        let (patches, count) = self.patches(is_chosen);
        let labels: Vec<_> = patches.iter().zip(is_chosen).map(|(&patch, chosen)| chosen.then_some(patch)).collect();
        let mut parts = self.shapes(&labels, count);
        parts.retain(|part| !part.is_empty());
        for part in &mut parts {
            part.rings.sort_by(|a, b| ring_area(b).total_cmp(&ring_area(a)));
        }
        parts
    }
}

impl Shape {
    /// Its connected parts, without details under `tolerance`.
    pub fn parts(&self, tolerance: f64) -> Vec<Shape> {
        let overlay = Overlay::new([self], tolerance);
        overlay.parts(&Vec::from_iter(overlay.covers.iter().map(|covers| !covers.is_empty())))
    }
}
