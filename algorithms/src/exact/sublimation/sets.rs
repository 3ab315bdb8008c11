//! The end of all sublimation: a dynamic program whose labels remember every job.
//!
//! A label goes if its cheapest way on in a relaxation cannot beat the best schedule, or if another with the same
//! jobs dominates it: (t, c) is at least as good as (t', c') if c + W max(0, t - t') <= c', where W is the
//! most that the jobs left lose by a unit of delay. Labels arise in lexicographic order and a tie goes to
//! the earlier one, so the least optimal order survives. With a limit on its width it is a beam search.

use std::collections::hash_map::Entry;

use schedlab_model::Scaled;

use super::grid::Grid;
use super::line::{Line, Run};
use super::network::Network;
use super::prices::Fees;
use crate::scaled::horizon;
use crate::search::{Best, FastMap, MAX_MEMBERS, Set, members};
use crate::{Context, Stop};

const LABEL_BYTES: usize = 4 * size_of::<Label>() + 80;
/// The width of the first beam, and how much wider each is than the last.
const FIRST_WIDTH: usize = 50;
const GROWTH: usize = 5;
const NO_RIVAL: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Label {
    placed: Set,
    cost: i64,
    /// Its cost with the fees, and that with the cheapest way on.
    price: f64,
    bound: f64,
    time: u32,
    parent: u32,
    /// The label before it in this layer with the same jobs.
    rival: u32,
    last: u8,
    is_dominated: bool,
}

pub struct Sets<'a> {
    line: &'a Line<'a>,
    fees: Fees,
    /// Time by time, the cheapest path that begins with each job.
    from: Vec<f64>,
    /// For each time, the jobs that can start then or later.
    startable: Vec<Set>,
    /// For each job, those that outrank it.
    superiors: Vec<Set>,
    width: usize,
}

impl<'a> Sets<'a> {
    pub fn bytes(scaled: &Scaled) -> usize {
        (horizon(scaled) as usize + 1) * (8 * scaled.jobs() + size_of::<Set>())
    }

    pub fn of_grid(
        line: &'a Line,
        grid: &mut Grid,
        fees: &Fees,
        best: &Best<i128>,
        context: &mut Context,
    ) -> Result<Self, Stop> {
        let (jobs, times) = (line.jobs.len(), line.horizon + 1);
        let superiors =
            |rank| (0..rank).filter(|&other| line.outranks(other, rank)).map(|other| 1 << other).sum::<Set>();
        let mut sets = Self {
            line,
            fees: fees.clone(),
            from: vec![f64::INFINITY; times * jobs],
            startable: vec![0; times],
            superiors: (0..jobs).map(superiors).collect(),
            // Without heuristics it starts narrow, so that the tests on small instances drop labels.
            width: if best.is_aided() { FIRST_WIDTH } else { 1 },
        };
        grid.sift(fees, fees.limit(best.value() - 1), context, |run, from, context| {
            sets.allow(run, from);
            context.spend(1)
        })?;
        Ok(sets)
    }

    /// Takes the bounds of a network that has one node for each run.
    pub fn follow(&mut self, network: &Network, fees: &Fees, context: &mut Context) -> Result<(), Stop> {
        context.spend(self.from.len() / 4 + network.size())?;
        self.from.fill(f64::INFINITY);
        self.startable.fill(0);
        (self.fees, self.width) = (fees.clone(), self.width.div_ceil(GROWTH));
        for (node, onward) in network.nodes.iter().zip(network.onward(fees)).skip(1) {
            self.allow(node.run(), node.price(fees) + onward);
        }
        Ok(())
    }

    pub fn widen_until_done(
        &mut self,
        other_bytes: usize,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        while best.is_open() {
            self.widen(other_bytes, best, context)?;
        }
        Ok(())
    }

    /// Lets a run be part of a schedule. `from` is the cheapest path that begins with it.
    fn allow(&mut self, run: Run, from: f64) {
        self.from[run.start * self.line.jobs.len() + run.rank] = from;
        for set in self.startable[..=run.start].iter_mut().rev().take_while(|set| **set >> run.rank & 1 == 0)
        {
            *set |= 1 << run.rank;
        }
    }

