//! Where a file's coordinates lie on the map, and which way north is.

use glam::{DAffine3, DVec2, DVec3};
use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use roomtwin_core::geometry::tolerances::{ROUNDING, SAME_DIRECTION};
use roomtwin_core::model::{Frame, OnMap};

use super::mesher::Mesher;
use super::stated::{Stated, named};
use super::step::{StepFile, references, text};
use super::units;
use crate::attributes::{
    ifc_map_conversion, ifc_project, ifc_projected_crs, ifc_property_single_value, ifc_representation_context,
};

/// m. Eastings or northings of this size are on a map. In millimetres they would be within 20 km of its origin.
const MAP_COORDINATES: std::ops::Range<f64> = 1e5..2e7;
/// m. The centimetre: a project in this unit or a smaller one seldom gives map coordinates in it.
const LARGEST_SMALL_UNIT: f64 = 0.01;

/// The frame, and true north in the file's own coordinates if it is stated.
pub fn read(file: &StepFile, stated: &Stated) -> (Frame, Option<DVec2>) {
    let contexts = contexts(file);
    let mut mesher = Mesher::new(file);
    let mut world = DAffine3::IDENTITY;
    if let Some(context) = contexts.first()
        && let Some(placement) = context.get_ref(ifc_representation_context::WORLD_COORDINATE_SYSTEM)
    {
        world = mesher.axes(placement).unwrap_or_default();
    }
    let by_context = contexts.iter().find_map(|context| true_north(&mut mesher, context));

    let conversion = by_record(file, contexts.first()).or_else(|| by_properties(file, stated));
    let by_map = conversion.as_ref().and_then(Conversion::north);
    // IFC4 lets the map overrule the context, but exporters write an unturned map conversion when they know none.
    let north = match by_map {
        Some(north) if !north.abs_diff_eq(DVec2::Y, ROUNDING) => Some(north),
        _ => by_context.or(by_map),
    };
    let north = north.and_then(|north| world.inverse().transform_vector3(north.extend(0.0)).truncate().try_normalize());
    (Frame { world, map: conversion.and_then(|map| map.in_metres(file)) }, north)
}

fn true_north(mesher: &mut Mesher, context: &DecodedEntity) -> Option<DVec2> {
    let direction = mesher.direction(context.get_ref(ifc_representation_context::TRUE_NORTH)?)?;
    direction.truncate().try_normalize()
}

/// The project's geometric contexts, the one for 3D models first. A subcontext stands for its parent.
fn contexts(file: &StepFile) -> Vec<DecodedEntity> {
    let Some(project) = file.project().and_then(|id| file.get(id)) else { return Vec::new() };
    let mut contexts = Vec::new();
    for id in references(&project, ifc_project::REPRESENTATION_CONTEXTS) {
        let Some(context) = file.get(id) else { continue };
        if context.ifc_type != IfcType::IfcGeometricRepresentationSubContext {
            contexts.push(context);
        } else if let Some(parent) = context.get_ref(ifc_representation_context::PARENT_CONTEXT) {
            contexts.extend(file.get(parent));
        }
    }
    contexts.sort_by_key(|context| {
        let is_3d = context.get_float(ifc_representation_context::COORDINATE_SPACE_DIMENSION) == Some(3.0);
        let kind = context.get_string(ifc_representation_context::CONTEXT_TYPE).unwrap_or_default();
        let is_model = kind.eq_ignore_ascii_case("Model");
        (!is_3d, !is_model)
    });
    contexts
}

struct Conversion {
    system: Option<String>,
    /// In the map's unit.
    origin: DVec3,
    x_axis: Option<DVec2>,
    scale: Option<f64>,
    metres_per_map_unit: Option<f64>,
}

