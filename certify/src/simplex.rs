//! A dense dual simplex method in floats, for small programs that gain rows and lose columns.
//!
//! It only suggests weights, which the checker then judges in integers. So rounding can cost a proof, but
//! never make a wrong one.

use schedlab_algorithms::{Context, Stop};

/// What counts as 0 in a violation or a pivot.
const TOLERANCE: f64 = 1e-9;

/// A variable, named by the caller's key.
#[derive(Clone, Copy)]
pub struct Variable<Key> {
    pub key: Key,
    pub lower: f64,
    pub upper: f64,
    pub value: f64,
}

impl<Key> Variable<Key> {
    /// How far it must move to lie within its bounds.
    fn correction(&self) -> f64 {
        self.value.max(self.lower).min(self.upper) - self.value
    }
}

/// A basic variable, and how it changes with each column.
#[derive(Clone)]
struct Row<Key> {
    basic: Variable<Key>,
    rates: Vec<f64>,
}

/// A dictionary that is dual feasible: each column is at the bound that its reduced cost asks for.
#[derive(Clone)]
pub struct Simplex<Key> {
    columns: Vec<Variable<Key>>,
    costs: Vec<f64>,
    rows: Vec<Row<Key>>,
}

impl<Key: Copy> Simplex<Key> {
    /// A program without rows. Each variable starts at its lower bound, and comes with a positive cost.
    pub fn new(variables: impl Iterator<Item = (Variable<Key>, f64)>) -> Self {
        let (columns, costs) = variables.unzip();
        Self { columns, costs, rows: Vec::new() }
    }

    /// The entries of its table.
    pub fn size(&self) -> usize {
        (self.rows.len() + 1) * (self.columns.len() + 8)
    }

    pub fn variables(&self) -> impl Iterator<Item = &Variable<Key>> {
        self.rows.iter().map(|row| &row.basic).chain(&self.columns)
    }

    /// The variables that are not basic, with their reduced costs. That of a slack is its row's dual.
    pub fn reduced_costs(&self) -> impl Iterator<Item = (Key, f64)> {
        self.columns.iter().zip(&self.costs).map(|(column, &cost)| (column.key, cost))
    }

    /// Demands that `constant` plus the variables times their `coefficient` is not negative. That is its slack.
    pub fn add_row(&mut self, slack: Key, constant: f64, coefficient: impl Fn(Key) -> f64) {
        let value = constant + self.variables().map(|term| coefficient(term.key) * term.value).sum::<f64>();
        let mut rates: Vec<_> = self.columns.iter().map(|column| coefficient(column.key)).collect();
        for row in &self.rows {
            add_multiple(&mut rates, coefficient(row.basic.key), &row.rates);
        }
        self.rows
            .push(Row { basic: Variable { key: slack, lower: 0.0, upper: f64::INFINITY, value }, rates });
    }

    /// Forgets the rows whose slack is basic, which leaves the solution optimal.
    pub fn drop_loose_rows(&mut self, is_slack: impl Fn(Key) -> bool) {
        self.rows.retain(|row| !is_slack(row.basic.key));
    }

    /// Fixes each variable for which `fixed` has a value.
    pub fn fix(&mut self, fixed: impl Fn(Key) -> Option<f64>) {
        for basic in self.rows.iter_mut().map(|row| &mut row.basic) {
            if let Some(value) = fixed(basic.key) {
                (basic.lower, basic.upper) = (value, value);
            }
        }
        for column in (0..self.columns.len()).rev() {
            if let Some(value) = fixed(self.columns[column].key) {
                self.shift(column, value - self.columns[column].value);
                self.columns.swap_remove(column);
                self.costs.swap_remove(column);
                for row in &mut self.rows {
                    row.rates.swap_remove(column);
                }
            }
        }
    }

    /// Pivots until all bounds hold. It gives up if rounding makes it stall, or leaves it no pivot.
    pub fn solve(&mut self, context: &mut Context) -> Result<(), Stop> {
        for _ in 0..100 + 10 * self.rows.len() {
            context.spend(self.size() / 2 + 4 * self.columns.len())?;
            let Some(row) = self.leaving_row() else { break };
            let Some(column) = self.entering_column(row) else { break };
            self.pivot(row, column);
        }
        Ok(())
    }

