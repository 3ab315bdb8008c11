//! The dynamic program that closes the gap which the path relaxation leaves.
//!
//! It takes the periods in turn, and in each the jobs in Smith's order. A job is passed over, or starts on
//! a machine that is free within the period. A label's bound adds, for each machine, the cheapest path on
//! from there. A pass keeps the labels whose bound is within a threshold.

use std::collections::hash_map::Entry;

use super::axis::{Axis, Stage};
use super::heuristics::FIRST_BEAM;
use super::label::{Label, Usage, drop_dominated, enter};
use super::node::Node;
use super::reviews::Reviewer;
use super::table::{Fees, Table};
use crate::exact::subsets::identical_jobs;
use crate::search::{Best, FastMap, Integer, Set};
use crate::{Context, Stop};

pub const MAX_MACHINES: usize = 8;
/// A beam keeps at most so many labels with the same jobs, or they would crowd out all others.
const ALIKE: usize = 2;
/// Fewer labels than this cost less than their review.
const MANY: usize = 1_500;

/// What to do with more labels at once than this.
#[derive(Clone, Copy)]
pub enum Width {
    /// Keep those with the least bounds.
    Beam(usize),
    /// Give up.
    AtMost(usize),
    /// Go on while memory lasts.
    Unlimited,
}

pub struct Program<'a> {
    model: &'a Integer<'a>,
    axis: &'a Axis<'a>,
    /// For each rank, the identical job that must be placed before it.
    twins: Vec<Set>,
    table: Table,
}

/// A job's start, after an earlier step.
struct Step {
    before: usize,
    rank: usize,
    start: i64,
}

struct Pass<'a, const M: usize> {
    program: &'a Program<'a>,
    node: &'a Node,
    fees: &'a Fees,
    limit: f64,
    labels: Vec<Label<M>>,
    children: Vec<Label<M>>,
    /// The position among the children of each set of jobs with its times.
    seen: FastMap<(Set, [i64; M]), usize>,
    steps: Vec<Step>,
}

impl<'a> Program<'a> {
    pub fn new(model: &'a Integer<'a>, axis: &'a Axis<'a>) -> Self {
        let twins = identical_jobs(model);
        // Identical jobs may change names. On several machines only neighbours are sure to keep Smith's order.
        let twin = |(rank, &job): (usize, &usize)| {
            let twin = axis.jobs.iter().position(|&other| Some(other) == twins[job]);
            twin.filter(|&twin| axis.machines == 1 || twin + 1 == rank).map_or(0, |twin| 1 << twin)
        };
        let twins = axis.jobs.iter().enumerate().map(twin).collect();
        Self { model, axis, twins, table: Table::default() }
    }

    /// Offers the best schedule of the node that it finds within the threshold. True if it has dropped no
    /// label for lack of width, so that there is no better one.
    pub fn pass(
        &mut self,
        node: &Node,
        threshold: i128,
        width: Width,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        let (axis, mut node) = (self.axis, node.clone());
        let fees = Fees::new(axis, &node);
        self.table.fill(axis, &node, &fees, true, context)?;
        if !(self.table.narrow(axis, &mut node, &fees, threshold, context)? && node.tighten(axis)) {
            return Ok(true);
        }
        let bound = self.table.fill(axis, &node, &fees, true, context)?;
        let reviewer = Reviewer::new(axis, &node, bound, threshold, context);
        let limit = threshold as f64 + fees.margin;
        match axis.machines {
            1 => Pass::<1>::new(self, &node, &fees, limit).run(reviewer, width, best, context),
            2 | 3 => Pass::<3>::new(self, &node, &fees, limit).run(reviewer, width, best, context),
            _ => Pass::<MAX_MACHINES>::new(self, &node, &fees, limit).run(reviewer, width, best, context),
        }
    }
}

impl<'a, const M: usize> Pass<'a, M> {
    fn new(program: &'a Program, node: &'a Node, fees: &'a Fees, limit: f64) -> Self {
        let labels = vec![Label::root(program.axis.machines)];
        Self {
            program,
            node,
            fees,
            limit,
            labels,
            children: Vec::new(),
            seen: FastMap::default(),
            steps: Vec::new(),
        }
    }

