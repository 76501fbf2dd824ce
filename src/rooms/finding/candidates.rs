//! What is under, over and round each hole in a level's plan.

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use roomtwin_core::geometry::plan::{Line, Overlay, Shape};
use roomtwin_core::geometry::tolerances::{CONTACT, IN_LINE, rounded};
use roomtwin_core::geometry::{Bounds, BoxTree};

use super::block::Block;
use super::cells::tidied;
use super::dimensions::{
    CUT_HEIGHT, FULL_HEIGHT, LEAST_FLOOR_SHARE, SAME_LEVEL, SMALLEST_ATRIUM, SMALLEST_SPLIT_LEVEL, STEPS_OFF_WALL,
    WIDEST_CRACK,
};
use super::openings::{Filling, Opening};
use super::section::{between, is_at_least, without};
use super::surfaces::{Layer, Surface, Surfaces};

/// Metres between samples, which gives a closet several.
const SPACING: f64 = 0.7;
/// This bounds the time that a hall takes.
const MAX_SAMPLES: f64 = 150.0;
/// What is true of half of an outline is taken to be true of the room.
const DECIDING_SHARE: f64 = 0.5;

/// The numbers of the shapes in an overlay of a cell, the floors under it, and the slabs too low to stand under.
const CELL: u32 = 0;
const FLOOR: u32 = 1;
const LOW_SLAB: u32 = 2;

#[derive(Clone, Default)]
pub struct Candidate {
    pub outline: Shape,
    pub floor: f64,
    /// The shares of its outline that have a floor on this level; a flat slab too low to stand under; any ceiling.
    pub floor_share: f64,
    pub low_share: f64,
    pub covered_share: f64,
    /// More than a false ceiling covers it.
    pub is_roofed: bool,
    pub stands_on_roof: bool,
    pub is_under_slope: bool,
    /// The median and the greatest height under its ceiling.
    pub usual_headroom: f64,
    pub most_headroom: f64,
    /// How far its walls rise over the floor, at the median.
    pub wall_height: f64,
    /// For each door or bare doorway, its middle and the way in.
    pub entries: Vec<(DVec2, DVec2)>,
    /// For each window, the candidate of the same level that is behind it.
    pub windows: Vec<Option<usize>>,
}

impl Candidate {
    pub fn has_floor(&self) -> bool {
        self.floor_share >= LEAST_FLOOR_SHARE
    }

    pub fn is_covered(&self) -> bool {
        self.covered_share >= DECIDING_SHARE
    }

    pub fn is_mostly_low(&self) -> bool {
        self.low_share >= DECIDING_SHARE
    }
}

pub fn samples(outline: &Shape) -> Vec<DVec2> {
    outline.grid(SPACING.max((outline.area() / MAX_SAMPLES).sqrt()))
}

pub fn find(
    block: &Block,
    surfaces: &Surfaces,
    openings: &[&Opening],
    cells: Vec<Shape>,
    level: f64,
) -> Vec<Candidate> {
    let mut walls: Vec<Bounds> = Vec::new();
    for member in block.members.iter() {
        let Bounds { min, max } = member.bounds;
        if member.is_wall() && max.z > level + CUT_HEIGHT && min.z < level + FULL_HEIGHT {
            walls.push(member.bounds);
        }
    }
    let wall_tree = BoxTree::new(walls.iter().map(|&wall| between(wall, 0.0, 0.0)));

    let of_cell = |cell: Shape| {
        let mut parts = measured_parts(surfaces, cell, level);
        for part in &mut parts {
            if let Some(top) = wall_top(&part.outline, &walls, &wall_tree) {
                part.wall_height = top - part.floor;
            }
        }
        parts
    };
    let mut candidates: Vec<Candidate> = cells.into_par_iter().flat_map_iter(of_cell).collect();
    add_openings(&mut candidates, openings, level);
    candidates
}

/// The whole cell, or those parts of it that are on this level.
fn measured_parts(surfaces: &Surfaces, cell: Shape, level: f64) -> Vec<Candidate> {
    let whole = measure(surfaces, cell, level);
    let Some(parts) = on_this_level(surfaces, &whole, level) else { return vec![whole] };
    let mut measured = Vec::new();
    for part in parts {
        if let Some(outline) = tidied(part) {
            measured.push(measure(surfaces, outline, level));
        }
    }
    measured
}

fn measure(surfaces: &Surfaces, outline: Shape, level: f64) -> Candidate {
    let places = samples(&outline);
    let (mut floors, mut ceilings) = (Vec::new(), Vec::new());
    let (mut low, mut on_roof, mut sloped, mut roofed) = (0, 0, 0, 0);
    for &place in &places {
        let under = surfaces.at(place, level - SAME_LEVEL, level + SAME_LEVEL);
        let over = surfaces.ceiling(place.extend(level + SAME_LEVEL), |_, _| true);
        if let Some((height, ceiling)) = over {
            ceilings.push(height);
            roofed += usize::from(ceiling.layer != Layer::Finish);
            sloped += usize::from(!ceiling.is_flat());
            if ceiling.is_flat() && height < level + CUT_HEIGHT {
                low += 1;
                continue;
            }
        }
        if let Some((height, floor)) = under.into_iter().rfind(|(_, surface)| is_floor(surface)) {
            floors.push(height);
            on_roof += usize::from(floor.layer == Layer::Roof);
        }
    }
    floors.sort_by(f64::total_cmp);
    ceilings.sort_by(f64::total_cmp);
    let floor = rounded(floors.get(floors.len() / 2).copied().unwrap_or(level));
    let share = |count: usize| count as f64 / places.len() as f64;
    Candidate {
        outline,
        floor,
        floor_share: share(floors.len()),
        low_share: share(low),
        covered_share: share(ceilings.len()),
        is_roofed: 2 * roofed >= places.len(),
        stands_on_roof: 2 * on_roof > floors.len(),
        is_under_slope: 2 * sloped > ceilings.len(),
        usual_headroom: ceilings.get(ceilings.len() / 2).map_or(0.0, |height| height - floor),
        most_headroom: ceilings.last().map_or(0.0, |height| height - floor),
        ..Candidate::default()
    }
}

