//! Looks up from places in each room, to learn where it should end: at the next floor, or outside the roof.

use glam::{DVec2, DVec3};
use roomtwin_core::geometry::plan::{Line, Shape};
use roomtwin_core::geometry::tolerances::{CONTACT, rounded};
use roomtwin_core::geometry::{Bounds, Ray, Slope};

use super::levels::Levels;
use super::reach::Reach;
use crate::dimensions::{
    DEEP_FLOOR, FLAT_ROOF_NORMAL, FLOOR_BUILD_UP, HALF_STOREY, HIGHEST_ROOF, LEAST_LEVEL_AREA, LEAST_ROOF_STEP,
    LEAST_UPWARD_NORMAL, ROOF_CAVITY, SHORTEST_TOP_STEP, UNDER_WALL,
};
use crate::net_space::{Facet, NetSpace};
use crate::scenes::Scenes;

/// Metres between samples. A part of a roof that is worth a plane of its own gets at least three.
const SPACING: f64 = 0.6;
/// These bound the time that a hall or a round ceiling takes.
const MAX_GRID_SAMPLES: f64 = 300.0;
const MAX_CORNER_SAMPLES: usize = 16;
/// Further samples along the walls of a room under a pitched roof.
const EDGE_SAMPLES: usize = 32;
/// Metres by which a sample stays inside the corner of a ceiling.
const CORNER_INSET: f64 = 0.1;
/// About so many such samples stand for a small ceiling. On a large one the grid counts, so their weight is bounded.
const SAMPLES_PER_SMALL_CEILING: f64 = 10.0;
const MAX_CORNER_WEIGHT: f64 = 0.1;
/// The share of its weight that is left to a sample which only says how high the room must reach.
pub const FAINT: f64 = 0.02;

pub struct Sample {
    pub place: DVec2,
    /// Square metres that it stands for.
    pub weight: f64,
    pub wanted: Slope,
    /// A lower top would cut into the room or leave a gap.
    pub least: f64,
    /// A floor, slab or roof was found over the ceiling.
    pub is_covered: bool,
}

pub struct CeilingSamples {
    pub samples: Vec<Sample>,
    /// Where the top may step: along the floors above and the room's own ceilings.
    pub steps: Vec<Line>,
    /// No slope rises higher.
    pub highest: f64,
}

/// A floor of another room that may be above this one.
struct UpperFloor<'a> {
    facet: &'a Facet,
    bounds: Bounds,
    level: f64,
}

struct Sampler<'a> {
    scenes: &'a Scenes<'a>,
    space: &'a NetSpace,
    reach: Reach,
    floors: Vec<UpperFloor<'a>>,
}

pub fn take(scenes: &Scenes, levels: &Levels, room: usize, space: &NetSpace) -> CeilingSamples {
    let places = places(space);
    let sample_within = |reach: Reach| {
        let sampler = Sampler { scenes, space, floors: upper_floors(scenes, levels, room, space, &reach), reach };
        let samples: Vec<Sample> = places.iter().filter_map(|&(place, weight)| sampler.sample(place, weight)).collect();
        (sampler, samples)
    };
    let (mut sampler, mut samples) = sample_within(Reach::without_walls(space));
    let is_short = |sample: &&Sample| !sample.is_covered || sample.wanted.height() == Some(sampler.reach.height);
    if samples.iter().filter(is_short).map(|sample| sample.weight).sum::<f64>() > LEAST_LEVEL_AREA
        && let Some(further) = Reach::by_walls(scenes, space)
    {
        (sampler, samples) = sample_within(further);
    }
    let is_under_slope = samples.iter().any(|sample| sample.is_covered && sample.wanted.height().is_none());
    if is_under_slope {
        // A hip may begin between the grid and the wall.
        for (place, outward) in space.along_edge(EDGE_SAMPLES) {
            samples.extend(sampler.sample(place - outward * CONTACT, MAX_CORNER_WEIGHT));
        }
    }
    weaken_uncovered(&mut samples, space.outline.area());

    let mut steps = Vec::new();
    for floor in &sampler.floors {
        add_long_edges(&floor.facet.shape, &mut steps);
    }
    for ceiling in &space.ceilings {
        add_long_edges(&ceiling.shape, &mut steps);
    }
    let mut highest = f64::INFINITY;
    if is_under_slope {
        add_ends_of_slopes(&samples, space, &mut steps);
        highest = sampler.highest_cover(&samples);
    }
    CeilingSamples { samples, steps, highest }
}

