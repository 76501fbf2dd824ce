//! The heights of a block's floors. They come from its slabs and walls, since storeys are often missing or wrong.

use std::collections::BTreeMap;

use roomtwin_core::geometry::triangle;
use roomtwin_core::model::{ElementKind, Storey};

use super::block::Block;
use super::dimensions::{CUT_HEIGHT, FULL_HEIGHT, LEAST_FLOOR, LEVEL_NORMAL, SAME_LEVEL, WALL_BASE_REACH};

/// Heights are gathered to the millimetre.
const STEPS_PER_METRE: f64 = 1000.0;

#[derive(Clone, Copy)]
pub struct Level {
    pub height: f64,
    /// Otherwise only walls begin here.
    pub has_slab: bool,
    /// The storey that the file puts most of its doors, walls and pitched roofs in.
    pub stated_storey: Option<usize>,
}

/// Those that have walls or a pitched roof round them, from the lowest.
pub fn find(block: &Block, storeys: &[Storey]) -> Vec<Level> {
    let mut levels: Vec<Level> = Vec::new();
    for (height, area) in by_weight(slab_tops(block)) {
        if area >= LEAST_FLOOR && levels.iter().all(|level| (level.height - height).abs() > SAME_LEVEL) {
            levels.push(Level { height, has_slab: true, stated_storey: None });
        }
    }
    for (base, _) in by_weight(wall_bases(block)) {
        let mut elevations = storeys.iter().filter_map(|storey| storey.elevation);
        let height = elevations.rfind(|elevation| (elevation - base).abs() <= SAME_LEVEL).unwrap_or(base);
        if levels.iter().all(|level| (level.height - height).abs() > WALL_BASE_REACH) {
            levels.push(Level { height, has_slab: false, stated_storey: None });
        }
    }
    levels.retain(|level| {
        let mut crossing = block.members.iter().filter(|member| member.crosses(level.height + CUT_HEIGHT));
        crossing.any(|member| member.is_wall() || member.is_pitched())
    });
    levels.sort_by(|a, b| a.height.total_cmp(&b.height));
    for level in &mut levels {
        level.stated_storey = stated_storey(block, level.height);
    }
    levels
}

/// The upper sides of slabs and flat roofs, with their areas.
fn slab_tops(block: &Block) -> Vec<(f64, f64)> {
    let mut tops = Vec::new();
    for slab in block.members.iter().filter(|member| member.is_slab_or_roof()) {
        let upward = if slab.mesh.volume() < 0.0 { -1.0 } else { 1.0 };
        for corners in slab.mesh.corners() {
            let area = triangle::area_vector(corners) * upward;
            if area.z > LEVEL_NORMAL * area.length() {
                tops.push((corners[0].z, area.z));
            }
        }
    }
    tops
}

/// The feet of the walls that are as high as a room, with their lengths.
fn wall_bases(block: &Block) -> Vec<(f64, f64)> {
    let mut bases = Vec::new();
    for wall in block.members.iter().filter(|member| member.kind == ElementKind::Wall) {
        if wall.bounds.size().z >= FULL_HEIGHT {
            bases.push((wall.bounds.min.z, wall.bounds.size().truncate().length()));
        }
    }
    bases
}

/// Adds up the weights at each height, and gives the heaviest first.
fn by_weight(marks: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    let mut sums: BTreeMap<i64, f64> = BTreeMap::new();
    for (height, weight) in marks {
        *sums.entry((height * STEPS_PER_METRE).round() as i64).or_default() += weight;
    }
    let mut sums: Vec<(f64, f64)> = sums.into_iter().map(|(step, sum)| (step as f64 / STEPS_PER_METRE, sum)).collect();
    sums.sort_by(|a, b| b.1.round().total_cmp(&a.1.round()));
    sums
}

fn stated_storey(block: &Block, height: f64) -> Option<usize> {
    let mut votes: BTreeMap<usize, usize> = BTreeMap::new();
    for member in &block.members {
        if (member.bounds.min.z - height).abs() <= WALL_BASE_REACH
            && (matches!(member.kind, ElementKind::Wall | ElementKind::Door) || member.is_pitched())
            && let Some(storey) = member.element.storey
        {
            *votes.entry(storey).or_default() += 1;
        }
    }
    votes.into_iter().max_by_key(|&(_, count)| count).map(|(storey, _)| storey)
}
