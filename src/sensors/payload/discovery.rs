//! Home Assistant's MQTT discovery, which ESPHome and Zigbee2MQTT send too.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::decode::text_of;
use super::json::Json;
use super::{Availability, PayloadError, Presence, Quorum, excerpt, template};

/// Longer texts are ignored, and so are further entries of a list.
const MAX_TEXT_BYTES: usize = 256;
const MAX_ENTRIES: usize = 8;
const MAX_COMPONENTS: usize = 1000;

/// A sensor that a device has announced.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entity {
    pub topic: String,
    /// The key of its sample.
    pub key: String,
    pub word: String,
    pub unit: Option<String>,
    pub name: Option<String>,
    pub area: Option<String>,
    /// The identifiers of its device, one of which an IFC device may carry.
    pub device_ids: Vec<String>,
    pub on_off: Option<[String; 2]>,
    pub expire_seconds: Option<u32>,
    pub availability: Availability,
}

pub fn discovery_filters(prefix: &str) -> Vec<String> {
    let filters = ["+/+/config", "+/+/+/config"].map(|rest| format!("{prefix}/{rest}"));
    if prefix.is_empty() { Vec::new() } else { filters.into() }
}

pub fn is_discovery_topic(prefix: &str, topic: &str) -> bool {
    let rest = topic.strip_prefix(prefix).and_then(|rest| rest.strip_prefix('/'));
    !prefix.is_empty() && rest.is_some_and(|rest| rest.ends_with("/config"))
}

/// The sensors of a discovery message, each of which may be unsupported. An empty message has none.
pub fn read_discovery(
    prefix: &str,
    topic: &str,
    payload: &[u8],
) -> Result<Vec<Result<Entity, PayloadError>>, PayloadError> {
    let text = text_of(payload)?;
    let json = if text.is_empty() { Json::Null } else { Json::parse(text)? };
    let platform = topic.strip_prefix(prefix).and_then(|rest| rest.split('/').nth(1)).unwrap_or_default();
    if platform != "device" {
        let object = topic.rsplit('/').nth(1).unwrap_or_default();
        return Ok(Config { own: &json, shared: &json }.entity(platform, object).into_iter().collect());
    }
    let components = json.first_of(&["cmps", "components"]).map_or(&[][..], Json::entries);
    let entity = |(object, own): &(Cow<str>, Json)| {
        let config = Config { own, shared: &json };
        config.entity(&config.text(["p", "platform"])?, object)
    };
    Ok(components.iter().take(MAX_COMPONENTS).filter_map(entity).collect())
}

/// The options of one entity, each under a short and a long name, over those that its device shares.
struct Config<'a> {
    own: &'a Json<'a>,
    shared: &'a Json<'a>,
}