/// A roof may step where no room does, as at a dormer. The lines run along and across the room, round each plane's samples.
fn add_ends_of_slopes(samples: &[Sample], space: &NetSpace, steps: &mut Vec<Line>) {
    let Some((from, to)) = space.outline.longest_edge() else { return };
    let mut slopes: Vec<(Slope, Bounds)> = Vec::new();
    let base = Line::through(from, to);
    for sample in samples.iter().filter(|sample| sample.is_covered) {
        let place = Bounds::of([DVec3::new(base.along(sample.place), base.offset(sample.place), 0.0)]);
        match slopes.iter_mut().find(|(slope, _)| slope.is_like(&sample.wanted, sample.place, CONTACT)) {
            Some((_, bounds)) => *bounds = bounds.union(place),
            None => slopes.push((sample.wanted, place)),
        }
    }
    for (_, bounds) in slopes {
        for corner in [bounds.min - CORNER_INSET, bounds.max + CORNER_INSET] {
            let point = base.at(corner.x) + base.normal * corner.y;
            steps.extend([base.normal, base.direction()].map(|normal| Line { point, normal }));
        }
    }
}

fn upper_floors<'a>(
    scenes: &Scenes<'a>,
    levels: &Levels,
    room: usize,
    space: &NetSpace,
    reach: &Reach,
) -> Vec<UpperFloor<'a>> {
    let Bounds { min, max } = space.bounds;
    let region = Bounds { min: min - UNDER_WALL, max: (max + UNDER_WALL).with_z(reach.height) };
    let mut floors = Vec::new();
    for other in scenes.rooms.near(&region) {
        let (Some(upper), Some(levels)) = (scenes.spaces[other], levels.of_floors.get(&other)) else { continue };
        for (facet, &level) in upper.floors.iter().zip(levels) {
            if other != room && facet.high > min.z + FLOOR_BUILD_UP && level.is_finite() {
                floors.push(UpperFloor { facet, bounds: facet.shape.bounds(), level });
            }
        }
    }
    // Between two floors the top steps at the edge of the lower, whose room takes the wall there.
    floors.sort_by(|a, b| a.level.total_cmp(&b.level));
    floors
}

/// Places all over a space, each with the area that it stands for.
pub fn grid(space: &NetSpace) -> Vec<(DVec2, f64)> {
    let area = space.outline.area();
    let grid = space.outline.grid(SPACING.max((area / MAX_GRID_SAMPLES).sqrt()));
    let weight = area / grid.len() as f64;
    grid.into_iter().map(|place| (place, weight)).collect()
}

/// Where to sample, each place with its weight.
fn places(space: &NetSpace) -> Vec<(DVec2, f64)> {
    let mut places = grid(space);
    if space.ceilings.len() == 1 && space.ceilings[0].slope.height().is_some() {
        return places;
    }
    // Ridges and small raised parts lie between the points of the grid.
    for Facet { shape, .. } in &space.ceilings {
        let middle = shape.inner_point();
        let weight = (shape.area() / SAMPLES_PER_SMALL_CEILING).min(MAX_CORNER_WEIGHT);
        for corner in shape.corners().take(MAX_CORNER_SAMPLES) {
            places.push((corner.move_towards(middle, CORNER_INSET), weight));
        }
        places.push((middle, weight));
    }
    places
}

/// A ceiling with nothing over it says little, if the rest of the room has a slab or roof.
fn weaken_uncovered(samples: &mut [Sample], area: f64) {
    let mut covered = 0.0;
    for sample in samples.iter() {
        if sample.is_covered {
            covered += sample.weight;
        }
    }
    for sample in samples {
        // A sloped ceiling follows a roof, even if that is not modelled, so it takes more to overrule it.
        let enough = if sample.wanted.height().is_some() { 0.0 } else { area / 2.0 };
        if !sample.is_covered && covered > enough {
            sample.weight *= FAINT;
        }
    }
}

pub fn add_long_edges(shape: &Shape, lines: &mut Vec<Line>) {
    for (from, to) in shape.edges() {
        if from.distance(to) > SHORTEST_TOP_STEP {
            lines.push(Line::through(from, to));
        }
    }
}

