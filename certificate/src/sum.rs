//! A weighted sum of inequalities that every schedule of a case meets.
//!
//! Its left side is a cost for each job, which depends only on that job's start. Its right side is the
//! capacity. No schedule costs less than the least costs of the jobs together.

use serde::{Deserialize, Serialize};

use crate::{Budget, Flaw, Grid, Window};

/// `[time, resource, weight]`: the jobs that start before the time consume at most what arrives before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct StockRow(pub i64, pub usize, pub u32);

/// `[from, to, weight]`: the jobs that start at `from` or later, and whose deadline is at most `to`, are
/// together no longer than `to - from`. If that is negative, there are no such jobs.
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

/// Start times of one job between which no row begins or ends, and its cost at them.
struct Piece {
    starts: Window,
    cost: i128,
}

impl Sum {
    pub(crate) fn refute(&self, grid: &Grid, case: &[Window], budget: &mut Budget) -> Result<(), Flaw> {
        let (times, capacity) = self.prepare(grid, case, budget)?;
        let need = (0..case.len()).map(|job| self.least_cost(grid, case, job, &times)).sum();
        if need > capacity { Ok(()) } else { Err(Flaw::NotExceeded { need, capacity }) }
    }

    pub(crate) fn narrow(
        &self,
        grid: &Grid,
        case: &[Window],
        budget: &mut Budget,
    ) -> Result<Vec<Window>, Flaw> {
        let (times, capacity) = self.prepare(grid, case, budget)?;
        let least: Vec<_> = (0..case.len()).map(|job| self.least_cost(grid, case, job, &times)).collect();
        let slack = capacity - least.iter().sum::<i128>();
        let narrowed = |job: usize| {
            // The other jobs cost at least their least, so this one can exceed its own by the slack at most.
            let possible =
                self.pieces(grid, case, job, &times).filter(|piece| piece.cost <= least[job] + slack);
            let hull =
                possible.map(|piece| piece.starts).reduce(|all, next| Window { latest: next.latest, ..all });
            hull.unwrap_or(case[job])
        };
        Ok((0..case.len()).map(narrowed).collect())
    }

    /// Pays for the sum. Returns the distinct times at which a cost can change, in order, and the capacity.
    fn prepare(&self, grid: &Grid, case: &[Window], budget: &mut Budget) -> Result<(Vec<i128>, i128), Flaw> {
        let times = self.stock.iter().map(|row| row.0).chain(self.load.iter().map(|row| row.0));
        let mut times: Vec<_> = times.map(i128::from).collect();
        times.sort_unstable();
        times.dedup();
        budget.spend(case.len().saturating_mul(times.len() + 1), self.stock.len() + self.load.len())?;
        let mut capacity = 0;
        for &StockRow(time, resource, weight) in &self.stock {
            if resource >= grid.resources() {
                return Err(Flaw::UnknownResource(resource));
            }
            capacity += i128::from(weight) * grid.stock_before(time, resource);
        }
        for &LoadRow(from, to, weight) in &self.load {
            capacity += i128::from(weight) * (i128::from(to) - i128::from(from)).max(0);
        }
        Ok((times, capacity))
    }

    fn least_cost(&self, grid: &Grid, case: &[Window], job: usize, times: &[i128]) -> i128 {
        self.pieces(grid, case, job, times).map(|piece| piece.cost).min().expect("a window has a first piece")
    }

    /// Cuts the window of a job before each of the times.
    fn pieces(
        &self,
        grid: &Grid,
        case: &[Window],
        job: usize,
        times: &[i128],
    ) -> impl Iterator<Item = Piece> {
        let Window { earliest, latest } = case[job];
        let cuts = times.iter().copied().filter(move |&time| earliest < time && time <= latest);
        let firsts = [earliest].into_iter().chain(cuts.clone());
        let lasts = cuts.map(|time| time - 1).chain([latest]);
        firsts.zip(lasts).map(move |(earliest, latest)| Piece {
            starts: Window { earliest, latest },
            cost: self.cost(grid, job, earliest, grid.deadline(case, job)),
        })
    }

    fn cost(&self, grid: &Grid, job: usize, start: i128, deadline: i128) -> i128 {
        let stock = self.stock.iter().filter(|&&StockRow(time, ..)| start < time.into());
        let load =
            self.load.iter().filter(|&&LoadRow(from, to, _)| start >= from.into() && deadline <= to.into());
        let stock =
            stock.map(|&StockRow(_, resource, weight)| i128::from(weight) * grid.demand(job, resource));
        let load = load.map(|&LoadRow(.., weight)| i128::from(weight) * grid.length(job));
        stock.sum::<i128>() + load.sum::<i128>()
    }
}
