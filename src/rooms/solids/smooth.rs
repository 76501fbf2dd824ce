//! Thins out curved borders. Each is thinned once, for the rooms on both its sides.

use crate::geometry::plan::{Overlay, Shape, distance_to_segment};
use crate::rooms::dimensions::FINEST_DETAIL;

/// How far a thinned curve may stray: within the middle half of a thin wall.
const TOLERANCE: f64 = 0.02;
/// An edge this long is a straight wall, and keeps its ends.
const STRAIGHT: f64 = 1.5;
/// Fewer corners in a row are a niche or a step.
const LEAST_CORNERS: usize = 4;

/// For each label, the shape of its cells.
pub fn smoothed_shapes(overlay: &Overlay, labels: &[Option<usize>], count: usize) -> Vec<Shape> {
    let is_border = |edge: &usize| labels[overlay.cell(*edge)] != labels[overlay.cell(edge ^ 1)];
    let mut curves =
        Curves { overlay, degrees: vec![0; overlay.vertices.len()], is_kept: vec![None; overlay.vertices.len()] };
    overlay.edges().filter(is_border).for_each(|edge| curves.degrees[overlay.start(edge)] += 1);
    let mut shapes = vec![Shape::default(); count];
    for (label, edges) in overlay.borders(labels) {
        let corners = curves.corners(&edges);
        curves.thin_ring(&corners);
        let kept = corners.into_iter().filter(|&vertex| curves.is_kept[vertex] != Some(false));
        shapes[label].rings.push(kept.map(|vertex| overlay.vertices[vertex]).collect());
    }
    if !curves.is_kept.contains(&Some(false)) {
        return overlay.shapes(labels, count);
    }
    // A thinned curve may cross a border that ran close by.
    let again = Overlay::new(&shapes, FINEST_DETAIL);
    let labels: Vec<Option<usize>> =
        again.covers.iter().map(|covers| covers.first().map(|&label| label as usize)).collect();
    again.shapes(&labels, count)
}

struct Curves<'a> {
    overlay: &'a Overlay,
    /// How many borders meet at each vertex.
    degrees: Vec<u32>,
    /// The vertices within curves that are decided.
    is_kept: Vec<Option<bool>>,
}

impl Curves<'_> {
    /// The vertices where a ring bends or meets another.
    fn corners(&self, edges: &[usize]) -> Vec<usize> {
        let is_corner = |&(before, after): &(usize, usize)| {
            let [(a, b), (_, c)] = [before, after].map(|edge| self.overlay.ends(edge));
            self.degrees[self.overlay.start(after)] > 2 || (b - a).angle_to(c - b).abs() > 1e-6
        };
        crate::geometry::sides(edges).filter(is_corner).map(|(_, after)| self.overlay.start(after)).collect()
    }

    fn thin_ring(&mut self, corners: &[usize]) {
        let count = corners.len();
        let place = |at: usize| self.overlay.vertices[corners[at % count]];
        let is_firm = |&at: &usize| {
            self.degrees[corners[at]] > 2
                || [at + 1, at + count - 1].iter().any(|&other| place(at).distance(place(other)) > STRAIGHT)
        };
        let mut firm: Vec<usize> = (0..count).filter(is_firm).collect();
        if firm.is_empty() {
            firm.extend((0..count).min_by_key(|&at| corners[at]));
        }
        for (from, to) in crate::geometry::sides(&firm) {
            let length = (to + count - from - 1) % count + 1;
            let curve: Vec<usize> = (from..=from + length).map(|at| corners[at % count]).collect();
            if length > LEAST_CORNERS && self.is_kept[curve[1]].is_none() {
                self.thin_curve(&curve);
            }
        }
    }

    /// From each kept corner, goes as far as a straight edge stays near the curve.
    fn thin_curve(&mut self, curve: &[usize]) {
        let place = |at: usize| self.overlay.vertices[curve[at]];
        curve[1..curve.len() - 1].iter().for_each(|&vertex| self.is_kept[vertex] = Some(false));
        let mut from = 0;
        while from + 1 < curve.len() {
            self.is_kept[curve[from]] = Some(true);
            let spans = |&to: &usize| {
                (from + 1..to).all(|at| distance_to_segment(place(at), place(from), place(to)) < TOLERANCE)
            };
            from = (from + 1..curve.len()).take_while(spans).last().unwrap_or(from + 1);
        }
    }
}
