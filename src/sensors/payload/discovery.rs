//! Home Assistant's MQTT discovery, which ESPHome and Zigbee2MQTT send too.

use serde::{Deserialize, Serialize};

use super::decode::text_of;
use super::json::Json;
use super::{Availability, PayloadError, Presence, Quorum, Raw, excerpt, template};
use crate::meaning::truer_word;
use crate::topics::{Filter, is_reserved_in_topic};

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
    if prefix.is_empty() {
        return Vec::new();
    }
    vec![format!("{prefix}/+/+/config"), format!("{prefix}/+/+/+/config")]
}

pub fn is_discovery_topic(prefix: &str, topic: &str) -> bool {
    let Some(rest) = topic.strip_prefix(prefix) else { return false };
    !prefix.is_empty() && rest.starts_with('/') && rest[1..].ends_with("/config")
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
    let mut all = Vec::new();
    for (object, own) in components.iter().take(MAX_COMPONENTS) {
        let config = Config { own, shared: &json };
        let platform = config.text(["p", "platform"]).unwrap_or_default();
        all.extend(config.announced(&platform, object));
    }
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
                if let Some(topic) = self.text(["stat_t", "state_topic"]) {
                    results.push(self.sensor(platform, object, topic));
                }
            }
            "climate" => {
                for (word, topic, template) in CLIMATE {
                    if let Some(topic) = self.text(topic) {
                        results.push(self.climate_reading(word, topic, template));
                    }
                }
            }
            _ => return vec![skipped(&format!("is a {}, and no sensor or thermostat", excerpt(platform)))],
        }
        if results.is_empty() {
            return vec![skipped("has no state topic")];
        }
        let mut all = Vec::new();
        for presence in &self.availability().presences {
            if let Some(template) = &presence.template
                && !template::can_render(template)
            {
                all.push(skipped(&format!("does not turn stale by the availability template {}", excerpt(template))));
            }
        }
        for result in results {
            match result {
                Ok(entity) => all.push(Announced::Sensor(Box::new(entity))),
                Err(error) => all.push(Announced::Unsupported(error)),
            }
        }
        all
    }

    fn sensor(&self, platform: &str, object: &str, topic: String) -> Result<Entity, PayloadError> {
        let mut entity = self.entity(topic, VALUE_TEMPLATE)?;
        let word = self.word(platform, object).ok_or(PayloadError::KeyTooLong)?;
        let labels = [object, entity.name.as_deref().unwrap_or_default()];
        entity.word = truer_word(&word, &entity.key, &labels).unwrap_or(word);
        entity.unit = self.text(["unit_of_meas", "unit_of_measurement"]);
        if platform == "binary_sensor" {
            let on = self.text(["pl_on", "payload_on"]).unwrap_or("ON".to_owned());
            let off = self.text(["pl_off", "payload_off"]).unwrap_or("OFF".to_owned());
            entity.on_off = Some([on, off]);
        }
        Ok(entity)
    }

    fn climate_reading(&self, word: &str, topic: String, template: [&str; 2]) -> Result<Entity, PayloadError> {
        let mut entity = self.entity(topic, template)?;
        entity.word = word.to_owned();
        if word != "humidity" {
            entity.unit = self.text(["temp_unit", "temperature_unit"]);
        }
        Ok(entity)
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
        let key = match template::key_of(template) {
            Some(key) if key.len() <= MAX_TEXT_BYTES => key,
            _ => return Err(PayloadError::Template(excerpt(template))),
        };
        let device = self.get(["dev", "device"]).unwrap_or(&Json::Null);
        let expiry = self.text(["exp_aft", "expire_after"]).and_then(|seconds| seconds.parse().ok());
        Ok(Entity {
            topic,
            key,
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
        if word.len() <= MAX_TEXT_BYTES { Some(word.to_owned()) } else { None }
    }

    fn availability(&self) -> Availability {
        let offline_names = ["pl_not_avail", "payload_not_available"];
        let mut presences = Vec::new();
        let listed = self.get(["avty", "availability"]).map_or(&[][..], one_or_many);
        for entry in listed.iter().take(MAX_ENTRIES) {
            let option = |names: &[&str]| entry.first_of(names).and_then(text);
            if let Some(topic) = option(&["t", "topic"]) {
                presences.push(Presence {
                    topic: self.with_base(topic),
                    offline_word: option(&offline_names).or(self.text(offline_names)),
                    template: option(&VALUE_TEMPLATE),
                });
            }
        }
        if let Some(topic) = self.text(["avty_t", "availability_topic"]) {
            presences.push(Presence {
                topic: self.with_base(topic),
                offline_word: self.text(offline_names),
                template: self.text(["avty_tpl", "availability_template"]),
            });
        }
        presences.retain(|presence| !presence.topic.contains(is_reserved_in_topic));
        let quorum = match self.text(["avty_mode", "availability_mode"]).as_deref() {
            Some("all") => Quorum::All,
            Some("any") => Quorum::Any,
            _ => Quorum::Latest,
        };
        Availability { presences, quorum }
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
    let mut ids = Vec::from_iter(identifiers);
    for connection in connections {
        // Each is a kind, such as `mac`, and an address.
        ids.extend(connection.items().get(1));
    }
    ids.extend(device.first_of(&["sn", "serial_number"]));
    ids.into_iter().filter_map(text).take(MAX_ENTRIES).collect()
}

fn one_or_many<'a, 'b>(json: &'a Json<'b>) -> &'a [Json<'b>] {
    if let Json::Array(items) = json { items } else { std::slice::from_ref(json) }
}

fn text(json: &Json) -> Option<String> {
    let text = match json.as_raw()? {
        Raw::Null => return None,
        raw => raw.to_string(),
    };
    (1..=MAX_TEXT_BYTES).contains(&text.len()).then_some(text)
}
