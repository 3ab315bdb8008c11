//! An FPTAS for the knapsack problem (Györgyi's thesis, Theorem 2.1.3). O(n log n + n / eps^2).
//!
//! The thesis only cites one. This is the method of Ibarra and Kim: a dynamic program over the
//! rounded profits of the large items, with each of its states filled up greedily with small ones.

use schedlab_model::Number;

use super::efficiency::Prefixes;
use super::frontier::{Frontier, State};
use super::{Knapsack, KnapsackError, Packing, check_accuracy, half_share};
use crate::order::sorting_work;
use crate::{Context, Stop};

impl Knapsack {
    /// A packing with at least 1 - `eps` of the best profit, in time polynomial in n and 1/`eps`
    /// (Theorem 2.1.3). For one capacity. If a limit ends it, the packing is that of Ext-Greedy,
    /// from which it starts.
    pub fn fptas(&self, eps: &Number, context: &mut Context) -> Result<Packing, KnapsackError> {
        check_accuracy(eps)?;
        let (capacity, order) = (self.only_capacity()?, self.by_efficiency(0));
        let greedy = self.packing(self.ext_greedy_among(&order, capacity));
        Ok(match self.large_then_small(&order, greedy.profit, eps, context) {
            Ok(items) => self.packing(items),
            Err(stop) => Packing { stopped_by: Some(stop), ..greedy },
        })
    }

    /// The best profit lies between `estimate` and twice that.
    fn large_then_small(
        &self,
        order: &[usize],
        estimate: i64,
        eps: &Number,
        context: &mut Context,
    ) -> Result<Vec<usize>, Stop> {
        context.spend(sorting_work(order.len()))?;
        // The greedy fill misses less than one small item. The rounding loses as much again: less
        // than a unit on each large item of a packing.
        let threshold = half_share(eps, estimate);
        let most_large = 2 * estimate / (threshold + 1);
        let unit = (threshold / most_large.max(1)).max(1);
        let (small, large): (Vec<_>, Vec<_>) =
            order.iter().partition(|&&item| self.profits[item] <= threshold);

        let capacity = self.capacities[0];
        let rounded = |item: usize| (self.profits[item] / unit, self.weights[item]);
        let frontier = Frontier::new(&large, rounded, capacity, context)?;
        let small = Prefixes::new(small, |item| (self.profits[item], self.weights[item]));
        context.spend(8 * frontier.states.len())?;
        let fill = |state: &State| small.within(capacity - state.cost);
        let best = frontier.states.iter().max_by_key(|state| state.gain * unit + small.gains[fill(state)]);
        let best = best.expect("some state costs nothing");
        Ok(frontier.trail.items(best.set).chain(small.items[..fill(best)].iter().copied()).collect())
    }
}