/// `IfcMapConversion`, its subtype with three scales, or `IfcRigidOperation`.
fn by_record(file: &StepFile, context: Option<&DecodedEntity>) -> Option<Conversion> {
    let mut records = file.read(&file.ids(|class| class.is_subtype_of(IfcType::IfcCoordinateOperation)), Some);
    let context_id = context.map(|context| context.id);
    records.sort_by_key(|record| record.get_ref(ifc_map_conversion::SOURCE_CRS) != context_id);
    let record = records.iter().find(|record| !is_in_degrees(record))?;
    let mut conversion = Conversion {
        system: None,
        origin: [ifc_map_conversion::EASTINGS, ifc_map_conversion::NORTHINGS, ifc_map_conversion::ORTHOGONAL_HEIGHT]
            .map(|attribute| record.get_float(attribute).unwrap_or(0.0))
            .into(),
        x_axis: x_axis(
            record.get_float(ifc_map_conversion::X_AXIS_ABSCISSA),
            record.get_float(ifc_map_conversion::X_AXIS_ORDINATE),
        ),
        scale: record.get_float(ifc_map_conversion::SCALE),
        metres_per_map_unit: None,
    };
    if let Some(system) = file.referred(record, ifc_map_conversion::TARGET_CRS) {
        conversion.system = text(&system, ifc_projected_crs::NAME);
        if let Some(unit) = file.referred(&system, ifc_projected_crs::MAP_UNIT) {
            conversion.metres_per_map_unit = units::metres_in(file, &unit);
        }
    }
    Some(conversion)
}

/// A rigid operation may be in degrees of longitude and latitude, which are no lengths.
fn is_in_degrees(operation: &DecodedEntity) -> bool {
    matches!(operation.get(ifc_map_conversion::EASTINGS), Some(AttributeValue::Typed { name, .. }) if name.contains("ANGLE"))
}

/// IFC2X3 has no such record, and buildingSMART's guide puts the same in property sets of the project or the site.
fn by_properties(file: &StepFile, stated: &Stated) -> Option<Conversion> {
    let owners = file.ids(|class| matches!(class, IfcType::IfcProject | IfcType::IfcSite));
    let of_set = |name| owners.iter().flat_map(|&owner| stated.properties(owner, None, name)).collect::<Vec<_>>();
    let properties = of_set("ePSet_MapConversion");
    if properties.is_empty() {
        return None;
    }
    let number = |name| named(&properties, name)?.get_float(ifc_property_single_value::NOMINAL_VALUE);
    Some(Conversion {
        system: named(&of_set("ePSet_ProjectedCRS"), "Name")
            .and_then(|name| text(name, ifc_property_single_value::NOMINAL_VALUE)),
        origin: ["Eastings", "Northings", "OrthogonalHeight"].map(|name| number(name).unwrap_or(0.0)).into(),
        x_axis: x_axis(number("XAxisAbscissa"), number("XAxisOrdinate")),
        scale: number("Scale"),
        metres_per_map_unit: None,
    })
}

fn x_axis(abscissa: Option<f64>, ordinate: Option<f64>) -> Option<DVec2> {
    if abscissa.is_none() && ordinate.is_none() {
        return None;
    }
    DVec2::new(abscissa.unwrap_or(1.0), ordinate.unwrap_or(0.0)).try_normalize()
}

impl Conversion {
    /// The map's north in the file's coordinates.
    fn north(&self) -> Option<DVec2> {
        let axis = self.x_axis?;
        Some(DVec2::new(axis.y, axis.x))
    }

    /// None for the placeholder that exporters write: no shift and no turn.
    fn in_metres(self, file: &StepFile) -> Option<OnMap> {
        let turn = self.x_axis.map_or(0.0, DVec2::to_angle);
        if !self.origin.is_finite() || (self.origin == DVec3::ZERO && turn.abs() < SAME_DIRECTION) {
            return None;
        }
        let shift = self.origin * self.metres_per_map_unit.unwrap_or_else(|| self.unstated_unit(file));
        Some(OnMap { system: self.system, to_map: DAffine3::from_translation(shift) * DAffine3::from_rotation_z(turn) })
    }

    /// The schema says that this is the project's unit, but models in millimetres mostly give the map's metres.
    fn unstated_unit(&self, file: &StepFile) -> f64 {
        let own = file.metres_per_unit();
        let is_scaled_to_metres = self.scale.is_some_and(|scale| (scale / own).round() == 1.0);
        let is_small_unit = own <= LARGEST_SMALL_UNIT;
        if is_scaled_to_metres || (is_small_unit && MAP_COORDINATES.contains(&self.origin.abs().max_element())) {
            1.0
        } else {
            own
        }
    }
}
