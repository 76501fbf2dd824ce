//! The properties, type names, materials and classifications of the things in a twin.

use std::rc::Rc;

use jiff::civil::{Date, DateTime};
use oxigraph::model::{Literal, LiteralRef};
use roomtwin_core::model::{Identity, Warning, composed};
use roomtwin_core::properties::{Description, FileProperties, PropertyValue, Value};
use roomtwin_core::twin::Twin;
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::writer::Writer;
use crate::base::property_iri;
use crate::store::Id;
use crate::vocab::{UNIT_NAMESPACE, facts, in_namespace, xsd};

/// For one building. A set is written out for each thing that has it, so a small file could stand for any number.
const MAX_VALUES: usize = 10_000_000;

/// SI symbols with their names in QUDT. Any other unit is written as its symbol.
const QUDT_NAMES: &[(&str, &str)] = &[
    ("m", "M"),
    ("m²", "M2"),
    ("m³", "M3"),
    ("m⁴", "M4"),
    ("kg", "KiloGM"),
    ("s", "SEC"),
    ("rad", "RAD"),
    ("K", "K"),
    ("A", "A"),
    ("V", "V"),
    ("W", "W"),
    ("J", "J"),
    ("N", "N"),
    ("Pa", "PA"),
    ("Hz", "HZ"),
    ("lx", "LUX"),
    ("lm", "LM"),
    ("cd", "CD"),
    ("dB", "DeciB"),
    ("m/s", "M-PER-SEC"),
    ("m³/s", "M3-PER-SEC"),
    ("kg/s", "KiloGM-PER-SEC"),
    ("kg/m", "KiloGM-PER-M"),
    ("kg/m²", "KiloGM-PER-M2"),
    ("kg/m³", "KiloGM-PER-M3"),
    ("W/m²", "W-PER-M2"),
    ("W/(m·K)", "W-PER-M-K"),
    ("W/(m²·K)", "W-PER-M2-K"),
    ("m²·K/W", "M2-K-PER-W"),
    ("J/(kg·K)", "J-PER-KiloGM-K"),
];

/// The nodes that one value in one set needs.
#[derive(Clone, Copy)]
struct ValueNodes {
    predicate: Id,
    value: Id,
    /// Says which set it is in, and its unit. All things with that value share it.
    details: Id,
}

struct PropertyWriter<'a, 'twin> {
    writer: &'a mut Writer<'twin>,
    file: &'a FileProperties,
    /// By the set's name and the property's index.
    written: FxHashMap<(&'a str, usize), Rc<[ValueNodes]>>,
    values: &'a mut usize,
}

impl Writer<'_> {
    /// `files` are in the order of the project's files. Gives what could not be read or written.
    pub fn write_properties(&mut self, files: &[&FileProperties]) -> Vec<Warning> {
        let mut by_entity = FxHashMap::default();
        let mut by_global_id = FxHashMap::default();
        for identity in identities(self.twin) {
            by_entity.insert((identity.file, identity.entity), identity);
            by_global_id.entry(identity.global_id.as_str()).or_insert(identity);
        }
        by_global_id.remove("");
        let (mut warnings, mut values) = (Vec::new(), 0);
        for (index, file) in files.iter().enumerate() {
            let mut properties =
                PropertyWriter { writer: self, file, written: FxHashMap::default(), values: &mut values };
            for thing in &file.things {
                // A thing that several files hold has the entity of only one.
                let in_other_file = || by_global_id.get(thing.global_id.as_str()).filter(|found| found.file != index);
                if let Some(identity) = by_entity.get(&(index, thing.entity)).or_else(in_other_file) {
                    properties.write(identity, thing);
                }
            }
            warnings.extend(file.warnings.iter().cloned());
        }
        if values > MAX_VALUES {
            let message = format!("the model has over {MAX_VALUES} property values; the rest are not in the graph");
            warnings.push(Warning::new("unread-property", Vec::new(), message));
        }
        warnings
    }
}

fn identities(twin: &Twin) -> impl Iterator<Item = &Identity> {
    (twin.rooms.iter().map(|room| &room.space.identity))
        .chain(twin.storeys.iter().map(|storey| &storey.identity))
        .chain(twin.project.buildings.iter().chain(&twin.project.sites))
        .chain(twin.elements.iter().map(|element| &element.identity))
        .chain(twin.zones.iter().map(|zone| &zone.identity))
        .chain(twin.systems.iter().map(|system| &system.identity))
}

