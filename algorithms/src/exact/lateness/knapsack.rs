//! A knapsack with nested capacities: choose items of total value at least `need`, where each
//! chosen item and the chosen ones before it must fit its capacity.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{Context, Stop};

#[derive(Clone, Copy)]
pub struct Item {
    pub job: usize,
    pub length: i64,
    /// At least `length`, and non-decreasing from item to item.
    pub capacity: i64,
}

/// An optimal solution of the linear relaxation, and its dual.
pub struct Fractional {
    /// How much of each item is taken, from 0 to 1.
    pub shares: Vec<f64>,
    /// The price of a unit of length at each item. It never rises from item to item.
    prices: Vec<f64>,
}

impl Fractional {
    /// Adds the items in turn, and trims the least efficient ones whenever the capacity is passed.
    pub fn new(items: &[Item], values: &[f64]) -> Self {
        let mut taken: Vec<_> = items.iter().map(|item| item.length).collect();
        let mut prices = vec![0.0; items.len()];
        let (mut held, mut load) = (BinaryHeap::with_capacity(items.len()), 0);
        for (index, item) in items.iter().enumerate().filter(|(_, item)| item.length > 0) {
            // Non-negative floats are ordered as their bits are.
            held.push(Reverse(((values[index] / item.length as f64).to_bits(), index)));
            load += item.length;
            if items.get(index + 1).is_some_and(|next| next.capacity == item.capacity && next.length > 0) {
                continue;
            }
            while let Some(&Reverse((efficiency, worst))) = held.peek().filter(|_| load > item.capacity) {
                let cut = taken[worst].min(load - item.capacity);
                (taken[worst], load, prices[index]) =
                    (taken[worst] - cut, load - cut, f64::from_bits(efficiency));
                if taken[worst] == 0 {
                    held.pop();
                }
            }
        }
        for index in (1..items.len()).rev() {
            prices[index - 1] = prices[index - 1].max(prices[index]);
        }
        let share = |(item, taken): (&Item, i64)| {
            if taken == item.length { 1.0 } else { taken as f64 / item.length as f64 }
        };
        Self { shares: items.iter().zip(taken).map(share).collect(), prices }
    }
}

/// What the knapsack says about its items.
pub struct Filtered {
    /// The items that every solution takes (`true`) or leaves.
    pub fixed: Vec<(usize, bool)>,
    /// A choice of large value; left empty if the linear relaxation already fixed items.
    pub suggestion: Vec<bool>,
    /// The item that the linear relaxation is least sure about.
    pub doubtful: usize,
    /// The most by which all capacities could shrink, if that is known.
    pub spare: Option<i64>,
}

pub struct Knapsack<'a> {
    pub items: &'a [Item],
    pub values: Vec<i64>,
    pub need: i64,
}

/// The Lagrangian bound. It is valid for any non-increasing, non-negative prices, so only the sums
/// below need care: `margin` exceeds their rounding error.
struct Dual {
    prices: Vec<f64>,
    /// Each item's value less the price of its length.
    gains: Vec<f64>,
    /// A bound on the value of the items from each one on, if nothing is loaded before.
    tails: Vec<f64>,
    margin: f64,
}

impl Dual {
    fn new(knapsack: &Knapsack, mut prices: Vec<f64>) -> Self {
        let count = knapsack.items.len();
        prices.push(0.0);
        let (mut gains, mut tails) = (vec![0.0; count], vec![0.0; count + 1]);
        let mut magnitude = knapsack.need as f64;
        for (index, item) in knapsack.items.iter().enumerate().rev() {
            let (value, price) = (knapsack.values[index] as f64, prices[index]);
            gains[index] = value - price * item.length as f64;
            let rent = (price - prices[index + 1]) * item.capacity as f64;
            tails[index] = tails[index + 1] + gains[index].max(0.0) + rent;
            magnitude += value + price * item.length as f64 + rent;
        }
        assert!(magnitude.is_finite(), "a NaN would drop every state");
        // Each bound is a sum of O(count) terms of at most this magnitude in all.
        Self { prices, gains, tails, margin: magnitude * (count + 8) as f64 * 4.0 * f64::EPSILON }
    }
}

/// A load and a value. In the backward pass, the load is the most that may come before.
type State = (i64, i64);

