//! Procedure H_eps and its form for r capacities (Györgyi's thesis, Lemma 2.1.5 and Theorem 2.2.4).
//!
//! It guesses the l most profitable items and packs the rest with Ext-Greedy, or for r > 1 with the
//! LP rounding of Lemma 2.2.3. That loses at most r/(l + r + 1) of the best profit. O(n^l) guesses.
//!
//! The rest is taken only from items that fit the room which the guess leaves: otherwise the last
//! step of Ext-Greedy packs both of two items (1, 1) into a capacity of 1. A guess is skipped if the
//! fractional knapsack of some dimension shows that it cannot beat the best packing so far.

use schedlab_model::Number;

use super::efficiency::twins;
use super::{Knapsack, KnapsackError, Packing, check_accuracy};
use crate::arithmetic::portion;
use crate::order::sorting_work;
use crate::relaxation::{Column, Program, Rounded, reserve};
use crate::{Context, Stop};

/// What may shorten the search of H_eps.
#[derive(Clone, Copy)]
pub(crate) struct Shortcuts {
    /// A profit at which it ends.
    pub enough: Option<i64>,
    /// Whether it skips the guesses that cannot beat an earlier one.
    pub prunes: bool,
}

impl Knapsack {
    /// Procedure H^(1/(r+1)): the better of the rounded-down vertex of the LP relaxation and the
    /// most profitable item. It has at least 1/(r + 1) of the best profit (Lemma 2.2.3).
    pub fn lp_rounding(&self, context: &mut Context) -> Packing {
        match self.lp_rounding_among(&self.by_efficiency(0), &self.capacities, context) {
            Ok(items) => self.packing(items),
            Err(stop) => Packing { stopped_by: Some(stop), ..Packing::default() },
        }
    }

    /// Procedure H_eps: a packing with at least 1 - `eps` of the best profit, from guesses of
    /// ceil(r/`eps`) - r - 1 items (Lemma 2.1.5, Theorem 2.2.4).
    pub fn ptas(&self, eps: &Number, context: &mut Context) -> Result<Packing, KnapsackError> {
        check_accuracy(eps)?;
        Ok(self.ptas_with(eps, Shortcuts { enough: None, prunes: true }, context))
    }

    /// The number l of items that H_eps guesses.
    pub(crate) fn guess_size(dimensions: usize, eps: &Number) -> Number {
        ((Number::from(dimensions) / eps).ceil() - Number::from(dimensions + 1)).max(Number::ZERO)
    }

    pub(crate) fn ptas_with(&self, eps: &Number, shortcuts: Shortcuts, context: &mut Context) -> Packing {
        let size = Self::guess_size(self.capacities.len(), eps).to_i64().map(|size| size as usize);
        let mut best = Packing::default();
        let stopped_by = self.try_guesses(size, shortcuts, &mut best, context).err();
        Packing { stopped_by, ..best }
    }

    fn try_guesses(
        &self,
        size: Option<usize>,
        Shortcuts { enough, prunes }: Shortcuts,
        best: &mut Packing,
        context: &mut Context,
    ) -> Result<(), Stop> {
        context.fit(2 * size_of_val(&self.weights[..]))?;
        let mut orders = Vec::new();
        for dimension in 0..self.capacities.len() {
            context.spend(sorting_work(self.profits.len()))?;
            orders.push(self.by_efficiency(dimension));
        }
        let mut by_profit = orders[0].clone();
        by_profit.sort_unstable_by_key(|&item| (-self.profits[item], item));
        let compared = if prunes { &orders[0][..] } else { &[] };
        let mut guess = Guess {
            knapsack: self,
            by_profit,
            twins: twins(self.profits.len(), compared, |item| (self.profits[item], self.weights(item))),
            positions: Vec::new(),
            is_guessed: vec![false; self.profits.len()],
            room: self.capacities.clone(),
            profit: 0,
        };
        loop {
            context.spend(20 + self.weights.len())?;
            let is_full = Some(guess.positions.len()) == size;
            let is_promising = !prunes || guess.may_beat(best.profit, &orders, context)?;
            if is_promising {
                let rest = if is_full { guess.pack_rest(&orders[0], context)? } else { Vec::new() };
                if guess.profit + self.profit_of(rest.iter().copied()) > best.profit {
                    *best = self.packing(guess.items().chain(rest).collect());
                }
            }
            if enough.is_some_and(|enough| best.profit >= enough) || !guess.advance(is_promising && !is_full)
            {
                return Ok(());
            }
        }
    }

