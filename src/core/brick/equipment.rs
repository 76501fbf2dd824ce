//! What an IFC device is in Brick.

use std::sync::LazyLock;

use super::table::rows;
use super::{Class, class};
use crate::model::{Element, ElementKind};

static TABLE: LazyLock<Vec<[&str; 5]>> =
    LazyLock::new(|| rows(include_str!("../../../ontologies/ifc-to-brick.tsv")).collect());

#[derive(Clone, Copy, Debug)]
pub struct DeviceClasses {
    pub equipment: &'static Class,
    /// What a sensor measures: the class of its point, and the quantity word in that point's id.
    pub point: Option<(&'static Class, &'static str)>,
}

/// The Brick classes of an element, or nothing if it is no equipment.
pub fn device_classes(element: &Element) -> Option<DeviceClasses> {
    let predefined = element.predefined_type.as_deref().unwrap_or_default();
    let fits = |types: &str| types == "*" || types.split(' ').any(|listed| listed.eq_ignore_ascii_case(predefined));
    match TABLE.iter().find(|[ifc_class, types, ..]| *ifc_class == element.specific_class && fits(types)) {
        Some(&[_, _, equipment, point, quantity]) => {
            Some(DeviceClasses { equipment: class(equipment)?, point: class(point).map(|point| (point, quantity)) })
        }
        None if element.kind == ElementKind::Device => {
            Some(DeviceClasses { equipment: class("Equipment")?, point: None })
        }
        None => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(kind: ElementKind, ifc_class: &str, predefined: &str) -> Option<(&'static str, Option<&'static str>)> {
        let element = Element {
            kind,
            specific_class: ifc_class.into(),
            predefined_type: Some(predefined.into()),
            ..Element::default()
        };
        device_classes(&element).map(|found| (found.equipment.name, found.point.map(|(point, _)| point.name)))
    }

    #[test]
    fn the_predefined_type_picks_the_class() {
        use ElementKind::{Device, Wall};
        assert_eq!(names(Device, "IfcSensor", "CO2SENSOR"), Some(("IAQ_Sensor_Equipment", Some("CO2_Level_Sensor"))));
        assert_eq!(names(Device, "IfcSpaceHeater", "PANELRADIATOR"), Some(("Radiator", None)));
        assert_eq!(names(Device, "IfcSpaceHeater", "NOTDEFINED"), Some(("Space_Heater", None)));
        assert_eq!(names(Device, "IfcFlowTerminal", ""), Some(("Equipment", None)));
        assert_eq!(names(Wall, "IfcWall", "STANDARD"), None);
    }

    #[test]
    fn the_table_names_only_classes_of_the_right_kind() {
        for &[_, _, equipment, point, quantity] in TABLE.iter() {
            assert!(class(equipment).is_some_and(|found| found.name == equipment && found.is_a("Equipment")));
            assert_eq!(class(point).is_some_and(|found| found.is_a("Point")), !quantity.is_empty(), "{point}");
        }
    }

    #[test]
    fn a_fallback_is_the_last_row_of_its_class() {
        assert!(TABLE.windows(2).all(|pair| pair[0][1] != "*" || pair[0][0] != pair[1][0]));
    }
}
