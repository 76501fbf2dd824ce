//! A room's upper end: a few planes, divided by straight lines that run on past the room's walls.
//!
//! It is fitted to the survey as a decision tree is: split until each part wants one plane, then undo the splits
//! that gain less than they cost. That leaves out beams, skylight wells and other small steps.

use glam::DVec2;

use super::levels::rounded;
use super::survey::{Sample, Survey};
use crate::geometry::Slope;
use crate::geometry::plan::{Line, Shape};
use crate::rooms::body::Body;

const MAX_PLANES: usize = 16;
const MAX_LINES: usize = 400;
const MAX_DEPTH: usize = 9;
/// Square metres that a further plane must put right.
const COST_OF_A_SPLIT: f64 = 1.2;
const COST_OF_CUTTING_THE_ROOM: f64 = 30.0;

#[derive(Clone, Debug)]
pub enum Top {
    /// A plane, and its greatest height over the room.
    Plane(Slope, f64),
    /// The top behind the line, and the top on the side of its normal.
    Split(Line, Box<[Top; 2]>),
}

impl Top {
    pub fn fit(survey: &Survey, body: &Body) -> Self {
        let planes = candidate_planes(&survey.samples, body);
        let cheapest = |sample: &Sample| {
            (0..planes.len()).min_by(|&a, &b| cost(sample, planes[a]).total_cmp(&cost(sample, planes[b])))
        };
        let samples: Vec<(&Sample, usize)> =
            survey.samples.iter().map(|sample| (sample, cheapest(sample).unwrap_or(0))).collect();
        let fitting = Fitting { planes, steps: &survey.steps, centre: body.bounds.centre().truncate() };
        let mut top = fitting.fit(&samples, MAX_DEPTH).0;
        top.find_peaks(&body.outline, body.bounds.max.z);
        top
    }

    fn find_peaks(&mut self, shape: &Shape, fallback: f64) {
        match self {
            Self::Plane(slope, peak) => {
                *peak = shape.corners().map(|corner| slope.at(corner)).reduce(f64::max).unwrap_or(fallback)
            }
            Self::Split(line, sides) => {
                sides.iter_mut().zip(halves(shape, line)).for_each(|(top, half)| top.find_peaks(&half, fallback))
            }
        }
    }

    /// Each plane with its greatest height.
    pub fn planes(&self) -> Vec<(Slope, f64)> {
        match self {
            Self::Plane(slope, peak) => vec![(*slope, *peak)],
            Self::Split(_, sides) => sides.iter().flat_map(Self::planes).collect(),
        }
    }

    /// The parts of a shape, each with the plane over it and that plane's greatest height.
    pub fn parts(&self, shape: &Shape) -> Vec<(Shape, Slope, f64)> {
        match self {
            _ if shape.is_empty() => Vec::new(),
            Self::Plane(slope, peak) => vec![(shape.clone(), *slope, *peak)],
            Self::Split(line, sides) => {
                sides.iter().zip(halves(shape, line)).flat_map(|(top, half)| top.parts(&half)).collect()
            }
        }
    }

    /// The top without the flat parts that end at or below a height. The other planes extend over those.
    pub fn above(&self, height: f64) -> Option<Self> {
        match self {
            Self::Plane(plane, _) => plane.height().is_none_or(|own| own > height).then(|| self.clone()),
            Self::Split(line, sides) => match [0, 1].map(|side| sides[side].above(height)) {
                [Some(behind), Some(ahead)] => Some(Self::Split(*line, Box::new([behind, ahead]))),
                [behind, ahead] => behind.or(ahead),
            },
        }
    }
}

fn halves(shape: &Shape, line: &Line) -> [Shape; 2] {
    [-1.0, 1.0].map(|side| shape.clipped(|point| side * line.offset(point)))
}

