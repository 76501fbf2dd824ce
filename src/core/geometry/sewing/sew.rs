//! The surface of a union of prisms.
//!
//! All outlines are overlaid in plan. Each edge of that overlay then gives the rims of floors and ceilings beside it,
//! and strips of wall between them. Every rim is matched by a strip or another rim, so the result is closed whatever
//! rounding does to the coordinates.

use glam::{DVec2, DVec3};
use smallvec::SmallVec;

use super::Prism;
use super::faces::{faces_in_plane, tidied};
use crate::geometry::plan::{Line, Overlay};
use crate::geometry::tolerances::{SAME_HEIGHT, SAME_PLACE};
use crate::geometry::{Slope, Solid};

/// The union of `own` prisms, which must not overlap, and for each face the tag of the prism in `around` behind it.
pub fn sew(own: &[&Prism], around: &[(usize, Prism)]) -> (Solid, Vec<Option<usize>>) {
    let mut slopes = Vec::new();
    let mut blocks = Vec::with_capacity(own.len() + around.len());
    for prism in own {
        blocks.push(Block::new(prism, None, &mut slopes));
    }
    for (tag, prism) in around {
        blocks.push(Block::new(prism, Some(*tag), &mut slopes));
    }
    let prisms = own.iter().copied().chain(around.iter().map(|(_, prism)| prism));
    let overlay = Overlay::new(prisms.map(|prism| &prism.shape), SAME_PLACE);

    let mut edges: Vec<(DVec2, DVec2)> = own.iter().flat_map(|prism| prism.shape.edges()).collect();
    edges.sort_by(|a, b| b.0.distance_squared(b.1).total_cmp(&a.0.distance_squared(a.1)));
    let mut sewing = Sewing {
        walls: edges.into_iter().map(|(from, to)| Line::through(from, to)).collect(),
        posts: overlay.vertices.iter().map(|&place| (place, SmallVec::new())).collect(),
        overlay: &overlay,
        slopes,
        blocks,
        vertices: Vec::new(),
        seams: Vec::new(),
    };
    // Each edge is followed by its reverse, which `add_edge` handles with it.
    for edge in overlay.edges().step_by(2) {
        sewing.add_edge(edge);
    }
    sewing.finish()
}

/// A prism's bottom and top, as indices of slopes. The solid's own prisms have no tag.
#[derive(Clone, Copy)]
struct Block {
    ends: [usize; 2],
    tag: Option<usize>,
}

/// Indices into `Block::ends`.
const BOTTOM: usize = 0;
const TOP: usize = 1;

impl Block {
    fn new(prism: &Prism, tag: Option<usize>, slopes: &mut Vec<Slope>) -> Self {
        Self { ends: [index_or_add(slopes, prism.bottom), index_or_add(slopes, prism.top)], tag }
    }

    fn is_own(&self) -> bool {
        self.tag.is_none()
    }

    /// 1 if it fills the gap over the slopes `below`, and else 0. It is -1 where its top is under its bottom.
    fn fills_over(&self, below: &[usize]) -> i32 {
        i32::from(below.contains(&self.ends[BOTTOM])) - i32::from(below.contains(&self.ends[TOP]))
    }
}

fn index_or_add(slopes: &mut Vec<Slope>, slope: Slope) -> usize {
    if let Some(index) = slopes.iter().position(|known| *known == slope) {
        return index;
    }
    slopes.push(slope);
    slopes.len() - 1
}

/// How many of the solid's own blocks have their bottom, or their top, on a slope.
fn count_own_ends(blocks: &[Block], side: usize, slope: usize) -> usize {
    blocks.iter().filter(|block| block.is_own() && block.ends[side] == slope).count()
}

/// How many of the solid's own blocks fill the gap over the slopes `below`.
fn count_own_over(blocks: &[Block], below: &[usize]) -> i32 {
    let mut count = 0;
    for block in blocks {
        if block.is_own() {
            count += block.fills_over(below);
        }
    }
    count
}

/// A plane by its index, and whether the face looks along its normal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Plane {
    Slope(usize, bool),
    Wall(usize, bool),
}

