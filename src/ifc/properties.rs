//! The properties of devices, where integrators put the ids of their sensors.

use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use roomtwin_core::model::{ElementKind, Property};
use rustc_hash::FxHashMap;

use super::reader::Reader;
use super::step::{references, text};

impl Reader<'_> {
    /// Gives each device the text and whole-number properties of its own sets, then those of its type.
    pub fn read_device_properties(&mut self, types: &FxHashMap<u32, DecodedEntity>) {
        let elements = &self.model.elements;
        if elements.iter().all(|element| element.kind != ElementKind::Device) {
            return;
        }
        let device = |id: &u32| self.elements.get(id).copied().filter(|&at| elements[at].kind == ElementKind::Device);
        let mut links: Vec<(Vec<usize>, Vec<u32>)> = self.file.read_all(IfcType::IfcRelDefinesByProperties, |link| {
            let devices: Vec<usize> = references(&link, 4).iter().filter_map(device).collect();
            (!devices.is_empty()).then(|| (devices, references(&link, 5)))
        });
        links.extend(elements.iter().filter_map(|element| {
            let type_object = types.get(self.relations.type_object.get(&element.identity.entity)?)?;
            Some((vec![device(&element.identity.entity)?], references(type_object, 5)))
        }));

        let mut set_ids: Vec<u32> = links.iter().flat_map(|(_, sets)| sets).copied().collect();
        set_ids.sort_unstable();
        set_ids.dedup();
        let read_set = |set: DecodedEntity| {
            let decoder = self.file.decoder();
            let members = references(&set, 4).into_iter().filter_map(|id| self.file.decode(&decoder, id));
            Some((set.id, members.filter_map(|member| property(&member)).collect()))
        };
        let sets: FxHashMap<u32, Vec<Property>> = self.file.read(&set_ids, read_set).into_iter().collect();
        for (devices, set_ids) in links {
            for device in devices {
                let properties = set_ids.iter().filter_map(|id| sets.get(id)).flatten();
                self.model.elements[device].properties.extend(properties.cloned());
            }
        }
    }
}

fn property(record: &DecodedEntity) -> Option<Property> {
    if record.ifc_type != IfcType::IfcPropertySingleValue {
        return None;
    }
    let value = match record.get(2)? {
        AttributeValue::Typed { name, value } if &**name == "IFCINTEGER" => value.as_int()?.to_string(),
        _ => text(record, 2)?,
    };
    Some(Property { name: text(record, 0)?, value })
}
