//! Gives the rooms and devices of a new twin the ids that they had before.

use std::collections::{BTreeMap, BTreeSet};

use roomtwin_core::model::{Warning, global_id};
use roomtwin_core::twin::Twin;

use super::known::{Thing, Traits};
use super::rematch::{Doubt, DoubtCause, rematch};
use super::{Known, numbers};

/// A thing may come back, as when a file is taken away for a while. It is forgotten after this many other changes.
const MAX_ABSENCES: u32 = 12;
/// Five years of monthly exports. The first GlobalId is the id, and is always kept.
const MAX_FORMER_IDS: usize = 60;
/// A warning names no more of the things that a vanished one might be. Its ids list them all.
const MAX_LABELS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Vanished {
    /// The export before this one had it.
    JustNow,
    Earlier,
}

/// Changes the ids in `twin`, adds a warning for each rematch and each doubt, and gives what to remember.
pub fn keep_ids(twin: &mut Twin, known: &Known) -> Known {
    let things = things_of(twin);
    let mut matcher = IdMatcher {
        known,
        ids: vec![None; things.len()],
        things,
        taken: BTreeSet::new(),
        spare_ids: BTreeMap::new(),
        doubts: Vec::new(),
        warnings: Vec::new(),
    };
    matcher.match_by_global_id(false);
    // What was there last time goes first, so that a room of long ago casts no doubt on it.
    matcher.match_by_traits(Vanished::JustNow);
    matcher.match_by_traits(Vanished::Earlier);
    matcher.match_by_global_id(true);
    matcher.avoid_taken_ids();
    numbers::keep(&mut matcher.things, &matcher.ids, known);
    matcher.rename(twin);
    matcher.report_doubts();
    twin.warnings.append(&mut matcher.warnings);
    matcher.into_known()
}

fn things_of(twin: &Twin) -> Vec<Thing> {
    let mut things = Vec::new();
    let mut identities = Vec::new();
    let mut copied_files = BTreeSet::new();
    for room in &twin.rooms {
        things.push(Thing::of_room(room, twin));
        identities.push(&room.space.identity);
        let file = room.space.identity.file;
        if room.covers.iter().any(|&covered| twin.rooms[covered].space.identity.file != file) {
            copied_files.insert(file);
        }
    }
    for device in &twin.devices {
        things.push(Thing::of_device(device, twin, &copied_files));
        identities.push(&twin.elements[device.element].identity);
    }

    // An id differs from its GlobalId by the suffix that the second thing with that GlobalId gets.
    let mut shared_global_ids = BTreeSet::new();
    for identity in &identities {
        if identity.id != identity.global_id {
            shared_global_ids.insert(&identity.global_id);
        }
    }
    for (thing, identity) in things.iter_mut().zip(identities) {
        thing.shares_global_id = shared_global_ids.contains(&identity.global_id);
    }
    things
}

/// Whether two things with one GlobalId are the same.
///
/// A GlobalId that several things share is only the last resort, since they may change places in the file.
/// So is that of a thing which has changed places with its copy in another file, and that of a found room,
/// which is made up and may mean another room in the next export.
fn is_same_by_global_id(old: &Thing, new: &Thing, is_last_resort: bool) -> bool {
    if old.traits.is_found() && new.traits.is_found() {
        return is_last_resort && old.traits.overlaps(&new.traits);
    }
    if is_last_resort {
        return true;
    }
    !old.shares_global_id && !new.shares_global_id && old.traits.is_secondary() == new.traits.is_secondary()
}

fn by_file_id(things: &[Thing]) -> BTreeMap<&str, usize> {
    things.iter().enumerate().map(|(index, thing)| (thing.file_id.as_str(), index)).collect()
}

fn rematch_warning(id: &str, new: &Thing) -> Warning {
    let message =
        format!("The {} has the new GlobalId {}, and keeps its id, points and history.", new.label(), new.file_id);
    let code = if matches!(new.traits, Traits::Room(_)) { "rematched-room" } else { "rematched-device" };
    Warning::new(code, vec![id.to_owned()], message)
}

/// Those of `old` and its latest one, without the two that `new` is known by anyway.
fn former_global_ids(old: &Thing, new: &Thing, id: &str) -> Vec<String> {
    let mut former = old.former_global_ids.clone();
    // The made-up GlobalId of a found room was never shown, unless it is the id.
    if !old.traits.is_found() {
        former.push(old.file_id.clone());
    }
    former.retain(|former| *former != new.file_id && former != id);
    former.drain(..former.len().saturating_sub(MAX_FORMER_IDS));
    former
}

struct IdMatcher<'a> {
    known: &'a Known,
    /// The rooms of the twin, and then its devices.
    things: Vec<Thing>,
    /// The earlier id of each.
    ids: Vec<Option<&'a str>>,
    taken: BTreeSet<&'a str>,
    spare_ids: BTreeMap<usize, String>,
    /// The id of each thing that is gone, the new things that it might be, and why it is none of them.
    doubts: Vec<(&'a str, Vec<usize>, DoubtCause)>,
    warnings: Vec<Warning>,
}

impl<'a> IdMatcher<'a> {
    fn match_by_global_id(&mut self, is_last_resort: bool) {
        let known = &self.known.things;
        // Each GlobalId that a thing has had, with that thing's id. The likeliest come first.
        let mut global_ids: Vec<(&String, &String)> = Vec::new();
        for id in known.keys() {
            global_ids.push((id, id));
        }
        for (id, old) in known {
            global_ids.push((&old.file_id, id));
        }
        for (id, old) in known {
            for former in &old.former_global_ids {
                global_ids.push((former, id));
            }
        }
        let by_file_id = by_file_id(&self.things);
        for (global_id, id) in global_ids {
            if let Some(&index) = by_file_id.get(global_id.as_str())
                && self.ids[index].is_none()
                && is_same_by_global_id(&known[id], &self.things[index], is_last_resort)
                && self.taken.insert(id)
            {
                self.ids[index] = Some(id);
            }
        }
    }

