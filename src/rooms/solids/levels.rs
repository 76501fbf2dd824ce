//! The heights at which rooms begin. Floors that differ only by their finish share one.

use glam::DVec3;
use roomtwin_core::geometry::Bounds;
use roomtwin_core::geometry::plan::Shape;
use roomtwin_core::geometry::tolerances::{FINEST_DETAIL, OFF_FACE, STEP, rounded};
use rustc_hash::FxHashMap;

use crate::dimensions::{
    DROP_OVER_GROUND, DROP_OVER_ROOM, FLOOR_BUILD_UP, FLOOR_FINISH, HEAD_HEIGHT, ROOM_BELOW_REACH, WIDEST_LEDGE,
};
use crate::net_space::{Facet, NetSpace};
use crate::scenes::Scenes;

pub struct Levels {
    /// In ascending order.
    pub heights: Vec<f64>,
    /// For each room, the level of each of its floors. A ledge that is left out has none, and is at infinity.
    pub of_floors: FxHashMap<usize, Vec<f64>>,
}

pub fn find(scenes: &Scenes, rooms: &[(usize, &NetSpace)]) -> Levels {
    let mut floors = Vec::new();
    for &(room, space) in rooms {
        for floor in main_floors(space) {
            floors.push((floor.low, floor.low - greatest_drop(scenes, room, floor)));
        }
    }
    floors.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut heights: Vec<f64> = Vec::new();
    for (height, lowest_allowed) in floors {
        if heights.last().is_none_or(|&level| level < lowest_allowed) {
            heights.push(rounded(height));
        }
    }

    let mut of_floors = FxHashMap::default();
    for &(room, space) in rooms {
        of_floors.insert(room, levels_of_floors(space, &heights));
    }
    Levels { heights, of_floors }
}

/// The largest floor, and every other that is wide.
fn main_floors(space: &NetSpace) -> impl Iterator<Item = &Facet> {
    let (largest, others) = space.floors.split_at(1);
    largest.iter().chain(others.iter().filter(|floor| floor.is_wide()))
}

/// How far a floor may be lowered. Over a room, it must stay in the upper half of the slab.
fn greatest_drop(scenes: &Scenes, room: usize, floor: &Facet) -> f64 {
    let Bounds { min, max } = floor.shape.bounds().grown(DVec3::new(-OFF_FACE, -OFF_FACE, 0.0));
    let below = Bounds { min: min.with_z(floor.low - ROOM_BELOW_REACH), max: max.with_z(floor.low - FLOOR_BUILD_UP) };
    let mut drop = DROP_OVER_GROUND;
    for other in scenes.rooms.near(&below) {
        let Some(space) = scenes.spaces[other] else { continue };
        let gap = floor.low - space.bounds.max.z;
        if other != room && gap > -FLOOR_FINISH {
            drop = drop.min((gap / 2.0).clamp(FLOOR_FINISH, DROP_OVER_ROOM));
        }
    }
    drop
}

fn levels_of_floors(space: &NetSpace, heights: &[f64]) -> Vec<f64> {
    let main_levels: Vec<f64> = main_floors(space).map(|floor| level_under(heights, floor.low)).collect();
    let lowest = main_levels.iter().copied().fold(f64::MAX, f64::min);
    let out_of_reach = lowest + HEAD_HEIGHT;
    let is_ledge = |floor: &Facet| !floor.is_wide() && floor.low > out_of_reach;
    let ledges = space.floors.iter().filter(|floor| is_ledge(floor)).map(|floor| &floor.shape);
    let are_treads = Shape::union(ledges, FINEST_DETAIL).mean_width() > WIDEST_LEDGE;

    let mut levels = Vec::new();
    for floor in &space.floors {
        if is_ledge(floor) && !are_treads {
            // What overhangs a wall must not take that wall further down.
            let level = level_under(heights, floor.low + DROP_OVER_GROUND);
            levels.push(if level > out_of_reach { level } else { f64::INFINITY });
        } else {
            let not_above = main_levels.iter().copied().filter(|&level| level < floor.low + STEP);
            levels.push(not_above.fold(lowest, f64::max));
        }
    }
    levels
}

/// The highest level at or below a height, or else the lowest.
fn level_under(heights: &[f64], height: f64) -> f64 {
    heights[heights.partition_point(|&level| level < height + STEP).saturating_sub(1)]
}
