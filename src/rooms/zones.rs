//! Zones: sets of rooms, each with the union of their solids.

use std::collections::BTreeMap;

use glam::DVec2;
use rayon::prelude::*;
use roomtwin_core::geometry::{Prism, Scene, sew};
use roomtwin_core::model::{Group, Identity, Warning};
use roomtwin_core::twin::{Role, Room, Twin, Zone, ZoneRow};

use crate::RoomNames;
use crate::scenes::Scenes;

/// About so many places tell whether most of a room is in a zone's body.
const SAMPLES: f64 = 16.0;

/// A zone of the model. One that names no spaces has the rooms that lie mostly in its body.
pub fn of_model(group: Group, rooms: &[Room], scenes: &Scenes) -> Zone {
    let Some(mesh) = group.mesh.as_deref().filter(|_| group.members.is_empty()) else {
        return zone(group.identity, &group.members, rooms);
    };
    let body = Scene::new([Some(mesh)]);
    let mut members = scenes.rooms.near(&mesh.bounds());
    members.retain(|&room| {
        let Some(space) = scenes.spaces[room] else { return false };
        let places = space.outline.grid((space.outline.area() / SAMPLES).sqrt());
        let is_in_body = |place: &&DVec2| {
            // Under a pitched roof, no one height is inside the whole room.
            let top = space.ceiling_at(**place).map_or(space.bounds.max.z, |ceiling| ceiling.slope.at(**place));
            !body.holding(place.extend(space.bounds.min.z.midpoint(top))).is_empty()
        };
        2 * places.iter().filter(is_in_body).count() > places.len()
    });
    zone(group.identity, &members, rooms)
}

/// A zone of some spaces. An area among them stands for the rooms under it.
fn zone(identity: Identity, spaces: &[usize], rooms: &[Room]) -> Zone {
    let mut members = Vec::new();
    for &space in spaces {
        match rooms[space].role {
            Role::Room => members.push(space),
            Role::Area => members.extend(&rooms[space].covers),
        }
    }
    members.sort_unstable();
    members.dedup();

    let prisms: Vec<&Prism> = members.iter().flat_map(|&room| &rooms[room].prisms).collect();
    if prisms.is_empty() {
        return Zone { identity, rooms: members, solid: None };
    }
    let merged = Prism::merged(&prisms);
    let (solid, _) = sew(&Vec::from_iter(&merged), &[]);
    Zone { identity, rooms: members, solid: Some(solid) }
}

/// Adds the zones of a list. A row that names no room, or several, is a warning, and the other rows hold.
pub fn add_listed_zones(twin: &mut Twin, file_name: &str, rows: &[ZoneRow]) {
    let names = RoomNames::new(&twin.rooms);
    let mut listed: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for ZoneRow { line, zone, room } in rows {
        let members = listed.entry(zone).or_default();
        match names.rooms_called(room) {
            [found] => members.push(*found),
            found => {
                let cause = if found.is_empty() { "no room is" } else { "several rooms are" };
                let message = format!(
                    "{file_name}: line {line}: {cause} called {room:?}; use a number or GlobalId that names one"
                );
                twin.warnings.push(Warning::new("zone-room-unknown", vec![listed_id(zone)], message));
            }
        }
    }

    // Several lists may add to one zone, which is then made anew.
    for earlier in std::mem::take(&mut twin.zones) {
        if let Some(name) = &earlier.identity.name
            && earlier.identity.id == listed_id(name)
            && let Some(members) = listed.get_mut(name.as_str())
        {
            members.extend(&earlier.rooms);
        } else {
            twin.zones.push(earlier);
        }
    }
    let zones: Vec<Zone> =
        listed.into_par_iter().map(|(name, members)| zone(listed_identity(name), &members, &twin.rooms)).collect();
    twin.zones.extend(zones);
}

fn listed_identity(name: &str) -> Identity {
    Identity { id: listed_id(name), name: Some(name.to_owned()), ..Identity::default() }
}

fn listed_id(name: &str) -> String {
    format!("zone-{name}")
}
