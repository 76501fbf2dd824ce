//! The properties of devices, where integrators put the ids of their sensors.

use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use roomtwin_core::model::{ElementKind, Property};
use rustc_hash::FxHashMap;

use super::reader::Reader;
use super::step::{StepFile, references, text};

// The positions of attributes, under their names in the schema.
// IfcRelDefinesByProperties
const RELATED_OBJECTS: usize = 4;
const RELATING_PROPERTY_DEFINITION: usize = 5;
// IfcTypeObject
const HAS_PROPERTY_SETS: usize = 5;
// IfcPropertySet
const HAS_PROPERTIES: usize = 4;
// IfcPropertySingleValue
const NAME: usize = 0;
const NOMINAL_VALUE: usize = 2;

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
            let objects = references(&relation, RELATED_OBJECTS);
            let devices: Vec<usize> = objects.into_iter().filter_map(|id| self.device(id)).collect();
            if devices.is_empty() {
                return None;
            }
            Some(Link { devices, sets: references(&relation, RELATING_PROPERTY_DEFINITION) })
        });
        for element in &self.model.elements {
            let id = element.identity.entity;
            if let Some(device) = self.device(id)
                && let Some(type_id) = self.relations.type_object.get(&id)
                && let Some(type_object) = types.get(type_id)
            {
                links.push(Link { devices: vec![device], sets: references(type_object, HAS_PROPERTY_SETS) });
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
    for id in references(set, HAS_PROPERTIES) {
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
    let value = match record.get(NOMINAL_VALUE)? {
        AttributeValue::Typed { name, value } if &**name == "IFCINTEGER" => value.as_int()?.to_string(),
        _ => text(record, NOMINAL_VALUE)?,
    };
    Some(Property { name: text(record, NAME)?, value })
}
