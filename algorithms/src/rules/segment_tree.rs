//! A list of integers with addition to a prefix and a search for large entries, both in O(log n).

use std::ops::Range;

pub struct MaxTree {
    leaves: usize,
    /// The largest entry below each node, less what has been added to the node's ancestors.
    largest: Vec<i64>,
    /// What has been added to the whole of each node.
    added: Vec<i64>,
}

impl MaxTree {
    /// Entries must stay within 2^62 in size.
    pub fn new(values: impl ExactSizeIterator<Item = i64>) -> Self {
        let leaves = values.len().next_power_of_two();
        let mut largest = vec![i64::MIN / 2; 2 * leaves];
        largest[leaves..].iter_mut().zip(values).for_each(|(leaf, value)| *leaf = value);
        for node in (1..leaves).rev() {
            largest[node] = largest[2 * node].max(largest[2 * node + 1]);
        }
        Self { leaves, largest, added: vec![0; 2 * leaves] }
    }

    pub fn add_at(&mut self, position: usize, amount: i64) {
        self.add(position, amount, false);
    }

    /// Adds to the entries up to and including `position`.
    pub fn add_up_to(&mut self, position: usize, amount: i64) {
        self.add(position, amount, true);
    }

    fn add(&mut self, position: usize, amount: i64, includes_earlier: bool) {
        let mut node = self.leaves + position;
        self.largest[node] += amount;
        while node > 1 {
            // A right child's sibling lies wholly before the position.
            let to_sibling = if includes_earlier && node % 2 == 1 { amount } else { 0 };
            self.largest[node ^ 1] += to_sibling;
            self.added[node ^ 1] += to_sibling;
            node /= 2;
            self.largest[node] = self.largest[2 * node].max(self.largest[2 * node + 1]) + self.added[node];
        }
    }

    /// The first position from `from` on whose entry is at least `least`.
    pub fn first_at_least(&self, from: usize, least: i64) -> Option<usize> {
        self.search(1, 0..self.leaves, from, least)
    }

    fn search(&self, node: usize, span: Range<usize>, from: usize, least: i64) -> Option<usize> {
        if span.end <= from || self.largest[node] < least {
            return None;
        }
        if node >= self.leaves {
            return Some(span.start);
        }
        let (middle, least) = (span.start.midpoint(span.end), least - self.added[node]);
        (self.search(2 * node, span.start..middle, from, least))
            .or_else(|| self.search(2 * node + 1, middle..span.end, from, least))
    }
}
