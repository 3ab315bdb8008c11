//! A list of integers with range addition and a search for large entries, both in O(log n).

use std::ops::Range;

pub struct MaxTree {
    leaves: usize,
    /// The largest entry below each node, less what has been added to the node's ancestors.
    largest: Vec<i64>,
    /// What has been added to the whole of each inner node.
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
        Self { leaves, largest, added: vec![0; leaves] }
    }

    pub fn add(&mut self, range: Range<usize>, amount: i64) {
        self.add_below(1, 0..self.leaves, &range, amount);
    }

    fn add_below(&mut self, node: usize, span: Range<usize>, range: &Range<usize>, amount: i64) {
        if range.end <= span.start || span.end <= range.start {
            return;
        }
        if range.start <= span.start && span.end <= range.end {
            self.largest[node] += amount;
            if node < self.leaves {
                self.added[node] += amount;
            }
            return;
        }
        let middle = span.start.midpoint(span.end);
        self.add_below(2 * node, span.start..middle, range, amount);
        self.add_below(2 * node + 1, middle..span.end, range, amount);
        self.largest[node] = self.largest[2 * node].max(self.largest[2 * node + 1]) + self.added[node];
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
