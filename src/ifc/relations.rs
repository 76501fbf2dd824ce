//! IFC's relation records, as maps between record numbers.

use ifc_lite_core::IfcType;
use rustc_hash::FxHashMap;

use super::step::{StepFile, references};

/// Deeper than any real decomposition, so that a cycle ends.
const MAX_DEPTH: usize = 64;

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
        let mut dangling = Vec::new();
        let mut pairs = |class: IfcType, from: usize, to: usize| {
            let links = file.read_all(class, |link| Some((link.id, references(&link, from), link.get_ref(to)?)));
            let mut pairs = Vec::new();
            for (link, sources, target) in links {
                dangling.extend(sources.iter().chain([&target]).find(|&&id| !file.has(id)).map(|&id| (link, id)));
                pairs.extend(sources.into_iter().map(|source| (source, target)));
            }
            pairs
        };
        let mut members: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        for class in [IfcType::IfcRelAssignsToGroup, IfcType::IfcRelAssignsToGroupByFactor] {
            pairs(class, 4, 6).into_iter().for_each(|(member, group)| members.entry(group).or_default().push(member));
        }
        let zones = file.ids(|class| *class == IfcType::IfcSpatialZone);
        if !zones.is_empty() {
            let links = [
                pairs(IfcType::IfcRelReferencedInSpatialStructure, 4, 5),
                pairs(IfcType::IfcRelContainedInSpatialStructure, 4, 5),
                pairs(IfcType::IfcRelAggregates, 5, 4),
            ];
            let zones = rustc_hash::FxHashSet::from_iter(zones);
            for (member, zone) in links.into_iter().flatten().filter(|(_, place)| zones.contains(place)) {
                members.entry(zone).or_default().push(member);
            }
        }
        let mut relations = Self {
            whole: [IfcType::IfcRelNests, IfcType::IfcRelAggregates].into_iter().flat_map(|c| pairs(c, 5, 4)).collect(),
            container: pairs(IfcType::IfcRelContainedInSpatialStructure, 4, 5).into_iter().collect(),
            host: pairs(IfcType::IfcRelVoidsElement, 5, 4).into_iter().collect(),
            opening: pairs(IfcType::IfcRelFillsElement, 5, 4).into_iter().collect(),
            type_object: pairs(IfcType::IfcRelDefinesByType, 4, 5).into_iter().collect(),
            members,
            dangling,
        };
        relations.dangling.sort_unstable();
        relations.dangling.dedup();
        relations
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
        cyclic.retain(|&id| is_own_part(self, id) && self.whole.remove(&id).is_some());
        cyclic
    }

    /// Everything assigned to a group, also through groups within it.
    pub fn all_members(&self, group: u32) -> Vec<u32> {
        let mut found = vec![group];
        let mut seen = rustc_hash::FxHashSet::from_iter([group]);
        let mut next = 0;
        while let Some(id) = found.get(next) {
            found.extend(self.members.get(id).into_iter().flatten().filter(|&&member| seen.insert(member)));
            next += 1;
        }
        found.split_off(1)
    }
}
