//! A room's place, in a form that is small to store and quick to compare.

use glam::{DVec3, Vec3Swizzles};
use roomtwin_core::geometry::plan::{Ring, Shape, ring_area};
use roomtwin_core::geometry::{Bounds, Mesh};
use serde::{Deserialize, Serialize};

const MILLIMETRE: f64 = 0.001;

/// The shadow of a space on the plan, and the heights between which it lies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Footprint {
    /// Outlines counter-clockwise and holes clockwise, to the millimetre.
    rings: Vec<Ring>,
    bottom: f64,
    top: f64,
}

impl Footprint {
    pub fn of(mesh: &Mesh) -> Option<Self> {
        if !mesh.vertices.iter().all(|vertex| vertex.is_finite()) {
            return None;
        }
        let mut shadows = Shape::default();
        for triangle in &mesh.triangles {
            let mut ring = triangle.map(|index| mesh.vertices[index as usize].xy()).to_vec();
            if ring_area(&ring) < 0.0 {
                ring.reverse();
            }
            shadows.rings.extend((ring_area(&ring) > MILLIMETRE * MILLIMETRE).then_some(ring));
        }
        let mut shape =
            Some(shadows).filter(|shadows| !shadows.is_empty()).map(|shadows| Shape::union([&shadows], MILLIMETRE))?;
        shape.rings.iter_mut().flatten().for_each(|corner| *corner = (*corner * 1000.0).round() / 1000.0);
        let bounds = Bounds::of(mesh.vertices.iter().map(|vertex| (*vertex * 1000.0).round() / 1000.0));
        (shape.area() > 0.0).then_some(Self { rings: shape.rings, bottom: bounds.min.z, top: bounds.max.z })
    }

    pub fn bounds(&self) -> Bounds {
        let corners = self.rings.iter().flatten();
        Bounds::of(corners.flat_map(|corner| -> [DVec3; 2] { [corner.extend(self.bottom), corner.extend(self.top)] }))
    }

    /// How much of this one's area, and of the other's, they share. None of it unless they share half a height.
    pub fn shares(&self, other: &Self) -> [f64; 2] {
        let shared_height = self.top.min(other.top) - self.bottom.max(other.bottom);
        if shared_height < (self.top - self.bottom).min(other.top - other.bottom) / 2.0 {
            return [0.0; 2];
        }
        if self.rings == other.rings {
            return [1.0; 2];
        }
        let shapes = [self, other].map(|footprint| Shape { rings: footprint.rings.clone() });
        let shared = shapes[0].intersection(&shapes[1], MILLIMETRE).area();
        shapes.map(|shape| shared / shape.area())
    }
}
