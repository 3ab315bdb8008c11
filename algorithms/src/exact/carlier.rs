//! Carlier's branch and bound for 1 | r_j | Lmax.
//!
//! A node schedules by Schrage's rule: always the released job that is due first. If that is not
//! optimal, its critical block has a job c that is due later than all the jobs J after it, and any
//! better schedule runs c before all of J or after all of J. The two children tighten the due date
//! or the release of c accordingly. Schrage's rule with preemption bounds each node.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use schedlab_model::Feature::{Releases, Resources};
use schedlab_model::Objective::{Cmax, Lmax};
use schedlab_model::Problem;

use crate::order::order_by;
use crate::search::Best;
use crate::{Context, Scope, Stop};

/// About how many nodes each direction gets on its first turn.
const FIRST_NODES: u64 = 100;

const SCOPE: Scope = Scope::new(&[Cmax, Lmax], &[Resources, Releases]);

pub fn applies(problem: &Problem) -> bool {
    SCOPE.admits(problem).is_ok() && problem.supply_dates().len() == 1
}

#[derive(Clone)]
pub struct Windows {
    pub release: Vec<i64>,
    pub due: Vec<i64>,
}

impl Windows {
    fn lateness(&self, lengths: &[i64], order: &[usize]) -> i128 {
        let mut time = 0;
        let lateness = |&job: &usize| {
            time = self.release[job].max(time) + lengths[job];
            time - self.due[job]
        };
        order.iter().map(lateness).max().unwrap_or(0).into()
    }

    /// The jobs with their completion times, in order of completion.
    fn schrage(&self, lengths: &[i64], preempts: bool) -> Vec<(usize, i64)> {
        let mut arrivals = order_by(lengths.len(), |job| self.release[job]).into_iter().peekable();
        let (mut pending, mut time, mut ends) = (BinaryHeap::new(), 0, Vec::with_capacity(lengths.len()));
        loop {
            while let Some(job) = arrivals.next_if(|&job| self.release[job] <= time) {
                pending.push(Reverse((self.due[job], job, lengths[job])));
            }
            let next = arrivals.peek().map(|&job| self.release[job]);
            match (pending.pop(), next) {
                (None, None) => return ends,
                (None, Some(next)) => time = next,
                (Some(Reverse((due, job, left))), Some(next)) if preempts && next < time + left => {
                    pending.push(Reverse((due, job, left - (next - time))));
                    time = next;
                }
                (Some(Reverse((_, job, left))), _) => {
                    time += left;
                    ends.push((job, time));
                }
            }
        }
    }

    pub fn preemptive_bound(&self, lengths: &[i64]) -> i128 {
        self.schrage(lengths, true)
            .into_iter()
            .map(|(job, end)| end - self.due[job])
            .max()
            .unwrap_or(0)
            .into()
    }

    /// The children of this node, given Schrage's schedule and a value to beat.
    fn branch(mut self, lengths: &[i64], ends: &[(usize, i64)], to_beat: i128) -> Vec<Self> {
        let lateness = |&position: &usize| ends[position].1 - self.due[ends[position].0];
        let last = (0..ends.len()).max_by_key(lateness).unwrap_or(0);
        let follows_at_once =
            |position: usize| ends[position + 1].1 - lengths[ends[position + 1].0] == ends[position].1;
        let due = self.due[ends[last].0];
        let mut block = (0..last).rev().take_while(|&position| follows_at_once(position));
        let Some(split) = block.find(|&position| self.due[ends[position].0] > due) else {
            return Vec::new();
        };
        let critical = || ends[split + 1..=last].iter().map(|&(job, _)| job);
        let work: i64 = critical().map(|job| lengths[job]).sum();
        let release = critical().map(|job| self.release[job]).min().unwrap_or(0);

        // Another job that is too long to run among J must run before or after all of it too.
        let is_too_late = |end: i64, due: i64| i128::from(end - due) >= to_beat;
        for &(job, _) in ends[..split].iter().chain(&ends[last + 1..]) {
            if is_too_late(release + work + lengths[job], due) {
                if is_too_late(self.release[job] + lengths[job] + work, due) {
                    self.release[job] = self.release[job].max(release + work);
                } else if is_too_late(release + work + lengths[job], self.due[job]) {
                    self.due[job] = self.due[job].min(due - work);
                }
            }
        }
        let (job, mut before) = (ends[split].0, self.clone());
        before.due[job] = due - work;
        self.release[job] = self.release[job].max(release + work);
        vec![before, self]
    }
}

/// Closes `best`, whose value is that of the same jobs and windows or a value to beat.
///
/// With time reversed, releases and due dates change roles and the optimum stays. An instance that is
/// hard in one direction is often easy in the other, so the two take turns.
pub fn solve(
    lengths: &[i64],
    windows: &Windows,
    best: &mut Best<i128>,
    context: &mut Context,
) -> Result<(), Stop> {
    let latest = windows.due.iter().copied().max().unwrap_or(0);
    let mirror = |times: &[i64]| times.iter().map(|time| latest - time).collect();
    let reversed = Windows { release: mirror(&windows.due), due: mirror(&windows.release) };
    let mut work = FIRST_NODES * 40 * lengths.len() as u64;
    while context.slice(work, |context| search(lengths, windows, best, context))?.is_none() {
        let mut backwards = Best::from_parts(Vec::new(), *best.value(), *best.bound());
        let ending = context.slice(work, |context| search(lengths, &reversed, &mut backwards, context));
        let order: Vec<_> = backwards.order().iter().rev().copied().collect();
        best.offer(&order, *backwards.value());
        best.raise(*backwards.bound());
        ending?;
        work = work.saturating_mul(4);
    }
    Ok(())
}

fn search(
    lengths: &[i64],
    windows: &Windows,
    best: &mut Best<i128>,
    context: &mut Context,
) -> Result<(), Stop> {
    // The least bound first, and among equal bounds the newest node.
    let mut open = BTreeMap::from([((windows.preemptive_bound(lengths), Reverse(0)), windows.clone())]);
    let mut created = 0u64;
    while let Some(((bound, _), node)) = open.pop_first() {
        best.raise(bound);
        if !best.is_open() {
            return Ok(());
        }
        context.spend(40 * lengths.len())?;
        context.fit((open.len() + 4) * (16 * lengths.len() + 200))?;
        context.count("carlier_nodes", 1);
        let ends = node.schrage(lengths, false);
        let order: Vec<_> = ends.iter().map(|&(job, _)| job).collect();
        best.offer(&order, windows.lateness(lengths, &order));
        for child in node.branch(lengths, &ends, *best.value()) {
            let bound = child.preemptive_bound(lengths).max(*best.bound());
            created += 1;
            open.extend((bound < *best.value()).then_some(((bound, Reverse(created)), child)));
        }
    }
    best.close();
    Ok(())
}
