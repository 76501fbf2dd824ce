//! The values of one property, quantity or predefined set.

use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use roomtwin_core::properties::{PropertyValue, Value};

use super::units::Units;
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
        let name = text(record, 0).unwrap_or_default();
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
            IfcPropertySingleValue | IfcPropertyListValue => self.add(record.get(2), with_unit(3), out),
            IfcPropertyEnumeratedValue => {
                let unit = record.get_ref(3).and_then(|list| self.file.get(list)?.get_ref(2));
                self.add(record.get(2), Holder { name, measure: "", unit }, out)
            }
            IfcPropertyBoundedValue => {
                self.add(record.get(2), Holder { name: &format!("{name}.UpperBound"), ..with_unit(4) }, out)?;
                self.add(record.get(3), Holder { name: &format!("{name}.LowerBound"), ..with_unit(4) }, out)?;
                self.add(record.get(5), with_unit(4), out)
            }
            IfcPropertyTableValue => {
                for (column, values, unit) in [("Defining", 2, 5), ("Defined", 3, 6)] {
                    for (value, row) in record.get_list(values).unwrap_or_default().iter().zip(1..) {
                        self.add(
                            Some(value),
                            Holder { name: &format!("{name}.{column}.{row}"), ..with_unit(unit) },
                            out,
                        )?;
                    }
                }
                Ok(())
            }
            IfcPropertyReferenceValue => {
                let Some(target) = record.get_ref(3).and_then(|id| self.file.get(id)) else { return Ok(()) };
                let label = target.attributes.iter().find(|it| it.as_string().is_some_and(|text| !text.is_empty()));
                self.add(label, Holder { name, measure: "", unit: None }, out)
            }
            IfcComplexProperty => self.parts(&references(record, 3), name, out, depth, parts),
            IfcPhysicalComplexQuantity => self.parts(&references(record, 2), name, out, depth, parts),
            IfcDoorLiningProperties => self.predefined(record, DOOR_LINING, out),
            IfcDoorPanelProperties => self.predefined(record, DOOR_PANEL, out),
            IfcWindowLiningProperties => self.predefined(record, WINDOW_LINING, out),
            IfcWindowPanelProperties | IfcPermeableCoveringProperties => self.predefined(record, WINDOW_PANEL, out),
            _ => {
                let class = record.ifc_type.name();
                let measure = quantity_measure(class).ok_or_else(|| ValueFault::Class(class.to_owned()))?;
                self.add(record.get(3), Holder { measure, ..with_unit(2) }, out)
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
            let name = format!("{whole}.{}", text(&part, 0).unwrap_or_default());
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
