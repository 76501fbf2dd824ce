//! Finds the rooms and devices of the twin among the nodes of the Turtle files.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use roomtwin_core::brick::classes;
use roomtwin_core::model::Identity;
use roomtwin_core::twin::{Role, Twin};
use roomtwin_spatial::Thing;
use rustc_hash::{FxHashMap, FxHashSet};

use super::source::Source;
use crate::store::{Id, Key};
use crate::vocab::{bot, brick, rec};

/// Words that come with a room's number in names such as `room_C180` and `EBU3B_Rm_1100A`.
const ROOM_WORDS: [&str; 4] = ["room", "rm", "raum", "space"];
const SEPARATORS: [char; 4] = ['_', '-', '.', ' '];

/// RealEstateCore names its kinds of room as Brick does, without the underscores.
static REC_ROOMS: LazyLock<FxHashSet<String>> =
    LazyLock::new(|| classes().filter(|class| class.is_a("Room")).map(|class| class.name.replace('_', "")).collect());

#[derive(Default)]
pub struct Matches {
    pub things: BTreeMap<Id, Thing>,
    /// Sites, buildings, storeys, areas and systems, each with its node in the building's graph.
    pub places: BTreeMap<Id, Id>,
    /// Buildings and floors that are none of the model's.
    pub unknown_places: Vec<Id>,
    pub unknown_rooms: Vec<Id>,
    /// Rooms whose number several rooms have, in the model or in their own file.
    pub ambiguous_rooms: Vec<Id>,
}

pub struct Matcher<'a> {
    source: &'a Source<'a>,
    by_global_id: FxHashMap<&'a str, Thing>,
    by_number: FxHashMap<String, Vec<usize>>,
}

impl<'a> Matcher<'a> {
    pub fn new(source: &'a Source<'a>, twin: &'a Twin) -> Self {
        let mut by_global_id = FxHashMap::default();
        let mut enter = |identity: &'a Identity, thing| {
            for id in [&identity.id, &identity.global_id].into_iter().filter(|id| !id.is_empty()) {
                by_global_id.entry(id.as_str()).or_insert(thing);
            }
        };
        let mut by_number = FxHashMap::<_, Vec<_>>::default();
        for (index, room) in twin.rooms.iter().enumerate().filter(|(_, room)| room.role == Role::Room) {
            enter(&room.space.identity, Thing::Room(index));
            if let Some(number) = &room.space.identity.name {
                by_number.entry(number.trim().to_lowercase()).or_default().push(index);
            }
        }
        for (index, element) in twin.elements.iter().enumerate() {
            enter(&element.identity, Thing::Element(index));
        }
        Self { source, by_global_id, by_number }
    }

    /// `own` holds the things of the twin by their own IRIs, which a file may use as they are.
    pub fn matches(&self, own: &FxHashMap<Key, Thing>) -> Matches {
        let mut found = Matches::default();
        let mut claims = BTreeMap::<_, Vec<Id>>::new();
        for node in self.source.subjects() {
            let is_room = is_room(self.source, node);
            let own_thing = own.get(&self.source.index.entry(node).key).copied();
            let named_thing = match self.named(node) {
                Some(Thing::Element(_)) if !is_element(self.source, node) => None,
                Some(Thing::Room(_) | Thing::Zone(_)) if !is_room => None,
                named => named,
            };
            if let Some(thing) = own_thing.or(named_thing) {
                found.things.insert(node, thing);
            } else if is_room {
                match self.numbered(node) {
                    [] => found.unknown_rooms.push(node),
                    &[room] => claims.entry((self.source.file(node), room)).or_default().push(node),
                    _ => found.ambiguous_rooms.push(node),
                }
            }
        }
        for ((_, room), nodes) in claims {
            if let [node] = nodes[..] {
                found.things.insert(node, Thing::Room(room));
            } else {
                found.ambiguous_rooms.extend(nodes);
            }
        }
        found
    }

    /// The room or element whose GlobalId a node has.
    pub fn named(&self, node: Id) -> Option<Thing> {
        self.source.possible_ids(node).find_map(|text| self.by_global_id.get(&*text).copied())
    }

    fn numbered(&self, node: Id) -> &[usize] {
        for name in self.source.names(node) {
            for number in numbers_in(&name.to_lowercase()) {
                if let Some(rooms) = self.by_number.get(number) {
                    return rooms;
                }
            }
        }
        &[]
    }
}

/// The name itself, then what is left without a word for "room".
fn numbers_in(name: &str) -> impl Iterator<Item = &str> {
    let stem = ROOM_WORDS.iter().find_map(|word| name.strip_suffix(word)).unwrap_or(name).trim_end_matches(SEPARATORS);
    let tails = ROOM_WORDS.iter().filter_map(move |word| {
        let (before, after) = stem.rsplit_once(word)?;
        let is_inside_word = before.ends_with(char::is_alphabetic);
        if is_inside_word { None } else { Some(after.trim_start_matches(SEPARATORS)) }
    });
    [name, stem].into_iter().chain(tails).filter(|number| !number.is_empty())
}

pub fn is_room(source: &Source<'_>, node: Id) -> bool {
    source.is_a(node, "Space") || source.types(node).any(is_room_in_bot_or_rec)
}

fn is_room_in_bot_or_rec(class: &str) -> bool {
    match class.strip_prefix(rec::NAMESPACE) {
        Some(name) => name.ends_with("Room") || REC_ROOMS.contains(name),
        None => class == bot::SPACE.as_str(),
    }
}

pub fn is_zone(source: &Source<'_>, node: Id) -> bool {
    for class in source.types(node) {
        if class.ends_with("Zone") && (class.starts_with(brick::NAMESPACE) || class.starts_with(rec::NAMESPACE)) {
            return true;
        }
    }
    false
}

fn is_element(source: &Source<'_>, node: Id) -> bool {
    source.is_a(node, "Equipment") || source.types(node).any(|iri| iri == bot::ELEMENT.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_found_beside_a_word_for_room() {
        for (name, number) in
            [("room_c180", "c180"), ("room11", "11"), ("ebu3b_rm_1100a", "1100a"), ("rm01_1_room", "01_1")]
        {
            assert!(numbers_in(name).any(|found| found == number), "{name}");
        }
        assert!(numbers_in("alarm_12").all(|found| found != "12"));
    }
}
