//! Unions and intersections of shapes, by their overlay.

use super::{Overlay, Shape};

impl Shape {
    /// The union of shapes, without collinear corners or details under `tolerance`.
    pub fn union<'a>(shapes: impl IntoIterator<Item = &'a Shape>, tolerance: f64) -> Shape {
        let rings = shapes.into_iter().flat_map(|shape| &shape.rings).map(|ring| (0, &ring[..]));
        Overlay::of_rings(rings, tolerance).covered_by(1)
    }

    pub fn intersection(&self, other: &Shape, tolerance: f64) -> Shape {
        Overlay::new([self, other], tolerance).covered_by(2)
    }
}
