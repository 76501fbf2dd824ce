//! Disjoint sets.

/// Items that can be joined into groups. A group is known by its lowest item.
pub struct Groups(Vec<usize>);

impl Groups {
    pub fn new(items: usize) -> Self {
        Self((0..items).collect())
    }

    pub fn of(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.of(a), self.of(b));
        self.0[a.max(b)] = a.min(b);
    }

    /// Each item's group, with the groups numbered from 0 in the order of their lowest items, and their count.
    pub fn numbered(mut self) -> (Vec<usize>, usize) {
        let (mut numbers, mut count) = (vec![0; self.0.len()], 0);
        for item in 0..numbers.len() {
            let lowest = self.of(item);
            numbers[item] = if lowest == item { count } else { numbers[lowest] };
            count += usize::from(lowest == item);
        }
        (numbers, count)
    }

    /// The items of each group, in ascending order.
    pub fn members(self) -> Vec<Vec<usize>> {
        let (numbers, count) = self.numbered();
        let mut members = vec![Vec::new(); count];
        for (item, group) in numbers.into_iter().enumerate() {
            members[group].push(item);
        }
        members
    }
}
