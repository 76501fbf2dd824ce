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
        let storey = match stated_or_near(model, level, levels, &chosen) {
            Some(storey) => storey,
            None => {
                model.storeys.push(new_storey(model, level, file));
                model.storeys.len() - 1
            }
        };
        chosen[index] = Some(storey);
    }
    let moved_to = model.sort_storeys();
    chosen.into_iter().flatten().map(|storey| moved_to[storey]).collect()
}

/// The stated storey is used even if its elevation is wrong, unless it has other floors and another storey is near.
fn stated_or_near(model: &Model, level: &Level, levels: &[Level], chosen: &[Option<usize>]) -> Option<usize> {
    if let Some(stated) = level.stated_storey
        && !has_other_floors(model, stated, level, levels, chosen)
    {
        return Some(stated);
    }
    under_split_level(&model.storeys, level).or(level.stated_storey)
}

/// Whether a storey has modelled spaces, or was chosen for a level that is a full height away from this one.
fn has_other_floors(model: &Model, storey: usize, level: &Level, levels: &[Level], chosen: &[Option<usize>]) -> bool {
    for (other, &its_storey) in levels.iter().zip(chosen) {
        if its_storey == Some(storey) && (other.height - level.height).abs() >= FULL_HEIGHT {
            return true;
        }
    }
    model.spaces.iter().any(|space| space.storey == Some(storey))
}

fn building_of(storeys: &[Storey], level: &Level) -> Option<usize> {
    storeys[level.stated_storey?].building
}

/// The storeys of the level's building, each with how far it is above or below the level.
fn distances(storeys: &[Storey], level: &Level) -> Vec<(usize, f64)> {
    let building = building_of(storeys, level);
    let mut distances = Vec::new();
    for (index, storey) in storeys.iter().enumerate() {
        let Some(elevation) = storey.elevation else { continue };
        if building.is_none() || storey.building == building {
            distances.push((index, (level.height - elevation).abs()));
        }
    }
    distances
}

fn nearest(distances: Vec<(usize, f64)>) -> Option<(usize, f64)> {
    distances.into_iter().min_by(|a, b| a.1.total_cmp(&b.1))
}

fn at_level(storeys: &[Storey], level: &Level) -> Option<usize> {
    let distances = distances(storeys, level);
    for &(storey, distance) in &distances {
        if Some(storey) == level.stated_storey && distance <= WALL_BASE_REACH {
            return Some(storey);
        }
    }
    let (storey, distance) = nearest(distances)?;
    if distance <= SAME_LEVEL { Some(storey) } else { None }
}

fn under_split_level(storeys: &[Storey], level: &Level) -> Option<usize> {
    let (storey, distance) = nearest(distances(storeys, level))?;
    if distance < FULL_HEIGHT { Some(storey) } else { None }
}

fn new_storey(model: &Model, level: &Level, file: usize) -> Storey {
    // Adding zero turns -0.0 into 0.0, which is printed with no sign.
    let name = format!("Floor at {:.2} m", level.height + 0.0);
    let building = building_of(&model.storeys, level);
    let id = global_id(&name, building.unwrap_or(0) as u64);
    let identity = Identity { id: id.clone(), global_id: id, name: Some(name), file, ..Identity::default() };
    Storey { identity, elevation: Some(level.height), building }
}
