//! The supplies of a random instance.

use std::ops::RangeInclusive;

use schedlab_model::{Arguments, MAX_JOBS, Number, ParameterError, Stream, Supply};

use crate::sampling::{self, MAX_VALUE};

#[derive(Clone, Copy, PartialEq)]
pub enum Pattern {
    /// Uniform cut points.
    Random,
    /// The same amount each time, rounded up.
    Even,
    /// Random amounts, the largest first.
    Early,
    /// Random amounts, the largest last.
    Late,
    /// One unit each time, on as many dates as that takes.
    Unit,
}

pub const PATTERNS: &[(&str, Pattern)] = &[
    ("random", Pattern::Random),
    ("even", Pattern::Even),
    ("early", Pattern::Early),
    ("late", Pattern::Late),
    ("unit", Pattern::Unit),
];

pub struct SupplyRecipe {
    count: RangeInclusive<i64>,
    pattern: Pattern,
    has_random_dates: bool,
    scarcity: Number,
    first: RangeInclusive<i64>,
    surplus: Number,
}

impl SupplyRecipe {
    pub fn new(arguments: &Arguments, most_demand: i64, resources: usize) -> Result<Self, ParameterError> {
        let recipe = Self {
            count: arguments.range("supplies", 1..=MAX_JOBS as i64)?,
            pattern: arguments.choice("pattern", PATTERNS)?,
            has_random_dates: arguments.choice("dates", &[("equidistant", false), ("random", true)])?,
            scarcity: sampling::short_number(arguments, "scarcity", 0..=50)?,
            first: arguments.range("first_supply", 0..=MAX_VALUE)?,
            surplus: sampling::short_number(arguments, "surplus", 0..=50)?,
        };
        let dates =
            if recipe.pattern == Pattern::Unit { recipe.total(most_demand) } else { *recipe.count.end() };
        if dates > MAX_JOBS as i64 {
            return Err(arguments.error("pattern", format!("it may take more than {MAX_JOBS} supplies")));
        }
        sampling::check_table(arguments, dates as usize, resources)?;
        Ok(recipe)
    }

    fn total(&self, demand: i64) -> i64 {
        demand + sampling::times(&self.surplus, demand)
    }

    /// Supplies that cover each resource's total demand.
    pub fn draw(&self, demands: &[i64], horizon: i64, stream: &mut Stream) -> Vec<Supply> {
        let Some(&largest) = demands.iter().max() else {
            return Vec::new();
        };
        let count = match self.pattern {
            Pattern::Unit => self.total(largest).max(1),
            _ => stream.integer(self.count.clone()),
        };
        let (first, span) = (stream.integer(self.first.clone()), sampling::times(&self.scarcity, horizon));
        let offset = |index: i64| match (index, self.has_random_dates) {
            (0, _) => 0,
            (_, true) => stream.integer(0..=span),
            // An exactly equal spacing, which Johnson's rule needs.
            (_, false) => index * (span / count).max(span.min(1)),
        };
        let mut dates: Vec<_> = (0..count).map(offset).map(|offset| first + offset).collect();
        dates.sort_unstable();
        let amounts: Vec<_> = demands.iter().map(|&demand| self.amounts(demand, count, stream)).collect();
        sampling::supplies(&dates, &amounts)
    }

    fn amounts(&self, demand: i64, count: i64, stream: &mut Stream) -> Vec<i64> {
        let total = self.total(demand);
        arranged(self.pattern, total, count, || sampling::split(total, count as usize, stream))
    }
}

/// `count` amounts in a pattern that cover `total`. `split` gives them where the pattern does not.
pub fn arranged(pattern: Pattern, total: i64, count: i64, split: impl FnOnce() -> Vec<i64>) -> Vec<i64> {
    if matches!(pattern, Pattern::Even | Pattern::Unit) {
        return vec![(total + count - 1) / count; count as usize];
    }
    let mut amounts = split();
    match pattern {
        Pattern::Early => amounts.sort_unstable_by(|left, right| right.cmp(left)),
        Pattern::Late => amounts.sort_unstable(),
        _ => {}
    }
    amounts
}