/// An edge of the faces in one plane that have one thing behind them.
struct Seam {
    face: (Plane, Option<usize>),
    ends: [u32; 2],
    /// The post of a vertical edge, which must stop at each of that post's vertices.
    post: Option<usize>,
}

struct Sewing<'a> {
    overlay: &'a Overlay,
    slopes: Vec<Slope>,
    walls: Vec<Line>,
    blocks: Vec<Block>,
    /// Places in plan, each with the vertices over it.
    posts: Vec<(DVec2, SmallVec<[u32; 4]>)>,
    vertices: Vec<DVec3>,
    seams: Vec<Seam>,
}

/// The blocks over one cell of the plan.
type Stack = SmallVec<[Block; 6]>;

impl Sewing<'_> {
    fn stack_left_of(&self, edge: usize) -> Stack {
        let covers = &self.overlay.covers[self.overlay.cell(edge)];
        covers.iter().map(|&block| self.blocks[block as usize]).collect()
    }

    fn add_edge(&mut self, edge: usize) {
        let (left, right) = (self.stack_left_of(edge), self.stack_left_of(edge ^ 1));
        if !left.iter().chain(&right).any(Block::is_own) {
            return;
        }
        let mut slopes: SmallVec<[usize; 8]> = left.iter().chain(&right).flat_map(|block| block.ends).collect();
        slopes.sort_unstable();
        slopes.dedup();
        let mut from = self.overlay.start(edge);
        for to in self.posts_along(edge, &slopes) {
            let middle = self.posts[from].0.midpoint(self.posts[to].0);
            slopes.sort_by(|&a, &b| self.slopes[a].at(middle).total_cmp(&self.slopes[b].at(middle)));
            self.add_rims([from, to], &left);
            self.add_rims([to, from], &right);
            self.add_strips([from, to], &slopes, [&left, &right]);
            from = to;
        }
    }

    /// New posts wherever two slopes cross along an edge, then the post at its end.
    fn posts_along(&mut self, edge: usize, slopes: &[usize]) -> SmallVec<[usize; 2]> {
        let (from, to) = self.overlay.ends(edge);
        let mut shares: SmallVec<[f64; 2]> = SmallVec::new();
        for (at, &a) in slopes.iter().enumerate() {
            for &b in &slopes[..at] {
                let [start, end] = [from, to].map(|place| self.slopes[a].at(place) - self.slopes[b].at(place));
                if start * end < 0.0 && start.abs().min(end.abs()) > SAME_HEIGHT {
                    shares.push(start / (start - end));
                }
            }
        }
        shares.sort_by(f64::total_cmp);
        shares.dedup_by(|a, b| (*a - *b) * from.distance(to) < SAME_PLACE);
        let mut posts = SmallVec::new();
        for share in shares {
            posts.push(self.posts.len());
            self.posts.push((from + (to - from) * share, SmallVec::new()));
        }
        posts.push(self.overlay.start(edge ^ 1));
        posts
    }

    /// The rims of the bottoms and tops of the stack on the left of an edge.
    fn add_rims(&mut self, posts: [usize; 2], stack: &[Block]) {
        for (at, block) in stack.iter().enumerate() {
            if !block.is_own() {
                continue;
            }
            for (side, opposite) in [(BOTTOM, TOP), (TOP, BOTTOM)] {
                let slope = block.ends[side];
                // A top hides one bottom, and no more: rounding can put two prisms in one sliver.
                let is_hidden = count_own_ends(&stack[..at], side, slope) < count_own_ends(stack, opposite, slope);
                if is_hidden {
                    continue;
                }
                let from = self.vertex(posts[0], slope);
                let to = self.vertex(posts[1], slope);
                let behind = stack.iter().find(|other| !other.is_own() && other.ends[opposite] == slope);
                let face = (Plane::Slope(slope, side == TOP), behind.and_then(|block| block.tag));
                let ends = if side == TOP { [from, to] } else { [to, from] };
                self.seams.push(Seam { face, ends, post: None });
            }
        }
    }

    /// The wall along an edge: a strip between each two slopes where the solid is on one side only.
    fn add_strips(&mut self, posts: [usize; 2], slopes: &[usize], [left, right]: [&Stack; 2]) {
        for step in 1..slopes.len() {
            let below = &slopes[..step];
            let surplus = count_own_over(left, below) - count_own_over(right, below);
            let (posts, beyond) = if surplus > 0 { (posts, right) } else { ([posts[1], posts[0]], left) };
            for _ in 0..surplus.abs() {
                let behind = beyond.iter().find(|block| block.fills_over(below) > 0);
                self.add_strip(posts, [slopes[step - 1], slopes[step]], behind.and_then(|block| block.tag));
            }
        }
    }

    /// The four sides of a strip between two posts and two slopes.
    fn add_strip(&mut self, [from, to]: [usize; 2], [lower, upper]: [usize; 2], behind: Option<usize>) {
        let face = (self.wall_through(from, to), behind);
        let from_lower = self.vertex(from, lower);
        let to_lower = self.vertex(to, lower);
        let to_upper = self.vertex(to, upper);
        let from_upper = self.vertex(from, upper);
        self.seams.extend([
            Seam { face, ends: [from_lower, to_lower], post: None },
            Seam { face, ends: [to_lower, to_upper], post: Some(to) },
            Seam { face, ends: [to_upper, from_upper], post: None },
            Seam { face, ends: [from_upper, from_lower], post: Some(from) },
        ]);
    }

    fn wall_through(&mut self, from: usize, to: usize) -> Plane {
        let (from, to) = (self.posts[from].0, self.posts[to].0);
        let holds = |wall: &Line| {
            let is_along = (to - from).dot(wall.normal).abs() < (to - from).dot(wall.direction()).abs();
            wall.offset(from).abs().max(wall.offset(to).abs()) < 2.0 * SAME_PLACE && is_along
        };
        let at = self.walls.iter().position(holds).unwrap_or(self.walls.len());
        if at == self.walls.len() {
            self.walls.push(Line::through(from, to));
        }
        Plane::Wall(at, self.walls[at].direction().dot(to - from) > 0.0)
    }

    /// The first vertex of a post that is about on a slope, so that asking again gives the same.
    fn vertex(&mut self, post: usize, slope: usize) -> u32 {
        let (place, known) = &mut self.posts[post];
        let height = self.slopes[slope].at(*place);
        for &vertex in known.iter() {
            if (self.vertices[vertex as usize].z - height).abs() <= SAME_HEIGHT {
                return vertex;
            }
        }
        let vertex = self.vertices.len() as u32;
        known.push(vertex);
        self.vertices.push(place.extend(height));
        vertex
    }

    fn finish(mut self) -> (Solid, Vec<Option<usize>>) {
        for (_, vertices) in &mut self.posts {
            vertices.sort_by(|&a, &b| self.vertices[a as usize].z.total_cmp(&self.vertices[b as usize].z));
        }
        self.seams.sort_by_key(|seam| seam.face);
        let (mut faces, mut behind) = (Vec::new(), Vec::new());
        for seams in self.seams.chunk_by(|a, b| a.face == b.face) {
            let (plane, tag) = seams[0].face;
            let (normal, is_along) = match plane {
                Plane::Slope(at, is_along) => (self.slopes[at].normal(), is_along),
                Plane::Wall(at, is_along) => (self.walls[at].normal.extend(0.0), is_along),
            };
            let edges = seams.iter().flat_map(|seam| self.steps(seam));
            faces.extend(faces_in_plane(edges, &self.vertices, if is_along { normal } else { -normal }));
            behind.resize(faces.len(), tag);
        }
        (tidied(Solid { vertices: self.vertices, faces }, SAME_PLACE), behind)
    }

    /// A seam's edges. A vertical one is split at each vertex of its post.
    fn steps(&self, seam: &Seam) -> SmallVec<[[u32; 2]; 2]> {
        let Some(post) = seam.post else { return smallvec::smallvec![seam.ends] };
        let (_, vertices) = &self.posts[post];
        let [from, to] = seam.ends.map(|end| vertices.iter().position(|&vertex| vertex == end).unwrap_or(0));
        let mut steps = SmallVec::new();
        for at in from.min(to)..from.max(to) {
            let (lower, upper) = (vertices[at], vertices[at + 1]);
            steps.push(if from < to { [lower, upper] } else { [upper, lower] });
        }
        steps
    }
}
