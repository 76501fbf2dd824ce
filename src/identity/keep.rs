//! Gives the rooms and devices of a new twin the ids that they had before.

use std::collections::{BTreeMap, BTreeSet};

use roomtwin_core::model::{Warning, global_id};
use roomtwin_core::twin::{Room, Twin};

use super::known::{Thing, Traits};
use super::rematch::{Doubt, DoubtCause, rematch};
use super::{Known, numbers};

/// A thing may come back, as when a file is taken away for a while. It is forgotten after this many other changes.
const MAX_ABSENCES: u32 = 12;
/// Five years of monthly exports. The first GlobalId is the id, and is always kept.
const MAX_FORMER_IDS: usize = 60;

/// Changes the ids in `twin`, adds a warning for each rematch and each doubt, and gives what to remember.
pub fn keep_ids(twin: &mut Twin, known: &Known) -> Known {
    let things = things_of(twin);
    let mut keeper = Keeper {
        known,
        ids: vec![None; things.len()],
        things,
        taken: BTreeSet::new(),
        spare_ids: BTreeMap::new(),
        doubts: Vec::new(),
        warnings: Vec::new(),
    };
    keeper.match_by_global_id(false);
    // What was there last time goes first, so that a room of long ago casts no doubt on it.
    keeper.match_by_traits(|old| old.absences == 0, true);
    keeper.match_by_traits(|old| old.absences > 0, false);
    keeper.match_by_global_id(true);
    keeper.avoid_taken_ids();
    numbers::keep(&mut keeper.things, &keeper.ids, known);
    keeper.rename(twin);
    keeper.report_doubts();
    twin.warnings.append(&mut keeper.warnings);
    keeper.into_known()
}

fn things_of(twin: &Twin) -> Vec<Thing> {
    let rooms = twin.rooms.iter().map(|room| (&room.space.identity, Thing::of_room(room, twin)));
    let file = |room: &Room| room.space.identity.file;
    let copies = twin.rooms.iter().filter(|area| area.covers.iter().any(|&room| file(&twin.rooms[room]) != file(area)));
    let copied_files = copies.map(file).collect();
    let devices = twin
        .devices
        .iter()
        .map(|device| (&twin.elements[device.element].identity, Thing::of_device(device, twin, &copied_files)));
    let things: Vec<_> = rooms.chain(devices).collect();
    let suffixed = things.iter().filter(|(identity, _)| identity.id != identity.global_id);
    let shared: BTreeSet<&str> = suffixed.map(|(identity, _)| identity.global_id.as_str()).collect();
    things
        .into_iter()
        .map(|(identity, thing)| Thing { shares_global_id: shared.contains(&*identity.global_id), ..thing })
        .collect()
}

struct Keeper<'a> {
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

impl<'a> Keeper<'a> {
    /// A GlobalId that several things share is only the last resort, since they may change places in the file.
    /// So is that of a thing which has changed places with its copy in another file, and that of a found room,
    /// which is made up and may mean another room in the next export.
    fn match_by_global_id(&mut self, is_last_resort: bool) {
        let known = &self.known.things;
        let own = known.keys().map(|id| (id, id));
        let latest = known.iter().map(|(id, old)| (&old.file_id, id));
        let former = known.iter().flat_map(|(id, old)| old.former_global_ids.iter().map(move |former| (former, id)));
        let by_file_id: BTreeMap<&str, usize> =
            self.things.iter().enumerate().map(|(index, new)| (new.file_id.as_str(), index)).collect();
        let fits = |old: &Thing, new: &Thing| {
            if old.traits.is_found() && new.traits.is_found() {
                return is_last_resort && old.traits.overlaps(&new.traits);
            }
            is_last_resort
                || (!old.shares_global_id
                    && !new.shares_global_id
                    && old.traits.is_secondary() == new.traits.is_secondary())
        };
        for (file_id, id) in own.chain(latest).chain(former) {
            if let Some(&index) = by_file_id.get(file_id.as_str())
                && self.ids[index].is_none()
                && fits(&known[id], &self.things[index])
                && self.taken.insert(id)
            {
                self.ids[index] = Some(id);
            }
        }
    }

