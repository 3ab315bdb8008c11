//! An FPTAS for the lightest set of items whose demands reach a target.
//!
//! Bérczi, Király and Omlor cite one for this step. This one mirrors the FPTAS for the knapsack
//! problem: a dynamic program over the rounded weights of the heavy items, with each state
//! completed greedily by light ones. O(n / eps^2) for a target; near targets share the table.

use schedlab_model::Number;

use super::efficiency::Prefixes;
use super::frontier::{Frontier, State};
use super::half_share;
use crate::arithmetic::portion;
use crate::order::sorting_work;
use crate::{Context, Stop};

/// Covers within 1 + eps of the lightest.
pub struct Covers<'a> {
    weights: &'a [i64],
    demands: &'a [i64],
    eps: Number,
    /// The items with a demand, by falling demand per weight.
    all: Prefixes,
    table: Option<Table>,
}

/// Serves the targets whose lightest cover has a lower bound from `scale` up to twice that.
struct Table {
    scale: i64,
    unit: i64,
    heavy: Frontier,
    light: Prefixes,
}

impl<'a> Covers<'a> {
    pub fn new(
        weights: &'a [i64],
        demands: &'a [i64],
        eps: Number,
        context: &mut Context,
    ) -> Result<Self, Stop> {
        context.spend(sorting_work(weights.len()))?;
        let useful = (0..weights.len()).filter(|&item| demands[item] > 0);
        let all = Prefixes::greedy(useful, |item| (demands[item], weights[item]));
        Ok(Self { weights, demands, eps, all, table: None })
    }

    pub fn weight(&self, items: &[usize]) -> i64 {
        items.iter().map(|&item| self.weights[item]).sum()
    }

    /// A cover of a target that is positive and at most the total demand. It depends on the target
    /// alone, and not on earlier calls.
    pub fn cover(&mut self, target: i64, context: &mut Context) -> Result<Vec<usize>, Stop> {
        context.spend(300 + 2 * self.all.items.len())?;
        let estimate = self.within_two(target);
        let upper = self.weight(&estimate);
        let lower = self.fractional_weight(target).max(upper - upper / 2);
        if upper == lower {
            return Ok(estimate);
        }
        let scale = 1 << lower.ilog2();
        let table = match self.table.take().filter(|table| table.scale == scale) {
            Some(table) => table,
            None => self.build_table(scale, context)?,
        };
        context.spend(4 * table.heavy.states.len())?;
        let found = table.cover(target);
        self.table = Some(table);
        Ok(if self.weight(&found) < upper { found } else { estimate })
    }

    /// Takes the items in order, but sets aside each that would reach the target: it closes a
    /// candidate. For the first such item of a lightest cover, neither the item nor those taken
    /// before it weigh more than that cover.
    fn within_two(&self, target: i64) -> Vec<usize> {
        let (mut taken, mut missing, mut weight, mut closings) = (Vec::new(), target, 0, Vec::new());
        for &item in &self.all.items {
            if self.demands[item] < missing {
                taken.push(item);
                (missing, weight) = (missing - self.demands[item], weight + self.weights[item]);
            } else {
                closings.push((weight + self.weights[item], taken.len(), item));
            }
        }
        let (_, count, last) = closings.into_iter().min().expect("all items together reach the target");
        taken.truncate(count);
        taken.push(last);
        taken
    }

    fn fractional_weight(&self, target: i64) -> i64 {
        let count = self.all.gains.partition_point(|&demand| demand < target);
        let last = self.all.items[count - 1];
        self.all.costs[count]
            - portion(self.weights[last], self.all.gains[count] - target, self.demands[last])
    }

    fn build_table(&self, scale: i64, context: &mut Context) -> Result<Table, Stop> {
        // A lightest cover is within twice its lower bound, and within one item of it.
        let heaviest_item = self.all.items.iter().map(|&item| self.weights[item]).fold(0, i64::max);
        let heaviest =
            (2 * scale).saturating_add(heaviest_item.min(2 * scale)).min(self.weight(&self.all.items));
        // The greedy part overshoots by at most one light item. The rounding adds as much again:
        // less than a unit on each heavy item of a lightest cover.
        let threshold = half_share(&self.eps, scale);
        let usable = self.all.items.iter().filter(|&&item| self.weights[item] <= heaviest);
        let (light, mut heavy): (Vec<_>, Vec<_>) = usable.partition(|&&item| self.weights[item] <= threshold);
        context.spend(sorting_work(self.all.items.len()))?;
        heavy.sort_by_key(|&item| self.weights[item]);
        let most_heavy = Prefixes::new(heavy.clone(), |item| (0, self.weights[item])).within(heaviest) as i64;
        let unit = (threshold / most_heavy.max(1)).max(1);
        let rounded = |item: usize| (self.demands[item], (self.weights[item] + unit - 1) / unit);
        Ok(Table {
            scale,
            unit,
            heavy: Frontier::new(&heavy, rounded, heaviest / unit + most_heavy, context)?,
            light: Prefixes::new(light, |item| (self.demands[item], self.weights[item])),
        })
    }
}

impl Table {
    fn cover(&self, target: i64) -> Vec<usize> {
        let fill = |state: &State| self.light.gains.partition_point(|&demand| demand < target - state.gain);
        let weight = |state: &State| {
            let light = *self.light.costs.get(fill(state))?;
            Some(i128::from(state.cost) * i128::from(self.unit) + i128::from(light))
        };
        let complete = self.heavy.states.iter().filter_map(|state| Some((weight(state)?, state)));
        let (_, best) = complete.min_by_key(|&(weight, _)| weight).expect("a lightest cover is in range");
        self.heavy.trail.items(best.set).chain(self.light.items[..fill(best)].iter().copied()).collect()
    }
}

#[cfg(test)]
mod tests {
    use schedlab_model::Stream;

    use super::*;

    #[test]
    fn a_cover_reaches_its_target_within_the_factor_of_the_lightest_subset() {
        let (mut stream, context) = (Stream::new(1, "cover"), &mut Context::default());
        let (mut tables, mut inexact) = (0, 0);
        for round in 0..600 {
            let largest = [5, 1000, 1 << 57][round % 3];
            let mut draw = |_| stream.integer(0..=largest) >> (3 * stream.index(3));
            let weights: Vec<_> = (0..10).map(&mut draw).collect();
            let demands: Vec<_> =
                (0..10).map(|item| if round % 2 == 0 { draw(item) } else { weights[item] }).collect();
            let sum = |values: &[i64], set: usize| {
                (0..10).map(|item| values[item] * (set >> item & 1) as i64).sum::<i64>()
            };
            let subsets: Vec<_> = (0..1024).map(|set| (sum(&demands, set), sum(&weights, set))).collect();
            for steps in [2, 10, 1000] {
                let mut covers =
                    Covers::new(&weights, &demands, Number::fraction(1, steps), context).unwrap();
                for target in (1..=8).map(|part| subsets[1023].0 / part).filter(|&target| target > 0) {
                    let cover = covers.cover(target, context).unwrap();
                    let set = cover.iter().fold(0, |set, item| set | 1 << item);
                    let lightest =
                        subsets.iter().filter(|pair| pair.0 >= target).map(|pair| pair.1).min().unwrap();
                    assert!(subsets[set].0 >= target && subsets[set].1 <= lightest + lightest / steps);
                    inexact += usize::from(subsets[set].1 > lightest);
                }
                tables += usize::from(covers.table.is_some());
            }
        }
        assert!(tables > 500 && inexact > 500, "{tables} {inexact}");
    }
}
