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
    let prisms = || own.iter().copied().chain(around.iter().map(|(_, prism)| prism));
    let mut slopes: Vec<Slope> = Vec::new();
    let mut number = |slope: Slope| {
        slopes.iter().position(|known| *known == slope).unwrap_or_else(|| {
            slopes.push(slope);
            slopes.len() - 1
        })
    };
    let tags = own.iter().map(|_| None).chain(around.iter().map(|(tag, _)| Some(*tag)));
    let blocks = prisms()
        .zip(tags)
        .map(|(prism, tag)| Block { ends: [prism.bottom, prism.top].map(&mut number), tag })
        .collect();
    let overlay = Overlay::new(prisms().map(|prism| &prism.shape), SAME_PLACE);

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
    overlay.edges().step_by(2).for_each(|edge| sewing.add_edge(edge));
    sewing.finish()
}

/// A prism's bottom and top, as indices of slopes. The solid's own prisms have no tag.
struct Block {
    ends: [usize; 2],
    tag: Option<usize>,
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

/// The blocks over one cell of the plan: the ends and the tag of each.
type Stack = SmallVec<[([usize; 2], Option<usize>); 6]>;

impl Sewing<'_> {
    fn add_edge(&mut self, edge: usize) {
        let [left, right]: [Stack; 2] = [edge, edge ^ 1].map(|side| {
            let blocks = self.overlay.covers[self.overlay.cell(side)].iter().map(|&at| &self.blocks[at as usize]);
            blocks.map(|block| (block.ends, block.tag)).collect()
        });
        if left.iter().chain(&right).all(|(_, tag)| tag.is_some()) {
            return;
        }
        let mut slopes: SmallVec<[usize; 8]> = left.iter().chain(&right).flat_map(|(ends, _)| *ends).collect();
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
        let first = self.posts.len();
        self.posts.extend(shares.iter().map(|&share| (from + (to - from) * share, SmallVec::new())));
        (first..self.posts.len()).chain([self.overlay.start(edge ^ 1)]).collect()
    }

    /// The rims of the bottoms and tops of the stack on the left of an edge.
    fn add_rims(&mut self, posts: [usize; 2], stack: &Stack) {
        let own = || stack.iter().filter(|(_, tag)| tag.is_none()).map(|(ends, _)| ends);
        for (at, ends) in own().enumerate() {
            for (side, &slope) in ends.iter().enumerate() {
                // A top hides one bottom, and no more: rounding can put two prisms in one sliver.
                let earlier = own().take(at).filter(|other| other[side] == slope).count();
                if earlier >= own().filter(|other| other[1 - side] == slope).count() {
                    let [from, to] = posts.map(|post| self.vertex(post, slope));
                    let behind = stack.iter().filter(|(other, _)| other[1 - side] == slope).find_map(|(_, tag)| *tag);
                    let face = (Plane::Slope(slope, side == 1), behind);
                    self.seams.push(Seam { face, ends: if side == 1 { [from, to] } else { [to, from] }, post: None });
                }
            }
        }
    }

    /// The wall along an edge: a strip between each two slopes where the solid is on one side only.
    fn add_strips(&mut self, posts: [usize; 2], slopes: &[usize], stacks: [&Stack; 2]) {
        for (step, pair) in slopes.windows(2).enumerate() {
            let fills = |ends: &[usize; 2]| {
                let [bottom, top] = ends.map(|end| i32::from(slopes[..=step].contains(&end)));
                bottom - top
            };
            let own =
                |stack: &Stack| stack.iter().filter(|(_, tag)| tag.is_none()).map(|(ends, _)| fills(ends)).sum::<i32>();
            let surplus = own(stacks[0]) - own(stacks[1]);
            let ([from, to], beyond) = if surplus > 0 { (posts, stacks[1]) } else { ([posts[1], posts[0]], stacks[0]) };
            for _ in 0..surplus.abs() {
                let face = (
                    self.wall_through(from, to),
                    beyond.iter().find(|(ends, _)| fills(ends) > 0).and_then(|(_, tag)| *tag),
                );
                let [a, b, c, d] =
                    [(from, 0), (to, 0), (to, 1), (from, 1)].map(|(post, end)| self.vertex(post, pair[end]));
                let sides = [([a, b], None), ([b, c], Some(to)), ([c, d], None), ([d, a], Some(from))];
                self.seams.extend(sides.map(|(ends, post)| Seam { face, ends, post }));
            }
        }
    }

    fn wall_through(&mut self, from: usize, to: usize) -> Plane {
        let (from, to) = (self.posts[from].0, self.posts[to].0);
        let holds = |wall: &Line| {
            let is_along = (to - from).dot(wall.normal).abs() < (to - from).dot(wall.direction()).abs();
            wall.offset(from).abs().max(wall.offset(to).abs()) < 2.0 * SAME_PLACE && is_along
        };
        let at = self.walls.iter().position(holds).unwrap_or_else(|| {
            self.walls.push(Line::through(from, to));
            self.walls.len() - 1
        });
        Plane::Wall(at, self.walls[at].direction().dot(to - from) > 0.0)
    }

    /// The first vertex of a post that is about on a slope, so that asking again gives the same.
    fn vertex(&mut self, post: usize, slope: usize) -> u32 {
        let (place, known) = &mut self.posts[post];
        let height = self.slopes[slope].at(*place);
        known.iter().copied().find(|&at| (self.vertices[at as usize].z - height).abs() <= SAME_HEIGHT).unwrap_or_else(
            || {
                known.push(self.vertices.len() as u32);
                self.vertices.push(place.extend(height));
                self.vertices.len() as u32 - 1
            },
        )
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

    fn steps(&self, seam: &Seam) -> SmallVec<[[u32; 2]; 2]> {
        let Some((_, post)) = seam.post.map(|post| &self.posts[post]) else { return smallvec::smallvec![seam.ends] };
        let [from, to] = seam.ends.map(|end| post.iter().position(|&vertex| vertex == end).unwrap_or(0));
        let directed = |pair: &[u32]| if from < to { [pair[0], pair[1]] } else { [pair[1], pair[0]] };
        post[from.min(to)..=from.max(to)].windows(2).map(directed).collect()
    }
}