    fn match_by_traits(&mut self, vanished: Vanished) {
        let (mut old, mut old_traits) = (Vec::new(), Vec::new());
        for (id, thing) in &self.known.things {
            let when = if thing.absences == 0 { Vanished::JustNow } else { Vanished::Earlier };
            if when == vanished && !self.taken.contains(id.as_str()) {
                old.push((id, thing));
                old_traits.push(&thing.traits);
            }
        }
        let (mut new, mut new_traits) = (Vec::new(), Vec::new());
        let mut reliable_global_ids = BTreeSet::new();
        for (index, thing) in self.things.iter().enumerate() {
            if self.ids[index].is_none() {
                new.push(index);
                new_traits.push(&thing.traits);
                if thing.has_reliable_global_id() {
                    reliable_global_ids.insert(&thing.file_id);
                }
            }
        }

        let matches = rematch(&old_traits, &new_traits);
        for (from, to) in matches.sure {
            let (id, old_thing) = old[from];
            let new_thing = &self.things[new[to]];
            self.ids[new[to]] = Some(id);
            self.taken.insert(id);
            if new_thing.has_reliable_global_id() && new_thing.file_id != old_thing.file_id {
                self.warnings.push(rematch_warning(id, new_thing));
            }
        }
        for Doubt { old: from, new: others, cause } in matches.doubts {
            let (id, thing) = old[from];
            if vanished == Vanished::JustNow && !reliable_global_ids.contains(&thing.file_id) {
                self.doubts.push((id, others.iter().map(|&other| new[other]).collect(), cause));
            }
        }
    }

    fn report_doubts(&mut self) {
        for (id, others, cause) in std::mem::take(&mut self.doubts) {
            if self.taken.contains(id) {
                continue;
            }
            let labels: Vec<_> = others.iter().take(MAX_LABELS).map(|&index| self.things[index].label()).collect();
            let message = format!(
                "The {} ({id}) is gone, and {cause}: see {}. None of them was given its id or its history.",
                self.known.things[id].label(),
                labels.join(", ")
            );
            let mut ids = vec![id.to_owned()];
            for index in others {
                ids.push(self.id(index).to_owned());
            }
            self.warnings.push(Warning::new("doubtful-rematch", ids, message));
        }
    }

    /// The file may give a new thing an id that has stayed with another.
    fn avoid_taken_ids(&mut self) {
        let in_files: BTreeSet<&str> = self.things.iter().map(|thing| &*thing.file_id).collect();
        for (index, thing) in self.things.iter().enumerate() {
            let (file_id, is_found) = (thing.file_id.as_str(), thing.traits.is_found());
            let is_taken = self.taken.contains(file_id) || (is_found && self.known.things.contains_key(file_id));
            if self.ids[index].is_some() || !is_taken {
                continue;
            }
            for number in 2.. {
                let spare = if is_found { global_id(file_id, number) } else { format!("{file_id}-{number}") };
                if !self.known.things.contains_key(&spare) && !in_files.contains(spare.as_str()) {
                    self.spare_ids.insert(index, spare);
                    break;
                }
            }
        }
    }

    fn id(&self, index: usize) -> &str {
        self.ids[index].or(self.spare_ids.get(&index).map(String::as_str)).unwrap_or(&self.things[index].file_id)
    }

    fn rename(&self, twin: &mut Twin) {
        let mut renamed = BTreeMap::new();
        for (index, room) in twin.rooms.iter_mut().enumerate() {
            let identity = &mut room.space.identity;
            let before = identity.to_string();
            self.id(index).clone_into(&mut identity.id);
            if let Traits::Room(traits) = &self.things[index].traits
                && traits.is_found
            {
                identity.global_id.clone_from(&identity.id);
                identity.name.clone_from(&traits.number);
                renamed.insert(self.things[index].file_id.as_str(), (before, identity.to_string()));
            }
        }
        for (index, device) in twin.devices.iter().enumerate() {
            self.id(twin.rooms.len() + index).clone_into(&mut twin.elements[device.element].identity.id);
        }
        let by_file_id = by_file_id(&self.things);
        for warning in &mut twin.warnings {
            for id in &mut warning.ids {
                if let Some((before, after)) = renamed.get(id.as_str()) {
                    warning.message = warning.message.replace(before, after);
                }
                if let Some(&index) = by_file_id.get(id.as_str()) {
                    self.id(index).clone_into(id);
                }
            }
        }
    }

    fn into_known(self) -> Known {
        let has_new_thing = self.ids.iter().any(|id| match id {
            Some(id) => self.known.things[*id].absences > 0,
            None => true,
        });
        let mut things = BTreeMap::new();
        for (id, old) in &self.known.things {
            let absences = if has_new_thing { old.absences + 1 } else { old.absences.max(1) };
            if !self.taken.contains(id.as_str()) && absences <= MAX_ABSENCES {
                things.insert(id.clone(), Thing { absences, ..old.clone() });
            }
        }
        let ids: Vec<String> = (0..self.things.len()).map(|index| self.id(index).to_owned()).collect();
        for (mut thing, id) in self.things.into_iter().zip(ids) {
            if let Some(old) = self.known.things.get(&id) {
                thing.former_global_ids = former_global_ids(old, &thing, &id);
            }
            things.insert(id, thing);
        }
        Known { things, ..Known::default() }
    }
}
