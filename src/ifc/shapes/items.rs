//! Builds a body item by item.
//!
//! ifc-lite's own walk is quicker, since it builds a mapped shape only once. But it leaves out in silence what it cannot
//! build, and hands back all items as one mesh.

use glam::{DAffine3, DVec3};
use ifc_lite_core::{DecodedEntity, IfcType};
use ifc_lite_geometry::{BoolFailureReason, orient_mesh_outward};
use roomtwin_core::geometry::tolerances::FINEST_DETAIL;
use roomtwin_core::geometry::{Bounds, Mesh};

use crate::attributes::{
    ifc_boolean_result, ifc_extruded_area_solid, ifc_mapped_item, ifc_representation, ifc_representation_map,
};
use crate::error::MeshError;
use crate::mesher::{FAR, Mesher, checked, joined};
use crate::step::references;

/// m. From this radius on, the library's arcs are more than a centimetre off.
const LARGE_RADIUS: f64 = 3.0;
/// Share of a volume. Finer arcs change it by less, so a larger difference is another reading of the item.
const SAME_SOLID: f64 = 0.1;
/// Share of a volume, by which two kernels may differ on one boolean.
const SAME_CUT: f64 = 0.005;
/// Share of a box, by which a round body and its coarse copy differ.
const SAME_BOX: f64 = 0.02;

/// A product's shape, and what is not as the file meant it.
#[derive(Default)]
pub struct Shape {
    pub mesh: Option<Mesh>,
    pub flaws: Vec<Flaw>,
}

/// Each message follows "the shape of …".
#[derive(Debug, thiserror::Error)]
pub enum Flaw {
    #[error("lacks #{0} ({1}), which cannot be built")]
    Skipped(u32, String),
    #[error("lacks a cut of #{0}, which cannot be made")]
    Uncut(u32),
    #[error("lacks its openings, which cannot be cut")]
    Unopened,
    #[error("is rounded, since #{0} holds map coordinates that belong in its placement")]
    Rounded(u32),
    #[error("may count a part twice, since its items overlap and cannot be joined")]
    Unjoined,
    #[error("is made from {0}, since it has no usable body")]
    StandIn(&'static str),
}

/// An item that is no mapped item, with the way from its coordinates to the product's.
pub struct Leaf {
    pub id: u32,
    pub class: IfcType,
    pub transform: DAffine3,
    pub is_mapped: bool,
}

impl Leaf {
    /// Whether the library builds this class.
    fn is_known(&self) -> bool {
        use IfcType::*;
        let families = [IfcSweptAreaSolid, IfcManifoldSolidBrep, IfcTessellatedFaceSet, IfcBooleanResult];
        let others = [IfcShellBasedSurfaceModel, IfcFaceBasedSurfaceModel, IfcSweptDiskSolid, IfcCsgSolid];
        others.contains(&self.class) || families.into_iter().any(|family| self.class.is_subtype_of(family))
    }
}

impl Mesher<'_> {
    /// The items of some representations, without curves, points and text. One that is broken is a plain item.
    pub fn leaves(&mut self, representations: &[DecodedEntity]) -> Vec<Leaf> {
        let mut leaves = Vec::new();
        for representation in representations {
            self.add_leaves(representation, DAffine3::IDENTITY, &mut leaves);
        }
        leaves
    }

    fn add_leaves(&mut self, representation: &DecodedEntity, transform: DAffine3, leaves: &mut Vec<Leaf>) {
        use IfcType::*;
        for id in references(representation, ifc_representation::ITEMS) {
            if self.spend(1).is_none() {
                // It stands for all that is left out, and cannot be built.
                return leaves.push(Leaf {
                    id: representation.id,
                    class: IfcRepresentation,
                    transform,
                    is_mapped: false,
                });
            }
            let class = self.file.class_of(id).unwrap_or(IfcRepresentationItem);
            let drawn = [IfcCurve, IfcPoint, IfcGeometricSet, IfcTextLiteral, IfcAnnotationFillArea, IfcBoundingBox];
            let unseen = [IfcStyledItem, IfcLightSource, IfcPlacement];
            if drawn.into_iter().chain(unseen).any(|family| class.is_subtype_of(family)) {
                continue;
            }
            if class != IfcMappedItem || self.nested(|mesher| mesher.add_mapped(id, transform, leaves)).is_none() {
                leaves.push(Leaf { id, class, transform, is_mapped: false });
            }
        }
    }

