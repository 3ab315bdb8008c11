//! The linear programs that the schemes round: each item takes at most one of its columns, and
//! every row has an upper limit.
//!
//! microlp finds a vertex in floating point. No proof rests on that: the rounded solution is
//! tested against the rows in integers, and its value against a dual bound whose rounding error is
//! accounted for. If either test fails, the program is solved again in rationals.

#[cfg(target_os = "linux")]
mod child;
mod floats;
mod simplex;
#[cfg(test)]
mod tests;

use microlp::{ComparisonOp, OptimizationDirection};

use crate::{Context, Stop};

/// How far from 0 or 1 a float may be and still count as that integer.
const TOLERANCE: f64 = 1e-9;
/// What microlp holds for each coefficient, with room to spare.
const ENTRY_BYTES: usize = 200;

/// A variable between 0 and 1.
pub struct Column {
    pub profit: i128,
    /// Its coefficients, by increasing row.
    pub entries: Vec<(usize, i128)>,
}

/// Maximises the profit. The limits come with each call, and none is negative.
#[derive(Default)]
pub struct Program {
    /// The columns of each item, which add up to at most 1.
    pub items: Vec<Vec<Column>>,
    /// How many of the last items stand for continuous quantities, which rounding leaves out.
    pub continuous: usize,
}

/// An optimal vertex, rounded down.
pub struct Rounded {
    /// For each item, its column that is 1.
    pub chosen: Vec<Option<usize>>,
    /// For each item, whether some column of it lies strictly between 0 and 1.
    pub is_fractional: Vec<bool>,
    /// The profit of the chosen columns.
    pub profit: i128,
    /// No solution with a whole-numbered profit exceeds this.
    pub bound: i128,
}

#[derive(Clone, Copy, PartialEq)]
enum Share {
    Nothing,
    Part,
    Whole,
}

/// Fails if a program with this many coefficients would pass the memory limit.
pub fn reserve(entries: usize, context: &mut Context) -> Result<(), Stop> {
    context.fit(entries.saturating_mul(ENTRY_BYTES))?;
    context.spend(entries)
}

impl Program {
    /// Solves the program and rounds down. `is_close` says whether a result is as near to its bound
    /// as the caller's proof needs, which every exact optimal vertex must be.
    pub fn round(
        &self,
        limits: &[i128],
        context: &mut Context,
        is_close: impl Fn(&Rounded) -> bool,
    ) -> Result<Rounded, Stop> {
        match self.round_floats(limits, context)? {
            Some(rounded) if self.is_feasible(&rounded, limits) && is_close(&rounded) => Ok(rounded),
            _ => {
                let rounded = simplex::solve(self, limits, context)?;
                debug_assert!(self.is_feasible(&rounded, limits) && is_close(&rounded));
                Ok(rounded)
            }
        }
    }

    fn columns(&self) -> impl Iterator<Item = &Column> {
        self.items.iter().flatten()
    }

    /// `shares` follows the order of [`Self::columns`].
    fn rounded(&self, shares: &[Share], bound: i128) -> Rounded {
        let mut rounded = Rounded { chosen: Vec::new(), is_fractional: Vec::new(), profit: 0, bound };
        let mut rest = shares;
        for item in &self.items[..self.items.len() - self.continuous] {
            let own;
            (own, rest) = rest.split_at(item.len());
            let chosen = own.iter().position(|&share| share == Share::Whole);
            rounded.profit += chosen.map_or(0, |column| item[column].profit);
            rounded.chosen.push(chosen);
            rounded.is_fractional.push(chosen.is_none() && own.contains(&Share::Part));
        }
        rounded
    }

    fn is_feasible(&self, rounded: &Rounded, limits: &[i128]) -> bool {
        let mut room = limits.to_vec();
        let chosen = self.items.iter().zip(&rounded.chosen).filter_map(|(item, &at)| Some(&item[at?]));
        chosen.flat_map(|column| &column.entries).for_each(|&(row, amount)| room[row] -= amount);
        room.iter().all(|&room| room >= 0)
    }

