//! The cells into which any number of shapes divide the plan, each with the shapes that cover it.
//!
//! Polygon libraries combine two operands. Dividing a storey among its rooms needs all of them at once,
//! with each shared edge known to both its sides.

use glam::DVec2;
use smallvec::SmallVec;

use super::noding::{Stroke, node};
use super::{Ring, Shape, distance_to_segment, ring_area};
use crate::geometry::{Groups, sides};

/// The cell around everything.
pub const OUTSIDE: usize = 0;

/// A corner is dropped only if that moves its edges by much less than the tolerance, so that they cross no other.
const STRAIGHT_SHARE_OF_TOLERANCE: f64 = 0.25;

/// How often each shape winds round a cell, where that is not zero.
type Windings = SmallVec<[(u32, i32); 4]>;

/// Edges come in pairs: `edge ^ 1` is the reverse of `edge`. Each has a cell on its left.
pub struct Overlay {
    pub vertices: Vec<DVec2>,
    /// For each cell, the shapes that cover it, in ascending order.
    pub covers: Vec<SmallVec<[u32; 4]>>,
    starts: Vec<u32>,
    next: Vec<usize>,
    cells: Vec<usize>,
    tolerance: f64,
}

impl Overlay {
    /// Shapes are numbered in their order. Details smaller than `tolerance` vanish.
    pub fn new<'a>(shapes: impl IntoIterator<Item = &'a Shape>, tolerance: f64) -> Self {
        let rings =
            shapes.into_iter().zip(0..).flat_map(|(shape, at)| shape.rings.iter().map(move |ring| (at, &ring[..])));
        Self::of_rings(rings, tolerance)
    }

    /// As [`Self::new`], from rings that each name their shape.
    pub fn of_rings<'a>(rings: impl Iterator<Item = (u32, &'a [DVec2])>, tolerance: f64) -> Self {
        let (vertices, strokes) = node(rings, tolerance);
        let pairs: Vec<&[Stroke]> = strokes.chunk_by(|a, b| a.ends == b.ends).collect();
        let starts = pairs.iter().flat_map(|pair| pair[0].ends).collect();
        let mut overlay = Self { vertices, covers: Vec::new(), starts, next: Vec::new(), cells: Vec::new(), tolerance };
        overlay.link_edges();
        let cell_count = overlay.find_cells();
        overlay.find_covers(&pairs, cell_count);
        overlay
    }

    pub fn edges(&self) -> std::ops::Range<usize> {
        0..self.starts.len()
    }

    /// The index of the vertex that an edge starts at.
    pub fn start(&self, edge: usize) -> usize {
        self.starts[edge] as usize
    }

    pub fn ends(&self, edge: usize) -> (DVec2, DVec2) {
        (self.vertices[self.start(edge)], self.vertices[self.start(edge ^ 1)])
    }

    /// The cell on an edge's left.
    pub fn cell(&self, edge: usize) -> usize {
        self.cells[edge]
    }

    /// The edges that start where this one does, clockwise from it.
    pub fn fan(&self, edge: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(edge), move |&at| Some(self.next[at ^ 1]).filter(|&next| next != edge))
    }

    fn link_edges(&mut self) {
        let mut order: Vec<(u32, f64, usize)> =
            self.edges().map(|edge| (self.starts[edge], self.pseudo_angle(edge), edge)).collect();
        order.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        self.next = vec![0; order.len()];
        for fan in order.chunk_by(|a, b| a.0 == b.0) {
            for ((_, _, before), (_, _, after)) in sides(fan) {
                self.next[after ^ 1] = before;
            }
        }
    }

    /// Rises from 0 to 4 with an edge's angle, and is cheaper to compute.
    fn pseudo_angle(&self, edge: usize) -> f64 {
        let (from, to) = self.ends(edge);
        let cosine_like = (to.x - from.x) / (to - from).abs().element_sum();
        if to.y < from.y { 3.0 + cosine_like } else { 1.0 - cosine_like }
    }

    /// Traces the cycles of edges. One that runs clockwise is a hole in whatever lies to its left.
    fn find_cells(&mut self) -> usize {
        self.cells = vec![OUTSIDE; self.starts.len()];
        let (mut cycles, mut holes, mut ring) = (0, Vec::new(), Ring::new());
        for first in self.edges() {
            if self.cells[first] != OUTSIDE {
                continue;
            }
            cycles += 1;
            ring.clear();
            let mut edge = first;
            while self.cells[edge] == OUTSIDE {
                self.cells[edge] = cycles;
                ring.push(self.ends(edge).0);
                edge = self.next[edge];
            }
            if ring_area(&ring) <= 0.0
                && let Some(&leftmost) = ring.iter().min_by(|a, b| a.x.total_cmp(&b.x))
            {
                holes.push((cycles, leftmost));
            }
        }
        let mut same_cell = Groups::new(cycles + 1);
        for (hole, corner) in holes {
            same_cell.join(hole, self.edge_left_of(corner).map_or(OUTSIDE, |edge| self.cells[edge]));
        }
        let (numbers, count) = same_cell.numbered();
        for cell in &mut self.cells {
            *cell = numbers[*cell];
        }
        count
    }

    /// The nearest edge that runs downward to the left of a point. Of two that meet there, the one that leans toward it.
    fn edge_left_of(&self, point: DVec2) -> Option<usize> {
        let mut nearest = None;
        let (mut nearest_x, mut nearest_lean) = (0.0, 0.0);
        for edge in self.edges() {
            let (top, bottom) = self.ends(edge);
            let passes_point = top.y > point.y && bottom.y <= point.y;
            if !passes_point {
                continue;
            }
            let lean = (top.x - bottom.x) / (top.y - bottom.y);
            let x = bottom.x + lean * (point.y - bottom.y);
            let is_nearer = nearest.is_none() || x.total_cmp(&nearest_x).then(lean.total_cmp(&nearest_lean)).is_ge();
            if x < point.x && is_nearer {
                (nearest, nearest_x, nearest_lean) = (Some(edge), x, lean);
            }
        }
        nearest
    }

    /// Walks in from the outside, adding up each shape's winding.
    fn find_covers(&mut self, pairs: &[&[Stroke]], cell_count: usize) {
        let mut by_cell: Vec<usize> = self.edges().collect();
        by_cell.sort_unstable_by_key(|&edge| self.cells[edge]);
        let mut windings: Vec<Option<Windings>> = vec![None; cell_count];
        let mut pending = vec![(OUTSIDE, SmallVec::new())];
        windings[OUTSIDE] = Some(SmallVec::new());
        while let Some((cell, known)) = pending.pop() {
            let first = by_cell.partition_point(|&edge| self.cells[edge] < cell);
            for &edge in by_cell[first..].iter().take_while(|&&edge| self.cells[edge] == cell) {
                let beyond = self.cells[edge ^ 1];
                if windings[beyond].is_some() {
                    continue;
                }
                let there = windings_beyond(&known, edge, pairs[edge / 2]);
                windings[beyond] = Some(there.clone());
                pending.push((beyond, there));
            }
        }
        self.covers = vec![SmallVec::new(); cell_count];
        for (covers, windings) in self.covers.iter_mut().zip(windings) {
            for (shape, winding) in windings.unwrap_or_default() {
                if winding > 0 {
                    covers.push(shape);
                }
            }
        }
    }

    /// Numbers the connected patches of cells that have equal labels. Returns each cell's patch, and their count.
    pub fn patches<L: PartialEq>(&self, labels: &[L]) -> (Vec<usize>, usize) {
        let mut patches = Groups::new(labels.len());
        for (left, right) in self.edges().step_by(2).map(|edge| (self.cells[edge], self.cells[edge ^ 1])) {
            if labels[left] == labels[right] {
                patches.join(left, right);
            }
        }
        patches.numbered()
    }

    /// The rings of edges round the cells of each label.
    pub fn borders(&self, labels: &[Option<usize>]) -> Vec<(usize, Vec<usize>)> {
        let is_border = |edge: usize| labels[self.cells[edge]] != labels[self.cells[edge ^ 1]];
        let mut is_done = vec![false; self.starts.len()];
        let mut borders = Vec::new();
        for first in self.edges().filter(|&edge| is_border(edge)) {
            let Some(label) = labels[self.cells[first]] else { continue };
            if is_done[first] {
                continue;
            }
            let (mut ring, mut edge) = (Vec::new(), first);
            while !is_done[edge] {
                is_done[edge] = true;
                ring.push(edge);
                edge = self.fan(self.next[edge]).find(|&next| is_border(next)).unwrap_or(first);
            }
            borders.push((label, ring));
        }
        borders
    }

    /// For each label below `count`, the shape of the cells that have it.
    pub fn shapes(&self, labels: &[Option<usize>], count: usize) -> Vec<Shape> {
        let mut shapes = vec![Shape::default(); count];
        for (label, edges) in self.borders(labels) {
            let ring: Ring = edges.into_iter().map(|edge| self.ends(edge).0).collect();
            let ring = straightened(ring, self.tolerance * STRAIGHT_SHARE_OF_TOLERANCE);
            if ring.len() > 2 {
                shapes[label].rings.push(ring);
            }
        }
        shapes
    }

    /// The area that at least `count` shapes cover.
    pub fn covered_by(&self, count: usize) -> Shape {
        let labels: Vec<_> = self.covers.iter().map(|covers| (covers.len() >= count).then_some(0)).collect();
        self.shapes(&labels, 1).swap_remove(0)
    }
}

