//! A partial schedule of the dynamic program, and when one makes another needless.

use super::axis::Axis;
use super::table::Fees;
use crate::search::{Set, members};
use crate::{Context, Stop};

/// A label is compared with so many of the cheapest others that have its jobs, and of the dearest.
const RIVALS: usize = 32;

/// For at most `M` machines.
#[derive(Clone, Copy)]
pub struct Label<const M: usize> {
    pub placed: Set,
    /// When the machines are free: in increasing order, and none before the period. The places beyond the
    /// machines are `i64::MAX`.
    pub free: [i64; M],
    pub cost: i64,
    /// The fees of the placed jobs in this period, and its base.
    pub paid: f64,
    pub bound: f64,
    /// Its last step, if it has one.
    pub step: usize,
}

impl<const M: usize> Label<M> {
    pub fn root(machines: usize) -> Self {
        let free = std::array::from_fn(|machine| if machine < machines { 0 } else { i64::MAX });
        Self { placed: 0, free, cost: 0, paid: 0.0, bound: 0.0, step: usize::MAX }
    }

    #[inline]
    pub fn occupy(&mut self, machine: usize, until: i64) {
        self.free[machine] = until;
        for next in machine + 1..M {
            (self.free[next - 1], self.free[next]) =
                (self.free[next - 1].min(self.free[next]), self.free[next - 1].max(self.free[next]));
        }
    }

    /// Whether it makes a label needless that has the same jobs and is no cheaper. If it is nowhere later,
    /// it can go on as the other does. If it is cheaper even when all the `weight` left suffers its longest
    /// delay, the other leads to no optimum.
    fn dominates(&self, other: &Self, weight: i64) -> bool {
        let delay = self.free.iter().zip(&other.free).map(|(own, other)| own - other).fold(0, i64::max);
        delay == 0 || self.cost + weight * delay < other.cost
    }
}

/// Moves the labels on to a period.
pub fn enter<const M: usize>(
    period: usize,
    axis: &Axis,
    fees: &Fees,
    labels: &mut Vec<Label<M>>,
    context: &mut Context,
) -> Result<(), Stop> {
    labels
        .iter_mut()
        .for_each(|label| label.free = label.free.map(|time| time.max(axis.periods[period].date)));
    drop_dominated(axis, labels, context)?;
    context.spend(4 * labels.len() + axis.jobs.len())?;
    let (mut placed, mut paid) = (0, 0.0);
    for label in labels {
        for rank in members(std::mem::replace(&mut placed, label.placed) ^ label.placed) {
            paid += if placed >> rank & 1 == 1 { fees.of(rank)[period] } else { -fees.of(rank)[period] };
        }
        label.paid = paid + fees.base[period];
    }
    Ok(())
}

/// It leaves the labels in an order in which neighbours differ in few jobs.
pub fn drop_dominated<const M: usize>(
    axis: &Axis,
    labels: &mut Vec<Label<M>>,
    context: &mut Context,
) -> Result<(), Stop> {
    context.spend(12 * labels.len())?;
    labels.sort_by(|left, right| {
        (left.placed, left.cost, &left.free).cmp(&(right.placed, right.cost, &right.free))
    });
    let all = Set::MAX >> (Set::BITS as usize - axis.jobs.len());
    // The labels that are kept from `first` on have the same jobs.
    let (mut kept, mut first, mut weight) = (0, 0, None);
    for position in 0..labels.len() {
        let label = labels[position];
        if first < kept && labels[first].placed == label.placed {
            context.spend(4 + (kept - first).min(2 * RIVALS))?;
            let weight = *weight.get_or_insert_with(|| {
                members(all & !label.placed).map(|rank| axis.scaled.weight[axis.jobs[rank]]).sum()
            });
            let (cheapest, others) = labels[first..kept].split_at(RIVALS.min(kept - first));
            if cheapest
                .iter()
                .chain(others.iter().rev().take(RIVALS))
                .any(|rival| rival.dominates(&label, weight))
            {
                continue;
            }
        } else {
            (first, weight) = (kept, None);
        }
        labels[kept] = label;
        kept += 1;
    }
    labels.truncate(kept);
    Ok(())
}

/// The demand of a set of jobs, kept up to date from one label to the next.
pub struct Usage {
    placed: Set,
    used: Vec<i64>,
}

impl Usage {
    pub fn new(axis: &Axis) -> Self {
        Self { placed: 0, used: vec![0; axis.scaled.resources] }
    }

    #[inline]
    pub fn fits(&mut self, placed: Set, axis: &Axis, stock: &[i64]) -> bool {
        let old = std::mem::replace(&mut self.placed, placed);
        for rank in members(old & !placed) {
            self.used
                .iter_mut()
                .zip(axis.scaled.demand(axis.jobs[rank]))
                .for_each(|(used, demand)| *used -= demand);
        }
        for rank in members(placed & !old) {
            self.used
                .iter_mut()
                .zip(axis.scaled.demand(axis.jobs[rank]))
                .for_each(|(used, demand)| *used += demand);
        }
        self.used.iter().zip(stock).all(|(used, stock)| used <= stock)
    }
}