    /// `None` if microlp gives up.
    fn round_floats(&self, limits: &[i128], context: &mut Context) -> Result<Option<Rounded>, Stop> {
        let columns = self.columns().count();
        if columns == 0 {
            return Ok(Some(self.rounded(&[], 0)));
        }
        // The work is paid in advance and from the size alone, so that no float decides a count.
        let entries: usize = self.columns().map(|column| column.entries.len() + 1).sum();
        let pivots = self.items.len() + limits.len();
        context.spend(3000 + 150 * entries + pivots.saturating_mul(2 * entries))?;

        // Each row, and the profit, is divided by its largest coefficient.
        let profit_unit = self.columns().fold(1, |unit, column| column.profit.max(unit)) as f64;
        let mut units = vec![1.0_f64; limits.len()];
        for &(row, amount) in self.columns().flat_map(|column| &column.entries) {
            units[row] = units[row].max(amount.abs() as f64);
        }
        let mut problem = microlp::Problem::new(OptimizationDirection::Maximize);
        let (mut variables, mut rows) = (Vec::with_capacity(columns), vec![Vec::new(); limits.len()]);
        // An item with several columns has a row to bound them.
        let tops = self
            .items
            .iter()
            .flat_map(|item| item.iter().map(|_| if item.len() > 1 { f64::INFINITY } else { 1.0 }));
        for (column, top) in self.columns().zip(tops) {
            context.pace(10 + 4 * column.entries.len())?;
            let variable = problem.add_var(column.profit as f64 / profit_unit, (0.0, top));
            variables.push(variable);
            for &(row, amount) in &column.entries {
                rows[row].push((variable, amount as f64 / units[row]));
            }
        }
        for (row, terms) in rows.into_iter().enumerate() {
            context.pace(10 * terms.len())?;
            problem.add_constraint(terms, ComparisonOp::Le, limits[row] as f64 / units[row]);
        }
        let mut rest = &variables[..];
        for item in &self.items {
            let own;
            (own, rest) = rest.split_at(item.len());
            if own.len() > 1 {
                context.pace(50 + 10 * own.len())?;
                problem.add_constraint(own.iter().map(|&variable| (variable, 1.0)), ComparisonOp::Le, 1.0);
            }
        }

        let Some(solution) = floats::solve(&problem, &variables, entries, context)? else {
            return Ok(None);
        };
        let (values, duals) = solution.split_at(variables.len());
        let share = |&value: &f64| match value {
            value if value <= TOLERANCE => Share::Nothing,
            value if value >= 1.0 - TOLERANCE => Share::Whole,
            _ => Share::Part,
        };
        let duals = duals.iter().zip(&units);
        let prices: Vec<_> = duals.map(|(dual, unit)| dual.max(0.0) * profit_unit / unit).collect();
        let bound = (prices.len() == limits.len()).then(|| self.dual_bound(&prices, limits)).flatten();
        Ok(bound.map(|bound| self.rounded(&values.iter().map(share).collect::<Vec<_>>(), bound)))
    }

    /// For any prices that are not negative, the profit is at most the price of the limits plus what
    /// each item gains at best after paying for its column.
    fn dual_bound(&self, prices: &[f64], limits: &[i128]) -> Option<i128> {
        let mut bound: f64 = prices.iter().zip(limits).map(|(price, &limit)| price * limit as f64).sum();
        let mut magnitude = bound;
        for item in &self.items {
            let mut best = 0.0_f64;
            for column in item {
                let payments = column.entries.iter().map(|&(row, amount)| prices[row] * amount as f64);
                best = best.max(column.profit as f64 - payments.clone().sum::<f64>());
                magnitude += column.profit as f64 + payments.map(f64::abs).sum::<f64>();
            }
            bound += best;
        }
        // Each term passes through fewer roundings than this, of half an epsilon each.
        let roundings = 2 * limits.len() + self.items.len() + 8;
        let bound = bound + roundings as f64 * f64::EPSILON * magnitude;
        bound.is_finite().then(|| bound.floor() as i128)
    }
}
