//! Finds a name among all buildings, never by a guess, and keeps to what was found before.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::directory::{Basis, Found};
use super::error::BindError;
use super::{Building, Target, Wanted};
use crate::only::the_only;
use crate::topics::{Spelling, encode_level};

/// A shorter level of a topic equals some device's tag too easily.
const MIN_DEVICE_ID_BYTES: usize = 4;

#[derive(Debug, Default)]
pub struct Buildings {
    all: Vec<Arc<Building>>,
    /// While more may come, a name that one building has may yet turn out to be ambiguous.
    is_complete: bool,
    /// The topics that IFC devices state, each with the devices that state it.
    device_topics: FxHashMap<String, Vec<Spelling>>,
}

/// What a name was found to mean.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Binding {
    pub building: String,
    pub thing: String,
    /// Other buildings that have had the name meanwhile. They do not inherit it, as a renamed folder does.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rivals: Vec<String>,
}

impl Binding {
    /// A point's id up to the `/` before its quantity.
    pub fn id_stem(&self) -> String {
        format!("{}:{}", encode_level(&self.building), encode_level(&self.thing))
    }
}

pub struct Resolved {
    pub target: Target,
    pub binding: Binding,
    pub is_by_device_id: bool,
}

impl Buildings {
    pub fn new(mut all: Vec<Arc<Building>>, is_complete: bool) -> Self {
        all.sort_by(|a, b| a.name.cmp(&b.name));
        let mut device_topics: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (topic, target) in all.iter().flat_map(|building| building.directory.device_topics()) {
            let devices = device_topics.entry(topic.to_owned()).or_default();
            devices.push(spelling_of(target));
            devices.dedup();
        }
        Self { all, is_complete, device_topics }
    }

    pub fn all(&self) -> &[Arc<Building>] {
        &self.all
    }

    pub fn has(&self, name: &str) -> bool {
        self.named(name).is_some()
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// What a name means, given what it has meant so far; or the reason why it means nothing.
    pub fn resolve(
        &self,
        spelling: &Spelling,
        wanted: Wanted,
        earlier: Option<&Binding>,
    ) -> Result<Resolved, BindError> {
        let mut found = Vec::new();
        for building in self.candidates(spelling)? {
            match building.directory.find(&spelling.name, wanted) {
                Found::Nothing => {}
                there => found.push((&**building, there)),
            }
        }
        let (target, basis) = match earlier {
            Some(earlier) => self.follow(spelling, wanted, earlier, &found)?,
            None if self.is_complete || spelling.building.is_some() => only(spelling, wanted, found.iter())?,
            None => return Err(BindError::StillLoading),
        };
        let mut rivals = earlier.map(|earlier| earlier.rivals.clone()).unwrap_or_default();
        rivals.extend(found.iter().map(|(building, _)| building.name.to_string()));
        rivals.retain(|rival| **rival != *target.building);
        rivals.sort_unstable();
        rivals.dedup();
        let binding = Binding { building: target.building.to_string(), thing: target.thing().to_owned(), rivals };
        Ok(Resolved { target: target.clone(), binding, is_by_device_id: basis == Basis::DeviceId })
    }

    pub fn device_topics(&self) -> impl Iterator<Item = &str> {
        self.device_topics.keys().map(String::as_str)
    }

    /// The one IFC device that states this topic.
    pub fn device_with_topic(&self, topic: &str) -> Option<&Spelling> {
        match self.device_topics.get(topic)?.as_slice() {
            [device] => Some(device),
            _ => None,
        }
    }

    /// Whether some IFC device carries this ID, and no room is called so.
    pub fn is_device_id(&self, text: &str) -> bool {
        if text.len() < MIN_DEVICE_ID_BYTES {
            return false;
        }
        let is_id = |building: &Arc<Building>| {
            matches!(
                building.directory.find(text, Wanted::Device),
                Found::One(_, Basis::Id | Basis::GlobalId | Basis::DeviceId)
            )
        };
        let is_room = |building: &Arc<Building>| building.directory.find(text, Wanted::Room) != Found::Nothing;
        self.all.iter().any(is_id) && !self.all.iter().any(is_room)
    }

    fn named(&self, name: &str) -> Option<&Arc<Building>> {
        self.all.iter().find(|building| *building.name == *name)
    }

    fn candidates(&self, spelling: &Spelling) -> Result<&[Arc<Building>], BindError> {
        let Some(name) = &spelling.building else { return Ok(&self.all) };
        let in_any_case = self.all.iter().filter(|building| building.name.eq_ignore_ascii_case(name));
        match self.named(name).or(the_only(in_any_case)) {
            Some(building) => Ok(std::slice::from_ref(building)),
            None => Err(BindError::UnknownBuilding(name.clone())),
        }
    }

    /// The same thing while it exists, else what has its name in the same building, else in one that took its place.
    fn follow<'a>(
        &'a self,
        spelling: &Spelling,
        wanted: Wanted,
        earlier: &Binding,
        found: &[Match<'a>],
    ) -> Result<(&'a Target, Basis), BindError> {
        if let Some(building) = self.named(&earlier.building) {
            let by_name = only(spelling, wanted, found.iter().filter(|(other, _)| other.name == building.name));
            return match building.directory.find(&earlier.thing, wanted) {
                Found::One(target, basis @ (Basis::Id | Basis::GlobalId)) => match by_name {
                    Ok((named, basis_of_name)) if named == target => Ok((named, basis_of_name)),
                    _ => Ok((target, basis)),
                },
                _ => by_name.map_err(|reason| BindError::InBuilding(earlier.building.clone(), Box::new(reason))),
            };
        }
        let mut successors = Vec::new();
        for candidate @ (building, _) in found {
            let is_rival = earlier.rivals.iter().any(|rival| **rival == *building.name);
            if self.is_complete && !is_rival {
                successors.push(candidate);
            }
        }
        only(spelling, wanted, successors.into_iter()).map_err(|_| BindError::BuildingGone(earlier.building.clone()))
    }
}

type Match<'a> = (&'a Building, Found<'a>);

fn only<'a: 'b, 'b>(
    spelling: &Spelling,
    wanted: Wanted,
    found: impl Iterator<Item = &'b Match<'a>>,
) -> Result<(&'a Target, Basis), BindError> {
    let found: Vec<&Found> = found.map(|(_, found)| found).collect();
    let name = &spelling.name;
    match found[..] {
        [] => Err(BindError::Unknown { noun: wanted.noun(), name: name.clone(), hints: String::new() }),
        [&Found::One(target, basis)] => Ok((target, basis)),
        _ => Err(BindError::ambiguous(name, &found.iter().flat_map(|found| found.targets()).collect::<Vec<_>>())),
    }
}

fn spelling_of(target: &Target) -> Spelling {
    Spelling { building: Some(target.building.to_string()), name: target.thing().to_owned() }
}