    fn match_by_traits(&mut self, is_candidate: impl Fn(&Thing) -> bool, report_doubts: bool) {
        let known = self.known.things.iter();
        let old: Vec<_> = known.filter(|(id, old)| is_candidate(old) && !self.taken.contains(id.as_str())).collect();
        let new: Vec<_> = (0..self.things.len()).filter(|&index| self.ids[index].is_none()).collect();
        let old_traits: Vec<&Traits> = old.iter().map(|(_, old)| &old.traits).collect();
        let matches = rematch(&old_traits, &new.iter().map(|&index| &self.things[index].traits).collect::<Vec<_>>());
        for (from, to) in matches.sure {
            let (id, thing) = (old[from].0, &self.things[new[to]]);
            self.ids[new[to]] = Some(id);
            self.taken.insert(id);
            if thing.shares_global_id || thing.traits.is_found() || thing.file_id == old[from].1.file_id {
                continue;
            }
            let message = format!(
                "The {} has the new GlobalId {}, and keeps its id, points and history.",
                thing.label(),
                thing.file_id
            );
            let code = if matches!(thing.traits, Traits::Room(_)) { "rematched-room" } else { "rematched-device" };
            self.warnings.push(Warning::new(code, vec![id.clone()], message));
        }
        let left: BTreeSet<&str> = new
            .iter()
            .map(|&index| &self.things[index])
            .filter(|thing| !thing.shares_global_id && !thing.traits.is_found())
            .map(|thing| &*thing.file_id)
            .collect();
        for Doubt { old: from, new: others, cause } in matches.doubts {
            let (id, thing) = old[from];
            if report_doubts && !left.contains(&*thing.file_id) {
                self.doubts.push((id, others.iter().map(|&other| new[other]).collect(), cause));
            }
        }
    }

    fn report_doubts(&mut self) {
        for (id, others, cause) in std::mem::take(&mut self.doubts) {
            if self.taken.contains(id) {
                continue;
            }
            let labels: Vec<_> = others.iter().take(5).map(|&index| self.things[index].label()).collect();
            let message = format!(
                "The {} ({id}) is gone, and {cause}: see {}. None of them was given its id or its history.",
                self.known.things[id].label(),
                labels.join(", ")
            );
            let ids = [id].into_iter().chain(others.iter().map(|&index| self.id(index))).map(str::to_owned);
            self.warnings.push(Warning::new("doubtful-rematch", ids.collect(), message));
        }
    }

    /// The file may give a new thing an id that has stayed with another.
    fn avoid_taken_ids(&mut self) {
        let in_files: BTreeSet<&str> = self.things.iter().map(|thing| &*thing.file_id).collect();
        for (index, thing) in self.things.iter().enumerate() {
            let (file_id, is_found) = (thing.file_id.as_str(), thing.traits.is_found());
            let is_taken = self.taken.contains(file_id) || (is_found && self.known.things.contains_key(file_id));
            if self.ids[index].is_none() && is_taken {
                let spare = |number| if is_found { global_id(file_id, number) } else { format!("{file_id}-{number}") };
                let mut ids = (2..).map(spare);
                self.spare_ids.extend(
                    ids.find(|id| !self.known.things.contains_key(id) && !in_files.contains(id.as_str()))
                        .map(|id| (index, id)),
                );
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
        for warning in &mut twin.warnings {
            for (before, after) in warning.ids.iter().filter_map(|id| renamed.get(id.as_str())) {
                warning.message = warning.message.replace(before, after);
            }
        }
        for (index, device) in twin.devices.iter().enumerate() {
            self.id(twin.rooms.len() + index).clone_into(&mut twin.elements[device.element].identity.id);
        }
        let kept: BTreeMap<&str, &str> =
            self.things.iter().enumerate().map(|(index, new)| (new.file_id.as_str(), self.id(index))).collect();
        for id in twin.warnings.iter_mut().flat_map(|warning| &mut warning.ids) {
            if let Some(kept) = kept.get(id.as_str()) {
                (*kept).clone_into(id);
            }
        }
    }

    fn into_known(self) -> Known {
        let was_there =
            |id: &Option<&str>| id.and_then(|id| self.known.things.get(id)).is_some_and(|old| old.absences == 0);
        let has_changed = !self.ids.iter().all(was_there);
        let mut things = BTreeMap::new();
        for (id, old) in self.known.things.iter().filter(|(id, _)| !self.taken.contains(id.as_str())) {
            let absences = (old.absences + u32::from(has_changed)).max(1);
            things.extend((absences <= MAX_ABSENCES).then(|| (id.clone(), Thing { absences, ..old.clone() })));
        }
        let ids: Vec<String> = (0..self.things.len()).map(|index| self.id(index).to_owned()).collect();
        for (mut thing, id) in self.things.into_iter().zip(ids) {
            // The made-up GlobalId of a found room was never shown, unless it is the id.
            if let Some(old) = self.known.things.get(&id) {
                let former = old.former_global_ids.iter().chain((!old.traits.is_found()).then_some(&old.file_id));
                thing.former_global_ids =
                    former.filter(|former| **former != thing.file_id && **former != id).cloned().collect();
                thing.former_global_ids.drain(..thing.former_global_ids.len().saturating_sub(MAX_FORMER_IDS));
            }
            things.insert(id, thing);
        }
        Known { things, ..Known::default() }
    }
}
