//! The dynamic program for several machines, pruned by the path relaxation.
//!
//! It takes the periods in turn, and in each the jobs in Smith's order. A job is passed over, or starts on
//! a machine that is free within the period. A label holds the jobs placed and when each machine is free.
//! Its bound adds, for each machine, the cheapest path on from there.

use std::collections::hash_map::Entry;

use super::axis::Axis;
use super::labels::Width;
use super::node::Node;
use super::table::{Fees, Table};
use crate::search::{Best, FastMap, Integer, Set, members};
use crate::{Context, Stop};

pub const MAX_MACHINES: usize = 8;
/// A label is compared with at most so many others that have the same jobs.
const RIVALS: usize = 32;

#[derive(Clone, Copy)]
struct Label<const M: usize> {
    placed: Set,
    /// In increasing order, and none before the period. The places beyond the machines are `i64::MAX`.
    free: [i64; M],
    cost: i64,
    /// The fees of the placed jobs in this period, and its base.
    paid: f64,
    bound: f64,
    /// Its last step.
    step: usize,
}

#[derive(Clone, Copy)]
struct Step {
    before: usize,
    rank: usize,
    start: i64,
}

pub struct Loads<'a> {
    pub model: &'a Integer<'a>,
    pub axis: &'a Axis<'a>,
    pub node: &'a Node,
    pub fees: &'a Fees,
    pub table: &'a Table,
}

