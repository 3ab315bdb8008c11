//! The path relaxation in double precision: the proven bounds.
//!
//! Take a schedule's remaining jobs as a path. Each runs once, so the rewards cancel, and every
//! constraint holds, so the charges are at most the refund. The cheapest path from the same point
//! therefore bounds the cost of the remaining jobs, whatever the prices.

use super::axis::{Axis, Stage};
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
    /// For each period, job by job, the cheapest path from each cell once the job has had its turn.
    after: Vec<Vec<f64>>,
    /// For each period, the cheapest path from each cell.
    entry: Vec<Vec<f64>>,
}

impl Table {
    /// Computes the entries, and [`Self::after`] if `is_full`. Returns the bound of the node.
    pub fn fill(
        &mut self,
        axis: &Axis,
        node: &Node,
        fees: &Fees,
        is_full: bool,
        context: &mut Context,
    ) -> Result<i128, Stop> {
        self.fill_from(0, axis, node, fees, is_full, context)?;
        let bound = fees.base[0] + axis.machines as f64 * self.entry[0][0] - fees.margin;
        assert!(bound.is_finite(), "finite fees give a finite bound");
        Ok(bound.ceil() as i128)
    }

    /// As [`Self::fill`], for the periods from `first` on.
    pub fn fill_from(
        &mut self,
        first: usize,
        axis: &Axis,
        node: &Node,
        fees: &Fees,
        is_full: bool,
        context: &mut Context,
    ) -> Result<(), Stop> {
        self.after.resize(axis.periods.len(), Vec::new());
        self.entry.resize(axis.periods.len(), Vec::new());
        for period in (first..axis.periods.len()).rev() {
            let mut costs = self.leaving(period, axis);
            self.after[period].resize(if is_full { node.jobs() * costs.len() } else { 0 }, 0.0);
            for rank in (0..node.jobs()).rev().filter(|&rank| node.allows(rank, period)) {
                if is_full {
                    self.after[period][rank * costs.len()..][..costs.len()].copy_from_slice(&costs);
                }
                context.spend(4 + relax(&mut costs, Stage { period, rank }, axis, fees) / 2)?;
            }
            self.entry[period] = costs;
        }
        Ok(())
    }

    /// For each cell of a period, the cheapest path that runs nothing more in it.
    fn leaving(&self, period: usize, axis: &Axis) -> Vec<f64> {
        let mut costs = vec![0.0; axis.periods[period].width + axis.longest + 1];
        if let Some(next) = self.entry.get(period + 1) {
            axis.carry_over(period, next, &mut costs);
        }
        costs
    }

    /// For each cell, the cheapest path on from a stage.
    pub fn after(&self, stage: Stage) -> &[f64] {
        let cells = self.entry[stage.period].len();
        &self.after[stage.period][stage.rank * cells..][..cells]
    }

    /// As [`Self::after`], from the entries of the later periods alone.
    pub fn onward(
        &self,
        stage: Stage,
        axis: &Axis,
        node: &Node,
        fees: &Fees,
        context: &mut Context,
    ) -> Result<Vec<f64>, Stop> {
        let mut costs = self.leaving(stage.period, axis);
        for rank in (stage.rank + 1..node.jobs()).rev().filter(|&rank| node.allows(rank, stage.period)) {
            context.spend(4 + relax(&mut costs, Stage { rank, ..stage }, axis, fees) / 2)?;
        }
        Ok(costs)
    }

    /// Keeps each job to the periods from the first to the last in which a path within the threshold runs
    /// it, while the other machines take the cheapest path. False if some job has none. The table must be full.
    pub fn narrow(
        &self,
        axis: &Axis,
        node: &mut Node,
        fees: &Fees,
        threshold: i128,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        let limit =
            threshold as f64 + fees.margin - fees.base[0] - (axis.machines - 1) as f64 * self.entry[0][0];
        let (mut first, mut last) = (vec![usize::MAX; node.jobs()], vec![0; node.jobs()]);
        // For each cell, the cheapest path up to it.
        let (mut until, mut origin) = (vec![0.0], 0);
        for (index, period) in axis.periods.iter().enumerate() {
            let passed =
                ((period.first - std::mem::replace(&mut origin, period.first)) as usize).min(until.len() - 1);
            until[passed] = until[..=passed].iter().copied().fold(f64::INFINITY, f64::min);
            until.drain(..passed);
            until.resize(self.entry[index].len(), f64::INFINITY);
            for rank in (0..node.jobs()).filter(|&rank| node.allows(rank, index)) {
                context.spend(4 + period.width / 2)?;
                let stage = Stage { period: index, rank };
                let (after, step, own_cost) =
                    (self.after(stage), axis.steps[rank], own_cost(stage, axis, fees));
                for cell in (0..period.width).rev() {
                    let with_job = until[cell] + own_cost(cell);
                    if with_job + after[cell + step] <= limit {
                        until[cell + step] = until[cell + step].min(with_job);
                        (first[rank], last[rank]) = (first[rank].min(index), index);
                    }
                }
            }
        }
        (node.first, node.last) = (first, last);
        Ok(!node.first.contains(&usize::MAX))
    }
}

/// What a job costs with its fee if it starts in each cell.
#[inline]
fn own_cost(stage: Stage, axis: &Axis, fees: &Fees) -> impl Fn(usize) -> f64 {
    let (job, fee) = (axis.jobs[stage.rank], fees.of(stage.rank)[stage.period]);
    let (weight, unit) = (axis.scaled.weight[job], axis.unit);
    let first_end = axis.periods[stage.period].first * unit + axis.scaled.processing[job];
    move |cell| (weight * (first_end + cell as i64 * unit)) as f64 + fee
}

/// Lets the paths from each cell begin with a job, and returns in how many cells that can pay. The way on
/// only gets dearer with time, so a job whose own cost is positive lowers no entry.
fn relax(costs: &mut [f64], stage: Stage, axis: &Axis, fees: &Fees) -> usize {
    let (width, step, own_cost) =
        (axis.periods[stage.period].width, axis.steps[stage.rank], own_cost(stage, axis, fees));
    for cell in 0..width {
        let own = own_cost(cell);
        if own >= 0.0 {
            return cell;
        }
        let with_job = own + costs[cell + step];
        costs[cell] = if with_job < costs[cell] { with_job } else { costs[cell] };
    }
    width
}

#[cfg(test)]
mod tests {
    use schedlab_model::{Instance, Job, Objective, Problem, Supply};

    use super::super::labels::{Program, Width};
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
            let (mut program, mut best) = (Program::new(&model, &axis), Best::from_parts(vec![0, 1], 61, 0));
            assert!(program.pass(&node, 60, Width::Unlimited, &mut best, context).unwrap());
            assert_eq!(*best.value(), 21, "{price}");
        }
    }
}
