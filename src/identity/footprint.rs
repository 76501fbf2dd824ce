//! A room's place, in a form that is small to store and quick to compare.

use glam::{DVec3, Vec3Swizzles};
use roomtwin_core::geometry::plan::{Ring, Shape, ring_area};
use roomtwin_core::geometry::{Bounds, Mesh};
use serde::{Deserialize, Serialize};

const MILLIMETRE: f64 = 0.001;
const MILLIMETRES_PER_METRE: f64 = 1000.0;

/// Rounds a position, so that it is short in JSON.
pub fn to_millimetres(position: DVec3) -> DVec3 {
    (position * MILLIMETRES_PER_METRE).round() / MILLIMETRES_PER_METRE
}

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
            if ring_area(&ring) > MILLIMETRE * MILLIMETRE {
                shadows.rings.push(ring);
            }
        }
        if shadows.is_empty() {
            return None;
        }
        let mut shape = Shape::union([&shadows], MILLIMETRE);
        for corner in shape.rings.iter_mut().flatten() {
            *corner = to_millimetres(corner.extend(0.0)).xy();
        }
        let bounds = Bounds::of(mesh.vertices.iter().copied().map(to_millimetres));
        (shape.area() > 0.0).then_some(Self { rings: shape.rings, bottom: bounds.min.z, top: bounds.max.z })
    }

    pub fn bounds(&self) -> Bounds {
        let mut corners = Vec::new();
        for corner in self.rings.iter().flatten() {
            corners.extend([corner.extend(self.bottom), corner.extend(self.top)]);
        }
        Bounds::of(corners)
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
        let own = Shape { rings: self.rings.clone() };
        let other = Shape { rings: other.rings.clone() };
        let shared = own.intersection(&other, MILLIMETRE).area();
        [shared / own.area(), shared / other.area()]
    }
}
