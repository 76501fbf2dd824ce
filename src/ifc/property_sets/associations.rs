//! Materials and classifications.

use ifc_lite_core::{DecodedEntity, IfcType};
use roomtwin_core::properties::{Classification, Material};

use crate::step::{StepFile, references, text};

/// The levels of the deepest classification tables, with room to spare. It also ends a cycle.
const MAX_LEVELS: usize = 16;

/// The materials that a relation's target stands for. Layers come in their order.
pub fn materials(file: &StepFile, target: &DecodedEntity) -> Vec<Material> {
    use IfcType::*;
    let decoder = file.decoder();
    let follow = |record: &DecodedEntity, attribute: usize| file.decode(&decoder, record.get_ref(attribute)?);
    let is_usage = matches!(
        target.ifc_type,
        IfcMaterialLayerSetUsage | IfcMaterialProfileSetUsage | IfcMaterialProfileSetUsageTapering
    );
    let used = if is_usage { follow(target, 0) } else { None };
    let set = used.as_ref().unwrap_or(target);
    let members = match set.ifc_type {
        IfcMaterialLayerSet | IfcMaterialList => references(set, 0),
        IfcMaterialConstituentSet | IfcMaterialProfileSet => references(set, 2),
        _ => vec![set.id],
    };

    let mut found = Vec::new();
    for member in members.into_iter().filter_map(|id| file.decode(&decoder, id)) {
        let name_in = |attribute: usize| text(&follow(&member, attribute)?, 0);
        found.push(match member.ifc_type {
            IfcMaterial => Material { name: text(&member, 0), thickness: None },
            IfcMaterialLayer | IfcMaterialLayerWithOffsets => Material {
                name: name_in(0).or_else(|| text(&member, 3)),
                thickness: member.get_float(1).map(|thickness| thickness * file.metres_per_unit()),
            },
            _ => Material { name: name_in(2), thickness: None },
        });
    }
    found
}

pub fn classification(file: &StepFile, target: &DecodedEntity) -> Classification {
    if target.ifc_type == IfcType::IfcClassification {
        return Classification { system: text(target, 3), ..Classification::default() };
    }
    // A reference leads through those above it to its system.
    let source = |record: &DecodedEntity| file.get(record.get_ref(3)?);
    let mut sources = std::iter::successors(source(target), source).take(MAX_LEVELS);
    let system = sources.find(|record| record.ifc_type == IfcType::IfcClassification);
    Classification { system: system.and_then(|system| text(&system, 3)), code: text(target, 1), name: text(target, 2) }
}
