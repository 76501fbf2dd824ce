//! Makes the planes that rooms want as their tops agree: flat ones with the levels and each other, and sloped ones with
//! each other. Planes that differ by a little would each give a face, and flat ones a band.

use roomtwin_core::geometry::Slope;
use roomtwin_core::geometry::tolerances::{CONTACT, ROUNDED_TWICE, SLIVER, rounded};

use super::ceiling_samples::{CeilingSamples, Sample};
use crate::dimensions::{LEAST_LEVEL_AREA, LEAST_ROOF_STEP};

/// A slope is compared with so many of the latest. This bounds the time that a dome takes.
const MAX_COMPARED_SLOPES: usize = 200;

pub fn agree(rooms: &mut [CeilingSamples], levels: &[f64]) {
    let (mut between_levels, mut slopes) = (Vec::new(), Vec::new());
    for room in rooms {
        for sample in &mut room.samples {
            let Some(height) = sample.wanted.height() else {
                use_known_slope(sample, &mut slopes);
                continue;
            };
            match level_near(levels, height, sample.least) {
                Some(level) => sample.wanted = Slope::level(level),
                None => between_levels.push((height, sample)),
            }
        }
    }
    raise_to_common_heights(between_levels);
}

fn use_known_slope(sample: &mut Sample, slopes: &mut Vec<Slope>) {
    for known in slopes.iter().rev().take(MAX_COMPARED_SLOPES) {
        if known.is_like(&sample.wanted, sample.place, SLIVER) {
            sample.wanted = *known;
            return;
        }
    }
    slopes.push(sample.wanted);
}

/// The nearest level that is less than a step away, and does not cut into the room.
fn level_near(levels: &[f64], height: f64, least: f64) -> Option<f64> {
    let (mut nearest, mut least_distance) = (None, LEAST_ROOF_STEP);
    for &level in levels {
        let distance = (level - height).abs();
        if level > least - CONTACT && distance < least_distance {
            (nearest, least_distance) = (Some(level), distance);
        }
    }
    nearest
}

/// A top that some area wants raises those a little below it.
fn raise_to_common_heights(mut flat: Vec<(f64, &mut Sample)>) {
    flat.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut top_above = f64::MAX;
    for alike in flat.chunk_by_mut(|a, b| b.0 - a.0 < ROUNDED_TWICE).rev() {
        let own = rounded(alike[alike.len() - 1].0);
        let height = if top_above - own < LEAST_ROOF_STEP { top_above } else { own };
        let mut area = 0.0;
        for (_, sample) in alike {
            area += sample.weight;
            sample.wanted = Slope::level(height);
        }
        if area >= LEAST_LEVEL_AREA {
            top_above = height;
        }
    }
}
