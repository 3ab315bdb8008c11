//! The cost of an order that differs from the last accepted one in a few positions.

use std::ops::Range;

use schedlab_model::ObjectiveKind::{LateJobs, Makespan, MaxLateness, TotalCompletion, TotalTardiness};
use schedlab_model::{Number, Scaled};

use super::{periods, sums, targets};
use crate::search::{Best, Deteriorating, Integer, Sequencing, cost_of};
use crate::{Context, Stop};

/// At effort 1 a search over orders makes this many moves for each pair of jobs.
const MOVES_PER_PAIR: usize = 100;

pub trait Evaluator<C> {
    /// The cost of `order`, which equals the accepted order outside `changed`.
    fn evaluate(&mut self, order: &[usize], changed: Range<usize>, context: &mut Context) -> Result<C, Stop>;

    /// Makes the order that was evaluated last the accepted one.
    fn accept(&mut self, changed: Range<usize>);
}

pub trait Searchable: Sequencing {
    fn evaluator(&self, order: &[usize]) -> Box<dyn Evaluator<Self::Cost> + '_>;

    /// The work units of one move.
    fn move_work(&self) -> usize;

    /// The moves of `local-search` at effort 1.
    fn usual_moves(&self) -> usize {
        MOVES_PER_PAIR.saturating_mul(self.jobs().pow(2))
    }

    /// Each job's place in an order that is best between two supply dates, if there is one.
    fn ranks(&self) -> Option<Vec<usize>>;

    fn improve(&self, best: &mut Best<Self::Cost>, work: u64, context: &mut Context) -> Result<(), Stop> {
        super::climb(self, best, work, context)
    }
}

/// Schedules the whole order anew.
struct Plain<'a, M>(&'a M);

impl<M: Sequencing> Evaluator<M::Cost> for Plain<'_, M> {
    fn evaluate(&mut self, order: &[usize], _: Range<usize>, context: &mut Context) -> Result<M::Cost, Stop> {
        self.0.cost_of_order(order, context)
    }

    fn accept(&mut self, _: Range<usize>) {}
}

impl Searchable for Deteriorating<'_> {
    fn evaluator(&self, _: &[usize]) -> Box<dyn Evaluator<Number> + '_> {
        Box::new(Plain(self))
    }

    fn move_work(&self) -> usize {
        self.jobs() * self.step_work()
    }

    fn ranks(&self) -> Option<Vec<usize>> {
        None
    }
}

impl Searchable for Integer<'_> {
    fn improve(&self, best: &mut Best<i128>, work: u64, context: &mut Context) -> Result<(), Stop> {
        if targets::suits(self.scaled) {
            return targets::descend(self, work, best, context);
        }
        match periods::suits(self.scaled, work) {
            true => periods::anneal(self, work, best, context),
            false if sums::suits(self.scaled) => sums::anneal(self, work, best, context),
            false => super::climb(self, best, work, context),
        }
    }

    fn evaluator(&self, order: &[usize]) -> Box<dyn Evaluator<i128> + '_> {
        match self.scaled.machines {
            1 => Box::new(OneMachine::new(self.scaled, order, self.start().cost)),
            _ => Box::new(Plain(self)),
        }
    }

    fn move_work(&self) -> usize {
        match self.scaled.machines {
            _ if targets::suits(self.scaled) => targets::move_work(self.scaled),
            1 => 20 + self.jobs() * (3 + self.step_work()) / 12,
            _ => 20 + self.jobs() * self.step_work(),
        }
    }

    fn usual_moves(&self) -> usize {
        let per_job =
            if targets::suits(self.scaled) { targets::MOVES_PER_JOB } else { MOVES_PER_PAIR * self.jobs() };
        per_job.saturating_mul(self.jobs())
    }

    fn ranks(&self) -> Option<Vec<usize>> {
        let mut ranks = vec![0; self.jobs()];
        self.priority_order().iter().enumerate().for_each(|(rank, &job)| ranks[job] = rank);
        match self.scaled.objective.kind() {
            MaxLateness | TotalCompletion => Some(ranks),
            Makespan | TotalTardiness | LateJobs => None,
        }
    }
}

/// What the first jobs of an order leave behind, for each number of them.
#[derive(Clone)]
struct Progress {
    used: Vec<i64>,
    period: Vec<usize>,
    end: Vec<i64>,
    cost: Vec<i128>,
}

/// A move leaves the demand of every prefix that ends outside it unchanged, so the resources are
/// followed only through the move itself.
struct OneMachine<'a> {
    scaled: &'a Scaled,
    accepted: Progress,
    trial: Progress,
}

impl<'a> OneMachine<'a> {
    fn new(scaled: &'a Scaled, order: &[usize], empty_cost: i128) -> Self {
        let prefixes = order.len() + 1;
        let empty = Progress {
            used: vec![0; prefixes * scaled.resources],
            period: vec![0; prefixes],
            end: vec![0; prefixes],
            cost: vec![empty_cost; prefixes],
        };
        let mut evaluator = Self { scaled, accepted: empty.clone(), trial: empty };
        evaluator.try_order(order, 0..order.len());
        evaluator.accept(0..order.len());
        evaluator
    }

    fn try_order(&mut self, order: &[usize], changed: Range<usize>) -> i128 {
        let Self { scaled, accepted, trial } = self;
        let (first, width) = (changed.start, scaled.resources);
        trial.used[first * width..][..width].copy_from_slice(&accepted.used[first * width..][..width]);
        let (mut period, mut end, mut cost) =
            (accepted.period[first], accepted.end[first], accepted.cost[first]);
        for (position, &job) in order.iter().enumerate().skip(first) {
            if position < changed.end {
                let (before, after) = trial.used[position * width..][..2 * width].split_at_mut(width);
                for ((after, before), demand) in after.iter_mut().zip(before).zip(scaled.demand(job)) {
                    *after = *before + demand;
                }
                period = scaled.covering_period(after, period);
                trial.period[position + 1] = period;
            } else {
                period = accepted.period[position + 1];
            }
            end = end.max(scaled.dates[period]).max(scaled.release[job]) + scaled.processing[job];
            cost = cost_of(scaled, cost, job, end);
            (trial.end[position + 1], trial.cost[position + 1]) = (end, cost);
        }
        cost
    }
}

impl Evaluator<i128> for OneMachine<'_> {
    fn evaluate(&mut self, order: &[usize], changed: Range<usize>, _: &mut Context) -> Result<i128, Stop> {
        Ok(self.try_order(order, changed))
    }

    fn accept(&mut self, changed: Range<usize>) {
        let Self { scaled, accepted, trial } = self;
        let (first, last) = (changed.start + 1, changed.end + 1);
        let used = first * scaled.resources..last * scaled.resources;
        accepted.used[used.clone()].copy_from_slice(&trial.used[used]);
        accepted.period[first..last].copy_from_slice(&trial.period[first..last]);
        accepted.end[first..].copy_from_slice(&trial.end[first..]);
        accepted.cost[first..].copy_from_slice(&trial.cost[first..]);
    }
}
