//! Home Assistant's MQTT discovery, which ESPHome and Zigbee2MQTT send too.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::decode::text_of;
use super::json::Json;
use super::{Availability, PayloadError, Presence, Quorum, excerpt, template};
use crate::meaning::truer_word;
use crate::topics::Filter;

/// Longer texts are ignored, and so are further entries of a list.
const MAX_TEXT_BYTES: usize = 256;
const MAX_ENTRIES: usize = 8;
const MAX_COMPONENTS: usize = 1000;

/// A sensor that a device has announced.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entity {
    /// It may have `+` as a level.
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

/// What one entity of a discovery message comes to.
#[derive(Debug)]
pub enum Announced {
    Sensor(Box<Entity>),
    /// It is not meant to give readings, for this reason.
    Skipped(String),
    Unsupported(PayloadError),
}

/// The readings of a climate entity: the word, the options for the topic, and those for the template.
const CLIMATE: [(&str, [&str; 2], [&str; 2]); 5] = [
    ("temperature", ["curr_temp_t", "current_temperature_topic"], ["curr_temp_tpl", "current_temperature_template"]),
    ("setpoint", ["temp_stat_t", "temperature_state_topic"], ["temp_stat_tpl", "temperature_state_template"]),
    ("humidity", ["current_humidity_topic"; 2], ["current_humidity_template"; 2]),
    (
        "Heating_Zone_Air_Temperature_Setpoint",
        ["temp_lo_stat_t", "temperature_low_state_topic"],
        ["temp_lo_stat_tpl", "temperature_low_state_template"],
    ),
    (
        "Cooling_Zone_Air_Temperature_Setpoint",
        ["temp_hi_stat_t", "temperature_high_state_topic"],
        ["temp_hi_stat_tpl", "temperature_high_state_template"],
    ),
];
const VALUE_TEMPLATE: [&str; 2] = ["val_tpl", "value_template"];

pub fn discovery_filters(prefix: &str) -> Vec<String> {
    let filters = ["+/+/config", "+/+/+/config"].map(|rest| format!("{prefix}/{rest}"));
    if prefix.is_empty() { Vec::new() } else { filters.into() }
}

pub fn is_discovery_topic(prefix: &str, topic: &str) -> bool {
    let rest = topic.strip_prefix(prefix).and_then(|rest| rest.strip_prefix('/'));
    !prefix.is_empty() && rest.is_some_and(|rest| rest.ends_with("/config"))
}

/// An empty message announces nothing.
pub fn read_discovery(prefix: &str, topic: &str, payload: &[u8]) -> Result<Vec<Announced>, PayloadError> {
    let text = text_of(payload)?;
    if text.is_empty() {
        return Ok(Vec::new());
    }
    let json = Json::parse(text)?;
    let platform = topic.strip_prefix(prefix).and_then(|rest| rest.split('/').nth(1)).unwrap_or_default();
    if platform != "device" {
        let object = topic.rsplit('/').nth(1).unwrap_or_default();
        return Ok(Config { own: &json, shared: &json }.announced(platform, object));
    }
    let components = json.first_of(&["cmps", "components"]).map_or(&[][..], Json::entries);
    let announced = |(object, own): &(Cow<str>, Json)| {
        let config = Config { own, shared: &json };
        config.announced(&config.text(["p", "platform"]).unwrap_or_default(), object)
    };
    let mut all: Vec<_> = components.iter().take(MAX_COMPONENTS).flat_map(announced).collect();
    if components.len() > MAX_COMPONENTS {
        all.push(Announced::Skipped(format!("only the first {MAX_COMPONENTS} components are read")));
    }
    Ok(all)
}

/// The options of one entity, each under a short and a long name, over those that its device shares.
struct Config<'a> {
    own: &'a Json<'a>,
    shared: &'a Json<'a>,
}