    /// Runs a wider beam than the last. Any better schedule than it finds passes through a label that it
    /// has dropped for lack of width, and so costs at least that label's bound.
    pub fn widen(
        &mut self,
        other_bytes: usize,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let (line, jobs, width) = (self.line, self.line.jobs.len(), self.width);
        let root = Label {
            placed: 0,
            cost: 0,
            price: 0.0,
            bound: 0.0,
            time: 0,
            parent: 0,
            rival: NO_RIVAL,
            last: 0,
            is_dominated: false,
        };
        let (mut labels, mut layer, mut latest) =
            (vec![root], Vec::<Label>::new(), FastMap::<Set, u32>::default());
        let (mut steps, mut least_dropped) = (Vec::<Vec<(u32, u8)>>::new(), f64::INFINITY);
        let (mut kept_bytes, mut widest) = (other_bytes, 0);
        for _ in 0..jobs {
            let mut limit = self.fees.limit(best.value() - 1);
            for (parent, label) in labels.iter().enumerate() {
                widest = widest.max(layer.len() + jobs);
                context.fit(kept_bytes + widest * LABEL_BYTES)?;
                let mut work = 20 + (jobs - steps.len()) * (1 + line.scaled.resources);
                self.expand(label, limit, |child, loss| {
                    work += 20;
                    insert(&mut layer, &mut latest, Label { parent: parent as u32, ..child }, loss);
                });
                context.spend(work)?;
                // Most children of a beam are hopeless, and a running cut saves storing them.
                if layer.len() / 2 > width && (parent + 1).is_multiple_of(32.max(width / 16)) {
                    limit = limit.min(cut(&layer, 3 * width / 2));
                    least_dropped = least_dropped.min(limit);
                }
            }
            latest.clear();
            labels.clear();
            labels.extend(layer.drain(..).filter(|label| !label.is_dominated));
            if labels.len() > width {
                // Only labels at the cut may go for lack of room, since the cut becomes the bound.
                let (cut, mut ties) = (cut(&labels, width), 0..width);
                labels.retain(|label| label.bound < cut || (label.bound == cut && ties.next().is_some()));
                least_dropped = least_dropped.min(cut);
            }
            kept_bytes += 8 * labels.len();
            context.count("path_labels", labels.len());
            steps.push(labels.iter().map(|label| (label.parent, label.last)).collect());
        }
        if let Some((mut position, complete)) = labels.iter().enumerate().min_by_key(|(_, label)| label.cost)
        {
            let mut order = vec![0; jobs];
            for (job, layer) in order.iter_mut().zip(&steps).rev() {
                let (parent, rank) = layer[position];
                (*job, position) = (line.jobs[usize::from(rank)], parent as usize);
            }
            best.offer(&order, complete.cost.into());
        }
        best.raise(self.fees.bound(least_dropped));
        self.width *= GROWTH;
        Ok(())
    }

    /// Gives `take` the children within the limit by increasing rank, each with its W if it has one.
    fn expand(&self, label: &Label, limit: f64, mut take: impl FnMut(Label, Option<i64>)) {
        let (line, scaled, jobs) = (self.line, self.line.scaled, self.line.jobs.len());
        let (all, time) = (Set::MAX >> (MAX_MEMBERS - jobs), label.time as usize);
        let left = all & !label.placed;
        let mut used = vec![0; if scaled.dates.len() > 1 { scaled.resources } else { 0 }];
        for rank in members(if used.is_empty() { 0 } else { label.placed }) {
            used.iter_mut().zip(line.demand(rank)).for_each(|(used, demand)| *used += demand);
        }
        let supplied = |rank: usize| {
            let is_short = |period: &usize| {
                used.iter()
                    .zip(line.demand(rank))
                    .zip(scaled.stock(*period))
                    .any(|((used, demand), stock)| used + demand > *stock)
            };
            scaled.dates[(line.period(time)..).find(|period| !is_short(period)).unwrap_or(0)] as usize
        };
        let run_of = |rank: usize| {
            let start = time.max(line.tasks[rank].earliest);
            Run { rank, start: if used.is_empty() { start } else { start.max(supplied(rank)) } }
        };
        let before = (label.placed != 0).then(|| Run {
            rank: label.last.into(),
            start: time - line.tasks[usize::from(label.last)].length,
        });
        let mut loss = None;
        for run in members(left).map(run_of) {
            let (bound, end, rest) = (
                label.price + self.from[run.start * jobs + run.rank],
                line.end(run),
                left & !(1 << run.rank),
            );
            if bound > limit
                || rest & !self.startable[end] != 0
                || before.is_some_and(|before| line.should_swap(before, run))
            {
                continue;
            }
            if members(self.superiors[run.rank] & rest).any(|rank| line.precedes(rank, run)) {
                continue;
            }
            // The machine never waits for a job if another would gain by running meanwhile.
            let fills = |other: Run| {
                line.end(other) <= run.start
                    && line.cost(other)
                        < line.cost(Run { start: end, ..other }) + i64::from(other.rank < run.rank)
            };
            if run.start > time && used.is_empty() && members(rest).map(run_of).any(fills) {
                continue;
            }
            let slope = |rank: usize| line.tasks[rank].cost.slope();
            let loss = *loss.get_or_insert_with(|| members(left).map(slope).sum::<Option<i64>>());
            let (cost, fee) = (line.cost(run), self.fees.table[line.period(run.start) * jobs + run.rank]);
            let child = Label {
                placed: all & !rest,
                cost: label.cost + cost,
                price: label.price + (cost as f64 + fee),
                bound,
                time: end as u32,
                last: run.rank as u8,
                ..*label
            };
            take(child, loss.zip(slope(run.rank)).map(|(loss, own)| loss - own));
        }
    }
}

fn insert(layer: &mut Vec<Label>, latest: &mut FastMap<Set, u32>, mut label: Label, loss: Option<i64>) {
    let handicap = |one: &Label, other: &Label| match i64::from(one.time) - i64::from(other.time) {
        ..=0 => one.cost - other.cost,
        delay => loss.map_or(i64::MAX, |loss| one.cost + loss * delay - other.cost),
    };
    let own = layer.len() as u32;
    label.rival = NO_RIVAL;
    match latest.entry(label.placed) {
        Entry::Vacant(slot) => drop(slot.insert(own)),
        Entry::Occupied(mut slot) => {
            let mut position = *slot.get();
            while let Some(rival) = layer.get_mut(position as usize) {
                if handicap(rival, &label) <= 0 {
                    return;
                }
                rival.is_dominated |= handicap(&label, rival) < 0;
                position = rival.rival;
            }
            label.rival = slot.insert(own);
        }
    }
    layer.push(label);
}

/// The bound that `count` of the labels are within.
fn cut(labels: &[Label], count: usize) -> f64 {
    let mut bounds: Vec<_> = labels.iter().map(|label| label.bound).collect();
    *bounds.select_nth_unstable_by(count - 1, f64::total_cmp).1
}
