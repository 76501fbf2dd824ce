//! Zigbee2MQTT: flat JSON with no units, in which readings stand among settings.

use super::json::Json;
use super::{Role, Sample};

/// No mains voltage is that high, and no battery's millivolts are lower.
const LEAST_MILLIVOLTS: f64 = 1000.0;

/// The first level of the topic, if it is a bridge's usual base topic.
pub fn base_topic(topic: &str) -> Option<&str> {
    let (base, _) = topic.split_once('/')?;
    if base.starts_with("zigbee2mqtt") || base == "z2m" { Some(base) } else { None }
}

pub fn recognises(topic: &str, json: &Json) -> bool {
    base_topic(topic).is_some() || json.get("linkquality").is_some()
}

pub fn annotate(json: &Json, samples: &mut [Sample]) {
    let has_lux = json.get("illuminance_lux").is_some();
    let has_battery = json.entries().iter().any(|(key, _)| key.starts_with("battery"));
    for sample in samples {
        sample.role = sample.role.max(Role::IfKnown);
        match &*sample.key {
            // Here true means closed.
            "contact" => sample.is_inverted = true,
            "pressure" => sample.usual_unit = Some("hPa"),
            "voltage" if has_battery => sample.usual_unit = Some("mV"),
            // Version 1 sends the sensor's raw count under this name.
            "illuminance" if has_lux => sample.role = Role::Envelope,
            key if key.contains('/') => sample.role = Role::Envelope,
            _ => {}
        }
    }
}

/// With `output: attribute`, each key is the last level of a topic with a bare value.
pub fn annotate_attribute(topic: &str, value: &str, sample: &mut Sample) {
    match base_topic(topic).and(topic.rsplit('/').next()) {
        Some("contact") => sample.is_inverted = true,
        Some("pressure") => sample.usual_unit = Some("hPa"),
        Some("voltage") if value.parse().is_ok_and(|number: f64| number > LEAST_MILLIVOLTS) => {
            sample.usual_unit = Some("mV");
        }
        _ => {}
    }
}