/// The windings on the right of an edge, from those on its left and the strokes along it.
fn windings_beyond(known: &Windings, edge: usize, strokes: &[Stroke]) -> Windings {
    let runs_with_strokes = edge.is_multiple_of(2);
    let mut windings = known.clone();
    for stroke in strokes {
        let change = if runs_with_strokes { -stroke.winding } else { stroke.winding };
        match windings.binary_search_by_key(&stroke.shape, |&(shape, _)| shape) {
            Ok(at) => windings[at].1 += change,
            Err(at) => windings.insert(at, (stroke.shape, change)),
        }
    }
    windings.retain(|(_, winding)| *winding != 0);
    windings
}

/// Drops the corners that lie on the way between their neighbours.
fn straightened(ring: Ring, tolerance: f64) -> Ring {
    let mut kept = Ring::with_capacity(ring.len());
    // From the sharpest corner, which is sure to stay.
    let bend = |at: usize| {
        distance_to_segment(ring[at], ring[(at + ring.len() - 1) % ring.len()], ring[(at + 1) % ring.len()])
    };
    let first = (0..ring.len()).max_by(|&a, &b| bend(a).total_cmp(&bend(b))).unwrap_or(0);
    let path: Ring = ring.iter().cycle().skip(first).take(ring.len() + 1).copied().collect();
    let mut from = 0;
    while from + 1 < path.len() {
        kept.push(path[from]);
        let mut to = from + 1;
        while to + 1 < path.len() && is_straight(&path[from..=to + 1], tolerance) {
            to += 1;
        }
        from = to;
    }
    kept
}

