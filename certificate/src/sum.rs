//! A weighted sum of inequalities that every schedule of a case meets.
//!
//! Its left side is a cost for each job, which depends only on that job's start. Its right side is the
//! capacity. No schedule costs less than the least costs of the jobs together.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{Budget, Flaw, Grid, Verdict, Window};

/// `[time, resource, weight]`: the jobs that start before the time consume at most what arrives before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct StockRow(pub i64, pub usize, pub u32);

/// `[from, to, weight]`: the jobs that start at `from` or later and are sure to end by `to` fit in between. A
/// job is sure to if its deadline is at most `to`, or if it starts before the window of a job of that kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct LoadRow(pub i64, pub i64, pub u32);

/// The inequalities with their weights.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sum {
    /// Those on the resources.
    pub stock: Vec<StockRow>,
    /// Those on the machine.
    pub load: Vec<LoadRow>,
}

/// A sum in one case.
pub struct Costs<'a> {
    sum: &'a Sum,
    grid: &'a Grid,
    case: &'a [Window],
    /// The distinct times at which a cost can change, in rising order.
    times: Vec<i128>,
    /// For each load row, the latest opening of a window whose deadline is at most its end.
    pivots: Vec<Option<i128>>,
    capacity: i128,
}

impl<'a> Costs<'a> {
    pub fn new(sum: &'a Sum, grid: &'a Grid, case: &'a [Window], budget: &mut Budget) -> Result<Self, Flaw> {
        let rows = sum.stock.len() + sum.load.len();
        budget.spend(case.len(), rows)?;
        let due = |to: i64| (0..case.len()).filter(move |&job| grid.deadline(case, job) <= to.into());
        let pivots =
            Vec::from_iter(sum.load.iter().map(|row| due(row.1).map(|job| case[job].earliest).max()));
        let times = sum.stock.iter().map(|row| row.0).chain(sum.load.iter().map(|row| row.0)).map(i128::from);
        let times = Vec::from_iter(BTreeSet::from_iter(times.chain(pivots.iter().flatten().copied())));
        budget.spend(case.len() * rows, times.len())?;
        let mut capacity = 0;
        for &StockRow(time, resource, weight) in &sum.stock {
            if resource >= grid.resources() {
                return Err(Flaw::UnknownResource(resource));
            }
            capacity += i128::from(weight) * grid.stock_before(time, resource);
        }
        for &LoadRow(from, to, weight) in &sum.load {
            capacity += i128::from(weight) * (i128::from(to) - i128::from(from)).max(0);
        }
        Ok(Self { sum, grid, case, times, pivots, capacity })
    }

    pub fn refute(&self) -> Verdict {
        let (need, capacity) = (self.least().sum(), self.capacity);
        if need > capacity { Ok(()) } else { Err(Flaw::NotExceeded { need, capacity }) }
    }

    /// The other jobs cost at least their least, so a job can exceed its own by the slack at most.
    pub fn narrow(&self) -> Vec<Window> {
        let least: Vec<_> = self.least().collect();
        let slack = self.capacity - least.iter().sum::<i128>();
        let narrowed = |job: usize| {
            let possible =
                self.pieces(job).filter(|piece| self.cost(job, piece.earliest) <= least[job] + slack);
            possible.reduce(|hull, piece| Window { latest: piece.latest, ..hull }).unwrap_or(self.case[job])
        };
        (0..self.case.len()).map(narrowed).collect()
    }

    /// The least cost of each job.
    fn least(&self) -> impl Iterator<Item = i128> {
        let least = |job| self.pieces(job).map(|piece| self.cost(job, piece.earliest)).min();
        (0..self.case.len()).map(move |job| least(job).expect("a window has a first piece"))
    }

    /// The window of a job, cut before each of the times. Within a piece its cost does not change.
    fn pieces(&self, job: usize) -> impl Iterator<Item = Window> {
        let Window { earliest, latest } = self.case[job];
        let cuts = self.times.iter().copied().filter(move |&time| earliest < time && time <= latest);
        let lasts = cuts.clone().map(|time| time - 1).chain([latest]);
        [earliest].into_iter().chain(cuts).zip(lasts).map(|(earliest, latest)| Window { earliest, latest })
    }

    fn cost(&self, job: usize, start: i128) -> i128 {
        let (grid, deadline, mut cost) = (self.grid, self.grid.deadline(self.case, job), 0);
        for &StockRow(time, resource, weight) in &self.sum.stock {
            if start < time.into() {
                cost += i128::from(weight) * grid.demand(job, resource);
            }
        }
        for (&LoadRow(from, to, weight), pivot) in self.sum.load.iter().zip(&self.pivots) {
            if start >= from.into() && (deadline <= to.into() || pivot.is_some_and(|pivot| start < pivot)) {
                cost += i128::from(weight) * grid.length(job);
            }
        }
        cost
    }
}
