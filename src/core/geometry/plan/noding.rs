//! Splits the edges of rings until they meet only at their ends.
//!
//! Points within the tolerance become one, and an edge is bent through any point within the tolerance of it.
//! So no sliver is left, and floating point is enough to tell the sides of every edge. Rings stay closed throughout.

use glam::DVec2;
use rustc_hash::FxHashMap;

use crate::geometry::sides;
use crate::geometry::tolerances::GRID_SHIFT;

/// Two or three rounds are usual. Bending can go round in circles, which a smaller tolerance ends.
const MAX_ROUNDS: i32 = 30;
const ROUNDS_AT_FULL_TOLERANCE: i32 = 8;
/// This brings the tolerance down to a thousandth within the later rounds.
const SHRINK_PER_ROUND: f64 = 0.7;
/// With cells this much larger than the tolerance, most points are sought in one cell only.
const TOLERANCES_PER_CELL: f64 = 32.0;

/// One shape's use of an edge.
#[derive(Clone, Copy)]
pub struct Stroke {
    /// The lower vertex first.
    pub ends: [u32; 2],
    pub shape: u32,
    /// How much more the shape winds round the left of the edge than round its right.
    pub winding: i32,
    is_new: bool,
}

impl Stroke {
    fn new(from: u32, to: u32, shape: u32, winding: i32) -> Self {
        Self {
            ends: [from.min(to), from.max(to)],
            shape,
            winding: if from < to { winding } else { -winding },
            is_new: true,
        }
    }
}

/// The vertices, and the strokes sorted by edge. Where points merge, the earlier one stays.
pub fn node<'a>(rings: impl Iterator<Item = (u32, &'a [DVec2])>, tolerance: f64) -> (Vec<DVec2>, Vec<Stroke>) {
    let mut grid = PointGrid {
        points: Vec::new(),
        earlier: Vec::new(),
        latest: FxHashMap::default(),
        tolerance,
        cell: TOLERANCES_PER_CELL * tolerance,
    };
    let (mut strokes, mut ring_vertices) = (Vec::new(), Vec::new());
    for (shape, ring) in rings {
        ring_vertices.clear();
        ring_vertices.extend(ring.iter().map(|&point| grid.insert(point)));
        strokes.extend(sides(&ring_vertices).map(|(from, to)| Stroke::new(from, to, shape, 1)));
    }
    cancel(&mut strokes);
    for round in 0..MAX_ROUNDS {
        grid.tolerance = tolerance * SHRINK_PER_ROUND.powi((round - ROUNDS_AT_FULL_TOLERANCE).max(0));
        let cuts = find_cuts(&strokes, &mut grid);
        if cuts.is_empty() {
            break;
        }
        strokes = cut(&strokes, cuts, &grid.points);
        cancel(&mut strokes);
    }
    (grid.points, strokes)
}

fn cancel(strokes: &mut Vec<Stroke>) {
    strokes.sort_unstable_by_key(|stroke| (stroke.ends, stroke.shape));
    strokes.dedup_by(|later, kept| {
        let is_same = (later.ends, later.shape) == (kept.ends, kept.shape);
        if is_same {
            kept.winding += later.winding;
            kept.is_new |= later.is_new;
        }
        is_same
    });
    strokes.retain(|stroke| stroke.winding != 0 && stroke.ends[0] != stroke.ends[1]);
}

/// An edge with its box in plan. The box is widened by the tolerance at its low sides.
struct BoxedEdge {
    ends: [u32; 2],
    low: DVec2,
    high: DVec2,
    is_new: bool,
}

/// Edges, each with a vertex that it must pass through.
fn find_cuts(strokes: &[Stroke], grid: &mut PointGrid) -> Vec<([u32; 2], u32)> {
    let mut edges = Vec::with_capacity(strokes.len());
    for same in strokes.chunk_by(|a, b| a.ends == b.ends) {
        let ends = same[0].ends;
        let (a, b) = grid.ends(ends);
        let is_new = same.iter().any(|stroke| stroke.is_new);
        edges.push(BoxedEdge { ends, low: a.min(b) - grid.tolerance, high: a.max(b), is_new });
    }
    edges.sort_unstable_by(|a, b| a.low.x.total_cmp(&b.low.x).then(a.ends.cmp(&b.ends)));
    let mut cuts = Vec::new();
    for (at, first) in edges.iter().enumerate() {
        for second in edges[at + 1..].iter().take_while(|second| second.low.x <= first.high.x) {
            let were_compared = !first.is_new && !second.is_new;
            if were_compared || second.low.y > first.high.y || first.low.y > second.high.y {
                continue;
            }
            add_cuts_of_pair(first.ends, second.ends, grid, &mut cuts);
        }
    }
    cuts
}

