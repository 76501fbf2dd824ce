//! Elements that are made of parts, and elements that meet.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use roomtwin_core::geometry::{BoxTree, Mesh};
use roomtwin_core::model::{Element, ElementKind};

use super::body::Body;
use super::distance::is_within;
use super::lazy_body::LazyBody;
use super::tolerance::CONNECTION_GAP;

/// Ends the walk up a file's aggregation, should that be a cycle.
const DEEPEST_ASSEMBLY: usize = 16;

/// For each element with a body of its own: itself, then the wholes without one that it is a part of.
pub fn assemblies(elements: &[Element], bodies: &[Option<Arc<Mesh>>]) -> Vec<Vec<usize>> {
    let has_body = |element: usize| bodies.get(element).is_some_and(Option::is_some);
    let whole_of = |&part: &usize| {
        elements[part].parent.filter(|&whole| !has_body(whole) && !is_hosted(elements[part].kind, elements[whole].kind))
    };
    let chain = |element| std::iter::successors(has_body(element).then_some(element), whole_of).take(DEEPEST_ASSEMBLY);
    (0..elements.len()).map(|element| chain(element).collect()).collect()
}

/// A door is no part of the wall that it sits in, but it is one of a curtain wall.
fn is_hosted(element: ElementKind, parent: ElementKind) -> bool {
    use ElementKind::{CurtainWall, Door, Window};
    matches!(element, Door | Window) && !matches!(parent, Door | Window | CurtainWall)
}

/// Each pair of elements that meet, once and sorted. A whole meets what its parts meet, but not its own parts.
pub fn connected(shapes: &[Option<LazyBody>], assemblies: &[Vec<usize>]) -> Vec<[usize; 2]> {
    let mut pairs = Vec::new();
    for [a, b] in meeting_bodies(shapes, assemblies) {
        let apart_from =
            |own: usize, other: usize| assemblies[own].iter().filter(move |e| !assemblies[other].contains(e));
        for &one in apart_from(a, b) {
            pairs.extend(apart_from(b, a).map(|&other| [one.min(other), one.max(other)]));
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

fn meeting_bodies(shapes: &[Option<LazyBody>], assemblies: &[Vec<usize>]) -> Vec<[usize; 2]> {
    let with_own_body = shapes.iter().enumerate().filter(|(element, _)| !assemblies[*element].is_empty());
    let own: Vec<(usize, &LazyBody)> =
        with_own_body.filter_map(|(index, lazy_body)| Some((index, lazy_body.as_ref()?))).collect();
    let tree = BoxTree::new(own.iter().map(|(_, lazy_body)| lazy_body.bounds));
    // These trees are dropped afterwards, since queries ask about few of the elements.
    let bodies: Vec<OnceLock<Option<Body>>> = own.iter().map(|_| OnceLock::new()).collect();
    let body = |place: usize| bodies[place].get_or_init(|| own[place].1.fresh_body()).as_ref();
    let meet = |a: usize, b: usize| body(a).zip(body(b)).is_some_and(|(a, b)| is_within(a, b, CONNECTION_GAP));
    let pairs = (0..own.len()).into_par_iter().flat_map_iter(|a| {
        tree.near(own[a].1.bounds, CONNECTION_GAP)
            .into_iter()
            .filter(move |&b| a < b && meet(a, b))
            .map(move |b| [a, b])
    });
    pairs.map(|places| places.map(|place| own[place].0)).collect()
}