/// A ramp is, and the foot of a pitched roof is not.
fn is_floor(surface: &Surface) -> bool {
    surface.layer != Layer::Glass && (surface.is_flat() || surface.layer == Layer::Slab)
}

/// The cell without its atria and its higher split levels. None if it has neither.
fn on_this_level(surfaces: &Surfaces, cell: &Candidate, level: f64) -> Option<Vec<Shape>> {
    let area = cell.outline.area();
    // The samples give only rough areas, so half is enough to look closer.
    let may_have_void = (1.0 - cell.floor_share - cell.low_share) * area > SMALLEST_ATRIUM.0 / 2.0;
    let may_have_split_level = cell.low_share * area > SMALLEST_SPLIT_LEVEL.0 / 2.0;
    if cell.floor_share == 0.0 || !(may_have_void || may_have_split_level) {
        return None;
    }
    let overlay = overlay_of_floors(surfaces, &cell.outline, level);
    let (mut is_void, mut is_low) = (Vec::new(), Vec::new());
    for covers in &overlay.covers {
        is_void.push(covers[..] == [CELL]);
        is_low.push(covers.contains(&CELL) && covers.contains(&LOW_SLAB));
    }
    let (voids, low_parts) = (overlay.parts(&is_void), overlay.parts(&is_low));

    let mut elsewhere: Vec<&Shape> = Vec::new();
    for void in &voids {
        // A gallery is the smaller part of its hall. A larger floor takes in the void that it surrounds.
        if is_at_least(void, SMALLEST_ATRIUM) && void.area() > area / 2.0 {
            elsewhere.push(void);
        }
    }
    for part in &low_parts {
        if is_at_least(part, SMALLEST_SPLIT_LEVEL) {
            elsewhere.push(part);
        }
    }
    if elsewhere.is_empty() { None } else { Some(without(&cell.outline, &elsewhere)) }
}

fn overlay_of_floors(surfaces: &Surfaces, outline: &Shape, level: f64) -> Overlay {
    let at_level = between(outline.bounds(), level - SAME_LEVEL, level + SAME_LEVEL);
    let just_above = between(outline.bounds(), level + SAME_LEVEL, level + CUT_HEIGHT);
    let mut rings = Vec::new();
    for ring in &outline.rings {
        rings.push((CELL, ring.clone()));
    }
    rings.extend(surfaces.rings(&at_level, |surface| is_floor(surface).then_some(FLOOR)));
    rings.extend(surfaces.rings(&just_above, |surface| is_flat_slab(surface).then_some(LOW_SLAB)));
    Overlay::of_rings(rings.iter().map(|(shape, ring)| (*shape, &ring[..])), IN_LINE)
}

fn is_flat_slab(surface: &Surface) -> bool {
    surface.is_flat() && surface.layer != Layer::Finish
}

/// The height that the walls reach along half of an outline.
fn wall_top(outline: &Shape, walls: &[Bounds], tree: &BoxTree) -> Option<f64> {
    let mut tops = Vec::new();
    for (from, to) in outline.edges().filter(|(from, to)| from.distance(*to) > WIDEST_CRACK) {
        let behind = from.midpoint(to) + Line::through(from, to).normal * CONTACT;
        let near = tree.within(&Bounds::of([behind.extend(0.0)]).grown(DVec3::splat(CONTACT)));
        if let Some(top) = near.into_iter().map(|wall| walls[wall].max.z).reduce(f64::max) {
            tops.push((top, from.distance(to)));
        }
    }
    tops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = tops.iter().map(|(_, length)| length).sum::<f64>() / 2.0;
    for (top, length) in tops {
        rest -= length;
        if rest <= 0.0 {
            return Some(top);
        }
    }
    None
}

fn add_openings(candidates: &mut [Candidate], openings: &[&Opening], level: f64) {
    let tree = BoxTree::new(candidates.iter().map(|candidate| candidate.outline.bounds()));
    for opening in openings {
        let ways = [opening.across, -opening.across];
        let sides = ways.map(|way| candidate_beside(candidates, &tree, opening, way));
        for side in 0..2 {
            let Some(index) = sides[side] else { continue };
            let is_door = opening.filling == Filling::Door && (opening.low - level).abs() <= SAME_LEVEL;
            if is_door || opening.is_passage(level) {
                candidates[index].entries.push((opening.centre, ways[side]));
            } else if opening.filling == Filling::Window {
                candidates[index].windows.push(sides[1 - side]);
            }
        }
    }
}

/// The first candidate that is met on stepping away from an opening.
fn candidate_beside(candidates: &[Candidate], tree: &BoxTree, opening: &Opening, way: DVec2) -> Option<usize> {
    for step in STEPS_OFF_WALL {
        let place = opening.centre + way * (opening.depth / 2.0 + step);
        for index in tree.within(&Bounds::of([place.extend(0.0)])) {
            if candidates[index].outline.contains(place) {
                return Some(index);
            }
        }
    }
    None
}
