//! The few properties and quantities that say what a space is, how large it is, and where the project lies.

use ifc_lite_core::{DecodedEntity, IfcType};
use rustc_hash::{FxHashMap, FxHashSet};

use super::step::{StepFile, references, related_and_relating};
use crate::attributes::{ifc_element_quantity, ifc_property, ifc_property_set, ifc_root, ifc_type_object};

/// The property sets and quantity sets of some things.
pub struct Stated<'a> {
    file: &'a StepFile,
    sets: FxHashMap<u32, Vec<u32>>,
}

impl<'a> Stated<'a> {
    pub fn about(file: &'a StepFile, things: &[u32]) -> Self {
        let things: FxHashSet<u32> = things.iter().copied().collect();
        // Most of these relations are about elements, and are not worth decoding.
        let links = file.mentioning(IfcType::IfcRelDefinesByProperties, &things);
        let mut sets: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        for (owners, their_sets) in file.read(&links, |link| Some(related_and_relating(&link))) {
            for owner in owners {
                sets.entry(owner).or_default().extend(&their_sets);
            }
        }
        Self { file, sets }
    }

    /// The single values of a thing's own sets with this name, and then those of its type's.
    pub fn properties(&self, thing: u32, type_object: Option<&DecodedEntity>, set_name: &str) -> Vec<DecodedEntity> {
        let mut sets = self.sets.get(&thing).cloned().unwrap_or_default();
        sets.extend(type_object.into_iter().flat_map(|object| references(object, ifc_type_object::HAS_PROPERTY_SETS)));
        let mut found = Vec::new();
        for set in self.records(&sets, IfcType::IfcPropertySet) {
            if has_text(&set, ifc_root::NAME, set_name) {
                let members = references(&set, ifc_property_set::HAS_PROPERTIES);
                found.extend(self.records(&members, IfcType::IfcPropertySingleValue));
            }
        }
        found
    }

    pub fn quantities(&self, thing: u32) -> Vec<DecodedEntity> {
        let mut found = Vec::new();
        for set in self.records(self.sets.get(&thing).map_or(&[], Vec::as_slice), IfcType::IfcElementQuantity) {
            let members = references(&set, ifc_element_quantity::QUANTITIES);
            found.extend(self.records(&members, IfcType::IfcPhysicalSimpleQuantity));
        }
        found
    }

    fn records(&self, ids: &[u32], class: IfcType) -> Vec<DecodedEntity> {
        let decoder = self.file.decoder();
        let wanted =
            ids.iter().filter(|&&id| self.file.class_of(id).is_some_and(|own| own.is_subtype_of(class.clone())));
        wanted.filter_map(|&id| self.file.decode(&decoder, id)).collect()
    }
}

/// The first property or quantity with this name.
pub fn named<'r>(records: &'r [DecodedEntity], name: &str) -> Option<&'r DecodedEntity> {
    records.iter().find(|record| has_text(record, ifc_property::NAME, name))
}

fn has_text(record: &DecodedEntity, attribute: usize, wanted: &str) -> bool {
    record.get_string(attribute).is_some_and(|text| text.trim().eq_ignore_ascii_case(wanted))
}
