//! From a solution of the LP to orders of the jobs. This is our addition to the thesis's method.
//!
//! The variables z are rounded so that they keep (5.7) to (5.9), which gives each job a period. With the
//! periods' dates as releases, the jobs are then sequenced by Schrage's rule. O(n q (r + log n) + n²);
//! ties go to the earlier due date.

use std::cmp::Reverse;

use super::model::Model;

/// Values of z are compared after rounding to so many steps. The first follows the LP closely, and the
/// second tells only the jobs that it mostly covers from the others, and leaves the rest to the due dates.
const STEPS: [f64; 2] = [10_000.0, 1.0];

impl Model<'_> {
    /// The orders that `point` suggests.
    pub fn round(&self, point: &[f64]) -> [Vec<usize>; 2] {
        STEPS.map(|steps| self.earliest_due_first(&self.round_periods(point, steps)))
    }

    /// From the last period back, each keeps those jobs of the next one that its stock covers, the
    /// largest z first. Returns the first period that keeps each job.
    fn round_periods(&self, point: &[f64], steps: f64) -> Vec<usize> {
        let mut periods = vec![0; self.count()];
        let mut kept: Vec<_> = (0..self.count()).collect();
        for period in (0..self.periods() - 1).rev() {
            kept.sort_by_key(|&j| (Reverse((point[self.covered(j, period)] * steps).round() as i64), j));
            let mut stock = self.scaled.stock(period).to_vec();
            kept.retain(|&j| {
                let demand = self.scaled.demand(self.jobs[j]);
                let is_covered = demand.iter().zip(&stock).all(|(demand, left)| demand <= left);
                if is_covered {
                    stock.iter_mut().zip(demand).for_each(|(left, demand)| *left -= demand);
                } else {
                    periods[j] = period + 1;
                }
                is_covered
            });
        }
        periods
    }

    /// Whenever the machine is free, it takes the job that is due first of those whose period has begun.
    fn earliest_due_first(&self, periods: &[usize]) -> Vec<usize> {
        let start = |j: usize, time: i64| time.max(self.scaled.dates[periods[j]]);
        let mut waiting: Vec<_> = (0..self.count()).collect();
        let (mut time, mut order) = (0, Vec::new());
        while let Some(next) = (0..waiting.len()).min_by_key(|&index| start(waiting[index], time)) {
            let j = waiting.remove(next);
            time = start(j, time) + self.length(j);
            order.push(j);
        }
        order
    }
}

#[cfg(test)]
mod tests {
    use schedlab_model::{Instance, Job, Objective, Problem, Supply};

    use super::*;

    #[test]
    fn the_scarce_stock_goes_to_the_jobs_that_the_lp_prefers() {
        // The first supply covers two of the three jobs, and the other has to wait until 10.
        let jobs = [1, 2, 3].map(|due| Job::new(1).with_due(due).with_demand([1]));
        let supplies = [Supply::new(0, [2]), Supply::new(10, [1])];
        let problem = Problem::new(Instance::new(Objective::Lmax, jobs).with_supplies(supplies)).unwrap();
        let model = Model::new(problem.scaled().unwrap());
        let round = |first_period: [f64; 3]| {
            let mut point = vec![1.0; model.first_order_column()];
            (0..3).for_each(|j| point[model.covered(j, 0)] = first_period[j]);
            model.round(&point)
        };
        assert_eq!(round([0.0, 1.0, 1.0]), [[1, 2, 0], [1, 2, 0]]);
        // All three are above a half, so the coarse rounding goes by the due dates.
        assert_eq!(round([0.7, 0.6, 0.7]), [[0, 2, 1], [0, 1, 2]]);
        // Stock that the LP leaves unused is not wasted.
        assert_eq!(round([0.0, 0.0, 1.0]), [[0, 2, 1], [0, 2, 1]]);
    }
}
