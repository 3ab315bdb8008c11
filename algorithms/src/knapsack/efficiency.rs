//! Items in order of gain per cost, and the greedy prefixes of that order.

use crate::arithmetic::portion;
use crate::order::by_efficiency;

/// For each of `count` items, the one just before it in `order` if the two are equal. A guess need
/// not take an item and leave this twin: the other way round, a greedy pass meets the same items.
pub fn twins<K: PartialEq>(count: usize, order: &[usize], key: impl Fn(usize) -> K) -> Vec<Option<usize>> {
    let mut twins = vec![None; count];
    order
        .windows(2)
        .filter(|pair| key(pair[0]) == key(pair[1]))
        .for_each(|pair| twins[pair[1]] = Some(pair[0]));
    twins
}

/// The totals of every prefix of a list of items.
pub struct Prefixes {
    pub items: Vec<usize>,
    /// `gains[k]` is the gain of the first k items.
    pub gains: Vec<i64>,
    /// `costs[k]` is their cost.
    pub costs: Vec<i64>,
}

impl Prefixes {
    /// The prefixes of `items` as they stand, where `pair` gives (gain, cost).
    pub fn new(items: Vec<usize>, pair: impl Fn(usize) -> (i64, i64)) -> Self {
        let (mut gains, mut costs) = (vec![0], vec![0]);
        for (before, (gain, cost)) in items.iter().map(|&item| pair(item)).enumerate() {
            gains.push(gains[before] + gain);
            costs.push(costs[before] + cost);
        }
        Self { items, gains, costs }
    }

    /// The prefixes of `items` in order of efficiency.
    pub fn greedy(items: impl IntoIterator<Item = usize>, pair: impl Fn(usize) -> (i64, i64)) -> Self {
        Self::new(by_efficiency(items, &pair), pair)
    }

    /// The length of the longest prefix that costs at most `room`.
    pub fn within(&self, room: i64) -> usize {
        self.costs.partition_point(|&cost| cost <= room) - 1
    }

    /// The gain of the fractional knapsack, rounded down: no set that costs at most `room` gains
    /// more. The items must be in order of efficiency.
    pub fn most_gain(&self, room: i64) -> i64 {
        let whole = self.within(room);
        let Some(&cost) = self.costs.get(whole + 1) else {
            return self.gains[whole];
        };
        let next = self.gains[whole + 1] - self.gains[whole];
        self.gains[whole] + portion(next, room - self.costs[whole], cost - self.costs[whole])
    }
}