/// Each edge is cut at the other's ends that lie on it. If there are none, both are cut where they cross.
fn add_cuts_of_pair(first: [u32; 2], second: [u32; 2], grid: &mut PointGrid, cuts: &mut Vec<([u32; 2], u32)>) {
    let count_before = cuts.len();
    for (edge, other) in [(first, second), (second, first)] {
        for end in other {
            if grid.is_on(end, edge) {
                cuts.push((edge, end));
            }
        }
    }
    if cuts.len() > count_before {
        return;
    }
    let Some(point) = grid.crossing(first, second) else { return };
    let vertex = grid.insert(point);
    for edge in [first, second] {
        if !edge.contains(&vertex) {
            cuts.push((edge, vertex));
        }
    }
}

fn cut(strokes: &[Stroke], mut cuts: Vec<([u32; 2], u32)>, points: &[DVec2]) -> Vec<Stroke> {
    let along = |&(edge, vertex): &([u32; 2], u32)| {
        let [from, to, point] = [edge[0], edge[1], vertex].map(|index| points[index as usize]);
        (point - from).dot(to - from)
    };
    cuts.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| along(a).total_cmp(&along(b))).then(a.1.cmp(&b.1)));
    cuts.dedup();
    let mut pieces = Vec::with_capacity(strokes.len() + 2 * cuts.len());
    let mut rest = &cuts[..];
    for stroke in strokes {
        rest = &rest[rest.iter().take_while(|cut| cut.0 < stroke.ends).count()..];
        let mut from = stroke.ends[0];
        for &(_, vertex) in rest.iter().take_while(|cut| cut.0 == stroke.ends) {
            pieces.push(Stroke::new(from, vertex, stroke.shape, stroke.winding));
            from = vertex;
        }
        let last = Stroke::new(from, stroke.ends[1], stroke.shape, stroke.winding);
        pieces.push(Stroke { is_new: from != stroke.ends[0], ..last });
    }
    pieces
}

/// Points that are at least the tolerance apart, on a hash grid.
struct PointGrid {
    points: Vec<DVec2>,
    /// For each point, the one before it in its grid cell.
    earlier: Vec<Option<u32>>,
    latest: FxHashMap<[i64; 2], u32>,
    tolerance: f64,
    cell: f64,
}

impl PointGrid {
    /// The earliest point within the tolerance, or else a new one.
    fn insert(&mut self, point: DVec2) -> u32 {
        if let Some(known) = self.earliest_near(point) {
            return known;
        }
        let vertex = self.points.len() as u32;
        let earlier = self.latest.insert(self.cell_of(point), vertex);
        self.points.push(point);
        self.earlier.push(earlier);
        vertex
    }

    /// Shifted, so that round coordinates do not fall on the borders of cells.
    fn cell_of(&self, point: DVec2) -> [i64; 2] {
        let steps = point / self.cell + GRID_SHIFT;
        [steps.x as i64, steps.y as i64]
    }

    fn earliest_near(&self, point: DVec2) -> Option<u32> {
        let (low, high) = (self.cell_of(point - self.tolerance), self.cell_of(point + self.tolerance));
        let mut earliest = None;
        for x in low[0]..=high[0] {
            for y in low[1]..=high[1] {
                let mut next = self.latest.get(&[x, y]).copied();
                while let Some(vertex) = next {
                    let is_near =
                        self.points[vertex as usize].distance_squared(point) <= self.tolerance * self.tolerance;
                    if is_near && earliest.is_none_or(|earliest| vertex < earliest) {
                        earliest = Some(vertex);
                    }
                    next = self.earlier[vertex as usize];
                }
            }
        }
        earliest
    }

    fn ends(&self, [from, to]: [u32; 2]) -> (DVec2, DVec2) {
        (self.points[from as usize], self.points[to as usize])
    }

    fn is_on(&self, vertex: u32, edge: [u32; 2]) -> bool {
        if edge.contains(&vertex) {
            return false;
        }
        let (from, to) = self.ends(edge);
        let point = self.points[vertex as usize];
        // Both distances are scaled by the edge's length, which saves a square root.
        let along = (point - from).dot(to - from);
        let aside = (point - from).perp_dot(to - from);
        let squared_length = from.distance_squared(to);
        along > 0.0 && along < squared_length && aside * aside < self.tolerance * self.tolerance * squared_length
    }

    fn crossing(&self, first: [u32; 2], second: [u32; 2]) -> Option<DVec2> {
        let (a, b) = self.ends(first);
        let (c, d) = self.ends(second);
        let (from_a, from_b) = ((d - c).perp_dot(a - c), (d - c).perp_dot(b - c));
        let crosses = from_a * from_b < 0.0 && (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0;
        if crosses { Some(a + (b - a) * (from_a / (from_a - from_b))) } else { None }
    }
}