    /// Each of `items` fits into `room` by itself.
    fn lp_rounding_among(
        &self,
        items: &[usize],
        room: &[i64],
        context: &mut Context,
    ) -> Result<Vec<usize>, Stop> {
        reserve(items.len() * room.len(), context)?;
        let column = |&item: &usize| {
            let entries = self.weights(item).iter().map(|&weight| weight.into()).enumerate().collect();
            context.pace(20 + room.len())?;
            Ok(vec![Column { profit: self.profits[item].into(), entries }])
        };
        let program =
            Program { items: items.iter().map(column).collect::<Result<_, Stop>>()?, continuous: 0 };
        // A vertex has at most r fractional items.
        let largest = items.iter().map(|&item| self.profits[item]).max().unwrap_or(0);
        let is_close =
            |vertex: &Rounded| vertex.profit + room.len() as i128 * i128::from(largest) >= vertex.bound;
        let limits: Vec<_> = room.iter().map(|&room| room.into()).collect();
        let vertex = program.round(&limits, context, is_close)?;
        let packed = items.iter().zip(vertex.chosen).filter_map(|(&item, column)| column.map(|_| item));
        Ok(self.or_best_item(packed.collect(), items))
    }
}

/// A set L of items that fit together.
struct Guess<'a> {
    knapsack: &'a Knapsack,
    by_profit: Vec<usize>,
    twins: Vec<Option<usize>>,
    /// The places of its items in `by_profit`, rising.
    positions: Vec<usize>,
    is_guessed: Vec<bool>,
    room: Vec<i64>,
    profit: i64,
}

impl Guess<'_> {
    fn items(&self) -> impl Iterator<Item = usize> {
        self.positions.iter().map(|&position| self.by_profit[position])
    }

    /// The set N: the other items that fit and are no more profitable than any guessed one.
    fn rest(&self, order: &[usize]) -> impl Iterator<Item = usize> {
        let profits = &self.knapsack.profits;
        let least = self.positions.last().map(|&position| profits[self.by_profit[position]]);
        order.iter().copied().filter(move |&item| {
            least.is_none_or(|least| profits[item] <= least)
                && !self.is_guessed[item]
                && self.knapsack.fits(item, &self.room)
        })
    }

    /// Whether the bound of every dimension, whose items are in `orders`, is above `profit`.
    fn may_beat(&self, profit: i64, orders: &[Vec<usize>], context: &mut Context) -> Result<bool, Stop> {
        for (dimension, order) in orders.iter().enumerate() {
            context.pace(order.len() * (1 + orders.len() / 16))?;
            if self.bound(dimension, order) <= profit {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// No packing of this guess, or of a longer one, has more profit.
    fn bound(&self, dimension: usize, order: &[usize]) -> i64 {
        let (mut room, mut bound) = (self.room[dimension], self.profit);
        for item in self.rest(order) {
            let (profit, weight) = (self.knapsack.profits[item], self.knapsack.weights(item)[dimension]);
            if weight > room {
                return bound + portion(profit, room, weight);
            }
            (room, bound) = (room - weight, bound + profit);
        }
        bound
    }

    fn pack_rest(&self, order: &[usize], context: &mut Context) -> Result<Vec<usize>, Stop> {
        let rest: Vec<_> = self.rest(order).collect();
        match self.room[..] {
            [room] => Ok(self.knapsack.ext_greedy_among(&rest, room)),
            _ => self.knapsack.lp_rounding_among(&rest, &self.room, context),
        }
    }

    /// Moves to the next guess in depth-first order, which extends this one only if `may_extend`.
    fn advance(&mut self, mut may_extend: bool) -> bool {
        let mut from = self.positions.last().map_or(0, |last| last + 1);
        loop {
            if may_extend && let Some(position) = (from..self.by_profit.len()).find(|&at| self.may_add(at)) {
                self.positions.push(position);
                self.flip(position, 1);
                return true;
            }
            let Some(last) = self.positions.pop() else {
                return false;
            };
            self.flip(last, -1);
            (from, may_extend) = (last + 1, true);
        }
    }

    fn may_add(&self, position: usize) -> bool {
        let item = self.by_profit[position];
        self.twins[item].is_none_or(|twin| self.is_guessed[twin]) && self.knapsack.fits(item, &self.room)
    }

    fn flip(&mut self, position: usize, sign: i64) {
        let item = self.by_profit[position];
        self.is_guessed[item] = sign > 0;
        self.profit += sign * self.knapsack.profits[item];
        self.room
            .iter_mut()
            .zip(self.knapsack.weights(item))
            .for_each(|(room, weight)| *room -= sign * weight);
    }
}
