//! The linear program of a case: make the largest violation of a [`Row`] as small as possible.
//!
//! If that is positive, its duals are the weights of a [`Sum`] that refutes the case. Rows join the program
//! when they are violated, and a case inherits those that bind in its parent.

use schedlab_algorithms::{Context, Stop};
use schedlab_certificate::{LoadRow, StockRow, Sum, Window};

use crate::rows::{Choice, Dates, Row, Terms};
use crate::sequencing::clamp;
use crate::simplex::{Simplex, Variable};

/// With room for this many mean jobs in every row, more room tells nothing.
const AMPLE_ROOM: f64 = 2.0;
/// The size of the costs that break ties among the jobs, so that the simplex method does not stall.
const PERTURBATION: f64 = 1e-7;
/// What counts as 0 in a violation or a fraction.
const TOLERANCE: f64 = 1e-6;
/// A column with its entries in the first rows.
const BYTES_PER_CHOICE: usize = 200;
/// By how much the scale of a row may fall before the program is built anew.
const MAX_SHRINKING: f64 = 3.0;
const ROWS_PER_ROUND: usize = 6;
const MAX_ROUNDS: usize = 200;
/// How many of the fractional choices are tried before one is split.
const TRIALS: usize = 8;
/// What a date that has refuted nothing counts, beside 1 for the one that has refuted most.
const LEAST_BLAME: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Violation,
    Late(Choice),
    /// With the scale that the row had when it joined.
    Slack(Row, f64),
    /// The slack of "a job that is late at a date is late at the one before".
    Nesting,
}

#[derive(Clone)]
pub struct Relaxation {
    simplex: Simplex<Key>,
}

impl Relaxation {
    pub fn new(dates: &Dates, case: &[Window], context: &Context) -> Result<Self, Stop> {
        context.fit(case.len() * dates.times.len() * BYTES_PER_CHOICE)?;
        let choices =
            (0..dates.times.len()).flat_map(|date| (0..case.len()).map(move |job| Choice { job, date }));
        let free = choices.filter(|choice| dates.is_late(case[choice.job], choice.date).is_none());
        // The golden ratio spreads the jobs' costs evenly between 1 and 2.
        let cost = |job: usize| PERTURBATION * (1.0 + (job as f64 * 0.618_033_988_75).fract());
        let late = |choice| Variable { key: Key::Late(choice), lower: 0.0, upper: 1.0, value: 0.0 };
        let violation =
            Variable { key: Key::Violation, lower: -AMPLE_ROOM, upper: f64::INFINITY, value: -AMPLE_ROOM };
        let variables = free.map(|choice| (late(choice), cost(choice.job))).chain([(violation, 1.0)]);
        Ok(Self { simplex: Simplex::new(variables) })
    }

    pub fn bytes(&self) -> usize {
        self.simplex.size() * size_of::<f64>() + self.simplex.variables().count() * size_of::<Variable<Key>>()
    }

    /// Solves it for a case that lies within the last one.
    pub fn solve(&mut self, dates: &Dates, case: &[Window], context: &mut Context) -> Result<(), Stop> {
        // A row that can no longer be violated, or has lost most of its room, would hide the others.
        let is_stale = |terms: Terms, scale: f64| terms.is_redundant() || terms.scale < scale / MAX_SHRINKING;
        if self.duals().any(|(row, scale, _)| is_stale(dates.terms(case, row), scale)) {
            *self = Self::new(dates, case, context)?;
        }
        self.simplex.fix(|key| match key {
            Key::Late(Choice { job, date }) => dates.is_late(case[job], date).map(f64::from),
            _ => None,
        });
        let starts = dates.starts(case);
        for _ in 0..MAX_ROUNDS {
            self.simplex.solve(context)?;
            context.spend(case.len() * (10 + dates.times.len() * dates.grid.resources()))?;
            let (late, size) = (self.late(dates, case), self.simplex.size());
            let allowed = self.violation() + TOLERANCE;
            let violated = dates.violated(case, &late, &starts, allowed.min(0.0), context)?;
            let mut added = 0;
            for row in violated {
                context.spend(2 * case.len())?;
                let terms = dates.terms(case, row);
                if !terms.is_redundant() && terms.violation(&late) > allowed {
                    self.add(row, &terms);
                    added += 1;
                }
                if added == ROWS_PER_ROUND {
                    break;
                }
            }
            self.add_nestings(&late, context)?;
            if self.simplex.size() == size {
                break;
            }
        }
        self.simplex.drop_loose_rows(|key| matches!(key, Key::Slack(..) | Key::Nesting));
        Ok(())
    }

    fn add(&mut self, row: Row, terms: &Terms) {
        let scale = terms.scale;
        self.simplex.add_row(Key::Slack(row, scale), terms.room / scale, |key| match key {
            Key::Violation => 1.0,
            Key::Late(choice) => -terms.share(choice) / scale,
            _ => 0.0,
        });
    }

