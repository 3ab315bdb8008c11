//! The knapsack routines of Györgyi's thesis, chapter 2, for one or more capacities.
//!
//! The thesis assumes that every item fits by itself. Here an item that does not is allowed, and
//! is never packed. Ties go to the lower item number.
//!
//! ```
//! use schedlab_algorithms::{Context, knapsack::Knapsack};
//! use schedlab_model::Number;
//!
//! // Items are pairs of a profit and a weight for each capacity.
//! let knapsack = Knapsack::new([10], [(2, [1]), (5, [5]), (5, [5])])?;
//! assert_eq!(knapsack.ext_greedy()?.profit, 7);
//! let packing = knapsack.fptas(&Number::fraction(1, 10), &mut Context::default())?;
//! assert_eq!((packing.items, packing.profit), (vec![1, 2], 10));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod cover;
pub(crate) mod efficiency;
mod fptas;
pub(crate) mod frontier;
mod ptas;

use schedlab_model::{Number, Scaled};

pub(crate) use self::ptas::Shortcuts;
use crate::Stop;
use crate::order::by_efficiency;

/// The largest total of the profits, and of the weights in one dimension.
const MAX_TOTAL: i128 = (1 << 62) - 1;

/// Why a knapsack cannot be built, or a routine cannot run on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KnapsackError {
    /// There is no capacity, or an item has the wrong number of weights.
    #[error("a knapsack needs at least one capacity, and each item one weight for each capacity")]
    Shape,
    /// A number is negative, or a total is too large.
    #[error("profits, weights and capacities may not be negative, and each total must be below 2^62")]
    Range,
    /// The routine is for the basic problem.
    #[error("this routine needs a knapsack with one capacity")]
    Dimensions,
    /// The error parameter is impossible.
    #[error("eps must be above 0 and at most 1")]
    Accuracy,
}

/// Items with a profit and r weights, and r capacities.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Knapsack {
    capacities: Vec<i64>,
    profits: Vec<i64>,
    /// Item by item.
    weights: Vec<i64>,
}

/// Items that fit together.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packing {
    /// Their numbers, in increasing order.
    pub items: Vec<usize>,
    /// Their total profit.
    pub profit: i64,
    /// The limit that ended the routine, if any. Its guarantee does not hold then.
    pub stopped_by: Option<Stop>,
}

impl Knapsack {
    /// A knapsack whose items are pairs of a profit and one weight for each capacity.
    pub fn new<W: IntoIterator<Item = i64>>(
        capacities: impl IntoIterator<Item = i64>,
        items: impl IntoIterator<Item = (i64, W)>,
    ) -> Result<Self, KnapsackError> {
        let mut knapsack =
            Self { capacities: capacities.into_iter().collect(), profits: Vec::new(), weights: Vec::new() };
        let dimensions = knapsack.capacities.len();
        let mut is_regular = dimensions > 0;
        for (profit, weights) in items {
            knapsack.profits.push(profit);
            knapsack.weights.extend(weights);
            is_regular &= knapsack.weights.len() == knapsack.profits.len() * dimensions;
        }
        if !is_regular {
            return Err(KnapsackError::Shape);
        }
        let Self { capacities, profits, weights } = &knapsack;
        let is_small = |values: &[i64], first, step| {
            values.iter().skip(first).step_by(step).map(|&value| i128::from(value)).sum::<i128>() <= MAX_TOTAL
        };
        let is_in_range = capacities.iter().chain(profits).chain(weights).all(|&value| value >= 0)
            && is_small(profits, 0, 1)
            && (0..dimensions).all(|dimension| is_small(weights, dimension, dimensions));
        if is_in_range { Ok(knapsack) } else { Err(KnapsackError::Range) }
    }

    /// The jobs as items of profit p_j and weights a_j, with the first supply as the capacity.
    pub(crate) fn of_first_supply(scaled: &Scaled) -> Self {
        let weights = (0..scaled.jobs()).flat_map(|job| scaled.demand(job)).copied().collect();
        Self { capacities: scaled.stock(0).to_vec(), profits: scaled.processing.clone(), weights }
    }

