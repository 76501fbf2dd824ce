//! Finds the model's site, building, storeys, zones and systems among the nodes of the Turtle files.

use std::collections::{BTreeMap, BTreeSet};

use oxigraph::model::NamedNodeRef;
use roomtwin_core::model::{Identity, folded};
use roomtwin_core::twin::{Role, Twin};
use roomtwin_spatial::Thing;

use super::matching::{Matches, is_zone};
use super::source::Source;
use crate::building::Writer;
use crate::store::Id;
use crate::vocab::{bot, brick, rec};

/// Adds them to `matches`, which already has the rooms.
pub fn match_places(source: &Source<'_>, writer: &mut Writer<'_>, matches: &mut Matches) {
    let twin = writer.twin;
    let unmatched: Vec<Id> = source.subjects().filter(|node| !matches.things.contains_key(node)).collect();
    let select =
        |fits: &dyn Fn(Id) -> bool| -> Vec<Id> { unmatched.iter().copied().filter(|&node| fits(node)).collect() };
    let of_class = |brick_class: &str, others: [NamedNodeRef<'_>; 2]| {
        select(&|node| source.is_a(node, brick_class) || source.has_type(node, &others))
    };

    for (theirs, identities, ours) in [
        (of_class("Site", [bot::SITE, rec::SITE]), &twin.project.sites, &writer.sites),
        (of_class("Building", [bot::BUILDING, rec::BUILDING]), &twin.project.buildings, &writer.buildings),
    ] {
        // A folder is one building, so a file's only one is the model's only one.
        let is_only = |node: Id| theirs.iter().filter(|&&other| source.file(other) == source.file(node)).count() == 1;
        let only = |node: Id| (ours.len() == 1 && is_only(node)).then_some(0);
        for (node, index) in pair_up(source, &theirs, &Vec::from_iter(identities), &only) {
            matches.places.insert(node, ours[index]);
        }
    }

    let by_rooms = |floor: Id| storey_of_rooms(source, twin, &matches.things, floor);
    let storeys: Vec<&Identity> = twin.storeys.iter().map(|storey| &storey.identity).collect();
    for (node, index) in pair_up(source, &of_class("Floor", [bot::STOREY, rec::LEVEL]), &storeys, &by_rooms) {
        matches.places.insert(node, writer.storeys[index]);
    }

    // HVAC zones are seldom in the model, but a floor that is not matched may be counted twice.
    if !twin.storeys.is_empty() {
        let mut unknown = of_class("Building", [bot::BUILDING, rec::BUILDING]);
        unknown.extend(of_class("Floor", [bot::STOREY, rec::LEVEL]));
        unknown.retain(|node| !matches.places.contains_key(node));
        matches.unknown_places = unknown;
    }

    let their_zones = select(&|node| is_zone(source, node));
    let areas = twin.rooms.iter().filter(|room| room.role == Role::Area).map(|area| &area.space.identity);
    let zones: Vec<&Identity> = twin.zones.iter().map(|zone| &zone.identity).chain(areas).collect();
    for (node, index) in pair_up(source, &their_zones, &zones, &|_| None) {
        if index < twin.zones.len() {
            matches.things.insert(node, Thing::Zone(index));
        } else {
            matches.places.insert(node, writer.node(&[&zones[index].id]));
        }
    }

    let systems: Vec<&Identity> = twin.systems.iter().map(|system| &system.identity).collect();
    for (node, index) in pair_up(source, &select(&|node| source.is_a(node, "System")), &systems, &|_| None) {
        matches.places.insert(node, writer.node(&[&systems[index].id]));
    }
}

/// The storey that has all the matched rooms of a floor.
fn storey_of_rooms(source: &Source<'_>, twin: &Twin, things: &BTreeMap<Id, Thing>, floor: Id) -> Option<usize> {
    let mut storeys = BTreeSet::new();
    for part in source.objects(floor, brick::HAS_PART).chain(source.objects(floor, bot::HAS_SPACE)) {
        if let Some(&Thing::Room(room)) = things.get(&part) {
            storeys.insert(twin.rooms[room].space.storey);
        }
    }
    if storeys.len() == 1 { storeys.pop_first()? } else { None }
}

/// Pairs nodes with places in `ours`: by GlobalId, or else by `likely`, or else by name.
///
/// Without a GlobalId, a node is matched only if no other of its file claims the same place.
fn pair_up(
    source: &Source<'_>,
    theirs: &[Id],
    ours: &[&Identity],
    likely: &dyn Fn(Id) -> Option<usize>,
) -> Vec<(Id, usize)> {
    let mut by_id = BTreeMap::new();
    let mut by_name = BTreeMap::<String, Vec<usize>>::new();
    for (index, identity) in ours.iter().enumerate() {
        for id in [&identity.id, &identity.global_id].into_iter().filter(|id| !id.is_empty()) {
            by_id.entry(id.as_str()).or_insert(index);
        }
        if let Some(name) = &identity.name {
            by_name.entry(comparable(name)).or_default().push(index);
        }
    }
    let named = |node: Id| {
        let found = source.names(node).iter().find_map(|name| by_name.get(&comparable(name)))?;
        if let [index] = found[..] { Some(index) } else { None }
    };

    let mut pairs = Vec::new();
    let mut claims = BTreeMap::<_, Vec<Id>>::new();
    for &node in theirs {
        let identified = source.possible_ids(node).find_map(|id| by_id.get(&*id).copied());
        if let Some(index) = identified {
            pairs.push((node, index));
        }
        if let Some(index) = identified.or_else(|| likely(node)).or_else(|| named(node)) {
            claims.entry((source.file(node), index)).or_default().push(node);
        }
    }
    for ((_, index), nodes) in claims {
        if let [node] = nodes[..] {
            pairs.push((node, index));
        }
    }
    pairs
}

/// An IRI has underscores where a name has spaces.
fn comparable(name: &str) -> String {
    folded(&name.replace('_', " "))
}
