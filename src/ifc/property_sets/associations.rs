//! Materials and classifications.

use ifc_lite_core::{DecodedEntity, IfcType};
use roomtwin_core::properties::{Classification, Material};

use crate::attributes::{
    ifc_classification, ifc_classification_reference, ifc_material, ifc_material_constituent,
    ifc_material_constituent_set, ifc_material_layer, ifc_material_layer_set, ifc_material_set_usage,
};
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
    let used = if is_usage { follow(target, ifc_material_set_usage::FOR_SET) } else { None };
    let set = used.as_ref().unwrap_or(target);
    let members = match set.ifc_type {
        IfcMaterialLayerSet | IfcMaterialList => references(set, ifc_material_layer_set::MATERIAL_LAYERS),
        IfcMaterialConstituentSet | IfcMaterialProfileSet => {
            references(set, ifc_material_constituent_set::MATERIAL_CONSTITUENTS)
        }
        _ => vec![set.id],
    };

    let mut found = Vec::new();
    for member in members.into_iter().filter_map(|id| file.decode(&decoder, id)) {
        let name_in = |attribute: usize| text(&follow(&member, attribute)?, ifc_material::NAME);
        found.push(match member.ifc_type {
            IfcMaterial => Material { name: text(&member, ifc_material::NAME), thickness: None },
            IfcMaterialLayer | IfcMaterialLayerWithOffsets => Material {
                name: name_in(ifc_material_layer::MATERIAL).or_else(|| text(&member, ifc_material_layer::NAME)),
                thickness: member
                    .get_float(ifc_material_layer::LAYER_THICKNESS)
                    .map(|thickness| thickness * file.metres_per_unit()),
            },
            _ => Material { name: name_in(ifc_material_constituent::MATERIAL), thickness: None },
        });
    }
    found
}

pub fn classification(file: &StepFile, target: &DecodedEntity) -> Classification {
    if target.ifc_type == IfcType::IfcClassification {
        return Classification { system: text(target, ifc_classification::NAME), ..Classification::default() };
    }
    // A reference leads through those above it to its system.
    let source = |record: &DecodedEntity| file.get(record.get_ref(ifc_classification_reference::REFERENCED_SOURCE)?);
    let mut sources = std::iter::successors(source(target), source).take(MAX_LEVELS);
    let system = sources.find(|record| record.ifc_type == IfcType::IfcClassification);
    Classification {
        system: system.and_then(|system| text(&system, ifc_classification::NAME)),
        code: text(target, ifc_classification_reference::IDENTIFICATION),
        name: text(target, ifc_classification_reference::NAME),
    }
}
