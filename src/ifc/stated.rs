//! The few properties and quantities that say what a space is, how large it is, and where the project lies.

use ifc_lite_core::{DecodedEntity, IfcType};
use rustc_hash::{FxHashMap, FxHashSet};

use super::step::{StepFile, references};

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
        for (owners, their_sets) in file.read(&links, |link| Some((references(&link, 4), references(&link, 5)))) {
            for owner in owners {
                sets.entry(owner).or_default().extend(&their_sets);
            }
        }
        Self { file, sets }
    }

    /// The single values of a thing's own sets with this name, and then those of its type's.
    pub fn properties(&self, thing: u32, type_object: Option<&DecodedEntity>, set_name: &str) -> Vec<DecodedEntity> {
        let mut sets = self.sets.get(&thing).cloned().unwrap_or_default();
        sets.extend(type_object.into_iter().flat_map(|object| references(object, 5)));
        let mut found = Vec::new();
        for set in self.records(&sets, IfcType::IfcPropertySet) {
            if set.get_string(2).is_some_and(|name| name.trim().eq_ignore_ascii_case(set_name)) {
                found.extend(self.records(&references(&set, 4), IfcType::IfcPropertySingleValue));
            }
        }
        found
    }

    pub fn quantities(&self, thing: u32) -> Vec<DecodedEntity> {
        let mut found = Vec::new();
        for set in self.records(self.sets.get(&thing).map_or(&[], Vec::as_slice), IfcType::IfcElementQuantity) {
            found.extend(self.records(&references(&set, 5), IfcType::IfcPhysicalSimpleQuantity));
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
    records.iter().find(|record| record.get_string(0).is_some_and(|own| own.trim().eq_ignore_ascii_case(name)))
}
