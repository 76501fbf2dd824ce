//! IFC's relation records, as maps between record numbers.

use ifc_lite_core::IfcType;
use rustc_hash::{FxHashMap, FxHashSet};

use super::step::{StepFile, references};

/// Deeper than any real decomposition, so that a cycle ends.
const MAX_DEPTH: usize = 64;

/// A class of relation, and the positions of the attributes from which and to which it is followed.
struct Link {
    class: IfcType,
    from: usize,
    to: usize,
}

const MEMBER_TO_GROUP: Link = Link { class: IfcType::IfcRelAssignsToGroup, from: 4, to: 6 };
const MEMBER_TO_GROUP_BY_FACTOR: Link = Link { class: IfcType::IfcRelAssignsToGroupByFactor, from: 4, to: 6 };
const REFERENCED_TO_PLACE: Link = Link { class: IfcType::IfcRelReferencedInSpatialStructure, from: 4, to: 5 };
const CONTAINED_TO_PLACE: Link = Link { class: IfcType::IfcRelContainedInSpatialStructure, from: 4, to: 5 };
const AGGREGATED_TO_WHOLE: Link = Link { class: IfcType::IfcRelAggregates, from: 5, to: 4 };
const NESTED_TO_WHOLE: Link = Link { class: IfcType::IfcRelNests, from: 5, to: 4 };
const OPENING_TO_HOST: Link = Link { class: IfcType::IfcRelVoidsElement, from: 5, to: 4 };
const FILLING_TO_OPENING: Link = Link { class: IfcType::IfcRelFillsElement, from: 5, to: 4 };
const OBJECT_TO_TYPE: Link = Link { class: IfcType::IfcRelDefinesByType, from: 4, to: 5 };

#[derive(Default)]
pub struct Relations {
    /// From a part to the whole that aggregates or nests it.
    pub whole: FxHashMap<u32, u32>,
    /// From an element to its storey or space.
    pub container: FxHashMap<u32, u32>,
    /// From an opening to the element that it is cut from.
    pub host: FxHashMap<u32, u32>,
    /// From a door or window to its opening.
    pub opening: FxHashMap<u32, u32>,
    pub type_object: FxHashMap<u32, u32>,
    /// From a zone or system to what is assigned to it.
    pub members: FxHashMap<u32, Vec<u32>>,
    /// Relations that name a record which is not in the file, with that record.
    pub dangling: Vec<(u32, u32)>,
}

impl Relations {
    pub fn read(file: &StepFile) -> Self {
        let mut relations = Self::default();
        relations.read_members(file);
        for link in [NESTED_TO_WHOLE, AGGREGATED_TO_WHOLE] {
            let pairs = relations.pairs(file, link);
            relations.whole.extend(pairs);
        }
        relations.container = FxHashMap::from_iter(relations.pairs(file, CONTAINED_TO_PLACE));
        relations.host = FxHashMap::from_iter(relations.pairs(file, OPENING_TO_HOST));
        relations.opening = FxHashMap::from_iter(relations.pairs(file, FILLING_TO_OPENING));
        relations.type_object = FxHashMap::from_iter(relations.pairs(file, OBJECT_TO_TYPE));
        relations.dangling.sort_unstable();
        relations.dangling.dedup();
        relations
    }

    fn read_members(&mut self, file: &StepFile) {
        for link in [MEMBER_TO_GROUP, MEMBER_TO_GROUP_BY_FACTOR] {
            for (member, group) in self.pairs(file, link) {
                self.members.entry(group).or_default().push(member);
            }
        }
        let zones = FxHashSet::from_iter(file.ids(|class| *class == IfcType::IfcSpatialZone));
        if zones.is_empty() {
            return;
        }
        for link in [REFERENCED_TO_PLACE, CONTAINED_TO_PLACE, AGGREGATED_TO_WHOLE] {
            for (member, place) in self.pairs(file, link) {
                if zones.contains(&place) {
                    self.members.entry(place).or_default().push(member);
                }
            }
        }
    }

    /// The records that one class of relation links. Notes each relation that names a missing record.
    fn pairs(&mut self, file: &StepFile, Link { class, from, to }: Link) -> Vec<(u32, u32)> {
        let links = file.read_all(class, |link| Some((link.id, references(&link, from), link.get_ref(to)?)));
        let mut pairs = Vec::new();
        for (link, sources, target) in links {
            if let Some(&missing) = sources.iter().chain([&target]).find(|&&id| !file.has(id)) {
                self.dangling.push((link, missing));
            }
            for source in sources {
                pairs.push((source, target));
            }
        }
        pairs
    }

    /// The element that a door or window sits in.
    pub fn host_of_filling(&self, id: u32) -> Option<u32> {
        self.host.get(self.opening.get(&id)?).copied()
    }

    /// What a thing is in or a part of, from the nearest up to the project.
    pub fn ancestors(&self, id: u32) -> impl Iterator<Item = u32> {
        let up =
            |id: &u32| self.container.get(id).or(self.whole.get(id)).copied().or_else(|| self.host_of_filling(*id));
        std::iter::successors(up(&id), up).take(MAX_DEPTH)
    }

    /// The wholes that a part belongs to, from the nearest.
    pub fn wholes(&self, id: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(self.whole.get(&id), |id| self.whole.get(id)).copied().take(MAX_DEPTH)
    }

    /// Takes out the links by which something is a part of itself, and returns those things.
    pub fn break_cycles(&mut self) -> Vec<u32> {
        let is_own_part = |relations: &Self, id: u32| relations.wholes(id).any(|whole| whole == id);
        let mut cyclic: Vec<u32> = self.whole.keys().copied().filter(|&id| is_own_part(self, id)).collect();
        cyclic.sort_unstable();
        let mut unlinked = Vec::new();
        for id in cyclic {
            // Taking out one link frees the other things in its cycle.
            if is_own_part(self, id) {
                self.whole.remove(&id);
                unlinked.push(id);
            }
        }
        unlinked
    }

    /// Everything assigned to a group, also through groups within it.
    pub fn all_members(&self, group: u32) -> Vec<u32> {
        let mut found = vec![group];
        let mut seen = FxHashSet::from_iter([group]);
        let mut next = 0;
        while let Some(id) = found.get(next) {
            for &member in self.members.get(id).into_iter().flatten() {
                if seen.insert(member) {
                    found.push(member);
                }
            }
            next += 1;
        }
        found.split_off(1)
    }
}
