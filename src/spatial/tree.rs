//! A tree of axis-aligned boxes, each with a number.

use glam::DVec3;
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode};

use crate::geometry::Bounds;

pub struct Tree {
    boxes: Bvh,
    /// Parry wants its leaves numbered without gaps.
    numbers: Vec<u32>,
}

impl Tree {
    pub fn new(items: impl Iterator<Item = (usize, Bounds)>) -> Self {
        let (numbers, boxes): (Vec<u32>, Vec<Aabb>) =
            items.map(|(number, bounds)| (number as u32, Aabb::new(bounds.min, bounds.max))).unzip();
        Self { boxes: Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes), numbers }
    }

    /// The items whose boxes pass a test, which must also pass any box around them.
    pub fn find(&self, test: impl Fn(&Bounds) -> bool) -> impl Iterator<Item = usize> {
        self.boxes.leaves(move |node| test(&bounds(node))).map(|leaf| self.number(leaf))
    }

    /// The items whose boxes are at most `reach` from a box.
    pub fn near(&self, target: Bounds, reach: f64) -> impl Iterator<Item = usize> {
        self.find(move |bounds| gap(bounds, &target) <= reach)
    }

    /// The pairs of items whose boxes pass a test, and a few more. The two trees are descended together.
    pub fn pairs<'a>(
        &'a self,
        other: &'a Self,
        test: impl Fn(&Bounds, &Bounds) -> bool,
    ) -> impl Iterator<Item = (usize, usize)> {
        let pairs = self.boxes.leaf_pairs(&other.boxes, move |mine, theirs| test(&bounds(mine), &bounds(theirs)));
        pairs.map(|(mine, theirs)| (self.number(mine), other.number(theirs)))
    }

    /// The item nearest to a point, given the distance of each.
    pub fn nearest(&self, point: DVec3, distance: impl Fn(usize) -> f64) -> Option<usize> {
        let target = Bounds::of([point]);
        let found = self.boxes.find_best(
            f64::MAX,
            |node, _| gap(&bounds(node), &target),
            |leaf, _| Some(distance(self.number(leaf))),
        );
        found.map(|(leaf, _)| self.number(leaf))
    }

    fn number(&self, leaf: u32) -> usize {
        self.numbers[leaf as usize] as usize
    }
}

/// The distance between two boxes.
pub fn gap(a: &Bounds, b: &Bounds) -> f64 {
    (a.min - b.max).max(b.min - a.max).max(DVec3::ZERO).length()
}

fn bounds(node: &BvhNode) -> Bounds {
    Bounds { min: node.mins(), max: node.maxs() }
}
