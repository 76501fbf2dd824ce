//! Which of a product's representations are its body.
//!
//! ifc-lite goes by their type alone, so it meshes a door's swing, a lamp's cone of light or a second version of the body
//! with the thing itself. It also refuses the supertypes that older schemas allow. It is shown mended records instead.

use std::collections::BTreeMap;
use std::sync::Arc;

use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};

use crate::attributes::ifc_product;
use crate::attributes::ifc_product_representation::REPRESENTATIONS;
use crate::attributes::ifc_representation::{IDENTIFIER, ITEMS, TYPE};
use crate::error::MeshError;
use crate::mesher::Mesher;
use crate::step::references;

const NOT_MATERIAL: [&str; 9] =
    ["Clearance", "Lighting", "LightSource", "Box", "FootPrint", "Axis", "Annotation", "Profile", "CoG"];
/// The types of a body, as the library knows them.
const SOLID_TYPES: [&str; 11] = [
    "SweptSolid",
    "Brep",
    "CSG",
    "Clipping",
    "Tessellation",
    "SurfaceModel",
    "SolidModel",
    "AdvancedSweptSolid",
    "AdvancedBrep",
    "Surface3D",
    "MappedRepresentation",
];
/// Parts of the names of the types that hold no solid, in lower case.
const NO_SOLIDS: [&str; 6] = ["curve", "geometricset", "annotation", "point", "boundingbox", "2d"];

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Body,
    Unnamed,
    Fallback,
    Surface,
}

impl Mesher<'_> {
    /// The representations that may be a product's body, the best first. Those of one rank come together.
    pub fn bodies(&mut self, product: &DecodedEntity) -> Vec<Vec<DecodedEntity>> {
        let mut by_rank: BTreeMap<Rank, Vec<DecodedEntity>> = BTreeMap::new();
        for representation in self.representations(product) {
            if let Some(rank) = rank(&representation) {
                by_rank.entry(rank).or_default().push(representation);
            }
        }
        by_rank.into_values().collect()
    }

    /// As [`Self::bodies`], but it is an error if there is none because a record is broken.
    pub fn bodies_or_error(&mut self, product: &DecodedEntity) -> Result<Vec<Vec<DecodedEntity>>, MeshError> {
        let bodies = self.bodies(product);
        if bodies.is_empty() && product.get_ref(ifc_product::REPRESENTATION).is_some() {
            let shape = self.child(product, ifc_product::REPRESENTATION).ok_or(MeshError::BrokenRecord)?;
            if references(&shape, REPRESENTATIONS).into_iter().any(|id| self.record(id).is_none()) {
                return Err(MeshError::BrokenRecord);
            }
        }
        Ok(bodies)
    }

    /// Makes the library mesh these and no others. It holds until the decoder's cache is emptied, between products.
    pub fn show_only(&mut self, product: &DecodedEntity, chosen: &[DecodedEntity]) {
        let Some(shape) = self.child(product, ifc_product::REPRESENTATION) else { return };
        if shape.ifc_type != IfcType::IfcProductDefinitionShape
            || !references(&shape, REPRESENTATIONS).into_iter().eq(chosen.iter().map(|chosen| chosen.id))
        {
            let kept = chosen.iter().map(|representation| AttributeValue::EntityRef(representation.id)).collect();
            self.overrule(&shape, IfcType::IfcProductDefinitionShape, [(REPRESENTATIONS, AttributeValue::List(kept))]);
        }
        for representation in chosen {
            let is_known = representation.get_string(TYPE).is_some_and(|kind| SOLID_TYPES.contains(&kind));
            // In IFC4's Reference View an opening is already cut from its wall, and the library leaves its shape alone.
            let is_reference = says(representation, IDENTIFIER, &["Reference"]);
            if !is_known || is_reference || representation.ifc_type != IfcType::IfcShapeRepresentation {
                let words = [(IDENTIFIER, "Body"), (TYPE, "SolidModel")];
                let words = words.map(|(attribute, word)| (attribute, AttributeValue::String(word.into())));
                self.overrule(representation, IfcType::IfcShapeRepresentation, words);
            }
        }
    }

    /// The items of the first representation with one of these identifiers or types.
    pub fn items(&mut self, product: &DecodedEntity, words: &[&str]) -> Option<Vec<DecodedEntity>> {
        let is_wanted = |found: &DecodedEntity| says(found, IDENTIFIER, words) || says(found, TYPE, words);
        let representation = self.representations(product).into_iter().find(is_wanted)?;
        references(&representation, ITEMS).into_iter().map(|id| self.record(id)).collect()
    }

    /// As the file has them. Products may share a shape, so the decoder's cache may hold a mended one.
    fn representations(&mut self, product: &DecodedEntity) -> Vec<DecodedEntity> {
        let decode = |id: u32| self.file.decode(&self.decoder, id);
        let Some(shape) = product.get_ref(ifc_product::REPRESENTATION).and_then(decode) else { return Vec::new() };
        references(&shape, REPRESENTATIONS).into_iter().filter_map(decode).collect()
    }

    fn overrule(
        &mut self,
        record: &DecodedEntity,
        class: IfcType,
        values: impl IntoIterator<Item = (usize, AttributeValue)>,
    ) {
        let mut attributes = record.attributes.to_vec();
        for (attribute, value) in values {
            if let Some(slot) = attributes.get_mut(attribute) {
                *slot = value;
            }
        }
        let mended = Arc::new(DecodedEntity::new(record.id, class, attributes));
        self.decoder.inject_shared_cache(&[(record.id, mended)].into_iter().collect());
    }
}

fn rank(representation: &DecodedEntity) -> Option<Rank> {
    let kind = representation.get_string(TYPE).unwrap_or_default().to_ascii_lowercase();
    let is_called = |words: &[&str]| says(representation, IDENTIFIER, words);
    if is_called(&NOT_MATERIAL) || NO_SOLIDS.iter().any(|word| kind.contains(word)) {
        None
    } else if is_called(&["Body"]) {
        Some(Rank::Body)
    } else if is_called(&["Body-FallBack"]) {
        Some(Rank::Fallback)
    } else if !kind.is_empty() && kind != "solid" && !says(representation, TYPE, &SOLID_TYPES) {
        None
    } else if is_called(&["Surface", "Reference"]) {
        Some(Rank::Surface)
    } else {
        Some(Rank::Unnamed)
    }
}

fn says(record: &DecodedEntity, attribute: usize, words: &[&str]) -> bool {
    record.get_string(attribute).is_some_and(|text| words.iter().any(|word| word.eq_ignore_ascii_case(text.trim())))
}
