//! The rooms and devices of one building, under every name that they go by.

use std::sync::Arc;

use roomtwin_core::model::{Element, Identity, folded};
use roomtwin_core::twin::{Role, Twin};
use roomtwin_identity::Known;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Target;
use crate::list::without_decimal_zeros;
use crate::topics::is_reserved_in_topic;

/// A property holds a device's ID if its name ends in one of these, in lower case and without separators.
const ID_PROPERTIES: [&str; 8] = ["id", "identifier", "eui", "serialnumber", "mac", "address", "tag", "mark"];
const TOPIC_PROPERTY: &str = "topic";
/// A warning suggests so many names in place of an unknown one.
const MAX_SUGGESTIONS: usize = 3;

#[derive(Debug, Default)]
pub struct Directory {
    things: Vec<Thing>,
    /// By GlobalId and by id, in which letter case counts.
    ids: FxHashMap<String, Entries>,
    /// By folded name.
    names: FxHashMap<String, Entries>,
    /// The topics that devices state, with the index of each one's thing.
    topics: Vec<(String, usize)>,
}

type Entries = SmallVec<[Entry; 1]>;

#[derive(Debug)]
struct Thing {
    target: Target,
    is_area: bool,
}

#[derive(Debug)]
struct Entry {
    thing: usize,
    basis: Basis,
    written: Box<str>,
}

/// What kind of name matched. An earlier kind wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Basis {
    Id,
    GlobalId,
    RoomName,
    /// The tag of a device, or an ID among its properties.
    DeviceId,
    DeviceName,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Any,
    Room,
    Device,
}

#[derive(Debug, PartialEq)]
pub enum Found<'a> {
    One(&'a Target, Basis),
    Several(Vec<&'a Target>),
    Nothing,
}

impl<'a> Found<'a> {
    pub fn targets(&self) -> Vec<&'a Target> {
        match self {
            Self::One(target, _) => vec![target],
            Self::Several(targets) => targets.clone(),
            Self::Nothing => Vec::new(),
        }
    }
}

impl Wanted {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Any => "room or device",
            Self::Room => "room",
            Self::Device => "device",
        }
    }

    fn admits(self, target: &Target) -> bool {
        self == Self::Any || (self == Self::Device) == target.device.is_some()
    }
}

impl Directory {
    pub fn new(building: &Arc<str>, twin: &Twin, known: &Known) -> Self {
        let mut directory = Self::default();
        let room_ids: Vec<Arc<str>> = twin.rooms.iter().map(|room| room.space.identity.id.as_str().into()).collect();
        for (room, id) in twin.rooms.iter().zip(&room_ids) {
            let target = Target { building: building.clone(), rooms: vec![id.clone()], device: None, holder: None };
            directory.add_thing(Thing { target, is_area: room.role == Role::Area }, &room.space.identity, known);
            for name in room.space.identity.name.iter().chain(&room.space.long_name) {
                directory.add_name(name, Basis::RoomName);
            }
        }
        for device in &twin.devices {
            let element = &twin.elements[device.element];
            let rooms = device.room.iter().map(|&room| room_ids[room].clone()).collect();
            let target = Target {
                building: building.clone(),
                rooms,
                device: Some(element.identity.id.as_str().into()),
                holder: None,
            };
            directory.add_thing(Thing { target, is_area: false }, &element.identity, known);
            directory.add_device_names(element);
        }
        directory
    }

    /// A real room wins over an area, and a name as written over one in another letter case.
    pub fn find(&self, name: &str, wanted: Wanted) -> Found<'_> {
        let mut best_rank = None;
        let mut targets = Vec::new();
        for entry in self.ids.get(name).into_iter().chain(self.names.get(&folded(name))).flatten() {
            let thing = &self.things[entry.thing];
            if !wanted.admits(&thing.target) {
                continue;
            }
            // The least is the best.
            let rank = (entry.basis, thing.is_area, *entry.written != *name);
            if best_rank.is_none_or(|best| rank < best) {
                best_rank = Some(rank);
                targets.clear();
            }
            if best_rank == Some(rank) {
                targets.push(&thing.target);
            }
        }
        let Some((basis, ..)) = best_rank else { return Found::Nothing };
        targets.dedup();
        match targets[..] {
            [target] => Found::One(target, basis),
            _ => Found::Several(targets),
        }
    }

    /// As [`Self::find`], for a name that a spreadsheet may have turned from `101` into `101.0`.
    pub fn find_cell(&self, name: &str, wanted: Wanted) -> Found<'_> {
        match (self.find(name, wanted), without_decimal_zeros(name)) {
            (Found::Nothing, Some(whole)) => self.find(whole, wanted),
            (found, _) => found,
        }
    }

    /// The names that `name` may be a misspelling of. It reads every name of the building.
    pub fn nearest(&self, name: &str, wanted: Wanted) -> Vec<&str> {
        let name = folded(name);
        // A spreadsheet turns 007 into 7, and 1.10 into 1.1.
        let likeness = |other: &str| match (name.replace(',', ".").parse::<f64>(), other.parse::<f64>()) {
            (Ok(ours), Ok(theirs)) if ours == theirs => 1.0,
            _ => strsim::normalized_damerau_levenshtein(&name, other),
        };
        let mut scored = Vec::new();
        for (folded, entries) in &self.names {
            if let Some(entry) = entries.iter().find(|entry| wanted.admits(&self.things[entry.thing].target)) {
                scored.push((likeness(folded), &*entry.written));
            }
        }
        scored.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
        scored.into_iter().take(MAX_SUGGESTIONS).map(|(_, name)| name).collect()
    }

    pub fn device_topics(&self) -> impl Iterator<Item = (&str, &Target)> {
        self.topics.iter().map(|(topic, thing)| (topic.as_str(), &self.things[*thing].target))
    }

    fn add_thing(&mut self, thing: Thing, identity: &Identity, known: &Known) {
        self.things.push(thing);
        for global_id in known.former_global_ids(&identity.id).iter().chain([&identity.global_id]) {
            if *global_id != identity.id {
                self.add_id(global_id, Basis::GlobalId);
            }
        }
        self.add_id(&identity.id, Basis::Id);
    }

    /// Gives it to the thing that was added last.
    fn add_id(&mut self, id: &str, basis: Basis) {
        let entry = Entry { thing: self.things.len() - 1, basis, written: id.into() };
        self.ids.entry(id.to_owned()).or_default().push(entry);
    }

    fn add_device_names(&mut self, element: &Element) {
        if let Some(tag) = &element.tag {
            self.add_name(tag, Basis::DeviceId);
        }
        if let Some(name) = &element.identity.name {
            self.add_name(name, Basis::DeviceName);
        }
        for property in &element.properties {
            let name: String = property.name.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect();
            let value = property.value.trim();
            let is_topic = !value.is_empty() && !value.contains(is_reserved_in_topic);
            if name.ends_with(TOPIC_PROPERTY) && is_topic {
                self.topics.push((value.to_owned(), self.things.len() - 1));
            } else if ID_PROPERTIES.iter().any(|end| name.ends_with(end)) {
                self.add_name(value, Basis::DeviceId);
            }
        }
    }

    /// Names the thing that was added last.
    fn add_name(&mut self, name: &str, basis: Basis) {
        if !name.trim().is_empty() {
            let entry = Entry { thing: self.things.len() - 1, basis, written: name.trim().into() };
            self.names.entry(folded(name)).or_default().push(entry);
        }
    }
}
