//! Every order of the jobs, for every problem. O(n!) without dedicated jobs, O(n! m^n) with them.
//!
//! This is the oracle for all other algorithms, so it stays plain. It works on the instance as
//! written, in exact rationals, and uses neither the normal form nor the list scheduler.
//!
//! Sort an optimal schedule by start time, and start each job as early as it can, no earlier than
//! the one before: no job gets later. If no job is dedicated, the machine that is free first is as
//! good as any other. Otherwise every machine is tried.

use schedlab_model::Feature::{DedicatedJobs, Deterioration, Machines, Releases, Resources};
use schedlab_model::Objective::{Cmax, Lmax, SumC, SumT, SumU, SumWc, SumWt, SumWu};
use schedlab_model::{Instance, Number, Placement, Problem};

use crate::{Algorithm, Context, Entry, NotApplicable, Outcome, Scope, Stop};

const MAX_JOBS: usize = 12;
/// The cost of a node, in the work units of the integer solvers.
const NODE_WORK: usize = 50;

const SCOPE: Scope = Scope::new(
    &[Cmax, Lmax, SumC, SumWc, SumT, SumWt, SumU, SumWu],
    &[Machines, Resources, Releases, Deterioration, DedicatedJobs],
)
.needing(&[needs_few_jobs]);

pub fn entry() -> Entry {
    Entry::new("brute-force", BruteForce)
        .summary("tries every order; the oracle for the other algorithms")
        .source("schedlab")
        .applies_to("at most 12 jobs")
        .guarantees("optimal unless a limit stops it")
        .slow()
}

fn needs_few_jobs(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.jobs().len() <= MAX_JOBS, &format!("at most {MAX_JOBS} jobs"))
}

#[derive(Clone)]
struct BruteForce;

impl Algorithm for BruteForce {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        SCOPE.admits(problem)
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        let mut search = Search {
            instance: problem.instance(),
            placed: Vec::new(),
            free: vec![Number::ZERO; problem.machines()],
            used: vec![Number::ZERO; problem.resources()],
            stock: stock_over_time(problem),
            best: None,
        };
        let stopped_by = search.extend(None, context).err();
        let (value, placements) = search.best.unzip();
        Outcome {
            schedule: placements.map(FromIterator::from_iter),
            lower_bound: value.filter(|_| stopped_by.is_none()),
            stopped_by,
            ..Outcome::default()
        }
    }
}

/// What has arrived at time 0 before any supply, and after each supply.
fn stock_over_time(problem: &Problem) -> Vec<(Number, Vec<Number>)> {
    let mut supplies: Vec<_> = problem.instance().supplies.iter().collect();
    supplies.sort_by_key(|supply| &supply.time);
    let mut stock = vec![(Number::ZERO, vec![Number::ZERO; problem.resources()])];
    for (before, supply) in supplies.into_iter().enumerate() {
        let arrived = stock[before].1.iter().zip(&supply.amounts).map(|(had, more)| had + more).collect();
        stock.push((supply.time.clone(), arrived));
    }
    stock
}

struct Search<'a> {
    instance: &'a Instance,
    stock: Vec<(Number, Vec<Number>)>,
    placed: Vec<Placement>,
    free: Vec<Number>,
    used: Vec<Number>,
    best: Option<(Number, Vec<Placement>)>,
}

impl Search<'_> {
    /// Tries every way to continue the placed jobs, whose cost is `cost`.
    fn extend(&mut self, cost: Option<&Number>, context: &mut Context) -> Result<(), Stop> {
        context.spend(NODE_WORK + self.stock.len() + self.free.len())?;
        let jobs = &self.instance.jobs;
        // More jobs never lower the cost.
        if cost.zip(self.best.as_ref()).is_some_and(|(cost, (best, _))| cost >= best) {
            return Ok(());
        }
        if self.placed.len() == jobs.len() {
            self.best = cost.map(|cost| (cost.clone(), self.placed.clone()));
        }
        for (index, job) in jobs.iter().enumerate() {
            if self.placed.iter().any(|placement| placement.job == index) {
                continue;
            }
            self.used.iter_mut().zip(&job.demand).for_each(|(used, demand)| *used += demand);
            let previous = self.placed.last().map_or(&Number::ZERO, |placement| &placement.start);
            let earliest = previous.max(&job.release).max(self.supply_time()).clone();
            for machine in self.machines_for(index) {
                let start = (&earliest).max(&self.free[machine]).clone();
                let end = self.instance.completion(index, &start);
                let cost = self.cost_with(cost, index, &end);
                let was_free = std::mem::replace(&mut self.free[machine], end);
                self.placed.push(Placement::new(index, machine, start));
                self.extend(Some(&cost), context)?;
                self.placed.pop();
                self.free[machine] = was_free;
            }
            self.used.iter_mut().zip(&job.demand).for_each(|(used, demand)| *used -= demand);
        }
        Ok(())
    }

    /// The first time by which all that is used has arrived.
    fn supply_time(&self) -> &Number {
        let covers =
            |arrived: &[Number]| self.used.iter().zip(arrived).all(|(used, arrived)| used <= arrived);
        &self.stock.iter().find(|(_, arrived)| covers(arrived)).expect("the problem has no shortfall").0
    }

    fn machines_for(&self, job: usize) -> std::ops::Range<usize> {
        let machines = 0..self.free.len();
        let only = match self.instance.jobs[job].machine {
            None if self.instance.jobs.iter().any(|job| job.machine.is_some()) => return machines,
            None => machines.min_by_key(|&machine| &self.free[machine]).unwrap_or(0),
            Some(machine) => machine,
        };
        only..only + 1
    }

    fn cost_with(&self, cost: Option<&Number>, job: usize, end: &Number) -> Number {
        let own = self.instance.cost(job, end.clone());
        match cost {
            Some(cost) if self.instance.objective.is_sum() => own + cost,
            Some(cost) => own.max(cost.clone()),
            None => own,
        }
    }
}
