//! The path relaxation in double precision: the proven bounds.
//!
//! Take a schedule's remaining jobs as a path. Each runs once, so the rewards cancel, and every
//! constraint holds, so the charges are at most the refund. The cheapest path from the same point
//! therefore bounds the cost of the remaining jobs, whatever the prices.

use super::axis::Axis;
use super::node::Node;
use crate::{Context, Stop};

/// A node's prices, as what each job pays in each period.
pub struct Fees {
    /// Job by job, for each period, the charges of the constraints from then on less the reward.
    /// They are multiples of one power of two, so sums of them are exact.
    fees: Vec<f64>,
    /// For each period, all rewards less the worth of the constraints from then on.
    pub base: Vec<f64>,
    /// More than the rounding error of any bound that is put together from these and the paths.
    pub margin: f64,
}

/// Far above any useful prices, and so far below the end of the floats that no sum of fees gets there.
const MAX_MAGNITUDE: f64 = 1e200;

impl Fees {
    /// All of them are finite. Every comparison with a NaN is false, so one would pass for a bound above
    /// the threshold. Any prices give a valid bound, and zeros stand in for those that have run wild.
    pub fn new(axis: &Axis, node: &Node) -> Self {
        Self::if_finite(axis, node).unwrap_or_else(|| {
            let unpriced = Node { prices: vec![0.0; node.jobs()], constraints: Vec::new(), ..node.clone() };
            Self::if_finite(axis, &unpriced).expect("the costs are below 2^62")
        })
    }

    fn if_finite(axis: &Axis, node: &Node) -> Option<Self> {
        let (jobs, periods) = (node.jobs(), axis.periods.len());
        let mut fees = vec![0.0; jobs * periods];
        let mut base = vec![0.0; periods];
        let mut current: Vec<_> = node.prices[..jobs].iter().map(|reward| -reward).collect();
        let mut constraints = node.priced_constraints().rev().peekable();
        let mut current_base: f64 = node.prices[..jobs].iter().sum();
        let mut magnitude = axis.largest_cost + current.iter().map(|reward| reward.abs()).sum::<f64>();
        for period in (0..periods).rev() {
            while let Some((constraint, price)) =
                constraints.next_if(|(constraint, _)| constraint.period == period)
            {
                let price = price * constraint.scale;
                for (fee, &coefficient) in current.iter_mut().zip(&constraint.coefficients) {
                    *fee += price * coefficient as f64;
                    magnitude += price * coefficient as f64;
                }
                current_base -= price * constraint.limit as f64;
                magnitude += price * constraint.limit.abs() as f64;
            }
            base[period] = current_base;
            current.iter().enumerate().for_each(|(rank, &fee)| fees[rank * periods + period] = fee);
        }
        // Adding and subtracting a large power of two rounds to a multiple of its last digit.
        let large = f64::from_bits((4.0 * magnitude).to_bits() & (0x7ff << 52)) * 1.5;
        fees.iter_mut().for_each(|fee| *fee = (*fee + large) - large);
        // Along one schedule every partial sum is within the magnitude, and is rounded fewer times than this.
        let roundings = 16 * (jobs + axis.machines - 1) + 8 * node.constraints.len() + 32;
        let margin = magnitude * roundings as f64 * f64::EPSILON;
        // The magnitude holds every term, so it is a NaN if any of them is.
        (magnitude.abs() < MAX_MAGNITUDE).then_some(Self { fees, base, margin })
    }

    /// A job's fee in each period.
    #[inline]
    pub fn of(&self, rank: usize) -> &[f64] {
        &self.fees[rank * self.base.len()..][..self.base.len()]
    }
}

#[derive(Default)]
pub struct Table {
    /// For each period, cell by cell, the cheapest path that runs each job next. With several machines it
    /// is job by job instead, and has the cheapest path from each cell that passes over the job.
    next_job: Vec<Vec<f64>>,
    /// For each period, the cheapest path from each cell.
    entry: Vec<Vec<f64>>,
    jobs: usize,
}

