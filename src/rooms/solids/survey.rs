//! Looks up from places in each room, to learn where it should end: at the next floor, or outside the roof.

use glam::{DVec2, DVec3};

use super::levels::{Levels, rounded};
use crate::geometry::plan::Line;
use crate::geometry::{Bounds, Ray, Slope};
use crate::rooms::body::{Body, Facet};
use crate::rooms::dimensions::{HIGHEST_VOID, THICKEST_FLOOR};
use crate::rooms::site::Site;

const SPACING: f64 = 0.6;
const MAX_SAMPLES: f64 = 300.0;
/// A place this near to a floor above is under one of that room's walls.
const UNDER_WALL: f64 = 0.4;
/// How far a space may be drawn up into the next storey.
const OVERSHOOT: f64 = 1.5;
/// Rafters and air between the layers of one roof.
const ROOF_CAVITY: f64 = 0.35;
/// Flat tops that differ by less become one.
const LEAST_STEP: f64 = 0.4;
/// The weight of a place that only says how high the room must reach.
const FAINT: f64 = 0.02;

pub struct Sample {
    pub place: DVec2,
    /// Square metres that it stands for.
    pub weight: f64,
    pub wanted: Slope,
    /// A lower top would cut into the room or leave a gap.
    pub least: f64,
}

pub struct Survey {
    pub samples: Vec<Sample>,
    /// Where the top may step: along the floors above and the room's own ceilings.
    pub steps: Vec<Line>,
}

struct Surveyor<'a> {
    site: &'a Site<'a>,
    body: &'a Body,
    /// The floors of other rooms that may be above, each with its box and level.
    floors: Vec<(&'a Facet, Bounds, f64)>,
}

pub fn survey(site: &Site, levels: &Levels, room: usize, body: &Body) -> Survey {
    let region = Bounds {
        min: body.bounds.min - UNDER_WALL,
        max: body.bounds.max + DVec3::new(UNDER_WALL, UNDER_WALL, HIGHEST_VOID),
    };
    let others = site.rooms.near(&region).into_iter().filter(|&other| other != room);
    let floors =
        others.filter_map(|other| Some(site.bodies[other]?.floors.iter().zip(levels.of_floors.get(&other)?))).flatten();
    let floors = floors.filter(|(floor, level)| floor.high > body.bounds.min.z + 0.5 && level.is_finite());
    let mut surveyor =
        Surveyor { site, body, floors: floors.map(|(floor, &level)| (floor, floor.shape.bounds(), level)).collect() };

    // Between two floors the top steps at the edge of the lower, whose room takes the wall there.
    surveyor.floors.sort_by(|a, b| a.2.total_cmp(&b.2));

    let area = body.outline.area();
    let grid = body.outline.grid(SPACING.max((area / MAX_SAMPLES).sqrt()));
    let weight = area / grid.len() as f64;
    let mut places: Vec<(DVec2, f64)> = grid.into_iter().map(|place| (place, weight)).collect();
    // Ridges and small raised parts lie between the points of the grid.
    for ceiling in body.ceilings.iter().filter(|_| body.ceilings.len() > 1 || body.ceilings[0].slope.height().is_none())
    {
        let middle = ceiling.shape.inner_point();
        let near_corners = ceiling.shape.corners().take(16).map(|corner| corner.move_towards(middle, 0.1));
        places.extend(near_corners.chain([middle]).map(|place| (place, (ceiling.shape.area() / 10.0).min(0.1))));
    }
    let found = places.into_iter().filter_map(|(place, weight)| surveyor.sample(place, weight));
    let (mut samples, is_covered): (Vec<Sample>, Vec<bool>) = found.unzip();
    let covered: f64 = samples.iter().zip(&is_covered).filter(|(_, is)| **is).map(|(sample, _)| sample.weight).sum();
    for (sample, _) in samples.iter_mut().zip(is_covered).filter(|(_, is_covered)| !is_covered) {
        // A ceiling with nothing over it says little, if the rest of the room has a slab or roof.
        if covered > if sample.wanted.height().is_some() { 0.0 } else { area / 2.0 } {
            sample.weight *= FAINT;
        }
    }
    let facets = surveyor.floors.iter().map(|floor| floor.0).chain(&body.ceilings);
    let long_edges = facets.flat_map(|facet| facet.shape.edges()).filter(|(from, to)| from.distance(*to) > 0.5);
    Survey { samples, steps: long_edges.map(|(from, to)| Line::through(from, to)).collect() }
}

