//! The rules that name a room or device for a topic that no file declares, in order of precedence.

use std::sync::Arc;

use super::PointTable;
use crate::Rule;
use crate::binding::Wanted;
use crate::only::the_only;
use crate::payload::Entity;
use crate::topics::{Spelling, decode_level};

/// What a rule says of a sample.
#[derive(Clone, Debug)]
pub struct Claim {
    pub rule: Rule,
    /// Nothing if the rule knows the sensor but not its place.
    pub spelling: Option<Spelling>,
    pub wanted: Wanted,
    /// The quantity that the topic names.
    pub word: Option<String>,
    /// What tells this sensor from another of the same room and quantity.
    pub origin: String,
    pub entity: Option<Arc<Entity>>,
}

impl Claim {
    fn new(rule: Rule, spelling: Spelling, wanted: Wanted, origin: &str) -> Self {
        Self { rule, spelling: Some(spelling), wanted, word: None, origin: origin.to_owned(), entity: None }
    }
}

impl PointTable {
    /// The first rule that takes a whole topic.
    pub(super) fn claim_topic(&self, topic: &str) -> Option<Claim> {
        if let Some(rest) = topic.strip_prefix(&self.own_topics) {
            return own_claim(rest);
        }
        let pattern = self.pattern_claim(topic);
        match self.device_claim(topic) {
            Some(device) => Some(Claim { word: pattern.and_then(|pattern| pattern.word), ..device }),
            None => pattern,
        }
    }

    /// What discovery says of one sample. An IFC device with the same ID wins over the suggested area.
    pub(super) fn claim_entity(&self, topic: &str, keys: [&str; 2]) -> Option<Claim> {
        let entity = self.announced(topic, keys)?;
        let (rule, name, wanted) = match entity.device_ids.iter().find(|id| self.buildings.is_device_id(id)) {
            Some(id) => (Rule::IfcDevice, Some(id), Wanted::Device),
            None => (Rule::HomeAssistant, self.saved_bindings.announcements.area_of(entity), Wanted::Room),
        };
        let spelling = name.map(|name| self.spelling_of_area(name));
        Some(Claim { rule, spelling, wanted, word: None, origin: entity.topic.clone(), entity: Some(entity.clone()) })
    }

    fn announced(&self, topic: &str, keys: [&str; 2]) -> Option<&Arc<Entity>> {
        if self.settings.discovery_prefix.is_empty() {
            return None;
        }
        self.saved_bindings.announcements.entities_on(topic).find(|entity| keys.contains(&entity.key.as_str()))
    }

    /// An area is free text, in which a colon ends a building's name only if there is such a building.
    fn spelling_of_area(&self, text: &str) -> Spelling {
        if let Some((building, name)) = text.split_once(':')
            && self.buildings.has(building)
        {
            return Spelling { building: Some(building.to_owned()), name: name.to_owned() };
        }
        Spelling { building: None, name: text.to_owned() }
    }

    fn device_claim(&self, topic: &str) -> Option<Claim> {
        let spelling = match self.buildings.device_with_topic(topic) {
            Some(spelling) => spelling.clone(),
            None => self.device_in_levels(topic)?,
        };
        Some(Claim::new(Rule::IfcDevice, spelling, Wanted::Device, topic))
    }

    /// The device whose ID is a level of the topic, if there is just one. A pattern may name its building.
    fn device_in_levels(&self, topic: &str) -> Option<Spelling> {
        let id = the_only(topic.split('/').map(decode_level).filter(|level| self.buildings.is_device_id(level)))?;
        let building = self.settings.patterns.iter().find_map(|pattern| pattern.captures(topic)?.building);
        Some(Spelling { building: building.map(decoded), name: id.into_owned() })
    }

    fn pattern_claim(&self, topic: &str) -> Option<Claim> {
        for pattern in &self.settings.patterns {
            let Some(captures) = pattern.captures(topic) else { continue };
            let name = decoded(captures.room.or(captures.device)?);
            let spelling = Spelling { building: captures.building.map(decoded), name };
            let wanted = if captures.room.is_some() { Wanted::Room } else { Wanted::Device };
            let claim = Claim::new(Rule::Pattern, spelling, wanted, &pattern.remainder(topic));
            return Some(Claim { word: captures.quantity.map(decoded), ..claim });
        }
        None
    }
}

/// `<id>` or `<id>/<quantity>`.
fn own_claim(rest: &str) -> Option<Claim> {
    let (id, word) = match rest.split_once('/') {
        Some((_, word)) if word.is_empty() || word.contains('/') => return None,
        Some((id, word)) => (id, Some(decoded(word))),
        None => (rest, None),
    };
    if id.is_empty() {
        return None;
    }
    Some(Claim { word, ..Claim::new(Rule::Topic, Spelling::from_level(id), Wanted::Any, "") })
}

fn decoded(level: &str) -> String {
    decode_level(level).into_owned()
}
