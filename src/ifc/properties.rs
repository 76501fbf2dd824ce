//! The properties of devices, where integrators put the ids of their sensors.

use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use roomtwin_core::model::{ElementKind, Property};
use rustc_hash::FxHashMap;

use super::reader::Reader;
use super::step::{StepFile, references, text};
use crate::attributes::{ifc_property, ifc_property_set, ifc_property_single_value, ifc_rel_defines, ifc_type_object};

/// Some devices, by their index in the model, and the records of property sets that they all have.
struct Link {
    devices: Vec<usize>,
    sets: Vec<u32>,
}

impl Reader<'_> {
    /// Gives each device the text and whole-number properties of its own sets, then those of its type.
    pub fn read_device_properties(&mut self, types: &FxHashMap<u32, DecodedEntity>) {
        if self.model.elements.iter().all(|element| element.kind != ElementKind::Device) {
            return;
        }
        let links = self.links_to_sets(types);
        let mut set_ids: Vec<u32> = links.iter().flat_map(|link| &link.sets).copied().collect();
        set_ids.sort_unstable();
        set_ids.dedup();
        let sets = self.file.read(&set_ids, |set| Some((set.id, properties_in(self.file, &set))));
        let sets = FxHashMap::from_iter(sets);
        for link in links {
            for id in link.sets {
                let Some(properties) = sets.get(&id) else { continue };
                for &device in &link.devices {
                    self.model.elements[device].properties.extend_from_slice(properties);
                }
            }
        }
    }

    fn links_to_sets(&self, types: &FxHashMap<u32, DecodedEntity>) -> Vec<Link> {
        let mut links = self.file.read_all(IfcType::IfcRelDefinesByProperties, |relation| {
            let objects = references(&relation, ifc_rel_defines::RELATED_OBJECTS);
            let devices: Vec<usize> = objects.into_iter().filter_map(|id| self.device(id)).collect();
            if devices.is_empty() {
                return None;
            }
            Some(Link { devices, sets: references(&relation, ifc_rel_defines::RELATING_DEFINITION) })
        });
        for element in &self.model.elements {
            let id = element.identity.entity;
            if let Some(device) = self.device(id)
                && let Some(type_id) = self.relations.type_object.get(&id)
                && let Some(type_object) = types.get(type_id)
            {
                links.push(Link {
                    devices: vec![device],
                    sets: references(type_object, ifc_type_object::HAS_PROPERTY_SETS),
                });
            }
        }
        links
    }

    /// The index of a record's element, if that is a device.
    fn device(&self, id: u32) -> Option<usize> {
        let index = *self.elements.get(&id)?;
        if self.model.elements[index].kind == ElementKind::Device { Some(index) } else { None }
    }
}

fn properties_in(file: &StepFile, set: &DecodedEntity) -> Vec<Property> {
    let decoder = file.decoder();
    let mut properties = Vec::new();
    for id in references(set, ifc_property_set::HAS_PROPERTIES) {
        if let Some(member) = file.decode(&decoder, id) {
            properties.extend(property(&member));
        }
    }
    properties
}

fn property(record: &DecodedEntity) -> Option<Property> {
    if record.ifc_type != IfcType::IfcPropertySingleValue {
        return None;
    }
    let value = match record.get(ifc_property_single_value::NOMINAL_VALUE)? {
        AttributeValue::Typed { name, value } if &**name == "IFCINTEGER" => value.as_int()?.to_string(),
        _ => text(record, ifc_property_single_value::NOMINAL_VALUE)?,
    };
    Some(Property { name: text(record, ifc_property::NAME)?, value })
}