impl Surveyor<'_> {
    /// The sample, and whether anything was found over the ceiling.
    fn sample(&self, place: DVec2, weight: f64) -> Option<(Sample, bool)> {
        let ceiling = self.body.ceiling_at(place)?;
        let height = ceiling.slope.at(place);
        let up_to =
            |wanted: Slope, weight: f64| Some((Sample { place, weight, wanted, least: wanted.at(place) }, true));
        let above = self.floor_above(place, height, 0.0);
        if let Some(floor) = above.filter(|floor| floor.at(place) < height + THICKEST_FLOOR) {
            return up_to(floor, weight);
        }
        if let Some(floor) =
            self.floor_above(place, height, UNDER_WALL).filter(|floor| floor.at(place) < height + THICKEST_FLOOR)
        {
            return Some((
                Sample { place, weight: weight * FAINT, wanted: floor, least: height.min(floor.at(place)) },
                true,
            ));
        }
        let deck = self.deck_above(place.extend(height));
        if let Some(floor) = above.filter(|floor| deck.is_none_or(|deck| deck.at(place) > floor.at(place) - 1.0)) {
            return up_to(floor, weight);
        }
        let weight = if deck.is_some() || ceiling.is_wide() { weight } else { weight * FAINT };
        Some((Sample { place, weight, wanted: deck.unwrap_or(ceiling.slope), least: height }, deck.is_some()))
    }

    /// Where the next room up begins, if one is within `reach` of a place in plan.
    fn floor_above(&self, place: DVec2, ceiling: f64, reach: f64) -> Option<Slope> {
        let range = (ceiling - OVERSHOOT).max(self.body.bounds.min.z + 0.5)..self.body.bounds.max.z + HIGHEST_VOID;
        let spot = Bounds::of([place.extend(0.0)]).grown(DVec3::splat(reach));
        let is_over =
            |floor: &Facet| if reach > 0.0 { floor.shape.distance(place) < reach } else { floor.shape.contains(place) };
        let over = self.floors.iter().filter(|(floor, bounds, _)| {
            bounds.meets(&spot) && range.contains(&floor.slope.at(place)) && is_over(floor)
        });
        let height = |floor: &&(&Facet, Bounds, f64)| floor.0.slope.at(place);
        let lowest = over.clone().map(|floor| height(&floor)).reduce(f64::min)?;
        let steps = over.filter(|floor| height(floor) <= lowest + if reach > 0.0 { OVERSHOOT } else { 0.0 });
        let &(floor, _, level) = steps.max_by(|a, b| height(a).total_cmp(&height(b)))?;
        Some(if floor.high - level < LEAST_STEP { Slope::level(level) } else { floor.slope })
    }

    /// The upper side of the slab or roof over a point of the ceiling.
    fn deck_above(&self, origin: DVec3) -> Option<Slope> {
        let ray = Ray { origin, direction: DVec3::Z };
        let highest = self.body.bounds.max.z + HIGHEST_VOID - origin.z;
        let mut layers = self.site.decks.spans(ray, -0.02..=3.0 * highest).into_iter();
        let first = layers.next()?;
        let exit = layers.fold(first, |exit, span| {
            if span.enter < exit.leave + ROOF_CAVITY && span.leave > exit.leave { span } else { exit }
        });
        match exit.leave_normal.z {
            ..0.1 => None,
            _ if exit.leave <= highest => Some(Slope::through(ray.at(exit.leave), exit.leave_normal)),
            // A tall roof is followed as far as it is in reach, then cut flat.
            ..0.99 if ray.at(exit.leave).z < self.body.bounds.max.z + 2.0 * HIGHEST_VOID => {
                Some(Slope::level(ray.at(highest).z))
            }
            _ => None,
        }
    }
}

/// Makes the planes that rooms want agree: flat ones with the levels and each other, sloped ones with each other.
pub fn reconcile(surveys: &mut [Survey], levels: &[f64]) {
    let level_near = |sample: &Sample, height: f64| {
        let fits =
            levels.iter().copied().filter(|&level| level > sample.least - 0.02 && (level - height).abs() < LEAST_STEP);
        fits.min_by(|a, b| (a - height).abs().total_cmp(&(b - height).abs()))
    };
    let (mut flat, mut slopes): (Vec<(f64, &mut Sample)>, Vec<Slope>) = (Vec::new(), Vec::new());
    for sample in surveys.iter_mut().flat_map(|survey| &mut survey.samples) {
        if let Some(height) = sample.wanted.height() {
            match level_near(sample, height) {
                Some(level) => sample.wanted = Slope::level(level),
                None => flat.push((height, sample)),
            }
        } else if let Some(known) =
            slopes.iter().rev().take(200).find(|known| known.is_like(&sample.wanted, sample.place, 0.005))
        {
            sample.wanted = *known;
        } else {
            slopes.push(sample.wanted);
        }
    }
    // A top that some area wants raises those a little below it.
    flat.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut groups: Vec<_> = flat.chunk_by_mut(|a, b| b.0 - a.0 < 0.002).collect();
    let weight = |group: &[(f64, &mut Sample)]| group.iter().map(|(_, sample)| sample.weight).sum::<f64>();
    let mut raised_to = f64::MAX;
    for group in groups.iter_mut().rev() {
        let own = rounded(group[group.len() - 1].0);
        let height = if raised_to - own < LEAST_STEP { raised_to } else { own };
        if weight(group) >= 1.0 {
            raised_to = height;
        }
        group.iter_mut().for_each(|(_, sample)| sample.wanted = Slope::level(height));
    }
}