    fn add_mapped(&mut self, id: u32, transform: DAffine3, leaves: &mut Vec<Leaf>) -> Option<()> {
        let item = self.record(id)?;
        let map = self.child(&item, ifc_mapped_item::MAPPING_SOURCE)?;
        let target = match item.get_ref(ifc_mapped_item::MAPPING_TARGET) {
            Some(id) => self.operator(id)?,
            None => DAffine3::IDENTITY,
        };
        let origin = self.axes_at(&map, ifc_representation_map::MAPPING_ORIGIN)?;
        let representation = self.child(&map, ifc_representation_map::MAPPED_REPRESENTATION)?;
        let first = leaves.len();
        self.add_leaves(&representation, transform * target * origin, leaves);
        for leaf in &mut leaves[first..] {
            leaf.is_mapped = true;
        }
        Some(())
    }

    /// Each item facing outward, in project coordinates. It is an error if none can be built.
    pub fn build(&mut self, product: &DecodedEntity, leaves: &[Leaf]) -> Result<(Vec<Mesh>, Vec<Flaw>), MeshError> {
        let placement = self.placement(product)?;
        let (mut meshes, mut flaws, mut error) = (Vec::new(), Vec::new(), None);
        for leaf in leaves {
            match self.item(leaf.id, &mut flaws) {
                Ok(mut mesh) => {
                    mesh.transform(&(placement * leaf.transform));
                    meshes.extend(checked(mesh)?);
                }
                Err(cause) => {
                    flaws.push(Flaw::Skipped(leaf.id, leaf.class.name().to_owned()));
                    error.get_or_insert(cause);
                }
            }
        }
        match error {
            Some(cause) if meshes.is_empty() => Err(cause),
            _ => Ok((meshes, flaws)),
        }
    }

    /// Of several representations that fill one box, only the first. The others are the same body in another form.
    pub fn without_copies(&mut self, product: &DecodedEntity, mut all: Vec<DecodedEntity>) -> Vec<DecodedEntity> {
        if all.len() < 2 {
            return all;
        }
        let mut boxes: Vec<Bounds> = Vec::new();
        all.retain(|representation| {
            let leaves = self.leaves(std::slice::from_ref(representation));
            let built = self.build(product, &leaves).ok().and_then(|(items, _)| appended(&items));
            let Some(own) = built.map(|mesh| mesh.bounds()) else { return true };
            let slack = own.size() * SAME_BOX + FINEST_DETAIL;
            let is_same =
                |other: &Bounds| (other.min - own.min).abs().max((other.max - own.max).abs()).cmple(slack).all();
            let is_copy = boxes.iter().any(is_same);
            boxes.push(own);
            !is_copy
        });
        all
    }

    /// Whether the library's own walk has left nothing out. It tells of a mapped item only for its first user, which is
    /// another on each run, so those are judged by their class.
    pub fn has_built_all(&mut self, leaves: &[Leaf]) -> bool {
        let has_skipped = !self.router.take_unsupported_items().is_empty();
        let has_failed = self.lost_a_cut() || has_skipped;
        leaves.iter().all(Leaf::is_known) && (!has_failed || leaves.iter().any(|leaf| leaf.is_mapped))
    }

    /// Whether some item has curves that the library gets wrong.
    pub fn is_curved(&mut self, leaves: &[Leaf]) -> bool {
        leaves.iter().any(|leaf| leaf.class == IfcType::IfcAdvancedBrep || self.has_large_arc(leaf.id))
    }

    /// Whether an item is, or is cut from, an extrusion with an arc that the library would make too coarse.
    pub fn has_large_arc(&mut self, id: u32) -> bool {
        self.largest_radius = 0.0;
        self.visit_profile(id);
        self.largest_radius > LARGE_RADIUS
    }

