//! Gives each floor of found rooms a storey: one of the file's if any fits, or else a new one.

use roomtwin_core::model::{Identity, Model, Storey, global_id};

use super::dimensions::{FULL_HEIGHT, SAME_LEVEL, WALL_BASE_REACH};
use super::levels::Level;

/// One index for each level. New storeys are put in their place by height.
pub fn assign(model: &mut Model, levels: &[Level], file: usize) -> Vec<usize> {
    let mut chosen: Vec<Option<usize>> = levels.iter().map(|level| at_level(&model.storeys, level)).collect();
    let mut order: Vec<usize> = (0..levels.len()).collect();
    order.sort_by(|&a, &b| levels[a].height.total_cmp(&levels[b].height));
    for index in order {
        if chosen[index].is_some() {
            continue;
        }
        let level = &levels[index];
        // The file's word holds even if its elevations are wrong. Only a storey that has other floors gives way.
        let is_free = |storey: &usize| {
            let mut users = levels.iter().zip(&chosen).filter(|(_, chosen)| **chosen == Some(*storey));
            let has_no_spaces = model.spaces.iter().all(|space| space.storey != Some(*storey));
            has_no_spaces && users.all(|(other, _)| (other.height - level.height).abs() < FULL_HEIGHT)
        };
        let fitting = level.stated_storey.filter(is_free).or_else(|| under_split_level(&model.storeys, level));
        let fitting = fitting.or(level.stated_storey);
        chosen[index] = Some(fitting.unwrap_or_else(|| {
            model.storeys.push(new_storey(model, level, file));
            model.storeys.len() - 1
        }));
    }
    let moved_to = sort(model);
    chosen.into_iter().flatten().map(|storey| moved_to[storey]).collect()
}

fn building_of(storeys: &[Storey], level: &Level) -> Option<usize> {
    storeys[level.stated_storey?].building
}

/// The storeys of the level's building, each with how far the level is above it.
fn rises(storeys: &[Storey], level: &Level) -> Vec<(usize, f64)> {
    let building = building_of(storeys, level);
    let own = storeys.iter().enumerate().filter(|(_, storey)| building.is_none() || storey.building == building);
    own.filter_map(|(index, storey)| Some((index, level.height - storey.elevation?))).collect()
}

fn at_level(storeys: &[Storey], level: &Level) -> Option<usize> {
    let mut near = rises(storeys, level);
    if near.iter().any(|(storey, rise)| Some(*storey) == level.stated_storey && rise.abs() <= WALL_BASE_REACH) {
        return level.stated_storey;
    }
    near.retain(|(_, rise)| rise.abs() <= SAME_LEVEL);
    near.into_iter().min_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|(storey, _)| storey)
}

fn under_split_level(storeys: &[Storey], level: &Level) -> Option<usize> {
    let near = rises(storeys, level).into_iter().filter(|(_, rise)| rise.abs() < FULL_HEIGHT);
    near.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|(storey, _)| storey)
}

fn new_storey(model: &Model, level: &Level, file: usize) -> Storey {
    let name = format!("Floor at {:.2} m", level.height + 0.0);
    let building = building_of(&model.storeys, level);
    let id = global_id(&name, building.unwrap_or(0) as u64);
    let identity = Identity { id: id.clone(), global_id: id, name: Some(name), file, ..Identity::default() };
    Storey { identity, elevation: Some(level.height), building }
}

/// Sorts the storeys by height, and gives where each went.
fn sort(model: &mut Model) -> Vec<usize> {
    let ids: Vec<String> = model.storeys.iter().map(|storey| storey.identity.id.clone()).collect();
    model.sort_storeys();
    ids.iter().map(|id| model.storeys.iter().position(|storey| storey.identity.id == *id).unwrap_or(0)).collect()
}
