//! Orders the steps of a join so that few rows pass between them.

use rustc_hash::FxHashSet;
use spargebra::term::Variable;

use super::step::Step;
use super::variables::Variables;

/// Each of the smallest steps is tried as the first; the rest follow greedily.
const STARTS_TRIED: usize = 6;
/// A step that shares no variable with those before it multiplies the rows, and is put off unless it is this much smaller.
const PRODUCT_PENALTY: f64 = 4.0;

/// Hints that would come too late to help are left out.
pub fn order(steps: Vec<Step>, bound: &Variables) -> Vec<Step> {
    let rows = |step: usize| steps[step].size.rows(&|variable| bound.contains(variable));
    let mut starts: Vec<usize> = (0..steps.len()).filter(|&step| rows(step).is_finite()).collect();
    starts.sort_by(|&a, &b| rows(a).total_cmp(&rows(b)));
    let plans = starts.into_iter().take(STARTS_TRIED).map(|start| greedy(&steps, start, bound));
    let Some((_, best)) = plans.min_by(|a, b| a.0.total_cmp(&b.0)) else {
        return steps.into_iter().filter(|step| !step.is_hint).collect();
    };
    let mut steps: Vec<Option<Step>> = steps.into_iter().map(Some).collect();
    best.into_iter().filter_map(|step| steps[step].take()).collect()
}

/// The cost, as look-ups and rows, and the order.
fn greedy(steps: &[Step], start: usize, bound: &Variables) -> (f64, Vec<usize>) {
    let mut bound: FxHashSet<&Variable> = bound.iter().collect();
    let mut left: Vec<usize> = (0..steps.len()).collect();
    let (mut order, mut rows, mut cost) = (Vec::new(), 1.0, 0.0);
    let mut next = Some(start);
    while let Some(step) = next {
        cost += rows;
        rows *= steps[step].size.rows(&|variable| bound.contains(variable));
        cost += rows;
        order.push(step);
        bound.extend(&steps[step].binds);
        let is_bound = |variable: &Variable| bound.contains(variable);
        left.retain(|&other| other != step && !(steps[other].is_hint && steps[other].binds.iter().all(is_bound)));
        let growth = |&other: &usize| {
            let rows = steps[other].size.rows(&is_bound);
            (if rows <= 1.0 || steps[other].binds.iter().any(is_bound) { rows } else { rows * PRODUCT_PENALTY }, other)
        };
        next = left.iter().map(growth).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, other)| other);
    }
    (cost, order)
}
