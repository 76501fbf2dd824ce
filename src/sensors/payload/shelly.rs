//! Shelly from the second generation on: notifications and the status of components. The first sends bare values.

use super::json::Json;
use super::{Role, Sample};

pub fn recognises(topic: &str, json: &Json) -> bool {
    method(json).is_some() || (json.get("id").is_some() && status_component(topic).is_some())
}

/// The first generation counts energy in watt-minutes, and its meters' totals in watt-hours.
pub fn bare_unit(topic: &str) -> Option<&'static str> {
    match topic.strip_prefix("shellies/")?.rsplit_once('/')?.1 {
        "energy" | "returned_energy" => Some("Wmin"),
        "total" | "total_returned" => Some("Wh"),
        _ => None,
    }
}

/// A first-generation relay sends the temperature of its own circuit there. A sensor's is under `sensor/`.
pub fn is_own_temperature(topic: &str) -> bool {
    let Some(rest) = topic.strip_prefix("shellies/") else { return false };
    matches!(rest.split_once('/'), Some((_, "temperature")))
}

fn method<'a>(json: &'a Json) -> Option<&'a str> {
    json.get("method")?.as_str().filter(|method| method.starts_with("Notify"))
}

/// `temperature:0` in `<prefix>/status/temperature:0`.
pub fn status_component(topic: &str) -> Option<&str> {
    let (start, component) = topic.rsplit_once('/')?;
    (start.ends_with("/status") && component.contains(':')).then_some(component)
}

pub fn annotate(topic: &str, json: &Json, samples: &mut Vec<Sample>) {
    if method(json) == Some("NotifyEvent") {
        return samples.clear();
    }
    for sample in samples {
        let (component, field) = match sample.key.strip_prefix("params/") {
            Some(rest) => rest.split_once('/').unwrap_or((rest, "")),
            None => (status_component(topic).unwrap_or_default(), &*sample.key),
        };
        let word = match (component.split(':').next().unwrap_or_default(), field) {
            ("temperature", "tC") => "temperature",
            ("humidity", "rh") => "humidity",
            ("illuminance", "lux") => "illuminance",
            ("smoke", "alarm") => "smoke",
            ("flood", "alarm") => "leak",
            ("devicepower", "battery/percent") => "battery",
            (_, "apower" | "total_act_power") | ("em1", "act_power") => "power",
            (_, "aenergy/total") => "energy",
            (_, "voltage") => "voltage",
            (_, "current") => "current",
            _ => "",
        };
        sample.unit = match sample.word {
            "tC" => Some("°C"),
            "tF" => Some("°F"),
            _ => (word == "energy").then_some("Wh"),
        };
        if word.is_empty() {
            sample.role = Role::Envelope;
        } else {
            sample.word = word;
            sample.role = Role::Reading;
        }
    }
}
