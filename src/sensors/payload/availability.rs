//! The topics on which devices say that they are online, and those that hold no readings.

use serde::{Deserialize, Serialize};

use super::decode::text_of;
use super::json::Json;
use super::{SparkplugTopic, homie, shelly, template, zigbee2mqtt};

/// What a device says of itself is kept for each topic, so its size is bounded: a word, or a small object.
const MAX_WORD_BYTES: usize = 64;
const MAX_JSON_BYTES: usize = 2048;

/// Where to learn whether a sensor's device is online.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Availability {
    pub presences: Vec<Presence>,
    pub quorum: Quorum,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Presence {
    pub topic: String,
    /// What is sent for offline, if it is none of the usual words.
    pub offline_word: Option<String>,
    /// Home Assistant's template that gives the word.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub template: Option<String>,
}

/// Which of several topics must say online.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Quorum {
    #[default]
    All,
    Any,
    Latest,
}

impl Presence {
    /// `text` is what [`presence_text`] has kept of a message.
    pub fn means_offline(&self, text: &str) -> bool {
        let rendered = match &self.template {
            Some(template) if !text.is_empty() => template::render(template, text),
            _ => None,
        };
        let Some(word) = &rendered.or_else(|| presence_word(text.as_bytes())) else { return false };
        match &self.offline_word {
            Some(offline) => offline.eq_ignore_ascii_case(word),
            None => {
                ["offline", "false", "lost", "disconnected"].iter().any(|offline| offline.eq_ignore_ascii_case(word))
            }
        }
    }
}

impl Availability {
    /// What the family of a topic or filter uses by default.
    pub fn usual_for(topic: &str) -> Self {
        let mut presences = Vec::new();
        for topic in usual_topics(topic) {
            presences.push(Presence { topic, offline_word: None, template: None });
        }
        Self { presences, quorum: Quorum::All }
    }
}

fn usual_topics(topic: &str) -> Vec<String> {
    if let Some(sparkplug) = SparkplugTopic::parse(topic) {
        return sparkplug.death_topics();
    }
    if let Some(device) = homie::device(topic) {
        return vec![format!("{device}/$state")];
    }
    if let Some(base) = zigbee2mqtt::base_topic(topic) {
        let bridge = format!("{base}/bridge/state");
        let is_open_ended = topic.ends_with('#');
        return if is_open_ended { vec![bridge] } else { vec![format!("{topic}/availability"), bridge] };
    }
    let levels: Vec<&str> = topic.split('/').collect();
    let (device, last) = match levels.as_slice() {
        [device @ .., "SENSOR" | "STATE"] => (device, "LWT"),
        ["shellies", _, _, ..] => (&levels[..2], "online"),
        [device @ .., "events", "rpc"] => (device, "online"),
        [device @ .., "status", _] if shelly::status_component(topic).is_some() => (device, "online"),
        [node @ .., "sensor" | "binary_sensor", _, "state"] => (node, "status"),
        _ => return Vec::new(),
    };
    vec![format!("{}/{last}", device.join("/"))]
}

/// Whether a topic carries commands, logs or availability, from which no point is ever discovered.
pub fn is_housekeeping(topic: &str, payload: &[u8]) -> bool {
    let last = topic.rsplit('/').next().unwrap_or(topic);
    if matches!(last, "set" | "get" | "write" | "command" | "debug" | "availability" | "LWT" | "online") {
        return true;
    }
    if last == "status"
        && let Some(word) = presence_word(payload)
        && matches!(word.to_lowercase().as_str(), "online" | "offline")
    {
        return true;
    }
    let is_zigbee = zigbee2mqtt::base_topic(topic).is_some();
    for level in topic.split('/') {
        if level == "cmnd" || (is_zigbee && matches!(level, "bridge" | "set")) {
            return true;
        }
    }
    homie::is_attribute(topic)
}

/// As much of a message as is needed to tell whether it means offline.
pub fn presence_text(payload: &[u8]) -> Option<String> {
    match text_of(payload) {
        Ok(json) if json.starts_with('{') && json.len() <= MAX_JSON_BYTES => Some(json.to_owned()),
        _ => presence_word(payload),
    }
}

/// The word in a bare payload or in `{"state": …}`.
fn presence_word(payload: &[u8]) -> Option<String> {
    let text = text_of(payload).ok()?;
    let word = if text.starts_with('{') {
        Json::parse(text).ok()?.get("state")?.as_raw()?.to_string()
    } else {
        text.trim_matches('"').to_owned()
    };
    (1..=MAX_WORD_BYTES).contains(&word.len()).then_some(word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_family_has_its_topic() {
        for (topic, expected) in [
            ("zigbee2mqtt/l2/r214", "zigbee2mqtt/l2/r214/availability zigbee2mqtt/bridge/state"),
            ("tele/+/SENSOR", "tele/+/LWT"),
            ("node/tele/SENSOR", "node/tele/LWT"),
            ("shellies/ht-1/sensor/temperature", "shellies/ht-1/online"),
            ("plus-1/events/rpc", "plus-1/online"),
            ("plus-1/status/temperature:0", "plus-1/online"),
            ("node/binary_sensor/presence/state", "node/status"),
            ("spBv1.0/hq/DDATA/gw/vav", "spBv1.0/hq/NDEATH/gw spBv1.0/hq/DDEATH/gw/vav"),
            ("hq/r214/temperature", ""),
        ] {
            assert_eq!(usual_topics(topic).join(" "), expected);
        }
    }
}
