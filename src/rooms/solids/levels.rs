//! The heights at which rooms begin. Floors that differ only by their finish share one.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::geometry::Bounds;
use crate::geometry::plan::Shape;
use crate::rooms::body::{Body, Facet};
use crate::rooms::dimensions::FINEST_DETAIL;
use crate::rooms::site::Site;

/// How far a floor may be lowered to share a level: over a room it must stay in the upper half of the slab.
const DROP_OVER_ROOM: f64 = 0.15;
const DROP_OVER_GROUND: f64 = 0.35;
const LEAST_DROP: f64 = 0.012;

const HEAD_HEIGHT: f64 = 1.8;
const WIDEST_LEDGE: f64 = 0.4;

pub struct Levels {
    /// In ascending order.
    pub heights: Vec<f64>,
    /// For each room, the level of each of its floors. A ledge that is left out has none, and is at infinity.
    pub of_floors: FxHashMap<usize, Vec<f64>>,
}

/// Heights are kept to a tenth of a millimetre, which hides the rounding in meshes.
pub fn rounded(length: f64) -> f64 {
    (length * 1e4).round() / 1e4
}

pub fn find(site: &Site, rooms: &[(usize, &Body)]) -> Levels {
    let mut floors: Vec<(f64, f64)> = (rooms.iter())
        .flat_map(|&(room, body)| main_floors(body).map(move |floor| (floor.low, lowest_level(site, room, floor))))
        .collect();
    floors.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut heights: Vec<f64> = Vec::new();
    for (height, lowest) in floors {
        if heights.last().is_none_or(|&level| level < lowest) {
            heights.push(rounded(height));
        }
    }
    let level_under = |height: f64| heights[heights.partition_point(|&level| level < height + 1e-4).max(1) - 1];
    let of_body = |body: &Body| {
        let own: Vec<f64> = main_floors(body).map(|floor| level_under(floor.low)).collect();
        let lowest = own.iter().copied().fold(f64::MAX, f64::min);
        let is_ledge = |floor: &Facet| !floor.is_wide() && floor.low > lowest + HEAD_HEIGHT;
        let ledges = body.floors.iter().filter(|floor| is_ledge(floor)).map(|floor| &floor.shape);
        let are_treads = Shape::union(ledges, FINEST_DETAIL).mean_width() > WIDEST_LEDGE;
        let level = |floor: &Facet| match level_under(floor.low + DROP_OVER_GROUND) {
            // What overhangs a wall must not take that wall further down.
            level if is_ledge(floor) && !are_treads => Some(level).filter(|&level| level > lowest + HEAD_HEIGHT),
            _ => Some(own.iter().copied().filter(|&level| level < floor.low + 1e-4).fold(lowest, f64::max)),
        };
        body.floors.iter().map(|floor| level(floor).unwrap_or(f64::INFINITY)).collect()
    };
    Levels { of_floors: rooms.iter().map(|&(room, body)| (room, of_body(body))).collect(), heights }
}

fn main_floors(body: &Body) -> impl Iterator<Item = &Facet> {
    body.floors.iter().enumerate().filter(|(at, floor)| *at == 0 || floor.is_wide()).map(|(_, floor)| floor)
}

fn lowest_level(site: &Site, room: usize, floor: &Facet) -> f64 {
    let Bounds { min, max } = floor.shape.bounds().grown(DVec3::new(-0.05, -0.05, 0.0));
    let below = Bounds { min: min.with_z(floor.low - 2.5), max: max.with_z(floor.low - 0.5) };
    let rooms =
        site.rooms.near(&below).into_iter().filter(|&other| other != room).filter_map(|other| site.bodies[other]);
    let gaps = rooms.map(|body| floor.low - body.bounds.max.z).filter(|&gap| gap > -LEAST_DROP);
    floor.low - gaps.map(|gap| (gap / 2.0).clamp(LEAST_DROP, DROP_OVER_ROOM)).fold(DROP_OVER_GROUND, f64::min)
}
