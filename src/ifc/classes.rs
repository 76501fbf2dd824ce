//! What IFC's classes mean to us.

use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use roomtwin_core::model::ElementKind;

/// Whether a model is read from the records of this class, rather than reaching them by reference.
pub fn is_looked_for(class: &IfcType) -> bool {
    use IfcType::*;
    let is_relation = matches!(
        class,
        IfcRelAggregates
            | IfcRelAssignsToGroup
            | IfcRelAssignsToGroupByFactor
            | IfcRelAssociatesClassification
            | IfcRelAssociatesMaterial
            | IfcRelConnectsPortToElement
            | IfcRelConnectsPorts
            | IfcRelContainedInSpatialStructure
            | IfcRelDefinesByProperties
            | IfcRelDefinesByType
            | IfcRelFillsElement
            | IfcRelNests
            | IfcRelReferencedInSpatialStructure
            | IfcRelSpaceBoundary
            | IfcRelSpaceBoundary1stLevel
            | IfcRelSpaceBoundary2ndLevel
            | IfcRelVoidsElement
    );
    let is_place =
        matches!(class, IfcProject | IfcSite | IfcBuilding | IfcBuildingStorey | IfcSpace | IfcSpatialZone | IfcZone);
    is_relation || is_place || class.is_subtype_of(IfcCoordinateOperation) || is_element(class) || is_system(class)
}

/// A physical thing: neither an opening nor a virtual boundary.
pub fn is_element(class: &IfcType) -> bool {
    class.is_subtype_of(IfcType::IfcElement)
        && !class.is_subtype_of(IfcType::IfcFeatureElement)
        && *class != IfcType::IfcVirtualElement
}

pub fn is_system(class: &IfcType) -> bool {
    class.is_subtype_of(IfcType::IfcSystem) && *class != IfcType::IfcZone
}

pub fn kind_of(class: &IfcType, predefined_type: Option<&str>) -> ElementKind {
    let is = |parent: IfcType| class.is_subtype_of(parent);
    if is(IfcType::IfcWall) {
        ElementKind::Wall
    } else if is(IfcType::IfcCurtainWall) || (is(IfcType::IfcPlate) && predefined_type == Some("CURTAIN_PANEL")) {
        ElementKind::CurtainWall
    } else if is(IfcType::IfcRoof) || (is(IfcType::IfcSlab) && predefined_type == Some("ROOF")) {
        ElementKind::Roof
    } else if is(IfcType::IfcSlab) {
        ElementKind::Slab
    } else if is(IfcType::IfcColumn) {
        ElementKind::Column
    } else if is(IfcType::IfcCovering) {
        if predefined_type == Some("ROOFING") { ElementKind::Roof } else { ElementKind::Covering }
    } else if is(IfcType::IfcDoor) {
        ElementKind::Door
    } else if is(IfcType::IfcWindow) {
        ElementKind::Window
    } else if is(IfcType::IfcFlowSegment) || is(IfcType::IfcFlowFitting) {
        ElementKind::Conduit
    } else if is(IfcType::IfcDistributionElement)
        || matches!(class.name(), "IfcElectricalElement" | "IfcEquipmentElement")
    {
        ElementKind::Device
    } else {
        ElementKind::Other
    }
}

/// The class that an element's type object implies, where that says more than the element's own.
///
/// IFC2X3 has no `IfcSensor`, only `IfcSensorType`; and exporters write proxies with a proper type.
pub fn specific_class(own: &IfcType, type_object: Option<&IfcType>) -> IfcType {
    let implied = type_object.and_then(|class| class.name().strip_suffix("Type")).map(IfcType::from_str);
    let says_more = |implied: &IfcType| {
        let is_vague =
            matches!(own, IfcType::IfcBuildingElementProxy) || own.is_subtype_of(IfcType::IfcDistributionElement);
        let is_service = implied.is_subtype_of(IfcType::IfcDistributionElement) && !own.is_subtype_of(implied.clone());
        implied.is_subtype_of(own.clone()) || (is_vague && is_service && depth(implied) > depth(own))
    };
    implied.filter(says_more).unwrap_or_else(|| own.clone())
}

fn depth(class: &IfcType) -> usize {
    std::iter::successors(class.parent(), IfcType::parent).count()
}

/// The predefined type of an element or type object. Other enumerations stand next to it, such as a door's swing.
pub fn predefined_type(entity: &DecodedEntity) -> Option<&str> {
    let class = &entity.ifc_type;
    let attribute = match class.attribute_names().iter().position(|&name| name == "PredefinedType") {
        Some(attribute) => attribute,
        // These are classes of IFC2X3 alone.
        None if *class == IfcType::IfcElectricDistributionPoint => 8,
        None if class.name().ends_with("Type") && class.is_subtype_of(IfcType::IfcDistributionElementType) => 9,
        None => return None,
    };
    let value = entity.get(attribute).and_then(AttributeValue::as_enum)?;
    // In IFC2X3 a proxy has its composition there.
    let is_composition =
        *class == IfcType::IfcBuildingElementProxy && matches!(value, "COMPLEX" | "ELEMENT" | "PARTIAL");
    if value == "NOTDEFINED" || is_composition { None } else { Some(value) }
}
