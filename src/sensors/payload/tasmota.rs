//! Tasmota: readings under the name of their chip, with units that hold for the whole message.

use super::json::Json;
use super::{Role, Sample};

pub fn recognises(topic: &str, json: &Json) -> bool {
    if json.first_of(&["TempUnit", "ZbReceived"]).is_some() {
        return true;
    }
    if json.get("Time").is_none() {
        return false;
    }
    let has_chips = json.entries().iter().any(|(_, chip)| !chip.entries().is_empty());
    has_chips || topic.ends_with("/SENSOR") || topic.ends_with("/STATE")
}

pub fn annotate<'a>(json: &'a Json, samples: &mut [Sample<'a>]) {
    let unit = |key| json.get(key).and_then(Json::as_str);
    let (temperature_unit, pressure_unit) = (unit("TempUnit"), unit("PressureUnit"));
    for sample in samples {
        sample.role = sample.role.max(Role::IfKnown);
        match sample.word {
            // The temperature of the processor, not of the room.
            "Temperature" if sample.key.starts_with("ESP32/") => {
                (sample.role, sample.unit) = (Role::Envelope, temperature_unit);
            }
            "Temperature" | "DewPoint" => sample.unit = temperature_unit,
            "Speed" => sample.unit = unit("SpeedUnit"),
            "Pressure" | "SeaPressure" => (sample.unit, sample.usual_unit) = (pressure_unit, Some("hPa")),
            "Total" if sample.key.starts_with("ENERGY/") => sample.word = "energy",
            // On a Zigbee device this is the state of its switch.
            "Power" if sample.key.starts_with("ZbReceived/") => sample.role = Role::Envelope,
            _ if sample.key.starts_with("POWER") => sample.role = Role::Envelope,
            _ => {}
        }
    }
}
