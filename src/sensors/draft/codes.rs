//! What the type codes of BACnet and KNX say about a point.

use super::named_point::Signal;
use crate::list::fold_title;

/// BACnet's object types that have a present value, with their codes.
const OBJECT_TYPES: [(&str, &str); 15] = [
    ("0", "analogInput"),
    ("1", "analogOutput"),
    ("2", "analogValue"),
    ("3", "binaryInput"),
    ("4", "binaryOutput"),
    ("5", "binaryValue"),
    ("13", "multiStateInput"),
    ("14", "multiStateOutput"),
    ("19", "multiStateValue"),
    ("23", "accumulator"),
    ("24", "pulseConverter"),
    ("45", "integerValue"),
    ("46", "largeAnalogValue"),
    ("48", "positiveIntegerValue"),
    ("54", "lightingOutput"),
];

/// KNX datapoint types, each with its unit and a word for what it holds.
const DATAPOINT_TYPES: [((u16, u16), &str, Option<&str>); 20] = [
    ((1, 5), "", Some("alarm")),
    ((1, 18), "", Some("occupancy")),
    ((1, 19), "", Some("contact")),
    ((5, 1), "%", None),
    ((7, 13), "lx", None),
    ((9, 1), "°C", None),
    ((9, 2), "ΔK", Some("differential")),
    ((9, 4), "lx", None),
    ((9, 5), "m/s", Some("wind")),
    ((9, 6), "Pa", None),
    ((9, 7), "%RH", None),
    ((9, 8), "ppm", None),
    ((9, 20), "mV", None),
    ((9, 21), "mA", None),
    ((9, 24), "kW", None),
    ((9, 27), "°F", None),
    ((13, 10), "Wh", None),
    ((13, 13), "kWh", None),
    ((14, 56), "W", None),
    ((14, 68), "°C", None),
];

/// KNX's main types of one bit, and of one state out of a list.
const KNX_BOOLEAN: u16 = 1;
const KNX_ENUMERATION: u16 = 20;

pub struct DatapointType {
    pub signal: Signal,
    /// Empty if the type has none.
    pub unit: &'static str,
    pub hint: Option<&'static str>,
}

/// BACnet's name for an object type that is given by its code or its name.
pub fn object_type(cell: &str) -> Option<&'static str> {
    let folded = fold_title(cell);
    for (code, name) in OBJECT_TYPES {
        if code == cell || name.eq_ignore_ascii_case(&folded) {
            return Some(name);
        }
    }
    None
}

pub fn signal_of(object_type: &str) -> Signal {
    if object_type.starts_with("binary") {
        Signal::Binary
    } else if object_type.starts_with("multiState") {
        Signal::MultiState
    } else {
        Signal::Analog
    }
}

/// Reads `DPST-9-1` or `9.001`.
pub fn datapoint_type(cell: &str) -> Option<DatapointType> {
    let runs_of_digits = cell.split(|letter: char| !letter.is_ascii_digit());
    let mut numbers = runs_of_digits.flat_map(str::parse::<u16>);
    let main = numbers.next()?;
    let sub = numbers.next().unwrap_or(0);
    let signal = match main {
        KNX_BOOLEAN => Signal::Binary,
        KNX_ENUMERATION => Signal::MultiState,
        _ => Signal::Analog,
    };
    for (known, unit, hint) in DATAPOINT_TYPES {
        if known == (main, sub) {
            return Some(DatapointType { signal, unit, hint });
        }
    }
    Some(DatapointType { signal, unit: "", hint: None })
}
