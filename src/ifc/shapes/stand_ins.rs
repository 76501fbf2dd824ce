//! Simpler shapes that serve the rooms as well as a true body does, and take a fraction of the time.

use glam::DVec3;
use ifc_lite_core::{DecodedEntity, IfcType};
use roomtwin_core::geometry::Mesh;

use crate::mesher::{FAR, Mesher};

const MAX_CLIPS: usize = 1000;
/// Each bounded cut is a full solid boolean. So many take a wall from microseconds to tens of milliseconds.
const SLOW_CLIPS: usize = 2;
/// The text of about 200 faces.
const MAX_SIMPLE_BYTES: usize = 2000;
const MAX_LISTS: usize = 8;

impl Mesher<'_> {
    /// The box that the file states for a product.
    pub fn stated_box(&mut self, product: &DecodedEntity) -> Option<Mesh> {
        let item = self.only_item(product, &["Box"]).filter(|item| item.ifc_type == IfcType::IfcBoundingBox)?;
        let corner = DVec3::from(self.decoder.point3(item.get_ref(0)?).ok()?);
        let size = DVec3::new(item.get_float(1)?, item.get_float(2)?, item.get_float(3)?);
        let scale = self.router.unit_scale();
        let mesh = Mesh::cuboid(corner * scale, (corner + size) * scale);
        self.placed(product, mesh).filter(|_| size.min_element() > 0.0)
    }

    /// A wall before it is trimmed to fit roofs and other walls, which leaves its thickness as it is.
    pub fn untrimmed(&mut self, wall: &DecodedEntity) -> Option<Mesh> {
        let (mut solid, mut bounded_cuts) = (self.only_item(wall, &["Body"])?, 0);
        for _ in 0..MAX_CLIPS {
            if solid.ifc_type != IfcType::IfcBooleanClippingResult {
                break;
            }
            let cutter = self.decoder.decode_by_id(solid.get_ref(2)?).ok()?;
            bounded_cuts += usize::from(cutter.ifc_type == IfcType::IfcPolygonalBoundedHalfSpace);
            solid = self.decoder.decode_by_id(solid.get_ref(1)?).ok()?;
        }
        if bounded_cuts < SLOW_CLIPS {
            return None;
        }
        let mut mesh = self.by_library(&solid).ok()?;
        if mesh.bounds().centre().length() > FAR || self.has_large_arc(solid.id) {
            mesh = self.exact_solid(&solid)?;
        }
        self.placed(wall, mesh)
    }

    /// The body of a product, unless it has so many faces that it would slow the reading: a tree, a car, a figure.
    pub fn body_if_simple(&mut self, product: &DecodedEntity) -> Option<Mesh> {
        let best = self.bodies(product).into_iter().next()?;
        let mut bytes = 0;
        for leaf in self.leaves(&best) {
            // The list of an item's faces or points is in its record, or in those that it refers to.
            bytes += self.file.bytes_of(leaf.id).len();
            bytes += self.file.mentions(leaf.id).take(MAX_LISTS).map(|id| self.file.bytes_of(id).len()).sum::<usize>();
            if bytes > MAX_SIMPLE_BYTES {
                return self.stated_box(product);
            }
        }
        self.body(product).ok()?
    }

    fn only_item(&mut self, product: &DecodedEntity, words: &[&str]) -> Option<DecodedEntity> {
        let [item] = self.items(product, words)?.try_into().ok()?;
        Some(item)
    }
}
