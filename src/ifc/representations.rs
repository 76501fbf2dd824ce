//! Which of a product's representations are its body.
//!
//! The library goes by their type alone, so it meshes a door's swing or a lamp's cone of light with the thing itself.
//! It is shown mended records instead.

use std::sync::Arc;

use ifc_lite_core::{AttributeValue, DecodedEntity};

use super::mesher::Mesher;
use super::step::references;

const IDENTIFIER: usize = 1;
const TYPE: usize = 2;
const NOT_MATERIAL: [&str; 3] = ["Clearance", "Lighting", "LightSource"];
/// Types that exporters write for a body, in any letter case, and that the library knows only in one or not at all.
const SOLID_TYPES: [&str; 7] = ["Solid", "SweptSolid", "Brep", "CSG", "Clipping", "Tessellation", "SurfaceModel"];

impl Mesher<'_> {
    /// Holds until the decoder's cache is emptied, which happens only between products.
    pub fn choose_representations(&mut self, product: &DecodedEntity) {
        let Some((shape, all)) = self.representations(product) else { return };
        let is_material = |found: &&DecodedEntity| !says(found, IDENTIFIER, &NOT_MATERIAL);
        let kept: Vec<_> = all.iter().filter(is_material).map(|found| AttributeValue::EntityRef(found.id)).collect();
        if kept.len() < all.len() {
            self.overrule(&shape, 2, AttributeValue::List(kept));
        }
        let is_misspelt = |kind: &str| !SOLID_TYPES[1..].contains(&kind);
        for odd in all
            .iter()
            .filter(|found| says(found, TYPE, &SOLID_TYPES) && found.get_string(TYPE).is_some_and(is_misspelt))
        {
            self.overrule(odd, TYPE, AttributeValue::String("SolidModel".into()));
        }
    }

    /// In IFC4's Reference View an opening is already cut from its wall, and the library leaves its shape alone.
    pub fn count_reference_as_body(&mut self, opening: &DecodedEntity) {
        if let Some((_, all)) = self.representations(opening)
            && let [only] = &all[..]
            && says(only, IDENTIFIER, &["Reference"])
        {
            self.overrule(only, IDENTIFIER, AttributeValue::String("Body".into()));
        }
    }

    /// The items of the representation with this identifier.
    pub fn items(&mut self, product: &DecodedEntity, identifier: &str) -> Option<Vec<DecodedEntity>> {
        let (_, all) = self.representations(product)?;
        let representation = all.into_iter().find(|found| says(found, IDENTIFIER, &[identifier]))?;
        references(&representation, 3).into_iter().map(|id| self.decoder.decode_by_id(id).ok()).collect()
    }

    /// A product's `IfcProductDefinitionShape`, and what that lists.
    fn representations(&mut self, product: &DecodedEntity) -> Option<(DecodedEntity, Vec<DecodedEntity>)> {
        let shape = self.decoder.decode_by_id(product.get_ref(6)?).ok()?;
        let all = references(&shape, 2).into_iter().filter_map(|id| self.decoder.decode_by_id(id).ok()).collect();
        Some((shape, all))
    }

    fn overrule(&mut self, record: &DecodedEntity, attribute: usize, value: AttributeValue) {
        let mut mended = record.clone();
        if let Some(slot) = Arc::make_mut(&mut mended.attributes).get_mut(attribute) {
            *slot = value;
        }
        self.decoder.inject_shared_cache(&[(record.id, Arc::new(mended))].into_iter().collect());
    }
}

fn says(record: &DecodedEntity, attribute: usize, words: &[&str]) -> bool {
    record.get_string(attribute).is_some_and(|text| words.iter().any(|word| word.eq_ignore_ascii_case(text)))
}
