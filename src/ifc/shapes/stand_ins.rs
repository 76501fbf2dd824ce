//! Simpler shapes that serve the rooms as well as a true body does, and take a fraction of the time.

use glam::DVec3;
use ifc_lite_core::{DecodedEntity, IfcType};
use roomtwin_core::geometry::Mesh;
use rustc_hash::FxHashSet;

use super::Leaf;
use crate::attributes::{ifc_boolean_result, ifc_bounding_box};
use crate::mesher::{FAR, Mesher};

const MAX_CLIPS: usize = 1000;
/// Each bounded cut is a full solid boolean. So many take a wall from microseconds to tens of milliseconds.
const SLOW_CLIPS: usize = 2;
/// The text of about 50 flat faces.
const MAX_SIMPLE_BYTES: usize = 10_000;

impl Mesher<'_> {
    /// The box that the file states for a product.
    pub fn stated_box(&mut self, product: &DecodedEntity) -> Option<Mesh> {
        let item = self.only_item(product, &["Box"]).filter(|item| item.ifc_type == IfcType::IfcBoundingBox)?;
        let corner = DVec3::from(self.decoder.point3(item.get_ref(ifc_bounding_box::CORNER)?).ok()?);
        let size = DVec3::new(
            item.get_float(ifc_bounding_box::X_DIM)?,
            item.get_float(ifc_bounding_box::Y_DIM)?,
            item.get_float(ifc_bounding_box::Z_DIM)?,
        );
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
            let cutter = self.decoder.decode_by_id(solid.get_ref(ifc_boolean_result::SECOND_OPERAND)?).ok()?;
            bounded_cuts += usize::from(cutter.ifc_type == IfcType::IfcPolygonalBoundedHalfSpace);
            solid = self.decoder.decode_by_id(solid.get_ref(ifc_boolean_result::FIRST_OPERAND)?).ok()?;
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
        let leaves = self.leaves(&best);
        if self.is_simple(&leaves) { self.body(product).ok()? } else { self.stated_box(product) }
    }

    /// Judges by the text of the items and of all that they refer to, which takes no decoding.
    pub fn is_simple(&self, leaves: &[Leaf]) -> bool {
        let mut unread: Vec<u32> = leaves.iter().map(|leaf| leaf.id).collect();
        let (mut seen, mut bytes) = (FxHashSet::default(), 0);
        while let Some(id) = unread.pop() {
            if seen.insert(id) {
                bytes += self.file.bytes_of(id).len();
                if bytes > MAX_SIMPLE_BYTES {
                    return false;
                }
                unread.extend(self.file.mentions(id));
            }
        }
        true
    }

    fn only_item(&mut self, product: &DecodedEntity, words: &[&str]) -> Option<DecodedEntity> {
        let [item] = self.items(product, words)?.try_into().ok()?;
        Some(item)
    }
}
