//! From a file's units to SI.

use std::sync::atomic::{AtomicBool, Ordering};

use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType, MeasureUnit, measure_unit, resolve_unit_by_ref};
use rustc_hash::FxHashMap;

use crate::attributes::{ifc_conversion_based_unit, ifc_monetary_unit, ifc_named_unit, ifc_si_unit};
use crate::step::{StepFile, text};

const ZERO_CELSIUS: f64 = 273.15;
/// In degrees Fahrenheit above absolute zero.
const ZERO_FAHRENHEIT: f64 = 459.67;
const TEMPERATURE: &str = "THERMODYNAMICTEMPERATUREUNIT";
/// The kind under which the project's currency is kept.
const MONEY: &str = "MONETARYUNIT";

/// The SI value is `(value + offset) * factor`.
#[derive(Clone)]
pub struct Conversion {
    offset: f64,
    factor: f64,
    pub symbol: Option<Box<str>>,
}

impl Conversion {
    fn unchanged(symbol: Option<&str>) -> Self {
        Self { offset: 0.0, factor: 1.0, symbol: symbol.map(Into::into) }
    }

    pub fn apply(&self, value: f64) -> f64 {
        if self.offset == 0.0 && self.factor == 1.0 {
            return value;
        }
        // Fifteen digits, so that 700 mm is 0.7 m and not 0.7000000000000001.
        let converted = (value + self.offset) * self.factor;
        format!("{converted:.14e}").parse().unwrap_or(converted)
    }
}

pub struct Units {
    /// The project's unit of each kind, such as `LENGTHUNIT`. Nothing stands for one that is stated but cannot be read.
    by_kind: FxHashMap<String, Option<Conversion>>,
    /// An area or a volume was read whose unit is not known.
    pub has_left_unit_open: AtomicBool,
}

impl Units {
    pub fn of(file: &StepFile) -> Self {
        let mut by_kind = FxHashMap::default();
        for unit in crate::units::of_project(file) {
            by_kind.entry(kind(&unit).to_owned()).or_insert_with(|| conversion(file, &unit));
        }
        Self { by_kind, has_left_unit_open: AtomicBool::new(false) }
    }

    /// For a value of a type such as `IFCPOWERMEASURE`, with the unit that its property may state for itself.
    pub fn conversion(&self, file: &StepFile, measure: &str, own_unit: Option<u32>) -> Option<Conversion> {
        if let Some(unit) = own_unit {
            return conversion(file, &file.get(unit)?);
        }
        let (kind, symbol) = match measure_unit(measure) {
            Some(MeasureUnit::Typed { unit_type, default_symbol }) => (unit_type, Some(default_symbol)),
            Some(MeasureUnit::Monetary) => (MONEY, None),
            Some(MeasureUnit::Dimensionless) | None => return Some(Conversion::unchanged(None)),
        };
        if let Some(stated) = self.by_kind.get(kind) {
            return stated.clone();
        }
        // Beside millimetres, some exporters mean square metres and some square millimetres.
        if matches!(kind, "AREAUNIT" | "VOLUMEUNIT") && file.metres_per_unit() != 1.0 {
            self.has_left_unit_open.store(true, Ordering::Relaxed);
            return Some(Conversion::unchanged(None));
        }
        Some(Conversion::unchanged(symbol))
    }
}

fn kind(unit: &DecodedEntity) -> &str {
    if unit.ifc_type == IfcType::IfcMonetaryUnit {
        return MONEY;
    }
    unit.get(ifc_named_unit::UNIT_TYPE).and_then(AttributeValue::as_enum).unwrap_or_default()
}

fn conversion(file: &StepFile, unit: &DecodedEntity) -> Option<Conversion> {
    let kind = kind(unit);
    let si_symbol = match measure_unit(&kind.replace("UNIT", "MEASURE")) {
        Some(MeasureUnit::Typed { default_symbol, .. }) => Some(default_symbol),
        _ => None,
    };
    let name = text(unit, ifc_conversion_based_unit::NAME).unwrap_or_default();
    if kind == MONEY {
        let currency = unit.get(ifc_monetary_unit::CURRENCY)?;
        return Some(Conversion::unchanged(currency.as_string().or(currency.as_enum())));
    }
    if unit.ifc_type == IfcType::IfcContextDependentUnit {
        return Some(Conversion::unchanged(Some(&name)));
    }
    // A level has no factor, whatever an exporter builds its unit from.
    if si_symbol == Some("dB") {
        return Some(Conversion::unchanged(si_symbol));
    }
    if kind == TEMPERATURE {
        let name = unit.get(ifc_si_unit::NAME).and_then(AttributeValue::as_enum).unwrap_or(&name).to_ascii_uppercase();
        // Exporters leave the offset out, or give it either sign, so the name is the better guide.
        if name.contains("CELSIUS") {
            return Some(Conversion { offset: ZERO_CELSIUS, ..Conversion::unchanged(si_symbol) });
        }
        if name.contains("FAHRENHEIT") {
            return Some(Conversion { offset: ZERO_FAHRENHEIT, factor: 5.0 / 9.0, ..Conversion::unchanged(si_symbol) });
        }
    }
    let (_, resolved, _) = resolve_unit_by_ref(&mut file.decoder(), unit.id)?;
    match si_symbol {
        Some(_) => Some(Conversion { factor: resolved.si_scale, ..Conversion::unchanged(si_symbol) }),
        // A unit of the user's own kind keeps its symbol only if it is SI already.
        None if resolved.si_scale == 1.0 => Some(Conversion::unchanged(Some(&resolved.symbol))),
        None => Some(Conversion { factor: resolved.si_scale, ..Conversion::unchanged(None) }),
    }
}
