//! Looking for a schedule of a given makespan.
//!
//! Each machine is a stack of jobs that ends at the makespan. The search moves and swaps jobs to
//! remove the time by which they start too early and the demand that exceeds the stock. Unlike the
//! makespan itself, that penalty tells near misses apart.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use schedlab_model::{Scaled, Stream};

use super::offer_stacks;
use crate::arithmetic::exponential;
use crate::order::sorting_work;
use crate::scaled::{pace, useful_machines};
use crate::search::{Best, Integer};
use crate::{Context, Stop};

/// How often the temperature and the penalties change in a run, and the most moves in between.
const STAGES: usize = 200;
const MOVES_PER_STAGE_AND_JOB: usize = 50;

/// Lowers the makespan step by step until a step has taken `work` in vain.
pub fn descend(model: &Integer, work: u64, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    let mut parts = 2;
    while best.is_open() && best.is_aided() {
        let step = ((best.value() - best.bound()) / parts).max(1);
        let target = best.value() - step;
        let share = if step > 1 { work / 4 } else { work };
        if context.slice(share, |context| reach(model, target, share, best, context))?.is_none() {
            if step == 1 || parts > 100 {
                break;
            }
            parts *= 4;
        }
    }
    Ok(())
}

/// Offers a schedule within the target, unless its `work` runs out.
fn reach(
    model: &Integer,
    target: i128,
    work: u64,
    best: &mut Best<i128>,
    context: &mut Context,
) -> Result<(), Stop> {
    let scaled = model.scaled;
    let mut stream = context.stream(&format!("annealing after {}", context.steps()));
    context.spend(sorting_work(scaled.jobs()))?;
    let mut stacks = Stacks::new(scaled, target as i64, best.order());
    let move_work = 20
        + (scaled.dates.len() + 2 * scaled.jobs() / scaled.machines) * (2 + scaled.resources) / 3
        + useful_machines(scaled) / 8;
    let moves = (work as usize / move_work / STAGES).clamp(1, MOVES_PER_STAGE_AND_JOB * scaled.jobs());
    let mean_length = scaled.processing.iter().sum::<i64>() as f64 / scaled.jobs() as f64;
    for stage in (0..STAGES).cycle() {
        let cooling = 1.0 - stage as f64 / STAGES as f64;
        let mut penalty = stacks.penalty();
        for _ in 0..moves {
            context.spend(move_work)?;
            if penalty == 0.0 {
                offer_stacks(model, &stacks.jobs, best);
                return Ok(());
            }
            let tolerance = mean_length * 0.4 * cooling * exponential(stream.bits());
            let change = stacks.draw(&mut stream);
            stacks.apply(change);
            match stacks.penalty() {
                changed if changed <= penalty + tolerance => penalty = changed,
                _ => stacks.apply(change.inverse()),
            }
        }
        stacks.adapt_weights();
    }
    Ok(())
}

/// A machine, and a height in its stack.
type Place = (usize, usize);

#[derive(Clone, Copy)]
enum Change {
    Swap(Place, Place),
    Move(Place, Place),
}

impl Change {
    fn inverse(self) -> Self {
        match self {
            Self::Move(from, to) => Self::Move(to, from),
            swap => swap,
        }
    }
}

struct Stacks<'a> {
    scaled: &'a Scaled,
    target: i64,
    /// Each machine's jobs, the last one first.
    jobs: Vec<Vec<usize>>,
    /// Period by period, the demand of the jobs that start in it.
    demand: Vec<i64>,
    /// The total time by which jobs start before their release.
    earliness: i128,
    /// The length that a unit of each resource is worth.
    pace: Vec<f64>,
    /// How much the earliness counts, and then each stock. Those that stay broken count for more.
    weights: Vec<f64>,
    used: Vec<i64>,
}

