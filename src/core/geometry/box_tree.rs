//! A tree of boxes, to find what is near something without looking at everything.
//!
//! Each node is halved at the median along its longest side. That is quick to build, and needs no links between nodes.

use glam::DVec3;
use smallvec::{SmallVec, smallvec};

use super::Bounds;

/// Testing this many boxes one by one is no slower than descending further.
const LEAF_SIZE: usize = 4;

/// An item's box and its number.
type Item = (Bounds, usize);

pub struct BoxTree {
    /// A complete binary tree over `items`: the children of node `n` are `2n + 1` and `2n + 2`.
    nodes: Vec<Bounds>,
    items: Vec<Item>,
}

/// A node of a tree, or a single item.
#[derive(Clone, Copy)]
struct Branch<'a> {
    bounds: &'a Bounds,
    node: usize,
    items: &'a [Item],
}

/// What is left to look at. It seldom outgrows the stack.
type Pending<T> = SmallVec<[T; 24]>;

impl BoxTree {
    /// Items are numbered in their order.
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        Self::numbered(boxes.into_iter().enumerate())
    }

    /// Items bring their own numbers. Those with an empty box are left out.
    pub fn numbered(boxes: impl IntoIterator<Item = (usize, Bounds)>) -> Self {
        let boxes = boxes.into_iter();
        let mut items = Vec::with_capacity(boxes.size_hint().0);
        for (number, bounds) in boxes {
            if bounds.meets(&bounds) {
                items.push((bounds, number));
            }
        }
        let mut nodes = vec![Bounds::EMPTY; 2 * items.len().div_ceil(LEAF_SIZE).next_power_of_two()];
        Self::fill(&mut nodes, 0, &mut items);
        Self { nodes, items }
    }

    fn fill(nodes: &mut [Bounds], node: usize, items: &mut [Item]) {
        if items.len() <= LEAF_SIZE {
            for (bounds, _) in items {
                nodes[node] = nodes[node].union(*bounds);
            }
            return;
        }
        let axis = Bounds::of(items.iter().map(|(item, _)| item.min + item.max)).size().max_position();
        let middle = items.len() / 2;
        let centre = |item: &Bounds| item.min[axis] + item.max[axis];
        items.select_nth_unstable_by(middle, |(a, _), (b, _)| centre(a).total_cmp(&centre(b)));
        let (low, high) = items.split_at_mut(middle);
        Self::fill(nodes, 2 * node + 1, low);
        Self::fill(nodes, 2 * node + 2, high);
        nodes[node] = nodes[2 * node + 1].union(nodes[2 * node + 2]);
    }

    /// The items whose box meets `region`, in ascending order.
    pub fn within(&self, region: &Bounds) -> Vec<usize> {
        self.find(|bounds| bounds.meets(region))
    }

    /// The items whose box is at most `reach` from `target`, in ascending order.
    pub fn near(&self, target: Bounds, reach: f64) -> Vec<usize> {
        self.find(|bounds| bounds.gap(&target) <= reach)
    }

    /// The items that [`Self::visit`] would visit, in ascending order.
    pub fn find(&self, test: impl Fn(&Bounds) -> bool) -> Vec<usize> {
        let mut found = Vec::new();
        self.visit(&test, &mut |item| found.push(item));
        found.sort_unstable();
        found
    }

    /// Visits the items whose box passes `test`. A box that passes must have every box around it pass.
    pub fn visit(&self, test: &impl Fn(&Bounds) -> bool, visit: &mut impl FnMut(usize)) {
        self.descend(0, &self.items, test, visit);
    }

    fn descend(&self, node: usize, items: &[Item], test: &impl Fn(&Bounds) -> bool, visit: &mut impl FnMut(usize)) {
        if items.len() <= LEAF_SIZE {
            for (bounds, item) in items {
                if test(bounds) {
                    visit(*item);
                }
            }
        } else if test(&self.nodes[node]) {
            let (low, high) = items.split_at(items.len() / 2);
            self.descend(2 * node + 1, low, test, visit);
            self.descend(2 * node + 2, high, test, visit);
        }
    }

    /// The pairs of items whose boxes pass `test`. The two trees are descended together, as far as pairs are asked for.
    pub fn pairs<'a>(
        &'a self,
        other: &'a Self,
        test: impl Fn(&Bounds, &Bounds) -> bool,
    ) -> impl Iterator<Item = (usize, usize)> {
        let mut pending: Pending<(Branch, Branch)> = self.root().zip(other.root()).into_iter().collect();
        std::iter::from_fn(move || {
            while let Some((mine, theirs)) = pending.pop() {
                if !test(mine.bounds, theirs.bounds) {
                    continue;
                }
                let is_mine_larger = mine.bounds.size().length_squared() > theirs.bounds.size().length_squared();
                if let ([(_, first)], [(_, second)]) = (mine.items, theirs.items) {
                    return Some((*first, *second));
                } else if theirs.items.len() == 1 || (mine.items.len() > 1 && is_mine_larger) {
                    pending.extend(self.children(mine).into_iter().map(|child| (child, theirs)));
                } else {
                    pending.extend(other.children(theirs).into_iter().map(|child| (mine, child)));
                }
            }
            None
        })
    }

    /// The item nearest to a point, given the distance of each.
    pub fn nearest(&self, point: DVec3, distance: impl Fn(usize) -> f64) -> Option<usize> {
        let target = Bounds::of([point]);
        let (mut best, mut least) = (None, f64::MAX);
        let mut pending: Pending<(f64, Branch)> = smallvec![(0.0, self.root()?)];
        while let Some((gap, branch)) = pending.pop() {
            if gap >= least {
                continue;
            }
            if let [(_, item)] = *branch.items {
                let found = distance(item);
                if found < least {
                    (best, least) = (Some(item), found);
                }
                continue;
            }
            let first_child = pending.len();
            for child in self.children(branch) {
                pending.push((child.bounds.gap(&target), child));
            }
            // The nearest child is taken first, which lets most of the others be passed over.
            pending[first_child..].sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        }
        best
    }

    fn root(&self) -> Option<Branch<'_>> {
        if self.items.is_empty() {
            return None;
        }
        Some(Branch { bounds: &self.nodes[0], node: 0, items: &self.items })
    }

    /// The two halves of a node, or the items of a leaf.
    #[inline]
    fn children<'a>(&'a self, Branch { node, items, .. }: Branch<'a>) -> SmallVec<[Branch<'a>; LEAF_SIZE]> {
        let mut children = SmallVec::new();
        if items.len() <= LEAF_SIZE {
            for item in items {
                children.push(Branch { bounds: &item.0, node, items: std::slice::from_ref(item) });
            }
        } else {
            let (low, high) = items.split_at(items.len() / 2);
            for (node, items) in [(2 * node + 1, low), (2 * node + 2, high)] {
                children.push(Branch { bounds: &self.nodes[node], node, items });
            }
        }
        children
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_boxes(random: &mut fastrand::Rng, count: usize) -> Vec<Bounds> {
        let mut boxes = Vec::new();
        for _ in 0..count {
            let corner = DVec3::new(random.f64(), random.f64(), random.f64()) * 10.0;
            boxes.push(Bounds::of([corner, corner + random.f64() * 3.0]));
        }
        boxes
    }

    #[test]
    fn finds_what_a_full_search_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in 0..70 {
            let boxes = random_boxes(&mut random, count);
            let region = random_boxes(&mut random, 1)[0];
            let expected: Vec<usize> = (0..count).filter(|&at| boxes[at].meets(&region)).collect();
            assert_eq!(BoxTree::new(boxes).within(&region), expected);
        }
    }

    #[test]
    fn pairs_are_those_of_a_full_search() {
        let mut random = fastrand::Rng::with_seed(2);
        for count in 0..40 {
            let (mine, theirs) = (random_boxes(&mut random, count), random_boxes(&mut random, 39 - count));
            let all = (0..mine.len()).flat_map(|a| (0..theirs.len()).map(move |b| (a, b)));
            let expected: Vec<_> = all.filter(|&(a, b)| mine[a].gap(&theirs[b]) < 2.0).collect();
            let (mine, theirs) = (BoxTree::new(mine), BoxTree::new(theirs));
            let mut found: Vec<_> = mine.pairs(&theirs, |a, b| a.gap(b) < 2.0).collect();
            found.sort_unstable();
            assert_eq!(found, expected);
        }
    }

    #[test]
    fn the_nearest_is_that_of_a_full_search() {
        let mut random = fastrand::Rng::with_seed(3);
        for count in 0..70 {
            let (boxes, point) = (random_boxes(&mut random, count), random_boxes(&mut random, 1)[0].min);
            let distance = |at: usize| boxes[at].centre().distance(point);
            let expected = (0..count).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            assert_eq!(BoxTree::new(boxes.clone()).nearest(point, distance), expected);
        }
    }
}