impl Knapsack<'_> {
    /// `None` if no choice reaches the need. The dynamic program runs only if it stays within
    /// `max_states`.
    pub fn filter(&self, max_states: usize, context: &mut Context) -> Result<Option<Filtered>, Stop> {
        context.spend(30 + 12 * self.items.len())?;
        let values: Vec<_> = self.values.iter().map(|&value| value as f64).collect();
        let Fractional { shares, prices } = Fractional::new(self.items, &values);
        let dual = Dual::new(self, prices);
        let slack = dual.tails[0] + dual.margin - self.need as f64;
        if slack < 0.0 {
            return Ok(None);
        }
        let gains = dual.gains.iter().enumerate();
        let fixed: Vec<_> =
            gains.filter(|(_, gain)| gain.abs() > slack).map(|(index, &gain)| (index, gain > 0.0)).collect();
        let doubt = |&index: &usize| {
            ((dual.gains[index].abs() / (values[index] + 1.0)).to_bits(), Reverse(self.values[index]))
        };
        let doubtful = (0..self.items.len()).min_by_key(doubt).unwrap_or(0);
        let mut filtered = Filtered { fixed, suggestion: Vec::new(), doubtful, spare: None };
        if !filtered.fixed.is_empty() {
            return Ok(Some(filtered));
        }

        filtered.suggestion = shares.iter().map(|&share| share == 1.0).collect();
        let rounded: i64 = self
            .values
            .iter()
            .zip(&filtered.suggestion)
            .map(|(value, &taken)| value * i64::from(taken))
            .sum();
        // With an item's worth of value to spare, the dynamic program would fix next to nothing.
        if rounded - self.need >= self.values.iter().copied().max().unwrap_or(0) {
            return Ok(Some(filtered));
        }
        let Some(layers) = self.forward(&dual, max_states, context)? else {
            return Ok(Some(filtered));
        };
        let Some(&best) = layers.get(self.items.len()).last().filter(|&&(_, value)| value >= self.need)
        else {
            return Ok(None);
        };
        filtered.suggestion = self.trace(&layers, best);
        self.backward(&layers, &mut filtered, context)?;
        Ok(Some(filtered))
    }

    /// For each number of items, the undominated states that the bound does not rule out, by
    /// increasing load and value. The work depends on their number, not on the size of the loads.
    fn forward(&self, dual: &Dual, max_states: usize, context: &mut Context) -> Result<Option<Layers>, Stop> {
        let mut layers = Layers { states: vec![(0, 0)], starts: vec![0, 1] };
        let mut next: Vec<State> = Vec::new();
        let mut least_value = self.need - self.values.iter().sum::<i64>();
        for (index, item) in self.items.iter().enumerate() {
            let before = layers.get(index);
            context.spend(8 + 2 * before.len())?;
            let total = layers.states.len() + 2 * before.len();
            if total > max_states || !context.has_room(3 * total * size_of::<State>()) {
                return Ok(None);
            }
            let (price, floor) =
                (dual.prices[index + 1], self.need as f64 - dual.margin - dual.tails[index + 1]);
            let fitting = before.partition_point(|&(load, _)| load + item.length <= item.capacity);
            // Below this value, not even all the items to come reach the need.
            least_value += self.values[index];
            let (mut left, mut taken, mut top) = (0, 0, least_value.max(0) - 1);
            next.clear();
            while left < before.len() || taken < fitting {
                let with_item = (taken < fitting)
                    .then(|| (before[taken].0 + item.length, before[taken].1 + self.values[index]));
                let state = match with_item.filter(|&(load, value)| {
                    before
                        .get(left)
                        .is_none_or(|&(other_load, other_value)| (load, other_value) < (other_load, value))
                }) {
                    Some(state) => {
                        taken += 1;
                        state
                    }
                    None => {
                        left += 1;
                        before[left - 1]
                    }
                };
                if state.1 > top {
                    top = state.1;
                    if state.1 as f64 - price * state.0 as f64 >= floor {
                        next.push(state);
                    }
                }
            }
            layers.states.extend_from_slice(&next);
            layers.starts.push(layers.states.len());
        }
        Ok(Some(layers))
    }

    fn trace(&self, layers: &Layers, mut state: State) -> Vec<bool> {
        let mut is_taken = vec![false; self.items.len()];
        for (index, item) in self.items.iter().enumerate().rev() {
            if layers.get(index).binary_search(&state).is_err() {
                is_taken[index] = true;
                state = (state.0 - item.length, state.1 - self.values[index]);
            }
        }
        is_taken
    }

    /// Builds the solutions from the last item back, keeping only the ends that some forward state
    /// completes. An item that none of them takes, or none leaves, is fixed.
    fn backward(&self, layers: &Layers, filtered: &mut Filtered, context: &mut Context) -> Result<(), Stop> {
        let mut ends: Vec<State> = vec![(self.items.last().map_or(0, |item| item.capacity), 0)];
        let mut next: Vec<State> = Vec::new();
        for (index, item) in self.items.iter().enumerate().rev() {
            let before = layers.get(index);
            context.spend(8 + before.len() / 2 + 8 * ends.len())?;
            next.clear();
            for takes in [false, true] {
                let (count, mut fitting) = (next.len(), before.len());
                for &(room, value) in &ends {
                    let (room, value) = if takes {
                        (room.min(item.capacity) - item.length, value + self.values[index])
                    } else {
                        (room, value)
                    };
                    while fitting > 0 && before[fitting - 1].0 > room {
                        fitting -= 1;
                    }
                    if fitting > 0 && before[fitting - 1].1 + value >= self.need {
                        next.push((room, value));
                    }
                }
                if next.len() == count {
                    filtered.fixed.push((index, !takes));
                }
            }
            next.sort_by(|left, right| right.cmp(left));
            next.dedup_by(|later, kept| later.1 <= kept.1);
            std::mem::swap(&mut ends, &mut next);
        }
        filtered.spare = ends.first().map(|&(room, _)| room);
        Ok(())
    }
}

struct Layers {
    states: Vec<State>,
    starts: Vec<usize>,
}

impl Layers {
    fn get(&self, items: usize) -> &[State] {
        &self.states[self.starts[items]..self.starts[items + 1]]
    }
}
