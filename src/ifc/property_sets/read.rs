//! Gives each thing its own sets, materials and classifications, and those of its type.

use std::collections::BTreeMap;

use ifc_lite_core::{DecodedEntity, IfcType};
use roomtwin_core::properties::{Description, FileProperties, PropertySet};
use rustc_hash::FxHashMap;

use super::associations::{classification, materials};
use super::units::Units;
use super::values::{ValueReader, Values};
use crate::attributes::{ifc_element_quantity, ifc_property_set, ifc_root, ifc_type_object};
use crate::findings::Findings;
use crate::step::{StepFile, references, related_and_relating, text};

/// From a thing's record to the records that a kind of relation gives it.
type Links = BTreeMap<u32, Vec<u32>>;
/// From a record to its index in the result.
type Places = FxHashMap<u32, usize>;

struct TypeObject {
    name: Option<String>,
    sets: Vec<u32>,
}

pub fn read(name: &str, file: &StepFile) -> FileProperties {
    let [sets, types, made_of, classified] = [
        IfcType::IfcRelDefinesByProperties,
        IfcType::IfcRelDefinesByType,
        IfcType::IfcRelAssociatesMaterial,
        IfcType::IfcRelAssociatesClassification,
    ]
    .map(|class| links(file, class));
    let read_type = |object: DecodedEntity| {
        let name = text(&object, ifc_root::NAME);
        let sets = references(&object, ifc_type_object::HAS_PROPERTY_SETS);
        Some((object.id, TypeObject { name, sets }))
    };
    let type_objects: FxHashMap<u32, TypeObject> = file.read(&targets(&types), read_type).into_iter().collect();

    let (mut found, mut findings) = (FileProperties::default(), Findings::new(name, file));
    let set_ids = sorted(sets.values().chain(type_objects.values().map(|object| &object.sets)).flatten());
    let set_places = read_sets(file, &set_ids, &mut found, &mut findings);
    let material_places = read_each(file, &targets(&made_of), materials, &mut found.materials);
    let class_places = read_each(file, &targets(&classified), classification, &mut found.classifications);

    let describe = |record: DecodedEntity| {
        let type_id = types.get(&record.id).and_then(|ids| ids.last());
        let type_object = type_id.and_then(|id| type_objects.get(id));
        let of_type = |links: &Links, places: &Places| places_of(type_id.and_then(|id| links.get(id)), places);
        let mut thing = Description {
            entity: record.id,
            global_id: text(&record, ifc_root::GLOBAL_ID).unwrap_or_default(),
            type_name: type_object.and_then(|object| object.name.clone()),
            own_sets: places_of(sets.get(&record.id), &set_places),
            type_sets: places_of(type_object.map(|object| &object.sets), &set_places),
            materials: places_of(made_of.get(&record.id), &material_places),
            classifications: places_of(classified.get(&record.id), &class_places),
        };
        if thing.materials.is_empty() {
            thing.materials = of_type(&made_of, &material_places);
        }
        let system = |index: usize| &found.classifications[index].system;
        let mut inherited = of_type(&classified, &class_places);
        inherited.retain(|&other| thing.classifications.iter().all(|&own| system(own) != system(other)));
        thing.classifications.extend(inherited);
        Some(thing)
    };
    found.things =
        file.read(&sorted([&sets, &types, &made_of, &classified].into_iter().flat_map(Links::keys)), describe);
    found.warnings = findings.into_warnings();
    found
}

fn links(file: &StepFile, class: IfcType) -> Links {
    let mut links = Links::new();
    for (things, targets) in file.read_all(class, |link| Some(related_and_relating(&link))) {
        for thing in things {
            links.entry(thing).or_default().extend(&targets);
        }
    }
    links
}

fn targets(links: &Links) -> Vec<u32> {
    sorted(links.values().flatten())
}

fn sorted<'a>(ids: impl Iterator<Item = &'a u32>) -> Vec<u32> {
    let mut ids: Vec<u32> = ids.copied().collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}

fn places_of(ids: Option<&Vec<u32>>, places: &Places) -> Vec<usize> {
    ids.into_iter().flatten().filter_map(|id| places.get(id).copied()).collect()
}

fn read_each<T: Send>(
    file: &StepFile,
    ids: &[u32],
    read: fn(&StepFile, &DecodedEntity) -> T,
    all: &mut Vec<T>,
) -> Places {
    let mut places = Places::default();
    for (id, item) in file.read(ids, |record| Some((record.id, read(file, &record)))) {
        places.insert(id, all.len());
        all.push(item);
    }
    places
}

fn read_sets(file: &StepFile, ids: &[u32], found: &mut FileProperties, findings: &mut Findings) -> Places {
    let units = Units::of(file);
    let reader = ValueReader { file, units: &units };
    let sets = file.read(ids, |set| {
        let members = match set.ifc_type {
            IfcType::IfcPropertySet => references(&set, ifc_property_set::HAS_PROPERTIES),
            IfcType::IfcElementQuantity => references(&set, ifc_element_quantity::QUANTITIES),
            // A predefined set has its values in its own attributes.
            _ => vec![set.id],
        };
        Some((set.id, text(&set, ifc_root::NAME).unwrap_or_else(|| set.ifc_type.name().to_owned()), members))
    });

    let (member_ids, copies) = without_copies(file, &sorted(sets.iter().flat_map(|(_, _, members)| members)));
    let mut member_places = Places::default();
    for (id, Values { values, fault }) in file.read(&member_ids, |member| Some((member.id, reader.read(&member)))) {
        if let Some(fault) = fault {
            findings.about_record("unread-property", id, format_args!("#{id} is not wholly in the graph: {fault}"));
        }
        member_places.insert(id, found.properties.len());
        found.properties.push(values);
    }
    for (copy, first) in copies {
        if let Some(&place) = member_places.get(&first) {
            member_places.insert(copy, place);
        }
    }
    if units.has_left_unit_open.into_inner() {
        let fault =
            format_args!("the project states no unit of area or of volume, so such properties are not converted to SI");
        findings.about_record("no-property-unit", file.project().unwrap_or_default(), fault);
    }

    let mut places = Places::default();
    for (id, name, members) in sets {
        if let Some(lost) = members.iter().find(|member| !member_places.contains_key(member)) {
            let fault = format_args!("the property #{lost} of {name:?} is missing or cannot be parsed");
            findings.about_record("unread-property", id, fault);
        }
        places.insert(id, found.sets.len());
        found.sets.push(PropertySet { name, properties: places_of(Some(&members), &member_places) });
    }
    places
}

/// The records whose text no earlier one has, and each of the others with its earlier one.
///
/// Some exporters write a property again for each thing that has it.
fn without_copies(file: &StepFile, ids: &[u32]) -> (Vec<u32>, Vec<(u32, u32)>) {
    let mut decoder = file.decoder();
    let mut first_with_text = FxHashMap::default();
    let (mut distinct, mut copies) = (Vec::new(), Vec::new());
    for &id in ids {
        let Some(record) = decoder.get_raw_bytes(id) else { continue };
        let after_number = &record[memchr::memchr(b'=', record).unwrap_or(0)..];
        match *first_with_text.entry(after_number).or_insert(id) {
            first if first == id => distinct.push(id),
            first => copies.push((id, first)),
        }
    }
    (distinct, copies)
}