    fn run(
        mut self,
        mut reviewer: Reviewer,
        width: Width,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        let (axis, node) = (self.program.axis, self.node);
        // The tree and the tables take their share of the memory too.
        let (table_bytes, mut reviewed, mut is_complete) = (3 * axis.bytes(), 0, true);
        // Without heuristics no number is too few, so that the tests on small instances reach the reviews.
        let many = if best.is_aided() { MANY } else { 0 };
        for period in 0..axis.periods.len() {
            enter(period, axis, self.fees, &mut self.labels, context)?;
            for stage in (0..axis.jobs.len())
                .filter(|&rank| node.allows(rank, period))
                .map(|rank| Stage { period, rank })
            {
                self.advance(stage, table_bytes + reviewer.bytes(), context)?;
                reviewed = reviewed.min(self.labels.len());
                if self.labels.is_empty() {
                    return Ok(is_complete);
                }
                // The labels are weeded each time that they have grown by two thirds.
                if 3 * self.labels.len() <= 5 * reviewed + many / 30 {
                    continue;
                }
                drop_dominated(axis, &mut self.labels, context)?;
                match width {
                    Width::AtMost(width) if self.labels.len() > width => return Ok(false),
                    Width::Beam(width) if self.labels.len() > width => {
                        // Reviews would double the time of the instances that the first beams settle.
                        if width > FIRST_BEAM {
                            reviewer.review(stage, &mut self.labels, context)?;
                        }
                        is_complete &= !self.thin_out(width, context)?;
                    }
                    Width::Unlimited if self.labels.len() > many => {
                        reviewer.review(stage, &mut self.labels, context)?
                    }
                    _ => {}
                }
                reviewed = self.labels.len();
            }
        }
        if let Some(complete) = self.labels.iter().min_by_key(|label| label.cost) {
            let steps =
                std::iter::successors(self.steps.get(complete.step), |step| self.steps.get(step.before));
            let mut runs: Vec<_> = steps
                .map(|step| (step.start, axis.scaled.processing[axis.jobs[step.rank]], axis.jobs[step.rank]))
                .collect();
            runs.sort_unstable();
            let order: Vec<_> = runs.into_iter().map(|(.., job)| job).collect();
            best.offer(&order, self.program.model.evaluate(&order));
        }
        Ok(is_complete)
    }

    /// Gives a job its turn.
    fn advance(&mut self, stage: Stage, other_bytes: usize, context: &mut Context) -> Result<(), Stop> {
        let (Program { axis, twins, table, .. }, Stage { period, rank }) = (self.program, stage);
        let (scaled, job, onward) = (axis.scaled, axis.jobs[rank], table.after(stage));
        let (machines, limit) = (axis.machines.min(M), self.limit);
        let bound = |label: &Label<M>| {
            let paths = label.free[..machines].iter().map(|&time| onward[axis.cell(period, time)]);
            paths.fold(label.cost as f64 + label.paid, |sum, path| sum + path)
        };
        let (end, stock) = (
            axis.periods.get(period + 1).map_or(i64::MAX, |next| next.date),
            scaled.stock(axis.periods[period].supply),
        );
        // With equal weights and nothing more to wait for, each job does best on the machine that is free first.
        let is_greedy = end == i64::MAX && scaled.weight.iter().all(|&weight| weight == scaled.weight[0]);
        let (fee, is_last_chance, mut kept) = (self.fees.of(rank)[period], self.node.last[rank] == period, 0);
        let mut usage = Usage::new(axis);
        for position in 0..self.labels.len() {
            context.spend(1 + 2 * machines)?;
            let label = self.labels[position];
            let is_left = label.placed >> rank & 1 == 0;
            let choices = if !is_left || twins[rank] & !label.placed != 0 {
                0
            } else if is_greedy {
                1
            } else {
                machines
            };
            for (machine, &start) in
                label.free[..choices].iter().enumerate().take_while(|&(_, &start)| start < end)
            {
                let time = start + scaled.processing[job];
                let mut child = Label {
                    placed: label.placed | 1 << rank,
                    cost: label.cost + scaled.weight[job] * time,
                    paid: label.paid + fee,
                    step: self.steps.len(),
                    ..label
                };
                child.occupy(machine, time);
                child.bound = bound(&child);
                if child.bound <= limit && usage.fits(child.placed, axis, stock) {
                    context.spend(20 + 2 * scaled.resources)?;
                    // Vectors and maps double as they grow, and sorting takes room too.
                    context.fit(
                        other_bytes
                            + 2 * size_of_val(&self.steps[..])
                            + (3 * self.labels.len() + 7 * self.children.len()) * size_of::<Label<M>>(),
                    )?;
                    self.add(child, Step { before: label.step, rank, start });
                }
            }
            self.labels[kept] = Label { bound: bound(&label), ..label };
            kept += usize::from(self.labels[kept].bound <= limit && !(is_left && is_last_chance));
        }
        context.count("path_labels", self.children.len());
        self.labels.truncate(kept);
        self.labels.append(&mut self.children);
        self.seen.clear();
        Ok(())
    }

    /// Of the children with the same jobs and times, only the cheapest stays. On one machine those come
    /// from different periods, and are left to the next one.
    #[inline]
    fn add(&mut self, child: Label<M>, step: Step) {
        if M > 1 {
            match self.seen.entry((child.placed, child.free)) {
                Entry::Vacant(slot) => drop(slot.insert(self.children.len())),
                Entry::Occupied(slot) => {
                    let rival = &mut self.children[*slot.get()];
                    if child.cost < rival.cost {
                        (*rival, self.steps[rival.step]) = (Label { step: rival.step, ..child }, step);
                    }
                    return;
                }
            }
        }
        self.children.push(child);
        self.steps.push(step);
    }

    /// True if it has dropped labels.
    fn thin_out(&mut self, width: usize, context: &mut Context) -> Result<bool, Stop> {
        if self.labels.len() <= width {
            return Ok(false);
        }
        context.spend(30 * self.labels.len())?;
        self.labels.sort_by(|left, right| left.bound.total_cmp(&right.bound));
        let mut counts = FastMap::<Set, usize>::default();
        self.labels
            .retain(|label| *counts.entry(label.placed).and_modify(|count| *count += 1).or_default() < ALIKE);
        self.labels.truncate(width);
        Ok(true)
    }
}