    /// The checker needs no weights for these rows, since it gives each job one start.
    fn add_nestings(&mut self, late: &[Vec<f64>], context: &mut Context) -> Result<(), Stop> {
        for date in 1..late.len() {
            for job in (0..late[date].len()).filter(|&job| late[date][job] > late[date - 1][job] + TOLERANCE)
            {
                context.spend(self.simplex.size() / 8)?;
                context.fit(self.bytes())?;
                let is_at = |key, date| f64::from(key == Key::Late(Choice { job, date }));
                self.simplex.add_row(Key::Nesting, 0.0, |key| is_at(key, date - 1) - is_at(key, date));
            }
        }
        Ok(())
    }

    /// The largest violation, in mean jobs. It is negative if all rows have room.
    pub fn violation(&self) -> f64 {
        let violation = self.simplex.variables().find(|variable| variable.key == Key::Violation);
        violation.expect("the violation is never fixed").value
    }

    /// By date and job, how far the solution makes the job late.
    fn late(&self, dates: &Dates, case: &[Window]) -> Vec<Vec<f64>> {
        let fixed =
            |date| case.iter().map(|&window| f64::from(dates.is_late(window, date) == Some(true))).collect();
        let mut late: Vec<Vec<_>> = (0..dates.times.len()).map(fixed).collect();
        self.free().for_each(|(Choice { job, date }, value)| late[date][job] = value.clamp(0.0, 1.0));
        late
    }

    fn free(&self) -> impl Iterator<Item = (Choice, f64)> {
        self.simplex.variables().filter_map(|variable| match variable.key {
            Key::Late(choice) if variable.lower < variable.upper => Some((choice, variable.value)),
            _ => None,
        })
    }

    /// The earliest start of each job, once the solution is rounded.
    pub fn releases(&self, dates: &Dates, case: &[Window]) -> Vec<i128> {
        let mut releases: Vec<_> = case.iter().map(|window| window.earliest).collect();
        for (Choice { job, date }, _) in self.free().filter(|&(_, value)| value > 0.5) {
            releases[job] = releases[job].max(dates.times[date].into());
        }
        releases
    }

    /// The rows that bind, each with its scale and its dual.
    fn duals(&self) -> impl Iterator<Item = (Row, f64, f64)> {
        self.simplex.reduced_costs().filter_map(|(key, dual)| match key {
            Key::Slack(row, scale) if dual > 100.0 * PERTURBATION => Some((row, scale, dual)),
            _ => None,
        })
    }

    /// The duals as integers, of which the largest is `top`.
    pub fn sum(&self, dates: &Dates, top: u32) -> Sum {
        let weights = || self.duals().map(|(row, scale, dual)| (row, dual / scale));
        let largest = weights().map(|(_, weight)| weight).fold(0.0, f64::max);
        let mut sum = Sum::default();
        for (row, weight) in weights() {
            match (row, (weight / largest * f64::from(top)).round() as u32) {
                (_, 0) => {}
                (Row::Stock { date, resource }, weight) => {
                    sum.stock.push(StockRow(dates.times[date], resource, weight))
                }
                (Row::Load { from, to }, weight) => sum.load.push(LoadRow(clamp(from), clamp(to), weight)),
            }
        }
        sum
    }

    /// Strong branching: the fractional choice that raises the violation most on both of its sides, with
    /// a preference for the dates that have much `blame`.
    pub fn best_choice(
        &self,
        blame: impl Fn(usize) -> f64,
        context: &mut Context,
    ) -> Result<Option<Choice>, Stop> {
        let mut fractional: Vec<_> =
            self.free().map(|(choice, value)| (choice, value.min(1.0 - value))).collect();
        fractional.retain(|&(_, fraction)| fraction > TOLERANCE);
        let weight = |choice: Choice| (LEAST_BLAME + blame(choice.date)).powi(2);
        fractional.iter_mut().for_each(|(choice, fraction)| *fraction *= weight(*choice));
        fractional.sort_by(|left, right| right.1.total_cmp(&left.1));
        let (mut best, violation) = (None, self.violation());
        for &(choice, _) in fractional.iter().take(TRIALS) {
            let mut score = weight(choice);
            for side in [0.0, 1.0] {
                let mut trial = self.clone();
                trial.simplex.fix(|key| (key == Key::Late(choice)).then_some(side));
                trial.simplex.solve(context)?;
                score *= (trial.violation() - violation).max(TOLERANCE);
            }
            if best.is_none_or(|(_, other)| score > other) {
                best = Some((choice, score));
            }
        }
        Ok(best.map(|(choice, _)| choice))
    }
}
