//! Homie, which states each property's unit on another topic: `<property>/$unit`, or from version 5 `<device>/$description`.

use super::decode::text_of;
use super::json::Json;
use super::sample::MAX_KEY_BYTES;

const BASE: &str = "homie/";
/// A node's name, a property's name and a unit, each as long as a key may be.
const MAX_TOPIC_AND_UNIT_BYTES: usize = 3 * MAX_KEY_BYTES;

pub fn is_homie(topic: &str) -> bool {
    topic.starts_with(BASE)
}

/// Attributes describe a device, and hold no readings.
pub fn is_attribute(topic: &str) -> bool {
    (is_homie(topic) && topic.contains("/$")) || topic.ends_with("/$unit")
}

/// The topic of the device that a property's topic or filter belongs to.
pub fn device(topic: &str) -> Option<&str> {
    let levels = if topic.strip_prefix(BASE)?.starts_with("5/") { 3 } else { 2 };
    let (end, _) = topic.match_indices('/').nth(levels - 1)?;
    Some(&topic[..end])
}

/// Where the unit of a property's topic or filter is stated.
pub fn unit_topic(topic: &str) -> Option<String> {
    if topic.ends_with('#') {
        return None;
    }
    let device = device(topic)?;
    Some(if topic.starts_with("homie/5/") { format!("{device}/$description") } else { format!("{topic}/$unit") })
}

/// The topics of the properties that an attribute speaks of, each with its unit, which may be empty.
pub fn units(topic: &str, payload: &[u8]) -> Vec<(String, String)> {
    let Ok(text) = text_of(payload) else { return Vec::new() };
    let mut units = Vec::new();
    if let Some(property) = topic.strip_suffix("/$unit") {
        units.push((property.to_owned(), text.to_owned()));
    } else if let (Some(device), Ok(json)) = (topic.strip_suffix("/$description"), Json::parse(text)) {
        for (node, about) in json.get("nodes").map_or(&[][..], Json::entries) {
            if node.len() >= MAX_KEY_BYTES {
                continue;
            }
            for (property, about) in about.get("properties").map_or(&[][..], Json::entries) {
                let unit = about.get("unit").and_then(Json::as_str).unwrap_or_default();
                units.push((format!("{device}/{node}/{property}"), unit.to_owned()));
            }
        }
    }
    units.retain(|(topic, unit)| topic.len() + unit.len() < MAX_TOPIC_AND_UNIT_BYTES);
    units
}