    /// The row whose violation is largest against its length.
    fn leaving_row(&self) -> Option<usize> {
        let violated =
            self.rows.iter().enumerate().filter(|(_, row)| row.basic.correction().abs() > TOLERANCE);
        let steepness = |row: &Row<Key>| {
            row.basic.correction().powi(2) / (1.0 + row.rates.iter().map(|rate| rate * rate).sum::<f64>())
        };
        let scored = violated.map(|(index, row)| (index, steepness(row)));
        scored.max_by(|left, right| left.1.total_cmp(&right.1)).map(|(index, _)| index)
    }

    /// The long-step ratio test: columns that cannot mend the row alone flip to their other bound.
    fn entering_column(&mut self, row: usize) -> Option<usize> {
        let Row { basic, rates } = &self.rows[row];
        let (sign, mut violation) = (basic.correction().signum(), basic.correction().abs());
        let direction = |column: &Variable<Key>| if column.value == column.lower { 1.0 } else { -1.0 };
        let mut helpful: Vec<_> = (0..rates.len())
            .filter(|&column| sign * rates[column] * direction(&self.columns[column]) > TOLERANCE)
            .map(|column| ((self.costs[column] / rates[column]).abs(), column))
            .collect();
        helpful.sort_unstable_by(|left, right| left.0.total_cmp(&right.0).then(left.1.cmp(&right.1)));
        let range = |column: &Variable<Key>| column.upper - column.lower;
        let last = helpful.iter().position(|&(_, column)| {
            violation -= rates[column].abs() * range(&self.columns[column]);
            violation <= TOLERANCE
        })?;
        for &(_, column) in &helpful[..last] {
            let Variable { lower, upper, value, .. } = self.columns[column];
            let other = if value == lower { upper } else { lower };
            self.shift(column, other - value);
            self.columns[column].value = other;
        }
        Some(helpful[last].1)
    }

    fn shift(&mut self, column: usize, change: f64) {
        self.columns[column].value += change;
        self.rows.iter_mut().for_each(|row| row.basic.value += change * row.rates[column]);
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let (leaving, rate) = (self.rows[row].basic, self.rows[row].rates[column]);
        self.shift(column, leaving.correction() / rate);
        let value = leaving.value.max(leaving.lower).min(leaving.upper);
        let entering = std::mem::replace(&mut self.columns[column], Variable { value, ..leaving });
        let mut rates = self.rows.swap_remove(row).rates;
        rates[column] = -1.0;
        rates.iter_mut().for_each(|other| *other /= -rate);
        for other in self.rows.iter_mut().map(|row| &mut row.rates).chain([&mut self.costs]) {
            let factor = std::mem::take(&mut other[column]);
            add_multiple(other, factor, &rates);
        }
        self.rows.push(Row { basic: entering, rates });
    }
}

fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    if factor != 0.0 {
        sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cover_takes_the_cheapest_items_and_prices_the_row_by_the_last() {
        // Cover 5 with items of size 2 that cost 1, 2, 3 and 4: two and a half of them, at 3/2 for a unit.
        let item = |key: usize| (Variable { key, lower: 0.0, upper: 1.0, value: 0.0 }, key as f64);
        let mut simplex = Simplex::new((1..=4).map(item));
        simplex.add_row(0, -5.0, |_| 2.0);
        let solution = |simplex: &mut Simplex<usize>| {
            simplex.solve(&mut Context::default()).unwrap();
            let value = |key| simplex.variables().find(|item| item.key == key).map(|item| item.value);
            ([1, 2, 3, 4].map(value), simplex.reduced_costs().find(|&(key, _)| key == 0).unwrap().1)
        };
        assert_eq!(solution(&mut simplex), ([1.0, 1.0, 0.5, 0.0].map(Some), 1.5));
        simplex.fix(|key| (key == 1).then_some(0.0));
        assert_eq!(solution(&mut simplex), ([None, Some(1.0), Some(1.0), Some(0.5)], 2.0));
    }
}