impl<'a> Stacks<'a> {
    fn new(scaled: &'a Scaled, target: i64, order: &[usize]) -> Self {
        let machines = useful_machines(scaled);
        let (mut jobs, mut loads) = (vec![Vec::new(); machines], vec![0; machines]);
        let mut lightest: BinaryHeap<_> = (0..machines).map(|machine| Reverse((0, machine))).collect();
        for &job in order.iter().rev() {
            while lightest.peek().is_some_and(|&Reverse((load, machine))| load < loads[machine]) {
                lightest.pop();
            }
            let machine = scaled.dedicated(job).or(lightest.peek().map(|entry| entry.0.1)).unwrap_or(0);
            loads[machine] += scaled.processing[job];
            lightest.push(Reverse((loads[machine], machine)));
            jobs[machine].push(job);
        }
        let (demand, used) = (vec![0; scaled.dates.len() * scaled.resources], vec![0; scaled.resources]);
        let weights = vec![1.0; 1 + demand.len()];
        let mut stacks =
            Self { scaled, target, jobs, demand, earliness: 0, pace: pace(scaled), weights, used };
        (0..machines).for_each(|machine| stacks.account(machine, 1));
        stacks
    }

    /// Adds a machine's jobs to the totals, or with the sign -1 takes them out.
    fn account(&mut self, machine: usize, sign: i64) {
        let scaled = self.scaled;
        let (mut start, mut period) = (self.target, scaled.dates.len() - 1);
        for &job in &self.jobs[machine] {
            start -= scaled.processing[job];
            while period > 0 && start < scaled.dates[period] {
                period -= 1;
            }
            self.earliness += i128::from(sign * (scaled.release[job] - start).max(0));
            let totals = self.demand[period * scaled.resources..].iter_mut();
            totals.zip(scaled.demand(job)).for_each(|(total, demand)| *total += sign * demand);
        }
    }

    /// Calls `visit` with the weight and the size, as a length, of each broken constraint.
    fn violations(&mut self, mut visit: impl FnMut(&mut f64, f64)) {
        if self.earliness > 0 {
            visit(&mut self.weights[0], self.earliness as f64);
        }
        self.used.fill(0);
        for period in 0..self.scaled.dates.len() - 1 {
            let first = period * self.used.len();
            for (resource, (used, stock)) in self.used.iter_mut().zip(self.scaled.stock(period)).enumerate() {
                *used += self.demand[first + resource];
                if *used > *stock {
                    visit(
                        &mut self.weights[1 + first + resource],
                        (*used - stock) as f64 * self.pace[resource],
                    );
                }
            }
        }
    }

    fn penalty(&mut self) -> f64 {
        let mut penalty = 0.0;
        self.violations(|weight, size| penalty += *weight * size);
        penalty
    }

    fn adapt_weights(&mut self) {
        self.weights.iter_mut().for_each(|weight| *weight = 0.97 * *weight + 0.03);
        self.violations(|weight, _| *weight += 0.5);
    }

    fn draw(&self, stream: &mut Stream) -> Change {
        let place = |stream: &mut Stream| {
            let mut height = stream.index(self.scaled.jobs());
            let machine = self.jobs.iter().position(|jobs| {
                height < jobs.len() || {
                    height -= jobs.len();
                    false
                }
            });
            (machine.unwrap_or(0), height)
        };
        let (from, other) = (place(stream), place(stream));
        let dedicated = |(machine, height): Place| self.scaled.dedicated(self.jobs[machine][height]);
        if stream.index(2) == 0 && (from.0 == other.0 || dedicated(from).or(dedicated(other)).is_none()) {
            return Change::Swap(from, other);
        }
        let machine = dedicated(from).unwrap_or_else(|| stream.index(self.jobs.len()));
        Change::Move(from, (machine, stream.index(self.jobs[machine].len() + usize::from(machine != from.0))))
    }

    fn apply(&mut self, change: Change) {
        let (Change::Swap(from, to) | Change::Move(from, to)) = change;
        let machines = &[from.0, to.0][usize::from(from.0 == to.0)..];
        machines.iter().for_each(|&machine| self.account(machine, -1));
        if let Change::Swap(..) = change {
            let job = self.jobs[from.0][from.1];
            self.jobs[from.0][from.1] = std::mem::replace(&mut self.jobs[to.0][to.1], job);
        } else {
            let job = self.jobs[from.0].remove(from.1);
            self.jobs[to.0].insert(to.1, job);
        }
        machines.iter().for_each(|&machine| self.account(machine, 1));
    }
}
