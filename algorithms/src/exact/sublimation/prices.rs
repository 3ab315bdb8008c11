//! The prices of the relaxed constraints: that each job runs once, and that the stocks suffice.

use super::line::{Line, Run};
use crate::scaled::total_demand;
use crate::{Context, Stop};

/// A set of paths that holds the least optimal schedule, if that is better than the best one known.
pub trait Relaxation {
    /// Puts the cheapest path into `path` and returns its cost with the fees: infinite if there is none.
    fn cheapest(&mut self, fees: &Fees, path: &mut Vec<Run>, context: &mut Context) -> Result<f64, Stop>;

    /// Deletes what is on no path within the limit.
    fn reduce(&mut self, fees: &Fees, limit: f64, context: &mut Context) -> Result<(), Stop>;
}

/// Prices, as what each job pays in each period. A schedule costs at least `base` plus its own cost as a
/// path with fees: the rewards cancel, and the charges for the stocks are at most their worth.
#[derive(Clone)]
pub struct Fees {
    /// Period by period, and in each job by job.
    pub table: Vec<f64>,
    pub base: f64,
    /// More than the rounding error along one schedule. Rounding is monotone, so the cheapest path as
    /// computed is no dearer than the schedule as computed.
    margin: f64,
}

/// With a smaller margin than this, a path that is a schedule is told from one that costs 1 less.
const MAX_MARGIN: f64 = 0.25;

impl Fees {
    /// `None` if the prices are too large to compute with, or not finite.
    pub fn new(line: &Line, prices: &[f64]) -> Option<Self> {
        let (scaled, jobs) = (line.scaled, line.jobs.len());
        let (rewards, charges) = prices.split_at(jobs);
        let mut current: Vec<_> = rewards.iter().map(|reward| -reward).collect();
        let (mut table, mut base) = (current.repeat(scaled.dates.len()), rewards.iter().sum::<f64>());
        let mut magnitude = line.largest_cost + 2.0 * rewards.iter().map(|reward| reward.abs()).sum::<f64>();
        for period in (0..scaled.dates.len() - 1).rev() {
            for (resource, &charge) in
                charges[period * scaled.resources..][..scaled.resources].iter().enumerate()
            {
                if charge != 0.0 {
                    current
                        .iter_mut()
                        .enumerate()
                        .for_each(|(rank, fee)| *fee += charge * line.demand(rank)[resource] as f64);
                    base -= charge * scaled.stock(period)[resource] as f64;
                    magnitude += 2.0 * charge * total_demand(scaled)[resource] as f64;
                }
            }
            table[period * jobs..][..jobs].copy_from_slice(&current);
        }
        let margin = magnitude * (4 * (prices.len() + line.machines) + 16) as f64 * f64::EPSILON;
        (margin < MAX_MARGIN).then_some(Self { table, base, margin })
    }

    /// The same rewards, and the stocks for free. Every schedule then costs exactly its bound as a path.
    pub fn without_charges(&self, line: &Line) -> Self {
        let rewards = &self.table[self.table.len() - line.jobs.len()..];
        let base = -rewards.iter().sum::<f64>();
        Self { table: rewards.repeat(line.scaled.dates.len()), base, margin: self.margin }
    }

    /// The most that a schedule within the threshold can cost as a path.
    pub fn limit(&self, threshold: i128) -> f64 {
        threshold as f64 + self.margin - self.base
    }

    /// The bound that follows from the cost of the cheapest path.
    pub fn bound(&self, cheapest: f64) -> i128 {
        (self.base + cheapest - self.margin).ceil() as i128
    }
}
