//! Elements that are made of parts, and elements that meet.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use roomtwin_core::geometry::{BoxTree, PlacedMesh};
use roomtwin_core::model::{Element, ElementKind};
use rustc_hash::FxHashMap;

use super::body::Body;
use super::contact::Shape;
use super::distance::holds_a_piece;
use super::lazy_body::LazyBody;
use super::tolerance::CONNECTION_GAP;

/// Ends the walk up a file's aggregation, should that be a cycle.
const DEEPEST_ASSEMBLY: usize = 16;

/// For each element with a body of its own: itself, then the wholes without one that it is a part of.
pub fn assemblies(elements: &[Element], bodies: &[Option<PlacedMesh>]) -> Vec<Vec<usize>> {
    let has_body = |element: usize| bodies.get(element).is_some_and(Option::is_some);
    let mut assemblies = vec![Vec::new(); elements.len()];
    for (element, chain) in assemblies.iter_mut().enumerate() {
        if !has_body(element) {
            continue;
        }
        chain.push(element);
        let mut part = element;
        while chain.len() < DEEPEST_ASSEMBLY
            && let Some(whole) = elements[part].parent
            && !has_body(whole)
            && !is_hosted(elements[part].kind, elements[whole].kind)
        {
            chain.push(whole);
            part = whole;
        }
    }
    assemblies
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
        for &one in &assemblies[a] {
            if assemblies[b].contains(&one) {
                continue;
            }
            for &other in &assemblies[b] {
                if !assemblies[a].contains(&other) {
                    pairs.push([one.min(other), one.max(other)]);
                }
            }
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// An element that has a body of its own.
struct Member<'a> {
    element: usize,
    lazy_body: &'a LazyBody,
    mesh: &'a PlacedMesh,
    /// Only made if another element may be inside it, or it inside another.
    sewn: OnceLock<Option<Box<Body>>>,
}

fn meeting_bodies(shapes: &[Option<LazyBody>], assemblies: &[Vec<usize>]) -> Vec<[usize; 2]> {
    let (mut members, mut distinct) = (Vec::new(), FxHashMap::default());
    for (element, lazy_body) in shapes.iter().enumerate() {
        if !assemblies[element].is_empty()
            && let Some(lazy_body) = lazy_body
            && let [mesh] = lazy_body.meshes()
        {
            distinct.insert(address(mesh), &mesh.shape);
            members.push(Member { element, lazy_body, mesh, sewn: OnceLock::new() });
        }
    }
    let shapes: FxHashMap<usize, Shape> = distinct.into_par_iter().map(|(key, mesh)| (key, Shape::new(mesh))).collect();
    let tree = BoxTree::new(members.iter().map(|member| member.lazy_body.bounds));
    let pairs_of = |(place, member): (usize, &Member)| {
        let mut pairs = Vec::new();
        for other in tree.near(member.lazy_body.bounds, CONNECTION_GAP) {
            if place < other && meet(member, &members[other], &shapes) {
                pairs.push([member.element, members[other].element]);
            }
        }
        pairs
    };
    members.par_iter().enumerate().flat_map_iter(pairs_of).collect()
}

/// The same for all elements that share a shape.
fn address(mesh: &PlacedMesh) -> usize {
    Arc::as_ptr(&mesh.shape).addr()
}

fn meet(a: &Member, b: &Member, shapes: &FxHashMap<usize, Shape>) -> bool {
    let (shape_a, shape_b) = (&shapes[&address(a.mesh)], &shapes[&address(b.mesh)]);
    let a_to_b = b.mesh.transform().inverse() * a.mesh.transform();
    let b_to_a = a_to_b.inverse();
    // Each triangle of the first is looked up in the second.
    let touch = if shape_a.triangle_count() <= shape_b.triangle_count() {
        shape_a.touches(shape_b, a_to_b, CONNECTION_GAP)
    } else {
        shape_b.touches(shape_a, b_to_a, CONNECTION_GAP)
    };
    if touch {
        return true;
    }
    if !shape_a.may_be_inside(shape_b, a_to_b) && !shape_b.may_be_inside(shape_a, b_to_a) {
        return false;
    }
    let (Some(a), Some(b)) = (a.sewn(), b.sewn()) else { return false };
    holds_a_piece(a, b)
}

impl Member<'_> {
    fn sewn(&self) -> Option<&Body> {
        self.sewn.get_or_init(|| self.lazy_body.fresh_body().map(Box::new)).as_deref()
    }
}
