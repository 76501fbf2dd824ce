//! Thins out curved borders. Each is thinned once, for the rooms on both its sides.

use glam::DVec2;
use roomtwin_core::geometry::plan::{Overlay, Ring, Shape, distance_to_segment};
use roomtwin_core::geometry::sides;
use roomtwin_core::geometry::tolerances::{FINEST_DETAIL, SAME_DIRECTION};

use crate::dimensions::{CURVE_DEVIATION, SHORTEST_STRAIGHT_WALL};

/// A niche or a step has no more edges in a row. A curve has.
const MOST_EDGES_OF_A_NICHE: usize = 4;

/// For each label, the shape of its cells.
pub fn smoothed_shapes(overlay: &Overlay, labels: &[Option<usize>], count: usize) -> Vec<Shape> {
    let mut curves = Curves::new(overlay, labels);
    let mut shapes = vec![Shape::default(); count];
    for (label, edges) in overlay.borders(labels) {
        shapes[label].rings.push(curves.thinned_ring(&edges));
    }
    if !curves.choices.contains(&Choice::Dropped) {
        return overlay.shapes(labels, count);
    }
    // A thinned curve may cross a border that ran close by.
    let again = Overlay::new(&shapes, FINEST_DETAIL);
    let labels: Vec<Option<usize>> = again.covers.iter().map(|covers| Some(*covers.first()? as usize)).collect();
    again.shapes(&labels, count)
}

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Open,
    Kept,
    Dropped,
}

struct Curves<'a> {
    overlay: &'a Overlay,
    /// How many borders meet at each vertex.
    borders_at: Vec<u32>,
    /// What has become of each vertex.
    choices: Vec<Choice>,
}

impl<'a> Curves<'a> {
    fn new(overlay: &'a Overlay, labels: &[Option<usize>]) -> Self {
        let mut borders_at = vec![0; overlay.vertices.len()];
        for edge in overlay.edges() {
            if labels[overlay.cell(edge)] != labels[overlay.cell(edge ^ 1)] {
                borders_at[overlay.start(edge)] += 1;
            }
        }
        Self { overlay, borders_at, choices: vec![Choice::Open; overlay.vertices.len()] }
    }

    fn place(&self, vertex: usize) -> DVec2 {
        self.overlay.vertices[vertex]
    }

    fn is_junction(&self, vertex: usize) -> bool {
        self.borders_at[vertex] > 2
    }

    fn thinned_ring(&mut self, edges: &[usize]) -> Ring {
        let corners = self.corners(edges);
        let count = corners.len();
        for (from, to) in sides(&self.curve_ends(&corners)) {
            // A ring with a single end is one curve, all the way round.
            let edge_count = (to + count - from - 1) % count + 1;
            let curve: Vec<usize> = (from..=from + edge_count).map(|index| corners[index % count]).collect();
            if edge_count > MOST_EDGES_OF_A_NICHE && self.choices[curve[1]] == Choice::Open {
                self.thin(&curve);
            }
        }
        let mut ring = Ring::new();
        for vertex in corners {
            if self.choices[vertex] != Choice::Dropped {
                ring.push(self.place(vertex));
            }
        }
        ring
    }

    /// The vertices where a ring bends or meets another.
    fn corners(&self, edges: &[usize]) -> Vec<usize> {
        let mut corners = Vec::new();
        for (before, after) in sides(edges) {
            let ((a, b), (_, c)) = (self.overlay.ends(before), self.overlay.ends(after));
            let vertex = self.overlay.start(after);
            if self.is_junction(vertex) || (b - a).angle_to(c - b).abs() > SAME_DIRECTION {
                corners.push(vertex);
            }
        }
        corners
    }

    /// The positions of the corners that must stay: junctions, and the ends of straight walls.
    fn curve_ends(&self, corners: &[usize]) -> Vec<usize> {
        let count = corners.len();
        let mut ends = Vec::new();
        for (index, &vertex) in corners.iter().enumerate() {
            let to_next = self.place(vertex).distance(self.place(corners[(index + 1) % count]));
            let to_previous = self.place(vertex).distance(self.place(corners[(index + count - 1) % count]));
            if self.is_junction(vertex) || to_next.max(to_previous) > SHORTEST_STRAIGHT_WALL {
                ends.push(index);
            }
        }
        if ends.is_empty() {
            // The lowest vertex, so that the rooms on both sides of a round wall choose the same.
            ends.extend((0..count).min_by_key(|&index| corners[index]));
        }
        ends
    }

    /// From each kept corner, goes as far as a straight edge stays near the curve.
    fn thin(&mut self, curve: &[usize]) {
        for &vertex in &curve[1..curve.len() - 1] {
            self.choices[vertex] = Choice::Dropped;
        }
        let mut from = 0;
        while from + 1 < curve.len() {
            self.choices[curve[from]] = Choice::Kept;
            let mut to = from + 1;
            while to + 1 < curve.len() && self.is_nearly_straight(&curve[from..=to + 1]) {
                to += 1;
            }
            from = to;
        }
    }

    fn is_nearly_straight(&self, piece: &[usize]) -> bool {
        let [first, inner @ .., last] = piece else { return true };
        let (from, to) = (self.place(*first), self.place(*last));
        inner.iter().all(|&vertex| distance_to_segment(self.place(vertex), from, to) < CURVE_DEVIATION)
    }
}