impl Config<'_> {
    fn entity(&self, platform: &str, object: &str) -> Option<Result<Entity, PayloadError>> {
        if !matches!(platform, "sensor" | "binary_sensor") || self.text(["ent_cat", "entity_category"]).is_some() {
            return None;
        }
        let topic = self.topic(self.text(["stat_t", "state_topic"])?)?;
        let template = self.get(["val_tpl", "value_template"]).and_then(Json::as_str).unwrap_or("{{ value }}");
        let Some(key) = template::key_of(template).filter(|key| key.len() <= MAX_TEXT_BYTES) else {
            return Some(Err(PayloadError::Template(excerpt(template))));
        };
        let device = self.get(["dev", "device"]).unwrap_or(&Json::Null);
        let on_off = [(["pl_on", "payload_on"], "ON"), (["pl_off", "payload_off"], "OFF")];
        let expiry = self.text(["exp_aft", "expire_after"]).and_then(|seconds| seconds.parse().ok());
        Some(Ok(Entity {
            topic,
            key,
            word: self.word(platform, object)?,
            unit: self.text(["unit_of_meas", "unit_of_measurement"]),
            name: self.text(["name", "name"]),
            area: device.first_of(&["sa", "suggested_area"]).and_then(text),
            device_ids: device_ids(device),
            on_off: (platform == "binary_sensor")
                .then(|| on_off.map(|(names, usual)| self.text(names).unwrap_or_else(|| usual.to_owned()))),
            expire_seconds: expiry.filter(|&seconds| seconds > 0),
            availability: self.availability(),
        }))
    }

    fn word(&self, platform: &str, object: &str) -> Option<String> {
        let class = self.text(["dev_cla", "device_class"]);
        let word = match (platform, class.as_deref().unwrap_or(object)) {
            ("binary_sensor", "door" | "window" | "opening" | "garage_door") => "contact",
            ("binary_sensor", "moisture") => "leak",
            // As binary sensors these are states, which the numeric quantity of the same name would refuse.
            ("binary_sensor", class @ ("battery" | "power" | "carbon_monoxide")) => {
                return Some(format!("{class}_state"));
            }
            ("sensor", "volatile_organic_compounds_parts") => "voc",
            ("sensor", "timestamp" | "date" | "enum") => object,
            (_, word) => word,
        };
        (word.len() <= MAX_TEXT_BYTES).then(|| word.to_owned())
    }

    fn availability(&self) -> Availability {
        let offline_names = ["pl_not_avail", "payload_not_available"];
        let presence = |topic: Option<String>, own_word: Option<String>| {
            Some(Presence { topic: self.topic(topic?)?, offline_word: own_word.or_else(|| self.text(offline_names)) })
        };
        let listed = self.get(["avty", "availability"]).map_or(&[][..], one_or_many).iter().take(MAX_ENTRIES);
        let listed = listed.filter_map(|entry| {
            presence(entry.first_of(&["t", "topic"]).and_then(text), entry.first_of(&offline_names).and_then(text))
        });
        let quorum = match self.text(["avty_mode", "availability_mode"]).as_deref() {
            Some("all") => Quorum::All,
            Some("any") => Quorum::Any,
            _ => Quorum::Latest,
        };
        Availability {
            presences: listed.chain(presence(self.text(["avty_t", "availability_topic"]), None)).collect(),
            quorum,
        }
    }

    /// With the base topic in place of a `~` at either end. A wildcard would subscribe to what is not this sensor's.
    fn topic(&self, topic: String) -> Option<String> {
        let topic = match (self.text(["~", "~"]), topic.strip_prefix('~'), topic.strip_suffix('~')) {
            (Some(base), Some(rest), _) => base + rest,
            (Some(base), _, Some(start)) => start.to_owned() + &base,
            _ => topic,
        };
        (!topic.contains(|letter: char| matches!(letter, '+' | '#') || letter.is_control())).then_some(topic)
    }

    fn get(&self, names: [&str; 2]) -> Option<&Json<'_>> {
        self.own.first_of(&names).or_else(|| self.shared.first_of(&names))
    }

    fn text(&self, names: [&str; 2]) -> Option<String> {
        text(self.get(names)?)
    }
}

fn device_ids(device: &Json) -> Vec<String> {
    let identifiers = device.first_of(&["ids", "identifiers"]).map_or(&[][..], one_or_many);
    let connections = device.first_of(&["cns", "connections"]).map_or(&[][..], Json::items);
    let addresses = connections.iter().filter_map(|pair| pair.items().get(1));
    let all = identifiers.iter().chain(addresses).chain(device.first_of(&["sn", "serial_number"]));
    all.filter_map(text).take(MAX_ENTRIES).collect()
}

fn one_or_many<'a, 'b>(json: &'a Json<'b>) -> &'a [Json<'b>] {
    if let Json::Array(items) = json { items } else { std::slice::from_ref(json) }
}

fn text(json: &Json) -> Option<String> {
    let text = json.as_raw().filter(|_| !matches!(json, Json::Null))?.to_string();
    (1..=MAX_TEXT_BYTES).contains(&text.len()).then_some(text)
}
