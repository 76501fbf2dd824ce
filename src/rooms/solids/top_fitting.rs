//! Fits a room's top to its ceiling samples, as a decision tree is fitted.
//!
//! The samples are split until each part wants one plane, and then the splits that gain less than they cost are undone.
//! That leaves out beams, skylight wells and other small steps. Costs are in square metres of ceiling that are wrong.

use glam::DVec2;
use roomtwin_core::geometry::Slope;
use roomtwin_core::geometry::plan::Line;
use roomtwin_core::geometry::tolerances::{CONTACT, CUTS_CEILING, NEARLY_ZERO, ROUNDING, rounded};

use super::ceiling_samples::{CeilingSamples, FAINT, Sample};
use super::top::{Top, TopPlane};
use crate::dimensions::{AREA_WORTH_A_PLANE, FLAT_ROOF_FALL, USUAL_SLAB};
use crate::net_space::NetSpace;

/// These bound the faces of a dome, and the time that it takes.
const MAX_PLANES: usize = 16;
const MAX_LINES: usize = 400;
const MAX_DEPTH: usize = 9;
/// A top that is too low loses a part of the room, which is far worse than taking some air with it.
const COST_OF_CUTTING_THE_ROOM: f64 = 30.0;
/// A top that stands out of a pitched roof takes in open air, and shows in every picture.
const COST_OF_LEAVING_THE_ROOF: f64 = 8.0;
/// Any other plane costs a little, even where it crosses the wanted one.
const COST_OF_ANOTHER_PLANE: f64 = 0.05;
/// Metres of error at which a sample counts as wholly wrong.
const WHOLLY_WRONG: f64 = 0.5;
/// Metres of error that count as wholly wrong once more, so that the nearer of two wrong planes is chosen.
const WRONG_AGAIN: f64 = 4.0;
/// A ridge or valley goes before a step that does about as well, since it needs no upright face.
const MERIT_OF_A_STEP: f64 = 0.9;

/// A sample, with the index of the plane that suits it best.
type Labelled<'a> = (&'a Sample, usize);
/// How much area wants each plane.
type Weights = [f64; MAX_PLANES + 1];

pub fn fit(ceiling: &CeilingSamples, space: &NetSpace, top_of_space: f64) -> Top {
    let planes = candidate_planes(&ceiling.samples, top_of_space);
    let mut samples = Vec::new();
    for sample in &ceiling.samples {
        let (best, _) = cheapest_plane(&planes, &[(sample, 0)]);
        samples.push((sample, best));
    }
    let fitting = Fitting { planes, steps: &ceiling.steps, centre: space.bounds.centre().truncate() };
    let (mut top, _) = fitting.fit(&samples, MAX_DEPTH);
    top.find_peaks(&space.outline, top_of_space);
    // A slope runs on over places where no sample was taken.
    top.cut_off_at(ceiling.highest, fitting.centre);
    top.find_peaks(&space.outline, top_of_space);
    top
}

/// The planes that most area wants, and a flat one that is sure to clear the room. So there is at least one.
fn candidate_planes(samples: &[Sample], top_of_space: f64) -> Vec<Slope> {
    let mut weights: Vec<(Slope, f64)> = Vec::new();
    for sample in samples {
        match weights.iter_mut().find(|(plane, _)| *plane == sample.wanted) {
            Some((_, weight)) => *weight += sample.weight,
            None => weights.push((sample.wanted, sample.weight)),
        }
    }
    weights.sort_by(|a, b| b.1.total_cmp(&a.1));

    let (mut planes, mut clears_room) = (Vec::new(), false);
    for (plane, _) in weights.into_iter().take(MAX_PLANES) {
        clears_room |= plane.height().is_some_and(|height| height >= top_of_space - CONTACT);
        planes.push(plane);
    }
    if !clears_room {
        planes.push(Slope::level(rounded(top_of_space)));
    }
    planes
}

/// The index of the one plane that suits all these samples best, and its cost.
fn cheapest_plane(planes: &[Slope], samples: &[Labelled]) -> (usize, f64) {
    let (mut best, mut least) = (0, f64::INFINITY);
    for (index, &plane) in planes.iter().enumerate() {
        let mut total = 0.0;
        for (sample, _) in samples {
            total += cost(sample, plane);
        }
        if total < least {
            (best, least) = (index, total);
        }
    }
    (best, least)
}

