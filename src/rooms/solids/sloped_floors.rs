//! Cuts a room's prisms off at its sloped floors: a ramp, or the rake of a lecture hall.
//!
//! Bands begin at the lowest point of such a floor. A bottom is fitted as a top is, with all heights upside down. Where
//! a room lies under the slope, that room has already taken its share, and nothing is cut.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::tolerances::CONTACT;
use roomtwin_core::geometry::{Prism, Ray, Slope};

use super::ceiling_samples::{CeilingSamples, Sample, add_long_edges, grid};
use super::section::RoomExtent;
use super::top::Top;
use super::top_fitting;
use crate::dimensions::{LEAST_ROOF_STEP, ROOM_BELOW_REACH};
use crate::scenes::Scenes;

/// None for a room whose floors are level, or rise by less than a step or two.
pub fn bottom(scenes: &Scenes, extent: &RoomExtent) -> Option<Top> {
    let space = extent.space;
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    for floor in space.floors.iter().filter(|floor| floor.slope.height().is_none()) {
        (low, high) = (low.min(floor.low), high.max(floor.high));
    }
    if high - low < LEAST_ROOF_STEP {
        return None;
    }

    let (mut samples, mut steps, mut below) = (Vec::new(), Vec::new(), Vec::new());
    for (place, weight) in grid(space) {
        let over = space.floors.iter().filter(|floor| floor.shape.contains(place));
        let Some(floor) = over.min_by(|a, b| a.slope.at(place).total_cmp(&b.slope.at(place))) else { continue };
        let room_below = room_below(scenes, extent.room, place.extend(floor.slope.at(place)));
        below.extend(room_below);
        let wanted = if room_below.is_some() { Slope::level(floor.low) } else { floor.slope };
        samples.push(Sample {
            place,
            weight,
            wanted: wanted.upside_down(),
            least: -wanted.at(place),
            is_covered: true,
        });
    }
    below.sort_unstable();
    below.dedup();
    let outlines = below.iter().filter_map(|&room| Some(&scenes.spaces[room]?.outline));
    for shape in space.floors.iter().map(|floor| &floor.shape).chain(outlines) {
        add_long_edges(shape, &mut steps);
    }
    Some(top_fitting::fit(&CeilingSamples { samples, steps, highest: f64::INFINITY }, space, -space.bounds.min.z))
}

fn room_below(scenes: &Scenes, room: usize, origin: DVec3) -> Option<usize> {
    let spans = scenes.rooms.spans(Ray { origin, direction: -DVec3::Z }, CONTACT..=ROOM_BELOW_REACH);
    spans.iter().map(|span| span.item).find(|&other| other != room)
}

/// What is left of a prism above a bottom.
pub fn cut(prism: Prism, bottom: &Top) -> Vec<Prism> {
    let mut left = Vec::new();
    for (shape, plane) in bottom.parts(&prism.shape) {
        let floor = plane.slope.upside_down();
        if floor.height().is_some() || floor == prism.bottom {
            left.push(Prism { shape, ..prism });
            continue;
        }
        let rise = |place: DVec2| floor.at(place) - prism.bottom.at(place);
        let on_floor = shape.clipped(rise).clipped(|place| prism.top.at(place) - floor.at(place));
        left.push(Prism { shape: shape.clipped(|place| -rise(place)), ..prism });
        left.push(Prism { shape: on_floor, bottom: floor, top: prism.top });
    }
    left.retain(|prism| !prism.shape.is_empty());
    left
}
