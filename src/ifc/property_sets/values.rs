//! The values of one property, quantity or predefined set.

use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use roomtwin_core::properties::{PropertyValue, Value};

use super::units::Units;
use crate::attributes::{
    ifc_complex_property, ifc_physical_complex_quantity, ifc_property, ifc_property_bounded_value,
    ifc_property_enumerated_value, ifc_property_enumeration, ifc_property_reference_value, ifc_property_single_value,
    ifc_property_table_value, ifc_quantity,
};
use crate::step::{StepFile, references, text};

/// A real nested property has a few dozen parts, two or three deep. These also end a cycle.
const MAX_PARTS: usize = 2000;
const MAX_DEPTH: usize = 8;

const LENGTH: &str = "IFCLENGTHMEASURE";

/// The attributes of the predefined sets, from the fifth on. A `*` marks those that are no length.
const DOOR_LINING: &str = "LiningDepth LiningThickness ThresholdDepth ThresholdThickness TransomThickness \
    TransomOffset LiningOffset ThresholdOffset CasingThickness CasingDepth *ShapeAspectStyle LiningToPanelOffsetX \
    LiningToPanelOffsetY";
const DOOR_PANEL: &str = "PanelDepth *PanelOperation *PanelWidth *PanelPosition";
const WINDOW_LINING: &str = "LiningDepth LiningThickness TransomThickness MullionThickness *FirstTransomOffset \
    *SecondTransomOffset *FirstMullionOffset *SecondMullionOffset *ShapeAspectStyle LiningOffset LiningToPanelOffsetX \
    LiningToPanelOffsetY";
const WINDOW_PANEL: &str = "*OperationType *PanelPosition FrameDepth FrameThickness";

#[derive(Debug, thiserror::Error)]
pub enum ValueFault {
    #[error("its unit cannot be converted to SI")]
    Unit,
    #[error("{0} is not read")]
    Class(String),
    #[error("it has over {MAX_PARTS} parts, or they lie over {MAX_DEPTH} deep")]
    TooManyParts,
    #[error("its part #{0} is missing or cannot be parsed")]
    LostPart(u32),
}

#[derive(Default)]
pub struct Values {
    pub values: Vec<PropertyValue>,
    /// Why some are left out.
    pub fault: Option<ValueFault>,
}

pub struct ValueReader<'a> {
    pub file: &'a StepFile,
    pub units: &'a Units,
}

/// What a value belongs to.
#[derive(Clone, Copy)]
struct Holder<'a> {
    name: &'a str,
    /// The type of a value that does not say its own.
    measure: &'a str,
    unit: Option<u32>,
}

