//! Zones: sets of rooms, each with the union of their solids.

use rayon::prelude::*;

use super::{Role, Room, Twin, Zone};
use crate::geometry::{Prism, sew};
use crate::model::{Identity, Warning};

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
    let mut lists: Vec<(Identity, Vec<usize>)> = Vec::new();
    for row in rows {
        let id = format!("zone-{}", row.zone);
        let at = lists.iter().position(|(zone, _)| zone.id == id).unwrap_or_else(|| {
            // Several lists may add to one zone.
            let earlier =
                twin.zones.iter().position(|zone| zone.identity.id == id).map(|at| twin.zones.remove(at).rooms);
            lists.push((
                Identity { id, name: Some(row.zone.clone()), ..Identity::default() },
                earlier.unwrap_or_default(),
            ));
            lists.len() - 1
        });
        match rooms_named(&twin.rooms, &row.room)[..] {
            [room] => lists[at].1.push(room),
            ref found => {
                let cause = if found.is_empty() { "no room is" } else { "several rooms are" };
                let message = format!(
                    "{file_name}: line {}: {cause} called {:?}; use a number or GlobalId that names one",
                    row.line, row.room
                );
                twin.warnings.push(Warning::new("zone-room-unknown", vec![lists[at].0.id.clone()], message));
            }
        }
    }
    let zones: Vec<Zone> =
        lists.into_par_iter().map(|(identity, members)| zone(identity, &members, &twin.rooms)).collect();
    twin.zones.extend(zones);
}

/// By id, or else by number, or else by long name. Real rooms go before areas.
fn rooms_named(rooms: &[Room], name: &str) -> Vec<usize> {
    let name = name.trim();
    let lower_case = name.to_lowercase();
    let is_named = |label: &Option<String>| label.as_ref().is_some_and(|label| label.to_lowercase() == lower_case);
    let rank = |Room { space, role, .. }: &Room| {
        let Identity { id, global_id, name: number, .. } = &space.identity;
        let way =
            [id == name, global_id == name, is_named(number), is_named(&space.long_name)].iter().position(|&is| is)?;
        Some((way, *role == Role::Area))
    };
    let ranks: Vec<_> = rooms.iter().map(rank).collect();
    let best = ranks.iter().flatten().min();
    (0..rooms.len()).filter(|&at| best.is_some() && ranks[at].as_ref() == best).collect()
}
