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
    let mut starts = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let rows = step.size.rows(&|variable| bound.contains(variable));
        if rows.is_finite() {
            starts.push((rows, index));
        }
    }
    starts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let plans = starts.into_iter().take(STARTS_TRIED).map(|(_, start)| greedy(&steps, start, bound));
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
        left.retain(|&other| other != step && !is_too_late(&steps[other], &bound));
        next = next_step(steps, &left, &bound);
    }
    (cost, order)
}

fn is_too_late(step: &Step, bound: &FxHashSet<&Variable>) -> bool {
    step.is_hint && step.binds.iter().all(|variable| bound.contains(variable))
}

/// Of the steps that are left, the one that adds the fewest rows.
fn next_step(steps: &[Step], left: &[usize], bound: &FxHashSet<&Variable>) -> Option<usize> {
    let is_bound = |variable: &Variable| bound.contains(variable);
    let mut best = None;
    let mut least_growth = f64::INFINITY;
    for &index in left {
        let mut growth = steps[index].size.rows(&is_bound);
        if growth > 1.0 && !steps[index].binds.iter().any(is_bound) {
            growth *= PRODUCT_PENALTY;
        }
        if best.is_none() || growth.total_cmp(&least_growth).is_lt() {
            best = Some(index);
            least_growth = growth;
        }
    }
    best
}