    fn visit_profile(&mut self, id: u32) -> Option<()> {
        let class = self.file.class_of(id)?;
        if class.is_subtype_of(IfcType::IfcBooleanResult) {
            let first = self.record(id)?.get_ref(ifc_boolean_result::FIRST_OPERAND)?;
            self.nested(|mesher| mesher.visit_profile(first))?;
        } else if class == IfcType::IfcExtrudedAreaSolid {
            let profile = self.record(id)?.get_ref(ifc_extruded_area_solid::SWEPT_AREA)?;
            if self.file.class_of(profile)? != IfcType::IfcRectangleProfileDef {
                let profile = self.record(profile)?;
                self.profile(&profile)?;
            }
        }
        Some(())
    }

    /// The library copes with more of what exporters write, so its mesh stands unless it has one of the known faults.
    fn item(&mut self, id: u32, flaws: &mut Vec<Flaw>) -> Result<Mesh, MeshError> {
        let item = self.record(id).ok_or(MeshError::BrokenRecord)?;
        if matches!(item.ifc_type, IfcType::IfcAdvancedBrep | IfcType::IfcFacetedBrep)
            && let Some(exact) = self.exact_solid(&item)
        {
            return Ok(exact);
        }
        self.lost_a_cut();
        let mesh = match self.by_library(&item) {
            Ok(mesh) => mesh,
            Err(cause) => return self.exact_solid(&item).filter(|exact| !exact.triangles.is_empty()).ok_or(cause),
        };
        let lost_a_cut = self.lost_a_cut();
        if is_far(&mesh) {
            let precise = self.exact_solid(&item).or_else(|| self.precise_by_library(&item));
            if precise.is_none() {
                flaws.push(Flaw::Rounded(id));
            }
            return Ok(precise.unwrap_or(mesh));
        }
        let is_boolean =
            item.ifc_type.is_subtype_of(IfcType::IfcBooleanResult) || item.ifc_type == IfcType::IfcCsgSolid;
        let is_coarse = self.has_large_arc(id);
        if is_coarse || is_boolean {
            let Some(exact) = self.exact_solid(&item).filter(|exact| !exact.triangles.is_empty()) else {
                if lost_a_cut {
                    flaws.push(Flaw::Uncut(id));
                }
                return Ok(mesh);
            };
            let difference = (mesh.repaired().volume() / exact.volume() - 1.0).abs();
            if (is_coarse && difference < SAME_SOLID) || (is_boolean && difference > SAME_CUT) {
                return Ok(exact);
            }
        }
        Ok(mesh)
    }

    /// In metres, and in the item's own coordinates.
    pub fn by_library(&mut self, item: &DecodedEntity) -> Result<Mesh, MeshError> {
        let mut mesh = self.router.process_representation_item(item, &mut self.decoder)?;
        orient_mesh_outward(&mut mesh);
        joined(&[mesh])?.ok_or(MeshError::Empty)
    }

    /// The library can move the points of B-reps and face sets to a nearer origin before it rounds them.
    pub fn precise_by_library(&mut self, item: &DecodedEntity) -> Option<Mesh> {
        let rounded = self.by_library(item).ok()?;
        if !is_far(&rounded) {
            return Some(rounded);
        }
        let origin = rounded.bounds().centre().round();
        self.router.set_rtc_offset(origin.into());
        let moved = self.by_library(item);
        self.router.set_rtc_offset(DVec3::ZERO.into());
        let mut moved = moved.ok().filter(|moved| !is_far(moved))?;
        moved.transform(&DAffine3::from_translation(origin));
        Some(moved)
    }

    /// Whether the library has given up on a boolean since this was last asked.
    fn lost_a_cut(&mut self) -> bool {
        use BoolFailureReason::*;
        let failures = self.router.take_csg_failures();
        failures.values().flatten().any(|failure| {
            matches!(
                failure.reason,
                OperandTooLarge { .. }
                    | KernelOutputInvalid
                    | SolidSolidDifferenceSkipped
                    | UnknownBooleanOperator(_)
                    | OperandBudgetExhausted
                    | UnsupportedOperand(_)
                    | EmptyOperand
            )
        })
    }
}

fn is_far(mesh: &Mesh) -> bool {
    mesh.bounds().centre().length() > FAR
}

/// The items as one mesh, unless there are none.
pub fn appended(items: &[Mesh]) -> Option<Mesh> {
    let mut whole = Mesh::default();
    for item in items {
        whole.append(item);
    }
    Some(whole).filter(|whole| !whole.triangles.is_empty())
}
