//! Makes spaces of found rooms, each with a storey, a number and an id.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec2;
use roomtwin_core::geometry::tolerances::GRID_SHIFT;
use roomtwin_core::model::{Identity, Model, Origin, Space, Warning, folded, global_id};
use rustc_hash::FxHashSet;

use super::dimensions::{FULL_HEIGHT, SAME_LEVEL};
use super::find::{Floor, FoundRoom};
use super::storeys;

/// Places in an id are rounded to a tenth of a metre, far above the noise between two exports.
const STEPS_PER_METRE: f64 = 10.0;

pub fn add_to(model: &mut Model, mut floors: Vec<Floor>) {
    floors.retain(|floor| !floor.rooms.is_empty());
    if floors.is_empty() {
        return;
    }
    let walls = model.walls_by_file();
    let file = (0..walls.len()).rev().max_by_key(|&file| walls[file]).unwrap_or(0);
    let levels: Vec<_> = floors.iter().map(|floor| floor.level).collect();
    let mut of_storeys: BTreeMap<usize, Vec<FoundRoom>> = BTreeMap::new();
    for (storey, floor) in storeys::assign(model, &levels, file).into_iter().zip(floors) {
        of_storeys.entry(storey).or_default().extend(floor.rooms);
    }

    let prefixes = prefixes(model, &of_storeys);
    let mut numbers: FxHashSet<String> =
        model.spaces.iter().filter_map(|it| it.identity.name.as_deref()).map(folded).collect();
    let mut ids: FxHashSet<String> = model.spaces.iter().map(|space| space.identity.id.clone()).collect();
    let building = model.project.buildings.first().and_then(|building| building.name.clone()).unwrap_or_default();
    let (storey_count, mut added) = (of_storeys.len(), Vec::new());
    for (storey, mut rooms) in of_storeys {
        rooms.sort_by_cached_key(reading_order);
        let mut serial = 0;
        let mut next_seeds: BTreeMap<String, u64> = BTreeMap::new();
        for room in rooms {
            let name = Some(take_number(&prefixes[&storey], &mut serial, &mut numbers));
            let key = format!("room in {building} {}", place_key(&room));
            let id = take_id(&key, next_seeds.entry(key.clone()).or_default(), &mut ids);
            added.push(id.clone());
            model.spaces.push(Space {
                identity: Identity { id: id.clone(), global_id: id, name, file, ..Identity::default() },
                storey: Some(storey),
                mesh: Some(Arc::new(room.mesh)),
                origin: Origin::Found,
                ..Space::default()
            });
        }
    }
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let message = format!(
        "{}: found {} with no space (IfcSpace) between the walls of {}. Their numbers are made up: \
         `roomtwin convert MODEL -o rooms.csv` writes a list for the real numbers and names",
        model.project.file_name(file),
        counted(added.len(), "room"),
        counted(storey_count, "storey"),
    );
    model.warnings.push(Warning::new("found-rooms", added, message));
}

/// The first number after `serial` that is not in use.
fn take_number(prefix: &str, serial: &mut usize, in_use: &mut FxHashSet<String>) -> String {
    loop {
        *serial += 1;
        let number = format!("{prefix}-{serial:02}");
        if in_use.insert(folded(&number)) {
            return number;
        }
    }
}

/// The first id, from `next_seed` on, that is not in use.
fn take_id(key: &str, next_seed: &mut u64, in_use: &mut FxHashSet<String>) -> String {
    loop {
        let id = global_id(key, *next_seed);
        *next_seed += 1;
        if in_use.insert(id.clone()) {
            return id;
        }
    }
}

/// `L0` for the ground floor, `L1` and up above it, `B1` and on below it. Only the storeys that have rooms count.
///
/// The letter keeps a sensor that names a real room 101 out of a found one, and a spreadsheet from reading a date.
fn prefixes(model: &Model, found: &BTreeMap<usize, Vec<FoundRoom>>) -> BTreeMap<usize, String> {
    let mut heights: BTreeMap<usize, f64> = BTreeMap::new();
    for (&storey, rooms) in found {
        heights.insert(storey, rooms.iter().map(|room| room.mesh.bounds().min.z).fold(f64::INFINITY, f64::min));
    }
    for storey in model.spaces.iter().filter_map(|space| space.storey) {
        if let Some(elevation) = model.storeys[storey].elevation {
            heights.entry(storey).or_insert(elevation);
        }
    }
    // The houses of a site have a storey each at about one height.
    let mut floors: Vec<f64> = heights.values().copied().collect();
    floors.sort_by(f64::total_cmp);
    floors.dedup_by(|upper, lower| *upper - *lower <= SAME_LEVEL);
    let nearest = (0..floors.len()).min_by(|&a, &b| floors[a].abs().total_cmp(&floors[b].abs()));
    let ground = nearest.filter(|&at| floors[at].abs() < FULL_HEIGHT).unwrap_or(0);
    let mut prefixes = BTreeMap::new();
    for (storey, height) in heights {
        let floor = floors.partition_point(|&floor| floor <= height) - 1;
        let prefix = if floor < ground { format!("B{}", ground - floor) } else { format!("L{}", floor - ground) };
        prefixes.insert(storey, prefix);
    }
    prefixes
}

fn steps(length: f64) -> i64 {
    (length * STEPS_PER_METRE + GRID_SHIFT).floor() as i64
}

/// By the south-west corner: in rows from south to north, and in each from west to east.
fn reading_order(room: &FoundRoom) -> [i64; 3] {
    let corner = room.mesh.bounds().min;
    [steps(corner.y), steps(corner.x), steps(room.outline.inner_point().x)]
}

/// What stays of a room's place when its walls move or all GlobalIds change: its floor, the way in through its first
/// door, and where that door is along its wall. Rooms with the same key are told apart by their order.
fn place_key(room: &FoundRoom) -> String {
    let of_entry = |&(centre, way): &(DVec2, DVec2)| [steps(way.x), steps(way.y), steps(centre.perp_dot(way))];
    format!("{} {:?}", steps(room.mesh.bounds().min.z), room.entries.iter().map(of_entry).min())
}