impl ValueReader<'_> {
    pub fn read(&self, record: &DecodedEntity) -> Values {
        let mut out = Values::default();
        let name = text(record, ifc_property::NAME).unwrap_or_default();
        if let Err(fault) = self.property(record, &name, &mut out, 0, &mut 0) {
            out.fault = Some(fault);
        }
        out.values.shrink_to_fit();
        out
    }

    fn property(
        &self,
        record: &DecodedEntity,
        name: &str,
        out: &mut Values,
        depth: usize,
        parts: &mut usize,
    ) -> Result<(), ValueFault> {
        use IfcType::*;
        let with_unit = |attribute: usize| Holder { name, measure: "", unit: record.get_ref(attribute) };
        match record.ifc_type {
            IfcPropertySingleValue | IfcPropertyListValue => {
                use ifc_property_single_value::{NOMINAL_VALUE, UNIT};
                self.add(record.get(NOMINAL_VALUE), with_unit(UNIT), out)
            }
            IfcPropertyEnumeratedValue => {
                use ifc_property_enumerated_value::{ENUMERATION_REFERENCE, ENUMERATION_VALUES};
                let enumeration = self.file.referred(record, ENUMERATION_REFERENCE);
                let unit = enumeration.and_then(|enumeration| enumeration.get_ref(ifc_property_enumeration::UNIT));
                self.add(record.get(ENUMERATION_VALUES), Holder { name, measure: "", unit }, out)
            }
            IfcPropertyBoundedValue => {
                use ifc_property_bounded_value::{LOWER_BOUND_VALUE, SET_POINT_VALUE, UNIT, UPPER_BOUND_VALUE};
                for (bound, attribute) in [("UpperBound", UPPER_BOUND_VALUE), ("LowerBound", LOWER_BOUND_VALUE)] {
                    let name = &format!("{name}.{bound}");
                    self.add(record.get(attribute), Holder { name, ..with_unit(UNIT) }, out)?;
                }
                self.add(record.get(SET_POINT_VALUE), with_unit(UNIT), out)
            }
            IfcPropertyTableValue => {
                use ifc_property_table_value::{DEFINED_UNIT, DEFINED_VALUES, DEFINING_UNIT, DEFINING_VALUES};
                let columns = [("Defining", DEFINING_VALUES, DEFINING_UNIT), ("Defined", DEFINED_VALUES, DEFINED_UNIT)];
                for (column, values, unit) in columns {
                    for (value, row) in record.get_list(values).unwrap_or_default().iter().zip(1..) {
                        let name = &format!("{name}.{column}.{row}");
                        self.add(Some(value), Holder { name, ..with_unit(unit) }, out)?;
                    }
                }
                Ok(())
            }
            IfcPropertyReferenceValue => {
                let Some(target) = self.file.referred(record, ifc_property_reference_value::PROPERTY_REFERENCE) else {
                    return Ok(());
                };
                let label = target.attributes.iter().find(|it| it.as_string().is_some_and(|text| !text.is_empty()));
                self.add(label, Holder { name, measure: "", unit: None }, out)
            }
            IfcComplexProperty => {
                self.parts(&references(record, ifc_complex_property::HAS_PROPERTIES), name, out, depth, parts)
            }
            IfcPhysicalComplexQuantity => {
                self.parts(&references(record, ifc_physical_complex_quantity::HAS_QUANTITIES), name, out, depth, parts)
            }
            IfcDoorLiningProperties => self.predefined(record, DOOR_LINING, out),
            IfcDoorPanelProperties => self.predefined(record, DOOR_PANEL, out),
            IfcWindowLiningProperties => self.predefined(record, WINDOW_LINING, out),
            IfcWindowPanelProperties | IfcPermeableCoveringProperties => self.predefined(record, WINDOW_PANEL, out),
            _ => {
                let class = record.ifc_type.name();
                let measure = quantity_measure(class).ok_or_else(|| ValueFault::Class(class.to_owned()))?;
                self.add(record.get(ifc_quantity::VALUE), Holder { measure, ..with_unit(ifc_quantity::UNIT) }, out)
            }
        }
    }

    fn parts(
        &self,
        ids: &[u32],
        whole: &str,
        out: &mut Values,
        depth: usize,
        parts: &mut usize,
    ) -> Result<(), ValueFault> {
        *parts += ids.len();
        if *parts > MAX_PARTS || depth == MAX_DEPTH {
            return Err(ValueFault::TooManyParts);
        }
        let decoder = self.file.decoder();
        for &id in ids {
            let part = self.file.decode(&decoder, id).ok_or(ValueFault::LostPart(id))?;
            let name = format!("{whole}.{}", text(&part, ifc_property::NAME).unwrap_or_default());
            self.property(&part, &name, out, depth + 1, parts)?;
        }
        Ok(())
    }

    fn predefined(&self, set: &DecodedEntity, names: &str, out: &mut Values) -> Result<(), ValueFault> {
        for (name, value) in names.split_whitespace().zip(set.attributes.iter().skip(4)) {
            let (name, measure) = name.strip_prefix('*').map_or((name, LENGTH), |name| (name, ""));
            self.add(Some(value), Holder { name, measure, unit: None }, out)?;
        }
        Ok(())
    }

    fn add(&self, value: Option<&AttributeValue>, holder: Holder, out: &mut Values) -> Result<(), ValueFault> {
        let Some(value) = value else { return Ok(()) };
        let mut unit = None;
        let value = match value {
            AttributeValue::List(items) => return items.iter().try_for_each(|item| self.add(Some(item), holder, out)),
            AttributeValue::Typed { name, value } => {
                return self.add(Some(value), Holder { measure: name, ..holder }, out);
            }
            AttributeValue::String(text) if matches!(holder.measure, "IFCDATE" | "IFCDATETIME") => {
                Value::Date(text.trim().into())
            }
            AttributeValue::String(text) | AttributeValue::Binary(text) => Value::Text(text.as_str().into()),
            AttributeValue::Enum(word) => match word.as_str() {
                "T" | "TRUE" => Value::Boolean(true),
                "F" | "FALSE" => Value::Boolean(false),
                "U" | "UNKNOWN" => Value::Unknown,
                word => Value::Text(word.into()),
            },
            AttributeValue::Integer(_) | AttributeValue::Float(_) => {
                let conversion =
                    self.units.conversion(self.file, holder.measure, holder.unit).ok_or(ValueFault::Unit)?;
                let number = conversion.apply(value.as_float().unwrap_or_default());
                unit = conversion.symbol;
                match value.as_int() {
                    Some(whole) if is_counted(holder.measure) && whole as f64 == number => Value::Integer(whole),
                    _ => Value::Number(number),
                }
            }
            AttributeValue::EntityRef(_) | AttributeValue::Null | AttributeValue::Derived => return Ok(()),
        };
        out.values.push(PropertyValue { name: holder.name.into(), value, unit });
        Ok(())
    }
}

fn is_counted(measure: &str) -> bool {
    matches!(
        measure,
        "IFCINTEGER" | "IFCPOSITIVEINTEGER" | "IFCCOUNTMEASURE" | "IFCTIMESTAMP" | "IFCCOMPOUNDPLANEANGLEMEASURE"
    )
}

fn quantity_measure(class: &str) -> Option<&'static str> {
    Some(match class.strip_prefix("IfcQuantity")? {
        "Length" => LENGTH,
        "Area" => "IFCAREAMEASURE",
        "Volume" => "IFCVOLUMEMEASURE",
        "Weight" => "IFCMASSMEASURE",
        "Time" => "IFCTIMEMEASURE",
        "Count" => "IFCCOUNTMEASURE",
        _ => "",
    })
}
