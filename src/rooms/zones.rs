//! Zones: sets of rooms, each with the union of their solids.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Role, Room, Twin, Zone};
use crate::geometry::{Prism, sew};
use crate::model::{Identity, Warning, folded};

/// One row of a list of zones.
#[derive(Clone, Debug, PartialEq)]
pub struct ZoneRow {
    pub line: usize,
    pub zone: String,
    /// A room's id, number or long name.
    pub room: String,
}

/// A zone of some spaces. An area among them stands for the rooms under it.
pub fn zone(identity: Identity, spaces: &[usize], rooms: &[Room]) -> Zone {
    let real = |&space: &usize| if rooms[space].role == Role::Room { vec![space] } else { rooms[space].covers.clone() };
    let mut members: Vec<usize> = spaces.iter().flat_map(real).collect();
    members.sort_unstable();
    members.dedup();
    let prisms: Vec<&Prism> = members.iter().flat_map(|&room| rooms[room].prisms.iter()).collect();
    let solid = (!prisms.is_empty()).then(|| sew(&Prism::merged(&prisms).iter().collect::<Vec<_>>(), &[]).0);
    Zone { identity, rooms: members, solid }
}

/// Adds the zones of a list. A row that names no room, or several, is a warning, and the other rows hold.
pub fn add_listed_zones(twin: &mut Twin, file_name: &str, rows: &[ZoneRow]) {
    let names = Names::new(&twin.rooms);
    let mut lists: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for row in rows {
        let members = lists.entry(&row.zone).or_default();
        match names.rooms_called(&row.room) {
            [room] => members.push(*room),
            found => {
                let cause = if found.is_empty() { "no room is" } else { "several rooms are" };
                let ZoneRow { line, room, zone } = row;
                let message = format!(
                    "{file_name}: line {line}: {cause} called {room:?}; use a number or GlobalId that names one"
                );
                twin.warnings.push(Warning::new("zone-room-unknown", vec![listed_id(zone)], message));
            }
        }
    }
    // Several lists may add to one zone.
    twin.zones.retain(|earlier| {
        let name = earlier.identity.name.as_deref().filter(|name| earlier.identity.id == listed_id(name));
        name.and_then(|name| lists.get_mut(name)).map(|members| members.extend(&earlier.rooms)).is_none()
    });
    let listed = |(name, members): (&str, Vec<usize>)| {
        zone(
            Identity { id: listed_id(name), name: Some(name.to_owned()), ..Identity::default() },
            &members,
            &twin.rooms,
        )
    };
    let zones: Vec<Zone> = lists.into_par_iter().map(listed).collect();
    twin.zones.extend(zones);
}

fn listed_id(name: &str) -> String {
    format!("zone-{name}")
}

/// Rooms by id, or else by number, or else by long name. Real rooms go before areas.
struct Names(FxHashMap<String, ((usize, bool), Vec<usize>)>);

impl Names {
    fn new(rooms: &[Room]) -> Self {
        let mut names = FxHashMap::default();
        for (at, Room { space, role, .. }) in rooms.iter().enumerate() {
            let ids = [&space.identity.id, &space.identity.global_id].map(|id| Some(id.clone()));
            let labels = [&space.identity.name, &space.long_name].map(|label| label.as_deref().map(folded));
            for (way, name) in ids.into_iter().chain(labels).enumerate().filter_map(|(way, name)| Some((way, name?))) {
                let rank = (way, *role == Role::Area);
                let (best, found) = names.entry(name).or_insert((rank, Vec::new()));
                if rank < *best {
                    (*best, *found) = (rank, Vec::new());
                }
                found.extend(Some(at).filter(|_| rank == *best));
            }
        }
        Self(names)
    }

    /// GlobalIds are matched exactly, and labels in any letter case.
    fn rooms_called(&self, name: &str) -> &[usize] {
        let found = self.0.get(name.trim()).or_else(|| self.0.get(&folded(name)));
        found.map_or(&[], |(_, rooms)| rooms)
    }
}