fn is_straight(path: &[DVec2], tolerance: f64) -> bool {
    let [first, between @ .., last] = path else { return true };
    between.iter().all(|&point| distance_to_segment(point, *first, *last) < tolerance)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(x: f64, y: f64, size: f64) -> Shape {
        [(0.0, 0.0), (size, 0.0), (size, size), (0.0, size)].map(|(dx, dy)| DVec2::new(x + dx, y + dy)).to_vec().into()
    }

    #[test]
    fn a_sliver_under_the_tolerance_closes() {
        let union = Shape::union([&square(0.0, 0.0, 1.0), &square(1.0001, 0.0, 1.0)], 0.001);
        assert_eq!(union.rings.iter().map(Vec::len).collect::<Vec<_>>(), [4]);
    }

    #[test]
    fn an_island_is_covered_by_the_shape_around_it() {
        let overlay = Overlay::new([&square(0.0, 0.0, 5.0), &square(1.0, 1.0, 1.0), &square(3.0, 1.0, 1.0)], 0.001);
        assert_eq!(overlay.covered_by(2).area(), 2.0);
        assert_eq!(overlay.covered_by(1).area(), 25.0);
    }

    #[test]
    fn cells_add_up_to_each_shape_even_where_edges_nearly_coincide() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..300 {
            let mut corner = || DVec2::from([(); 2].map(|()| f64::from(random.u8(0..5)) + random.f64() * 0.002));
            let mut triangles: Vec<Shape> = (0..6).map(|_| vec![corner(), corner(), corner()].into()).collect();
            triangles.iter_mut().filter(|shape| shape.area() < 0.0).for_each(|shape| shape.rings[0].reverse());
            let overlay = Overlay::new(&triangles, 0.001);
            for (triangle, at) in triangles.iter().zip(0..) {
                let labels: Vec<_> = overlay.covers.iter().map(|covers| covers.contains(&at).then_some(0)).collect();
                assert!((overlay.shapes(&labels, 1)[0].area() - triangle.area()).abs() < 0.03);
            }
        }
    }
}