impl<'a> PropertyWriter<'a, '_> {
    fn write(&mut self, identity: &Identity, thing: &Description) {
        let node = self.writer.node(&[&identity.id]);
        self.writer.out.text(node, facts::TYPE_NAME, thing.type_name.as_deref());
        self.write_values(node, thing);
        self.write_materials(node, thing);
        for &index in &thing.classifications {
            let it = &self.file.classifications[index];
            let details = self.shared_node("classification", &(&it.system, &it.code, &it.name));
            let out = &mut self.writer.out;
            out.link(node, facts::CLASSIFICATION, details);
            out.text(details, facts::SYSTEM, it.system.as_deref());
            out.text(details, facts::CODE, it.code.as_deref());
            out.text(details, facts::NAME, it.name.as_deref());
        }
    }

    fn write_values(&mut self, node: Id, thing: &Description) {
        let (file, has_property) = (self.file, self.writer.out.id(facts::HAS_PROPERTY));
        let mut own = FxHashSet::default();
        for (sets, is_own) in [(&thing.own_sets, true), (&thing.type_sets, false)] {
            for set in sets.iter().map(|&index| &file.sets[index]) {
                if *self.values > MAX_VALUES {
                    return;
                }
                for &property in &set.properties {
                    for &ValueNodes { predicate, value, details } in self.nodes_of(&set.name, property).iter() {
                        *self.values += 1;
                        if is_own {
                            own.insert((&set.name, predicate));
                        } else if own.contains(&(&set.name, predicate)) {
                            continue;
                        }
                        self.writer.out.push([node, predicate, value]);
                        self.writer.out.push([node, has_property, details]);
                    }
                }
            }
        }
    }

    fn nodes_of(&mut self, set: &'a str, property: usize) -> Rc<[ValueNodes]> {
        if let Some(nodes) = self.written.get(&(set, property)) {
            return nodes.clone();
        }
        let nodes: Rc<[_]> =
            self.file.properties[property].iter().map(|value| self.write_details(set, value)).collect();
        self.written.insert((set, property), nodes.clone());
        nodes
    }

    fn write_details(&mut self, set: &str, property: &PropertyValue) -> ValueNodes {
        let name = composed(&property.name);
        let predicate = self.writer.out.id(&property_iri(&name));
        let value = self.writer.out.foreign(literal(&property.value).into());
        let details = self.shared_node("value", &(set, &name, &property.value, &property.unit));
        let out = &mut self.writer.out;
        out.text(details, facts::NAME, &*name);
        out.text(details, facts::PROPERTY_SET, set);
        out.link(details, facts::VALUE, value);
        if let Some(symbol) = property.unit.as_deref() {
            match QUDT_NAMES.iter().find(|(known, _)| *known == symbol) {
                Some((_, name)) => out.add(details, facts::UNIT, &in_namespace(UNIT_NAMESPACE, name)),
                None => out.text(details, facts::UNIT, symbol),
            }
        }
        ValueNodes { predicate, value, details }
    }

    fn write_materials(&mut self, node: Id, thing: &Description) {
        let file = self.file;
        for (material, position) in thing.materials.iter().flat_map(|&index| file.materials[index].iter().zip(1_i64..))
        {
            self.writer.out.text(node, facts::MATERIAL, material.name.as_deref());
            if let Some(thickness) = material.thickness {
                let layer = self.shared_node("layer", &(position, &material.name, thickness));
                let out = &mut self.writer.out;
                out.link(node, facts::LAYER, layer);
                out.add(layer, facts::POSITION, &Literal::from(position));
                out.text(layer, facts::NAME, material.name.as_deref());
                out.measure(layer, facts::THICKNESS, thickness);
            }
        }
    }

    /// A node that is named after its content, so that it is written once however many things have it.
    fn shared_node(&mut self, kind: &str, content: &dyn std::fmt::Debug) -> Id {
        let hash = xxh3_64(format!("{content:?}").as_bytes());
        self.writer.node(&[kind, &format!("{hash:016x}")])
    }
}

fn literal(value: &Value) -> Literal {
    match value {
        Value::Number(number) => Literal::from(*number),
        Value::Integer(number) => Literal::from(*number),
        Value::Boolean(state) => Literal::from(*state),
        // As plain text it would pass `FILTER (?value)`.
        Value::Unknown => LiteralRef::new_typed_literal("UNKNOWN", facts::LOGICAL).into_owned(),
        Value::Date(text) if text.contains('T') && text.trim_end_matches('Z').parse::<DateTime>().is_ok() => {
            Literal::new_typed_literal(&**text, xsd::DATE_TIME)
        }
        Value::Date(text) if text.contains('-') && text.parse::<Date>().is_ok() => {
            Literal::new_typed_literal(&**text, xsd::DATE)
        }
        Value::Text(text) | Value::Date(text) => Literal::from(&**text),
    }
}