impl Config<'_> {
    fn announced(&self, platform: &str, object: &str) -> Vec<Announced> {
        let skipped = |why: &str| Announced::Skipped(format!("{} {why}", excerpt(object)));
        if let Some(category) = self.text(["ent_cat", "entity_category"]) {
            return vec![skipped(&format!("is in the category {category}"))];
        }
        let mut results = Vec::new();
        match platform {
            "sensor" | "binary_sensor" => {
                let topic = self.text(["stat_t", "state_topic"]);
                results.extend(topic.map(|topic| self.sensor(platform, object, topic)));
            }
            "climate" => {
                for (word, topic, template) in CLIMATE {
                    let Some(topic) = self.text(topic) else { continue };
                    let unit = self.text(["temp_unit", "temperature_unit"]).filter(|_| word != "humidity");
                    results.push(self.entity(topic, template).map(|it| Entity { word: word.to_owned(), unit, ..it }));
                }
            }
            _ => return vec![skipped(&format!("is a {}, and no sensor or thermostat", excerpt(platform)))],
        }
        if results.is_empty() {
            return vec![skipped("has no state topic")];
        }
        let mut all = Vec::new();
        for template in self.availability().presences.iter().filter_map(|presence| presence.template.as_ref()) {
            if !template::can_render(template) {
                all.push(skipped(&format!("does not turn stale by the availability template {}", excerpt(template))));
            }
        }
        let announced =
            |result: Result<_, _>| result.map_or_else(Announced::Unsupported, |it| Announced::Sensor(Box::new(it)));
        all.extend(results.into_iter().map(announced));
        all
    }

    fn sensor(&self, platform: &str, object: &str, topic: String) -> Result<Entity, PayloadError> {
        let entity = self.entity(topic, VALUE_TEMPLATE)?;
        let word = self.word(platform, object).ok_or(PayloadError::KeyTooLong)?;
        let labels = [object, entity.name.as_deref().unwrap_or_default()];
        let on_off = [(["pl_on", "payload_on"], "ON"), (["pl_off", "payload_off"], "OFF")];
        Ok(Entity {
            word: truer_word(&word, &entity.key, &labels).unwrap_or(word),
            unit: self.text(["unit_of_meas", "unit_of_measurement"]),
            on_off: (platform == "binary_sensor")
                .then(|| on_off.map(|(names, usual)| self.text(names).unwrap_or_else(|| usual.to_owned()))),
            ..entity
        })
    }

    /// With all that does not depend on what it measures.
    fn entity(&self, topic: String, template: [&str; 2]) -> Result<Entity, PayloadError> {
        let topic = self.with_base(topic);
        // A wildcard alone would give this sensor the values of all others.
        let is_narrow = !topic.contains('#') && topic.rsplit('/').take(2).any(|level| level != "+");
        if !is_narrow || Filter::try_from(topic.clone()).is_err() {
            return Err(PayloadError::StateTopic(excerpt(&topic)));
        }
        let template = self.get(template).or(self.get(VALUE_TEMPLATE)).and_then(Json::as_str).unwrap_or("{{ value }}");
        let key = template::key_of(template).filter(|key| key.len() <= MAX_TEXT_BYTES);
        let device = self.get(["dev", "device"]).unwrap_or(&Json::Null);
        let expiry = self.text(["exp_aft", "expire_after"]).and_then(|seconds| seconds.parse().ok());
        Ok(Entity {
            topic,
            key: key.ok_or_else(|| PayloadError::Template(excerpt(template)))?,
            word: String::new(),
            unit: None,
            name: self.text(["name", "name"]),
            area: device.first_of(&["sa", "suggested_area"]).and_then(text),
            device_ids: device_ids(device),
            on_off: None,
            expire_seconds: expiry.filter(|&seconds| seconds > 0),
            availability: self.availability(),
        })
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
        let presence = |topic: Option<String>, own_word: Option<String>, template: Option<String>| {
            let topic = self.with_base(topic?);
            let is_one_topic = !topic.contains(|letter: char| matches!(letter, '+' | '#') || letter.is_control());
            is_one_topic.then(|| Presence {
                topic,
                offline_word: own_word.or_else(|| self.text(offline_names)),
                template,
            })
        };
        let listed = self.get(["avty", "availability"]).map_or(&[][..], one_or_many).iter().take(MAX_ENTRIES);
        let listed = listed.filter_map(|entry| {
            let option = |names: &[&str]| entry.first_of(names).and_then(text);
            presence(option(&["t", "topic"]), option(&offline_names), option(&VALUE_TEMPLATE))
        });
        let template = self.text(["avty_tpl", "availability_template"]);
        let quorum = match self.text(["avty_mode", "availability_mode"]).as_deref() {
            Some("all") => Quorum::All,
            Some("any") => Quorum::Any,
            _ => Quorum::Latest,
        };
        Availability {
            presences: listed.chain(presence(self.text(["avty_t", "availability_topic"]), None, template)).collect(),
            quorum,
        }
    }

    /// With the base topic in place of a `~` at either end.
    fn with_base(&self, topic: String) -> String {
        match (self.text(["~", "~"]), topic.strip_prefix('~'), topic.strip_suffix('~')) {
            (Some(base), Some(rest), _) => base + rest,
            (Some(base), _, Some(start)) => start.to_owned() + &base,
            _ => topic,
        }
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