    /// The capacity in each dimension.
    pub fn capacities(&self) -> &[i64] {
        &self.capacities
    }

    /// Each item's profit.
    pub fn profits(&self) -> &[i64] {
        &self.profits
    }

    /// An item's weight in each dimension. Panics if there is no such item.
    pub fn weights(&self, item: usize) -> &[i64] {
        &self.weights[item * self.capacities.len()..][..self.capacities.len()]
    }

    /// An upper bound on the best profit. With one capacity it is U_KP, at most twice the best
    /// profit (Proposition 2.1.1). With more it is the total profit, at most n times the best
    /// (Proposition 2.2.1).
    pub fn upper_bound(&self) -> i64 {
        let mut room = self.capacities[0];
        let is_counted = |&item: &usize| {
            let weight = self.weights(item)[0];
            let has_room = room > 0 || weight == 0;
            room -= weight;
            has_room || self.capacities.len() > 1
        };
        self.profit_of(self.by_efficiency(0).into_iter().filter(is_counted))
    }

    /// Ext-Greedy: the better of the greedy packing and the most profitable item. It has at least
    /// half of the best profit (Proposition 2.1.2). O(n log n), for one capacity.
    pub fn ext_greedy(&self) -> Result<Packing, KnapsackError> {
        let capacity = self.only_capacity()?;
        Ok(self.packing(self.ext_greedy_among(&self.by_efficiency(0), capacity)))
    }

    /// Each of `items` fits into `room` by itself, and they are in order of efficiency.
    fn ext_greedy_among(&self, items: &[usize], mut room: i64) -> Vec<usize> {
        let mut packed = Vec::new();
        for &item in items {
            if self.weights[item] <= room {
                room -= self.weights[item];
                packed.push(item);
            }
        }
        self.or_best_item(packed, items)
    }

    /// The last step of Ext-Greedy and of the LP rounding.
    fn or_best_item(&self, packed: Vec<usize>, items: &[usize]) -> Vec<usize> {
        match items.iter().copied().min_by_key(|&item| (-self.profits[item], item)) {
            Some(best) if self.profits[best] > self.profit_of(packed.iter().copied()) => vec![best],
            _ => packed,
        }
    }

    pub(crate) fn fits(&self, item: usize, room: &[i64]) -> bool {
        self.weights(item).iter().zip(room).all(|(weight, room)| weight <= room)
    }

    /// The items that fit by themselves, by falling profit per weight in one dimension.
    fn by_efficiency(&self, dimension: usize) -> Vec<usize> {
        let fitting = (0..self.profits.len()).filter(|&item| self.fits(item, &self.capacities));
        by_efficiency(fitting, |item| (self.profits[item], self.weights(item)[dimension]))
    }

    fn only_capacity(&self) -> Result<i64, KnapsackError> {
        if let [capacity] = self.capacities[..] { Ok(capacity) } else { Err(KnapsackError::Dimensions) }
    }

    fn profit_of(&self, items: impl IntoIterator<Item = usize>) -> i64 {
        items.into_iter().map(|item| self.profits[item]).sum()
    }

    pub(crate) fn packing(&self, mut items: Vec<usize>) -> Packing {
        items.sort_unstable();
        Packing { profit: self.profit_of(items.iter().copied()), items, stopped_by: None }
    }
}

fn check_accuracy(eps: &Number) -> Result<(), KnapsackError> {
    if eps.is_positive() && *eps <= Number::ONE { Ok(()) } else { Err(KnapsackError::Accuracy) }
}

/// Half of `eps` times `value`, rounded down and at most `value`.
fn half_share(eps: &Number, value: i64) -> i64 {
    (eps * Number::from(value) / Number::from(2)).floor().to_i64().map_or(value, |share| share.min(value))
}
