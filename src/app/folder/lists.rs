//! Applies the lists of rooms and zones to a twin.

use std::collections::BTreeSet;

use roomtwin_core::twin::Twin;
use roomtwin_rooms as rooms;
use roomtwin_sensors as sensors;

use super::File;

/// The rooms come first, so that a zone can name them by their real numbers.
pub fn apply_lists(twin: &mut Twin, files: &[&File]) {
    for file in files {
        if let Some(list) = file.list().filter(|list| !list.rooms.is_empty()) {
            rooms::apply_room_list(twin, &file.name, &list.rooms);
        }
    }
    for file in files {
        add_zones(twin, file);
    }
}

/// Adds the zones that a file lists, if it lists any.
fn add_zones(twin: &mut Twin, file: &File) {
    if let Some(list) = file.list().filter(|list| !list.zones.is_empty()) {
        let numbers: BTreeSet<_> = twin.rooms.iter().filter_map(|room| room.space.identity.name.as_deref()).collect();
        let mut rows = list.zones.clone();
        for row in rows.iter_mut().filter(|row| !numbers.contains(row.room.as_str())) {
            if let Some(whole) = sensors::without_decimal_zeros(&row.room).filter(|whole| numbers.contains(whole)) {
                row.room = whole.to_owned();
            }
        }
        rooms::add_listed_zones(twin, &file.name, &rows);
    }
}
