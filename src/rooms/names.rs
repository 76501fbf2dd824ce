//! Finds rooms by what people call them.

use roomtwin_core::model::folded;
use roomtwin_core::twin::{Role, Room};
use rustc_hash::FxHashMap;

/// Rooms by id, or else by number, or else by long name. Real rooms go before areas.
pub struct RoomNames(FxHashMap<String, Named>);

/// The rooms that have a name in the best way in which any has it.
struct Named {
    rank: Rank,
    rooms: Vec<usize>,
}

/// The lower is the better.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank {
    way: usize,
    is_area: bool,
}

impl RoomNames {
    pub fn new(rooms: &[Room]) -> Self {
        let mut names: FxHashMap<String, Named> = FxHashMap::default();
        for (index, Room { space, role, .. }) in rooms.iter().enumerate() {
            let ways = [
                Some(space.identity.id.clone()),
                Some(space.identity.global_id.clone()),
                space.identity.name.as_deref().map(folded),
                space.long_name.as_deref().map(folded),
            ];
            for (way, name) in ways.into_iter().enumerate() {
                let Some(name) = name else { continue };
                let rank = Rank { way, is_area: *role == Role::Area };
                let named = names.entry(name).or_insert(Named { rank, rooms: Vec::new() });
                if rank < named.rank {
                    *named = Named { rank, rooms: vec![index] };
                } else if rank == named.rank {
                    named.rooms.push(index);
                }
            }
        }
        Self(names)
    }

    /// GlobalIds are matched exactly, and labels in any letter case.
    pub fn rooms_called(&self, name: &str) -> &[usize] {
        match self.0.get(name.trim()).or_else(|| self.0.get(&folded(name))) {
            Some(named) => &named.rooms,
            None => &[],
        }
    }
}
