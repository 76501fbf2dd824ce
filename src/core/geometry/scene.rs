//! Rays and proximity over a set of meshes.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use glam::DVec3;
use smallvec::SmallVec;

use super::{Bounds, BoxTree, Mesh, triangle};
use crate::geometry::tolerances::{HUGE, NEARLY_UP, RAY_BOX_MARGIN, ROUNDING, SAME_HIT};

/// Up to this many triangles, looking at all of them is faster than a tree.
const SMALL_MESH: usize = 48;

#[derive(Clone, Copy, Debug)]
pub struct Ray {
    pub origin: DVec3,
    /// A unit vector.
    pub direction: DVec3,
}

impl Ray {
    pub fn at(&self, distance: f64) -> DVec3 {
        self.origin + self.direction * distance
    }

    fn passes(&self, range: &RangeInclusive<f64>) -> impl Fn(&Bounds) -> bool {
        let (start, end) = (*range.start(), *range.end());
        let (above, below) = (self.origin + RAY_BOX_MARGIN, self.origin - RAY_BOX_MARGIN);
        // A huge factor in place of infinity keeps a ray along a box's face free of NaN.
        let inverse = self.direction.recip().clamp(DVec3::splat(-HUGE), DVec3::splat(HUGE));
        move |bounds| {
            let (a, b) = ((bounds.min - above) * inverse, (bounds.max - below) * inverse);
            a.min(b).max_element().max(start) <= a.max(b).min_element().min(end)
        }
    }
}

/// A stretch of a ray inside one mesh.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub item: usize,
    pub enter: f64,
    pub leave: f64,
    /// The unit normal where the ray leaves, pointing along the ray.
    pub leave_normal: DVec3,
}

impl Span {
    pub fn length(&self) -> f64 {
        self.leave - self.enter
    }
}

/// Meshes, known by their position in the list that the scene was built from.
pub struct Scene<'a> {
    meshes: Vec<Option<&'a Mesh>>,
    tree: BoxTree,
    triangle_trees: Vec<OnceLock<Box<BoxTree>>>,
}

impl<'a> Scene<'a> {
    pub fn new(meshes: impl IntoIterator<Item = Option<&'a Mesh>>) -> Self {
        let meshes: Vec<_> = meshes.into_iter().collect();
        let tree = BoxTree::new(meshes.iter().map(|mesh| mesh.map_or(Bounds::EMPTY, Mesh::bounds)));
        Self { triangle_trees: meshes.iter().map(|_| OnceLock::new()).collect(), meshes, tree }
    }

    /// The items whose box meets `region`, in ascending order.
    pub fn near(&self, region: &Bounds) -> Vec<usize> {
        self.tree.within(region)
    }

    /// Visits at least those triangles of an item whose box passes `test`.
    pub fn triangles(&self, item: usize, test: &impl Fn(&Bounds) -> bool, mut visit: impl FnMut([DVec3; 3])) {
        let Some(mesh) = self.meshes[item] else { return };
        if mesh.triangles.len() <= SMALL_MESH {
            return mesh.corners().for_each(visit);
        }
        let tree = self.triangle_trees[item].get_or_init(|| Box::new(BoxTree::new(mesh.corners().map(Bounds::of))));
        tree.visit(test, &mut |at| visit(mesh.triangles[at].map(|index| mesh.vertices[index as usize])));
    }

    /// The whole stretches inside meshes that reach into `range`, nearest first. Meshes may be inside out.
    pub fn spans(&self, ray: Ray, range: RangeInclusive<f64>) -> Vec<Span> {
        let mut spans = Vec::new();
        self.tree.visit(&ray.passes(&range), &mut |item| self.add_spans(item, ray, &mut spans));
        spans.retain(|span| span.leave >= *range.start() && span.enter <= *range.end());
        spans.sort_by(|a, b| a.enter.total_cmp(&b.enter).then(a.item.cmp(&b.item)));
        spans
    }

    /// The stretches of the ray's whole line inside one item.
    pub fn spans_of(&self, item: usize, ray: Ray) -> Vec<Span> {
        let mut spans = Vec::new();
        self.add_spans(item, ray, &mut spans);
        spans
    }

    fn add_spans(&self, item: usize, ray: Ray, spans: &mut Vec<Span>) {
        let mut hits: SmallVec<[(f64, i32, DVec3); 8]> = SmallVec::new();
        self.triangles(item, &ray.passes(&(f64::MIN..=f64::MAX)), |corners| {
            if let Some((distance, normal)) = triangle::hit(corners, ray.origin, ray.direction) {
                let side = if normal.dot(ray.direction) > 0.0 { 1 } else { -1 };
                // A ray through an edge hits both its triangles.
                if !hits.iter().any(|&(known, known_side, _)| known_side == side && (known - distance).abs() < SAME_HIT)
                {
                    hits.push((distance, side, normal * f64::from(side)));
                }
            }
        });
        hits.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut depth, mut enter) = (0, 0.0);
        for (number, &(distance, side, leave_normal)) in hits.iter().enumerate() {
            if depth == 0 {
                enter = distance;
            }
            depth += side;
            // The last hit also ends the span of a mesh that is open or has mixed normals.
            if depth == 0 || number + 1 == hits.len() {
                spans.push(Span { item, enter, leave: distance, leave_normal });
            }
        }
    }

    /// The items that a point is inside, in ascending order.
    pub fn holding(&self, point: DVec3) -> Vec<usize> {
        // Askew, so that it runs along no face.
        let ray = Ray { origin: point, direction: NEARLY_UP.normalize() };
        let mut items: Vec<usize> = self.spans(ray, 0.0..=0.0).iter().map(|span| span.item).collect();
        items.sort_unstable();
        items.dedup();
        items
    }

    /// The item whose surface is nearest to a point, within `reach`, and the nearest place on it.
    pub fn nearest(&self, point: DVec3, reach: f64) -> Option<(usize, DVec3)> {
        let region = Bounds::of([point]).grown(DVec3::splat(reach));
        let (mut best, mut least) = (None, reach * reach);
        for item in self.near(&region) {
            self.triangles(item, &|bounds| bounds.meets(&region), |corners| {
                let place = triangle::nearest(corners, point);
                if place.distance_squared(point) < least - ROUNDING {
                    (best, least) = (Some((item, place)), place.distance_squared(point));
                }
            });
        }
        best
    }
}
