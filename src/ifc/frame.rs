//! Where a file's coordinates lie on the map, and which way north is.

use glam::{DAffine3, DVec2, DVec3};
use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use roomtwin_core::geometry::tolerances::{ROUNDING, SAME_DIRECTION};
use roomtwin_core::model::{Frame, OnMap};

use super::mesher::Mesher;
use super::stated::{Stated, named};
use super::step::{StepFile, references, text};
use super::units;

/// m. Eastings or northings of this size are on a map. In millimetres they would be within 20 km of its origin.
const MAP_COORDINATES: std::ops::Range<f64> = 1e5..2e7;

/// The frame, and true north in the file's own coordinates if it is stated.
pub fn read(file: &StepFile, stated: &Stated) -> (Frame, Option<DVec2>) {
    let contexts = contexts(file);
    let mut mesher = Mesher::new(file);
    let world = contexts.first().and_then(|context| mesher.axes(context.get_ref(4)?)).unwrap_or_default();
    let by_context =
        contexts.iter().find_map(|context| mesher.direction(context.get_ref(5)?)?.truncate().try_normalize());

    let conversion = by_record(file, contexts.first()).or_else(|| by_properties(file, stated));
    let by_map = conversion.as_ref().and_then(|map| map.x_axis).map(|axis| DVec2::new(axis.y, axis.x));
    // IFC4 lets the map overrule the context, but exporters write an unturned map conversion when they know none.
    let north = by_map.filter(|north| !north.abs_diff_eq(DVec2::Y, ROUNDING)).or(by_context).or(by_map);
    let north = north.and_then(|north| world.inverse().transform_vector3(north.extend(0.0)).truncate().try_normalize());
    (Frame { world, map: conversion.and_then(|map| map.in_metres(file)) }, north)
}

/// The project's geometric contexts, the one for 3D models first. A subcontext stands for its parent.
fn contexts(file: &StepFile) -> Vec<DecodedEntity> {
    let project = file.project().and_then(|id| file.get(id));
    let mut contexts = Vec::new();
    for context in project.iter().flat_map(|project| references(project, 7)).filter_map(|id| file.get(id)) {
        if context.ifc_type == IfcType::IfcGeometricRepresentationSubContext {
            contexts.extend(context.get_ref(6).and_then(|parent| file.get(parent)));
        } else {
            contexts.push(context);
        }
    }
    contexts.sort_by_key(|context| {
        let is_model = context.get_string(1).is_some_and(|kind| kind.eq_ignore_ascii_case("Model"));
        (context.get_float(2) != Some(3.0), !is_model)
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
    records.sort_by_key(|record| record.get_ref(0) != context.map(|context| context.id));
    // A rigid operation may be in degrees of longitude and latitude, which are no lengths.
    let is_angle =
        |value: &AttributeValue| matches!(value, AttributeValue::Typed { name, .. } if name.contains("ANGLE"));
    let record = records.iter().find(|record| !record.get(2).is_some_and(is_angle))?;
    let system = record.get_ref(1).and_then(|id| file.get(id));
    let unit = system.as_ref().and_then(|system| file.get(system.get_ref(6)?));
    Some(Conversion {
        system: system.and_then(|system| text(&system, 0)),
        origin: [2, 3, 4].map(|attribute| record.get_float(attribute).unwrap_or(0.0)).into(),
        x_axis: x_axis(record.get_float(5), record.get_float(6)),
        scale: record.get_float(7),
        metres_per_map_unit: unit.and_then(|unit| units::metres_in(file, &unit)),
    })
}

/// IFC2X3 has no such record, and buildingSMART's guide puts the same in property sets of the project or the site.
fn by_properties(file: &StepFile, stated: &Stated) -> Option<Conversion> {
    let owners = file.ids(|class| matches!(class, IfcType::IfcProject | IfcType::IfcSite));
    let of_set = |name| owners.iter().flat_map(|&owner| stated.properties(owner, None, name)).collect::<Vec<_>>();
    let properties = of_set("ePSet_MapConversion");
    if properties.is_empty() {
        return None;
    }
    let number = |name| named(&properties, name)?.get_float(2);
    Some(Conversion {
        system: named(&of_set("ePSet_ProjectedCRS"), "Name").and_then(|name| text(name, 2)),
        origin: ["Eastings", "Northings", "OrthogonalHeight"].map(|name| number(name).unwrap_or(0.0)).into(),
        x_axis: x_axis(number("XAxisAbscissa"), number("XAxisOrdinate")),
        scale: number("Scale"),
        metres_per_map_unit: None,
    })
}

fn x_axis(abscissa: Option<f64>, ordinate: Option<f64>) -> Option<DVec2> {
    abscissa.or(ordinate)?;
    DVec2::new(abscissa.unwrap_or(1.0), ordinate.unwrap_or(0.0)).try_normalize()
}

impl Conversion {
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
        let is_small_unit = own <= 0.01;
        if is_scaled_to_metres || (is_small_unit && MAP_COORDINATES.contains(&self.origin.abs().max_element())) {
            1.0
        } else {
            own
        }
    }
}