fn cost(sample: &Sample, plane: Slope) -> f64 {
    let height = plane.at(sample.place);
    let mut cost = 0.0;
    if plane != sample.wanted {
        let error = (height - sample.wanted.at(sample.place)).abs();
        cost += sample.weight * (COST_OF_ANOTHER_PLANE + (error / WHOLLY_WRONG).min(1.0) + error / WRONG_AGAIN);
        if sample.is_covered
            && sample.wanted.steepness() > FLAT_ROOF_FALL
            && height > sample.wanted.at(sample.place) + USUAL_SLAB
        {
            cost += sample.weight * COST_OF_LEAVING_THE_ROOF;
        }
    }
    if height < sample.least - CUTS_CEILING {
        cost += COST_OF_CUTTING_THE_ROOM * sample.weight.max(FAINT);
    }
    cost
}

struct Fitting<'a> {
    planes: Vec<Slope>,
    steps: &'a [Line],
    centre: DVec2,
}

impl Fitting<'_> {
    /// The best top with at most `depth` splits in a row, and its cost.
    fn fit(&self, samples: &[Labelled], depth: usize) -> (Top, f64) {
        let (plane, whole_cost) = cheapest_plane(&self.planes, samples);
        if depth > 0
            && whole_cost > AREA_WORTH_A_PLANE
            && let Some(line) = self.best_line(samples)
        {
            let (behind, ahead): (Vec<Labelled>, Vec<Labelled>) =
                samples.iter().partition(|(sample, _)| line.offset(sample.place) < 0.0);
            let (behind, behind_cost) = self.fit(&behind, depth - 1);
            let (ahead, ahead_cost) = self.fit(&ahead, depth - 1);
            let split_cost = behind_cost + ahead_cost + AREA_WORTH_A_PLANE;
            if split_cost < whole_cost {
                return (Top::Split { line, behind: behind.into(), ahead: ahead.into() }, split_cost);
            }
        }
        (Top::Plane(TopPlane { slope: self.planes[plane], peak: 0.0 }), whole_cost)
    }

    /// The line that best sorts the samples by plane.
    fn best_line(&self, samples: &[Labelled]) -> Option<Line> {
        let mut all = Weights::default();
        for &(sample, plane) in samples {
            all[plane] += sample.weight;
        }
        let unsplit = purity(&all);
        let (mut best, mut greatest) = (None, ROUNDING);
        for (line, merit) in self.candidate_lines(samples) {
            let (mut behind, mut ahead) = (Weights::default(), Weights::default());
            for &(sample, plane) in samples {
                let side = if line.offset(sample.place) < 0.0 { &mut behind } else { &mut ahead };
                side[plane] += sample.weight;
            }
            let gain = merit * (purity(&behind) + purity(&ahead) - unsplit);
            if gain > greatest + ROUNDING {
                (best, greatest) = (Some(line), gain);
            }
        }
        best
    }

    /// The ridges and valleys between the planes that these samples want, and then the steps. Each has its merit.
    fn candidate_lines(&self, samples: &[Labelled]) -> Vec<(Line, f64)> {
        let mut wanted: Vec<usize> = samples.iter().map(|&(_, plane)| plane).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let mut lines = Vec::new();
        for (index, &plane) in wanted.iter().enumerate() {
            for &earlier in &wanted[..index] {
                if let Some(line) = self.planes[plane].crossing(&self.planes[earlier], self.centre) {
                    lines.push((line, 1.0));
                }
            }
        }
        for &step in self.steps {
            lines.push((step, MERIT_OF_A_STEP));
        }
        lines.truncate(MAX_LINES);
        lines
    }
}

/// The total weight if all of it is on one plane, and less the more it is spread.
fn purity(weights: &Weights) -> f64 {
    let (mut total, mut squares) = (0.0, 0.0);
    for weight in weights {
        total += weight;
        squares += weight * weight;
    }
    squares / total.max(NEARLY_ZERO)
}
