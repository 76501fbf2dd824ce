//! A tree of boxes, to find what is near something without looking at everything.

use super::Bounds;

const LEAF_SIZE: usize = 4;

/// Items are known by their position in the list that the tree was built from.
pub struct BoxTree {
    /// A complete binary tree over `items`: the children of node `n` are `2n + 1` and `2n + 2`.
    nodes: Vec<Bounds>,
    items: Vec<(Bounds, usize)>,
}

impl BoxTree {
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let mut items: Vec<(Bounds, usize)> = boxes.into_iter().zip(0..).filter(|(item, _)| item.meets(item)).collect();
        let mut nodes = vec![Bounds::EMPTY; 2 * items.len().div_ceil(LEAF_SIZE).next_power_of_two()];
        Self::fill(&mut nodes, 0, &mut items);
        Self { nodes, items }
    }

    fn fill(nodes: &mut [Bounds], node: usize, items: &mut [(Bounds, usize)]) {
        if items.len() <= LEAF_SIZE {
            nodes[node] = items.iter().fold(Bounds::EMPTY, |all, (item, _)| all.union(*item));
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
        let mut found = Vec::new();
        self.visit(&|bounds| bounds.meets(region), &mut |item| found.push(item));
        found.sort_unstable();
        found
    }

    /// Visits the items whose box passes `test`. A box that passes must have every box around it pass.
    pub fn visit(&self, test: &impl Fn(&Bounds) -> bool, visit: &mut impl FnMut(usize)) {
        self.descend(0, &self.items, test, visit);
    }

    fn descend(
        &self,
        node: usize,
        items: &[(Bounds, usize)],
        test: &impl Fn(&Bounds) -> bool,
        visit: &mut impl FnMut(usize),
    ) {
        if items.len() <= LEAF_SIZE {
            items.iter().filter(|(bounds, _)| test(bounds)).for_each(|&(_, item)| visit(item));
        } else if test(&self.nodes[node]) {
            let (low, high) = items.split_at(items.len() / 2);
            self.descend(2 * node + 1, low, test, visit);
            self.descend(2 * node + 2, high, test, visit);
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;

    #[test]
    fn finds_what_a_full_search_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut random_box = || {
            let corner = DVec3::new(random.f64(), random.f64(), random.f64()) * 10.0;
            Bounds::of([corner, corner + random.f64() * 3.0])
        };
        for count in 0..70 {
            let boxes: Vec<Bounds> = (0..count).map(|_| random_box()).collect();
            let region = random_box();
            let expected: Vec<usize> = (0..count).filter(|&at| boxes[at].meets(&region)).collect();
            assert_eq!(BoxTree::new(boxes).within(&region), expected);
        }
    }
}
