//! A Lagrangian bound on the weighted sum of completion times of deteriorating jobs.
//!
//! Instead of running once, each job earns a price whenever it runs, though never twice in a row. The
//! cheapest path of k jobs from a time, plus the prices of the k jobs left, bounds their cost at any
//! prices. A later start makes no path cheaper, so times may be rounded down to a grid.

use super::floats::{Floats, Point};
use crate::search::{Set, members};
use crate::{Context, Stop};

/// The grid's cells double in length this often. Later times all fall into the last cell.
const OCTAVES: u32 = 8;
/// The binary logarithm of the cells in an octave, while prices are sought and for the bound itself.
const COARSE: u32 = 7;
const FINE: u32 = 11;
/// Far more than the relative error of a time, or of a sum of prices.
const ROUNDING: f64 = 1e-11;

/// About the work of [`Paths::new`].
pub fn work(jobs: usize, iterations: usize) -> u64 {
    ((iterations * jobs * jobs * OCTAVES as usize) << COARSE) as u64
}

/// The cheapest path, its first job, and the cheapest path that begins with another.
#[derive(Clone, Copy)]
struct Entry {
    cost: f64,
    job: usize,
    second: f64,
    second_job: usize,
}

impl Entry {
    fn after(&self, last: usize) -> (f64, usize) {
        if self.job == last { (self.second, self.second_job) } else { (self.cost, self.job) }
    }
}

pub struct Paths {
    precision: u32,
    /// The length of the first octave, and the time at which each cell begins.
    unit: f64,
    times: Vec<f64>,
    /// For each job and cell, the job's cost and the cell in which it ends.
    arcs: Vec<Vec<(f64, usize)>>,
    prices: Vec<f64>,
    /// What covers the rounding of the prices, which cancel.
    margin: f64,
    /// For each number of jobs and cell.
    entries: Vec<Vec<Entry>>,
}

impl Paths {
    /// Finds prices by subgradient steps, from what each job adds to the cost of a good order.
    pub fn new(
        floats: &Floats,
        order: &[usize],
        iterations: usize,
        context: &mut Context,
    ) -> Result<Self, Stop> {
        let jobs = order.len();
        context.fit(Self::bytes(jobs))?;
        let without = |absent: usize| {
            let others = order.iter().filter(|&&job| job != absent);
            others.fold(Point::default(), |point, &job| floats.after(point, job))
        };
        let whole = without(jobs);
        let mut paths = Self::on_grid(floats, jobs, 1.5 * whole.time, COARSE, context)?;
        let mut prices: Vec<_> = (0..jobs).map(|job| whole.cost - without(job).cost).collect();
        let (mut highest, mut direction, mut step) = ((f64::MIN, prices.clone()), vec![0.0; jobs], 1.0);
        for _ in 0..iterations {
            paths.solve(&prices, context)?;
            let bound = paths.entries[jobs][0].cost + prices.iter().sum::<f64>();
            if bound > highest.0 {
                highest = (bound, prices.clone());
            }
            // The direction keeps most of the last one, which damps the zigzag.
            direction.iter_mut().for_each(|part| *part = 0.7 * *part + 0.3);
            let (mut cell, mut last) = (0, jobs);
            for entries in paths.entries[1..].iter().rev() {
                last = entries[cell].after(last).1;
                direction[last] -= 0.3;
                cell = paths.arcs[last][cell].1;
            }
            let norm = direction.iter().map(|part| part * part).sum::<f64>().max(1.0);
            let length = step * (whole.cost - highest.0).max(0.0) / norm;
            prices.iter_mut().zip(&direction).for_each(|(price, part)| *price += length * part);
            step *= 0.985;
        }
        paths = Self::on_grid(floats, jobs, 1.5 * whole.time, FINE, context)?;
        paths.solve(&highest.1, context)?;
        Ok(paths)
    }

    pub fn bytes(jobs: usize) -> usize {
        ((jobs + 2) * (size_of::<Entry>() + 20) * OCTAVES as usize) << FINE
    }

    fn on_grid(
        floats: &Floats,
        jobs: usize,
        horizon: f64,
        precision: u32,
        context: &mut Context,
    ) -> Result<Self, Stop> {
        let unit = horizon / f64::from(1 << OCTAVES);
        let time = |cell: u64| unit * (f64::from_bits(1f64.to_bits() + (cell << (52 - precision))) - 1.0);
        let times = (0..u64::from(OCTAVES) << precision).map(time).collect();
        let (arcs, prices, entries) = (Vec::new(), Vec::new(), Vec::new());
        let mut paths = Self { precision, unit, times, arcs, prices, margin: 0.0, entries };
        for job in 0..jobs {
            context.spend(3 * paths.times.len())?;
            let ends = paths.times.iter().map(|&time| floats.after(Point { time, cost: 0.0 }, job));
            paths.arcs.push(ends.map(|end| (end.cost, paths.cell(end.time))).collect());
        }
        Ok(paths)
    }

    /// A cell that begins no later than the time that the float stands for.
    fn cell(&self, time: f64) -> usize {
        let time = time * (1.0 - ROUNDING);
        let near = ((1.0 + time / self.unit).to_bits() - 1f64.to_bits()) >> (52 - self.precision);
        (0..=(near as usize).min(self.times.len() - 1)).rfind(|&cell| self.times[cell] <= time).unwrap_or(0)
    }

    fn solve(&mut self, prices: &[f64], context: &mut Context) -> Result<(), Stop> {
        let (jobs, cells) = (prices.len(), self.times.len());
        let none = Entry { cost: f64::INFINITY, job: 0, second: f64::INFINITY, second_job: 0 };
        self.entries = vec![vec![Entry { cost: 0.0, second: 0.0, ..none }; cells]];
        for count in 0..jobs {
            let mut entries = vec![none; cells];
            for (job, (arcs, price)) in self.arcs.iter().zip(prices).enumerate() {
                context.spend(cells)?;
                for (entry, &(cost, end)) in entries.iter_mut().zip(arcs) {
                    let cost = cost - price + self.entries[count][end].after(job).0;
                    if cost < entry.cost {
                        *entry = Entry { cost, job, second: entry.cost, second_job: entry.job };
                    } else if cost < entry.second {
                        (entry.second, entry.second_job) = (cost, job);
                    }
                }
            }
            self.entries.push(entries);
        }
        self.margin = ROUNDING * jobs as f64 * prices.iter().map(|price| price.abs()).sum::<f64>();
        self.prices = prices.to_vec();
        Ok(())
    }

    /// A lower bound on every schedule that goes on with the jobs `left` from `point`, where `last` ended.
    pub fn bound(&self, point: Point, last: usize, left: Set) -> f64 {
        let (path, _) = self.entries[left.count_ones() as usize][self.cell(point.time)].after(last);
        point.cost + path + members(left).map(|job| self.prices[job]).sum::<f64>() - self.margin
    }
}