impl Loads<'_> {
    /// As [`Labels::pass`](super::labels::Labels::pass).
    pub fn pass(
        &self,
        threshold: i128,
        width: Width,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        match self.axis.machines {
            ..=3 => self.run::<3>(threshold, width, best, context),
            _ => self.run::<MAX_MACHINES>(threshold, width, best, context),
        }
    }

    fn run<const M: usize>(
        &self,
        threshold: i128,
        width: Width,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        let (axis, scaled, limit) = (self.axis, self.axis.scaled, threshold as f64 + self.fees.margin);
        let free = std::array::from_fn(|machine| if machine < axis.machines { 0 } else { i64::MAX });
        let mut labels =
            vec![Label::<M> { placed: 0, free, cost: 0, paid: 0.0, bound: 0.0, step: usize::MAX }];
        let (mut steps, mut children, mut is_complete) = (Vec::<Step>::new(), Vec::new(), true);
        let (mut seen, demands) = (FastMap::default(), Demands::new(axis));
        let table_bytes = 3 * axis.bytes();
        // With equal weights and nothing more to wait for, each job does best on the machine that is free first.
        let is_unweighted = scaled.weight.iter().all(|&weight| weight == scaled.weight[0]);
        for (index, period) in axis.periods.iter().enumerate() {
            self.enter(index, &mut labels, context)?;
            let end = axis.periods.get(index + 1).map_or(i64::MAX, |next| next.date);
            let choices = if is_unweighted && end == i64::MAX { 1 } else { axis.machines };
            for rank in (0..axis.jobs.len()).filter(|&rank| self.node.allows(rank, index)) {
                let (job, onward) = (axis.jobs[rank], self.table.after(index, rank));
                let bound = |label: &Label<M>| {
                    let paths =
                        label.free[..axis.machines].iter().map(|&time| onward[axis.cell(index, time)]);
                    paths.fold(label.cost as f64 + label.paid, |sum, path| sum + path)
                };
                let mut kept = 0;
                for position in 0..labels.len() {
                    let (label, before) = (labels[position], children.len());
                    let is_left = label.placed >> rank & 1 == 0;
                    let placed = label.placed | 1 << rank;
                    for machine in (0..if is_left { choices } else { 0 })
                        .take_while(|&machine| label.free[machine] < end)
                    {
                        let start = label.free[machine];
                        if machine > 0 && start == label.free[machine - 1] {
                            continue;
                        }
                        let time = start + scaled.processing[job];
                        let mut child = Label {
                            placed,
                            cost: label.cost + scaled.weight[job] * time,
                            paid: label.paid + self.fees.of(rank)[index],
                            ..label
                        };
                        child.free[machine] = time;
                        (machine + 1..M).for_each(|next| {
                            if child.free[next - 1] > child.free[next] {
                                child.free.swap(next - 1, next)
                            }
                        });
                        child.bound = bound(&child);
                        if child.bound <= limit && demands.fit(placed, scaled.stock(period.supply)) {
                            match seen.entry((placed, child.free)) {
                                Entry::Vacant(slot) => {
                                    slot.insert(children.len());
                                    children.push((child, start));
                                }
                                Entry::Occupied(slot) if child.cost < children[*slot.get()].0.cost => {
                                    children[*slot.get()] = (child, start)
                                }
                                Entry::Occupied(_) => {}
                            }
                        }
                    }
                    labels[kept] = Label { bound: bound(&label), ..label };
                    kept += usize::from(
                        labels[kept].bound <= limit && !(is_left && self.node.last[rank] == index),
                    );
                    context.spend(4 * axis.machines + (30 + scaled.resources) * (children.len() - before))?;
                    context.fit(
                        table_bytes
                            + 2 * (size_of_val(&steps[..])
                                + (labels.len() + 3 * children.len()) * size_of::<Label<M>>()),
                    )?;
                }
                labels.truncate(kept);
                seen.clear();
                context.count("path_labels", children.len());
                for (child, start) in children.drain(..) {
                    labels.push(Label { step: steps.len(), ..child });
                    steps.push(Step { before: child.step, rank, start });
                }
                match width {
                    Width::AtMost(width) if labels.len() > width => return Ok(false),
                    Width::Beam(width) if labels.len() > 3 * width / 2 => {
                        context.spend(30 * labels.len())?;
                        labels.sort_by(|left, right| left.bound.total_cmp(&right.bound));
                        let mut counts = FastMap::<Set, usize>::default();
                        labels.retain(|label| {
                            *counts.entry(label.placed).and_modify(|count| *count += 1).or_default() < 2
                        });
                        labels.truncate(width);
                        is_complete = false;
                    }
                    _ => {}
                }
            }
        }
        if let Some(complete) = labels.iter().min_by_key(|label| label.cost) {
            let mut chain: Vec<_> =
                std::iter::successors(steps.get(complete.step), |step| steps.get(step.before)).collect();
            chain.reverse();
            chain.sort_by_key(|step| (step.start, scaled.processing[axis.jobs[step.rank]]));
            let order: Vec<_> = chain.iter().map(|step| axis.jobs[step.rank]).collect();
            best.offer(&order, self.model.evaluate(&order));
        }
        Ok(is_complete)
    }

    /// Moves the labels on to a period, and drops the dominated ones. A label that is nowhere later and no
    /// dearer can go on as the other does. One that is cheaper even if all jobs left suffer its longest
    /// delay shows that the other leads to no optimum.
    fn enter<const M: usize>(
        &self,
        index: usize,
        labels: &mut Vec<Label<M>>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let (axis, date) = (self.axis, self.axis.periods[index].date);
        context.spend(30 * labels.len())?;
        labels.iter_mut().for_each(|label| label.free = label.free.map(|time| time.max(date)));
        labels.sort_unstable_by_key(|label| (label.placed, label.cost, label.free));
        let mut kept = Vec::<Label<M>>::new();
        let all = Set::MAX >> (Set::BITS as usize - axis.jobs.len());
        for group in labels.chunk_by(|left, right| left.placed == right.placed) {
            let paid = members(group[0].placed).map(|rank| self.fees.of(rank)[index]).sum::<f64>()
                + self.fees.base[index];
            let weight: i64 =
                members(all & !group[0].placed).map(|rank| axis.scaled.weight[axis.jobs[rank]]).sum();
            let first = kept.len();
            context.spend(axis.jobs.len() + group.len() * group.len().min(RIVALS))?;
            for label in group {
                let dominates = |rival: &Label<M>| {
                    let delay =
                        rival.free.iter().zip(&label.free).map(|(own, other)| own - other).fold(0, i64::max);
                    delay == 0 || rival.cost + weight * delay < label.cost
                };
                let rivals = &kept[first..];
                if !rivals.iter().take(RIVALS).chain(rivals.iter().rev().take(RIVALS)).any(dominates) {
                    kept.push(Label { paid, ..*label });
                }
            }
        }
        *labels = kept;
        Ok(())
    }
}

/// The demand of a set of jobs, from a table for each byte of the set.
struct Demands {
    bytes: usize,
    sums: Vec<[i64; 256]>,
}

impl Demands {
    fn new(axis: &Axis) -> Self {
        let tables = (0..axis.scaled.resources).flat_map(|resource| {
            axis.jobs.chunks(8).map(move |jobs| {
                let mut sums = [0; 256];
                for byte in 1..1usize << jobs.len() {
                    sums[byte] = sums[byte & (byte - 1)]
                        + axis.scaled.demand(jobs[byte.trailing_zeros() as usize])[resource];
                }
                sums
            })
        });
        Self { bytes: axis.jobs.len().div_ceil(8), sums: tables.collect() }
    }

    #[inline]
    fn fit(&self, set: Set, stocks: &[i64]) -> bool {
        let demand = |tables: &[[i64; 256]]| {
            tables.iter().zip(set.to_le_bytes()).map(|(sums, byte)| sums[usize::from(byte)]).sum::<i64>()
        };
        self.sums.chunks(self.bytes).zip(stocks).all(|(tables, &stock)| demand(tables) <= stock)
    }
}