impl Sampler<'_> {
    /// None where the space has no ceiling.
    fn sample(&self, place: DVec2, weight: f64) -> Option<Sample> {
        let ceiling = self.space.ceiling_at(place)?;
        let height = ceiling.slope.at(place);
        let floor_above = self.floor_above(place, height, 0.0);
        if let Some(floor) = floor_above
            && self.scenes.is_one_floor(place.extend(height), floor.at(place) - height)
        {
            return Some(Sample { place, weight, wanted: floor, least: floor.at(place), is_covered: true });
        }
        if let Some(floor) = self.floor_above(place, height, UNDER_WALL)
            && self.scenes.is_one_floor(place.extend(height), floor.at(place) - height)
        {
            let least = height.min(floor.at(place));
            return Some(Sample { place, weight: weight * FAINT, wanted: floor, least, is_covered: true });
        }
        // Over a high void, the room goes up to the next floor unless another slab or a roof comes first.
        let slab = self.slab_or_roof_above(place.extend(height));
        if let Some(floor) = floor_above
            && slab.is_none_or(|slab| slab.at(place) > floor.at(place) - DEEP_FLOOR)
        {
            return Some(Sample { place, weight, wanted: floor, least: floor.at(place), is_covered: true });
        }
        if let Some(slab) = slab {
            return Some(Sample { place, weight, wanted: slab, least: height, is_covered: true });
        }
        let weight = if ceiling.is_wide() { weight } else { weight * FAINT };
        Some(Sample { place, weight, wanted: ceiling.slope, least: height, is_covered: false })
    }

    /// The highest point of the space, and of the floors, slabs and roofs that it may end at.
    fn highest_cover(&self, samples: &[Sample]) -> f64 {
        let Bounds { min, max } = self.space.bounds;
        let wanted = samples.iter().map(|sample| sample.wanted.at(sample.place)).fold(max.z, f64::max);
        let mut highest = wanted;
        for element in self.scenes.slabs_and_roofs.near(&Bounds { min, max: max.with_z(wanted) }) {
            highest = highest.max(self.scenes.elements[element].bounds().map_or(wanted, |bounds| bounds.max.z));
        }
        for floor in self.floors.iter().filter(|floor| floor.facet.low <= wanted) {
            highest = highest.max(floor.facet.high);
        }
        rounded(highest)
    }

    /// Where the next room up begins, if one is within `reach` of a place in plan.
    fn floor_above(&self, place: DVec2, ceiling: f64, reach: f64) -> Option<Slope> {
        let heights = (ceiling - HALF_STOREY).max(self.space.bounds.min.z + FLOOR_BUILD_UP)..self.reach.height;
        let spot = Bounds::of([place.extend(0.0)]).grown(DVec3::splat(reach));
        let (mut over, mut lowest) = (Vec::new(), f64::INFINITY);
        for floor in &self.floors {
            let (shape, height) = (&floor.facet.shape, floor.facet.slope.at(place));
            if !floor.bounds.meets(&spot) || !heights.contains(&height) {
                continue;
            }
            let is_over = if reach > 0.0 { shape.distance(place) < reach } else { shape.contains(place) };
            if is_over {
                over.push((height, floor));
                lowest = lowest.min(height);
            }
        }
        // Under the wall between two floors of a split level, the room goes up to the higher.
        let highest_allowed = if reach > 0.0 { lowest + HALF_STOREY } else { lowest };
        over.retain(|(height, _)| *height <= highest_allowed);
        let (_, UpperFloor { facet, level, .. }) = over.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(if facet.high - level < LEAST_ROOF_STEP { Slope::level(*level) } else { facet.slope })
    }

    /// The upper side of the slab or roof over a point of the ceiling.
    fn slab_or_roof_above(&self, origin: DVec3) -> Option<Slope> {
        let ray = Ray { origin, direction: DVec3::Z };
        let layers = self.scenes.slabs_and_roofs.spans(ray, -CONTACT..=f64::MAX);
        let mut exit = *layers.first()?;
        for layer in layers {
            if layer.enter < exit.leave + ROOF_CAVITY && layer.leave > exit.leave {
                exit = layer;
            }
        }
        if exit.leave_normal.z < LEAST_UPWARD_NORMAL {
            return None;
        }
        let (top, is_pitched) = (ray.at(exit.leave), exit.leave_normal.z < FLAT_ROOF_NORMAL);
        if top.z <= self.reach.height || (is_pitched && self.reach.follows_roof) {
            return Some(Slope::through(top, exit.leave_normal));
        }
        // A tall roof over a loft is followed as far as it is in reach, then cut flat.
        if is_pitched && top.z < self.space.bounds.max.z + HIGHEST_ROOF {
            return Some(Slope::level(self.reach.height));
        }
        None
    }
}
