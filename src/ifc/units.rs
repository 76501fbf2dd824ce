//! The project's units, as factors to SI.

use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType, get_si_prefix_multiplier};

use super::step::{StepFile, references};
use crate::attributes::{
    ifc_conversion_based_unit, ifc_measure_with_unit, ifc_named_unit, ifc_project, ifc_si_unit, ifc_unit_assignment,
};

/// No real unit is defined by more units, one after another. This ends a circle in a broken file.
const MAX_STEPS: usize = 8;
/// Share. The US survey foot is a little longer than the foot, and may have the same name.
const SAME_FACTOR: f64 = 1e-3;

/// The project's unit of a kind, such as `LENGTHUNIT`.
pub fn assigned(file: &StepFile, kind: &str) -> Option<DecodedEntity> {
    of_project(file).find(|unit| is_of_kind(unit, kind))
}

fn is_of_kind(unit: &DecodedEntity, kind: &str) -> bool {
    word(unit, ifc_named_unit::UNIT_TYPE).is_some_and(|own| own.eq_ignore_ascii_case(kind))
}

/// All the units that the project assigns.
pub fn of_project(file: &StepFile) -> impl Iterator<Item = DecodedEntity> {
    let mut ids = Vec::new();
    if let Some(project) = file.project().and_then(|id| file.get(id))
        && let Some(assignment) = file.referred(&project, ifc_project::UNITS_IN_CONTEXT)
    {
        ids = references(&assignment, ifc_unit_assignment::UNITS);
    }
    ids.into_iter().filter_map(|id| file.get(id))
}

/// Metres, square metres, cubic metres or radians in a unit, which may be defined by another.
pub fn factor(file: &StepFile, unit: &DecodedEntity) -> Option<f64> {
    let (mut unit, mut factor) = (unit.clone(), 1.0);
    for _ in 0..MAX_STEPS {
        if unit.ifc_type == IfcType::IfcSIUnit {
            let power = match word(&unit, ifc_si_unit::NAME).map(str::to_ascii_uppercase).as_deref() {
                Some("SQUARE_METRE") => 2,
                Some("CUBIC_METRE") => 3,
                _ => 1,
            };
            let prefix = word(&unit, ifc_si_unit::PREFIX)
                .map_or(1.0, |prefix| get_si_prefix_multiplier(&prefix.to_ascii_uppercase()));
            return Some(factor * prefix.powi(power));
        }
        let measure = file.get(unit.get_ref(ifc_conversion_based_unit::CONVERSION_FACTOR)?)?;
        factor *= measure.get_float(ifc_measure_with_unit::VALUE_COMPONENT)?;
        unit = file.get(measure.get_ref(ifc_measure_with_unit::UNIT_COMPONENT)?)?;
    }
    None
}

/// As [`factor`], but a foot or an inch is known by its name, since exporters have written wrong factors for them.
pub fn metres_in(file: &StepFile, unit: &DecodedEntity) -> Option<f64> {
    let by_name = unit
        .get_string(ifc_conversion_based_unit::NAME)
        .and_then(ifc_lite_core::unit_labels::get_conversion_based_unit_factor);
    match (factor(file, unit), by_name) {
        (Some(stated), Some(known)) if (stated / known - 1.0).abs() < SAME_FACTOR => Some(stated),
        (stated, known) => known.or(stated),
    }
}

/// As [`factor`], but a degree is known by its name, since exporters round its factor or turn it over.
pub fn radians_in(file: &StepFile, unit: &DecodedEntity) -> Option<f64> {
    let name = unit.get_string(ifc_conversion_based_unit::NAME).unwrap_or_default();
    if ["degree", "degrees"].iter().any(|degree| name.eq_ignore_ascii_case(degree)) {
        return Some(1_f64.to_radians());
    }
    factor(file, unit).filter(|radians| radians.is_finite() && *radians > 0.0)
}

fn word(record: &DecodedEntity, attribute: usize) -> Option<&str> {
    record.get(attribute).and_then(AttributeValue::as_enum)
}
