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
    let mut pool = Pool {
        points: Vec::new(),
        earlier: Vec::new(),
        latest: FxHashMap::default(),
        tolerance,
        cell: TOLERANCES_PER_CELL * tolerance,
    };
    let (mut strokes, mut ring_vertices) = (Vec::new(), Vec::new());
    for (shape, ring) in rings {
        ring_vertices.clear();
        ring_vertices.extend(ring.iter().map(|&point| pool.insert(point)));
        strokes.extend(sides(&ring_vertices).map(|(from, to)| Stroke::new(from, to, shape, 1)));
    }
    cancel(&mut strokes);
    for round in 0..MAX_ROUNDS {
        pool.tolerance = tolerance * SHRINK_PER_ROUND.powi((round - ROUNDS_AT_FULL_TOLERANCE).max(0));
        let cuts = find_cuts(&strokes, &mut pool);
        if cuts.is_empty() {
            break;
        }
        strokes = cut(&strokes, cuts, &pool.points);
        cancel(&mut strokes);
    }
    (pool.points, strokes)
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

/// Edges, each with a vertex that it must pass through.
fn find_cuts(strokes: &[Stroke], pool: &mut Pool) -> Vec<([u32; 2], u32)> {
    let boxed = |same: &[Stroke]| {
        let [a, b] = same[0].ends.map(|end| pool.points[end as usize]);
        (a.min(b) - pool.tolerance, a.max(b), same[0].ends, same.iter().any(|stroke| stroke.is_new))
    };
    let mut edges: Vec<_> = strokes.chunk_by(|a, b| a.ends == b.ends).map(boxed).collect();
    edges.sort_unstable_by(|a, b| a.0.x.total_cmp(&b.0.x).then(a.2.cmp(&b.2)));
    let mut cuts = Vec::new();
    for (at, &(low, high, first, first_is_new)) in edges.iter().enumerate() {
        for &(its_low, its_high, second, is_new) in edges[at + 1..].iter().take_while(|other| other.0.x <= high.x) {
            if !(first_is_new || is_new) || its_low.y > high.y || low.y > its_high.y {
                continue;
            }
            let known = cuts.len();
            for (edge, other) in [(first, second), (second, first)] {
                cuts.extend(other.into_iter().filter(|&end| pool.is_on(end, edge)).map(|end| (edge, end)));
            }
            if let Some(point) = pool.crossing(first, second).filter(|_| cuts.len() == known) {
                let vertex = pool.insert(point);
                cuts.extend(
                    [first, second].into_iter().filter(|edge| !edge.contains(&vertex)).map(|edge| (edge, vertex)),
                );
            }
        }
    }
    cuts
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
            pieces.push(Stroke::new(std::mem::replace(&mut from, vertex), vertex, stroke.shape, stroke.winding));
        }
        let last = Stroke::new(from, stroke.ends[1], stroke.shape, stroke.winding);
        pieces.push(Stroke { is_new: from != stroke.ends[0], ..last });
    }
    pieces
}

/// Points that are at least the tolerance apart, on a hash grid.
struct Pool {
    points: Vec<DVec2>,
    /// For each point, the one before it in its grid cell.
    earlier: Vec<Option<u32>>,
    latest: FxHashMap<[i64; 2], u32>,
    tolerance: f64,
    cell: f64,
}

impl Pool {
    fn insert(&mut self, point: DVec2) -> u32 {
        // Shifted, so that round coordinates do not fall on the borders of cells.
        let cell = |point: DVec2| (point / self.cell + GRID_SHIFT).to_array().map(|steps| steps as i64);
        let (low, high) = (cell(point - self.tolerance), cell(point + self.tolerance));
        let cells = (low[0]..=high[0]).flat_map(|x| (low[1]..=high[1]).map(move |y| [x, y]));
        let in_cell = |cell| std::iter::successors(self.latest.get(&cell).copied(), |&at| self.earlier[at as usize]);
        let is_near = |&at: &u32| self.points[at as usize].distance_squared(point) <= self.tolerance * self.tolerance;
        if let Some(known) = cells.flat_map(in_cell).filter(is_near).min() {
            return known;
        }
        let vertex = self.points.len() as u32;
        self.points.push(point);
        self.earlier.push(self.latest.insert(cell(point), vertex));
        vertex
    }

    fn is_on(&self, vertex: u32, edge: [u32; 2]) -> bool {
        let [from, to, point] = [edge[0], edge[1], vertex].map(|index| self.points[index as usize]);
        let (along, aside, length) =
            ((point - from).dot(to - from), (point - from).perp_dot(to - from), from.distance_squared(to));
        !edge.contains(&vertex)
            && along > 0.0
            && along < length
            && aside * aside < self.tolerance * self.tolerance * length
    }

    fn crossing(&self, first: [u32; 2], second: [u32; 2]) -> Option<DVec2> {
        let ([a, b], [c, d]) =
            (first.map(|end| self.points[end as usize]), second.map(|end| self.points[end as usize]));
        let (from_a, from_b) = ((d - c).perp_dot(a - c), (d - c).perp_dot(b - c));
        let crosses = from_a * from_b < 0.0 && (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0;
        crosses.then(|| a + (b - a) * (from_a / (from_a - from_b)))
    }
}