/// The planes that most area wants, and a flat one that is sure to clear the room.
fn candidate_planes(samples: &[Sample], body: &Body) -> Vec<Slope> {
    let mut weights: Vec<(Slope, f64)> = Vec::new();
    for sample in samples {
        match weights.iter_mut().find(|(plane, _)| *plane == sample.wanted) {
            Some((_, weight)) => *weight += sample.weight,
            None => weights.push((sample.wanted, sample.weight)),
        }
    }
    weights.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut planes: Vec<Slope> = weights.into_iter().take(MAX_PLANES).map(|(plane, _)| plane).collect();
    if planes.iter().all(|plane| plane.height().is_none_or(|height| height < body.bounds.max.z - 0.02)) {
        planes.push(Slope::level(rounded(body.bounds.max.z)));
    }
    planes
}

fn cost(sample: &Sample, plane: Slope) -> f64 {
    let height = plane.at(sample.place);
    let error = (height - sample.wanted.at(sample.place)).abs();
    let cuts_the_room = height < sample.least - 0.025;
    let cost = if plane == sample.wanted { 0.0 } else { 0.05 + (2.0 * error).min(1.0) + error / 4.0 };
    sample.weight * cost + if cuts_the_room { COST_OF_CUTTING_THE_ROOM * sample.weight.max(0.02) } else { 0.0 }
}

struct Fitting<'a> {
    planes: Vec<Slope>,
    steps: &'a [Line],
    centre: DVec2,
}

impl Fitting<'_> {
    /// The best top for samples that each name their best plane, and its cost.
    fn fit(&self, samples: &[(&Sample, usize)], depth: usize) -> (Top, f64) {
        let total = |&plane: &Slope| {
            (Top::Plane(plane, 0.0), samples.iter().map(|(sample, _)| cost(sample, plane)).sum::<f64>())
        };
        let whole = self
            .planes
            .iter()
            .map(total)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or_else(|| total(&Slope::level(0.0)));
        let Some(line) = (depth > 0 && whole.1 > COST_OF_A_SPLIT).then(|| self.best_line(samples)).flatten() else {
            return whole;
        };
        let (behind, ahead): (Vec<_>, Vec<_>) = samples.iter().partition(|(sample, _)| line.offset(sample.place) < 0.0);
        let (behind, ahead) = (self.fit(&behind, depth - 1), self.fit(&ahead, depth - 1));
        let cost = behind.1 + ahead.1 + COST_OF_A_SPLIT;
        if cost < whole.1 { (Top::Split(line, Box::new([behind.0, ahead.0])), cost) } else { whole }
    }

    /// The line that best sorts the samples by plane. A ridge or valley goes before a step that does about as well.
    fn best_line(&self, samples: &[(&Sample, usize)]) -> Option<Line> {
        let mut wanted: Vec<usize> = samples.iter().map(|&(_, plane)| plane).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let pairs = wanted.iter().enumerate().flat_map(|(at, &a)| wanted[..at].iter().map(move |&b| (a, b)));
        let creases = pairs.filter_map(|(a, b)| self.planes[a].crossing(&self.planes[b], self.centre));
        let lines = creases.map(|line| (line, 1.0)).chain(self.steps.iter().map(|&line| (line, 0.9))).take(MAX_LINES);
        let unsplit = purity(&weights(samples.iter()));
        let (mut best, mut greatest) = (None, 1e-9);
        for (line, merit) in lines {
            let side = |is_behind: bool| {
                weights(samples.iter().filter(|(sample, _)| (line.offset(sample.place) < 0.0) == is_behind))
            };
            let gain = merit * (purity(&side(true)) + purity(&side(false)) - unsplit);
            if gain > greatest + 1e-9 {
                (best, greatest) = (Some(line), gain);
            }
        }
        best
    }
}

fn weights<'a>(samples: impl Iterator<Item = &'a (&'a Sample, usize)>) -> [f64; MAX_PLANES + 1] {
    let mut weights = [0.0; MAX_PLANES + 1];
    samples.for_each(|&(sample, plane)| weights[plane] += sample.weight);
    weights
}

/// The total weight if all of it is on one plane, and less the more it is spread.
fn purity(weights: &[f64]) -> f64 {
    weights.iter().map(|weight| weight * weight).sum::<f64>() / weights.iter().sum::<f64>().max(1e-12)
}