impl Table {
    /// Computes the entries, and [`Self::next_job`] if `is_full`. Returns the bound of the node.
    pub fn fill(
        &mut self,
        axis: &Axis,
        node: &Node,
        fees: &Fees,
        is_full: bool,
        context: &mut Context,
    ) -> Result<i128, Stop> {
        let (scaled, jobs) = (axis.scaled, node.jobs());
        self.jobs = jobs;
        self.next_job.resize(axis.periods.len(), Vec::new());
        self.entry.resize(axis.periods.len(), Vec::new());
        for (index, period) in axis.periods.iter().enumerate().rev() {
            let mut costs = vec![0.0; period.width + axis.longest + 1];
            if let Some(next) = self.entry.get(index + 1) {
                axis.carry_over(index, next, &mut costs);
            }
            let table = &mut self.next_job[index];
            table.clear();
            let (is_by_job, is_full) = (is_full && axis.machines > 1, is_full && axis.machines == 1);
            table.resize(
                jobs * if is_by_job {
                    costs.len()
                } else if is_full {
                    period.width
                } else {
                    0
                },
                f64::INFINITY,
            );
            for rank in (0..jobs).rev().filter(|&rank| node.allows(rank, index)) {
                if is_by_job {
                    table[rank * costs.len()..][..costs.len()].copy_from_slice(&costs);
                }
                let (job, fee) = (axis.jobs[rank], fees.of(rank)[index]);
                let (mut end, mut cells) = (period.first * axis.unit + scaled.processing[job], 0);
                while cells < period.width {
                    let own = (scaled.weight[job] * end) as f64 + fee;
                    // The way on only gets dearer with time, so such a job lowers no entry.
                    if own >= 0.0 && !is_full {
                        break;
                    }
                    let with_job = own + costs[cells + axis.steps[rank]];
                    if is_full {
                        table[cells * jobs + rank] = with_job;
                    }
                    costs[cells] = if with_job < costs[cells] { with_job } else { costs[cells] };
                    (end, cells) = (end + axis.unit, cells + 1);
                }
                context.spend(4 + cells / 2)?;
            }
            self.entry[index] = costs;
        }
        let bound = fees.base[0] + axis.machines as f64 * self.entry[0][0] - fees.margin;
        assert!(bound.is_finite(), "finite fees give a finite bound");
        Ok(bound.ceil() as i128)
    }

    /// For each job, the cheapest path that runs it next, from a cell of a period.
    #[inline]
    pub fn next_job(&self, period: usize, cell: usize) -> &[f64] {
        &self.next_job[period][cell * self.jobs..][..self.jobs]
    }

    /// For each cell of a period, the cheapest path that runs only later ranks in it.
    pub fn after(&self, period: usize, rank: usize) -> &[f64] {
        let cells = self.entry[period].len();
        &self.next_job[period][rank * cells..][..cells]
    }

    #[inline]
    pub fn entry(&self, period: usize, cell: usize) -> f64 {
        self.entry[period][cell]
    }
}

#[cfg(test)]
mod tests {
    use schedlab_model::{Instance, Job, Objective, Problem, Supply};

    use super::super::labels::{Labels, Width};
    use super::*;
    use crate::search::{Best, Integer};

    #[test]
    fn prices_that_are_not_finite_prune_no_optimum() {
        // The first supply feeds one job. With job 1 first the cost is 5 * 2 + 1 * 11, and else 1 + 5 * 12.
        let jobs = [Job::new(1).with_demand([1]), Job::new(2).with_weight(5).with_demand([1])];
        let supplies = [Supply::new(0, [1]), Supply::new(10, [1])];
        let problem = Problem::new(Instance::new(Objective::SumWc, jobs).with_supplies(supplies)).unwrap();
        let context = &mut Context::default();
        let model = Integer::new(&problem, context).unwrap();
        let axis = Axis::new(&model, context).unwrap().unwrap();
        for price in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX] {
            let (mut node, mut table) = (Node::root(&axis, &[0, 1]), Table::default());
            node.prices[0] = price;
            let fees = Fees::new(&axis, &node);
            assert!(table.fill(&axis, &node, &fees, true, context).unwrap() <= 21, "{price}");
            let (labels, mut best) =
                (Labels::new(&axis, &node, &fees, &table, &[None; 2]), Best::from_parts(vec![0, 1], 61, 0));
            assert!(labels.pass(60, Width::Unlimited, &mut best, context).unwrap());
            assert_eq!(*best.value(), 21, "{price}");
        }
    }
}
