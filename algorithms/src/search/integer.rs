//! Problems without deterioration, as sequences.

use schedlab_model::ObjectiveKind::{LateJobs, Makespan, MaxLateness, TotalCompletion, TotalTardiness};
use schedlab_model::{ListScheduler, Number, Problem, Scaled};

use super::bounds::Bounds;
use super::sequencing::{Rule, Sequencing};
use super::state::{State, cost_of};
use crate::order::{order_by, order_by_quotient};
use crate::rules::{atc, backward, lpt, moore_hodgson};
use crate::scaled::useful_machines;
use crate::setting::{Field, integers};
use crate::{Context, Stop};

/// With more machines than this, a queue finds the one that is free first faster than a state does.
const FEW_MACHINES: usize = 64;
/// Apparent tardiness cost can take quadratic time, so it gives a start only up to this size.
const ATC_JOBS: usize = 2_000;

pub struct Integer<'a> {
    problem: &'a Problem,
    pub scaled: &'a Scaled,
    bounds: Bounds<'a>,
}

impl<'a> Integer<'a> {
    pub fn new(problem: &'a Problem, context: &mut Context) -> Result<Self, Stop> {
        let scaled = integers(problem);
        Ok(Self { problem, scaled, bounds: Bounds::new(scaled, context)? })
    }

    /// The jobs in the order that is optimal on one machine without resources and releases: by
    /// Smith's rule for the sums, and by due date otherwise.
    pub fn priority_order(&self) -> &[usize] {
        &self.bounds.priority
    }

    /// The jobs that use a resource, by increasing price per unit: their weight in a sum, and
    /// otherwise their length.
    pub fn cheapest_users(&self, resource: usize) -> &[usize] {
        &self.bounds.cheapest[resource]
    }

    /// The cost of the list schedule of an order.
    pub fn evaluate(&self, order: &[usize]) -> i128 {
        let (scaled, mut state) = (self.scaled, self.start());
        if state.free.len() <= FEW_MACHINES {
            order.iter().for_each(|&job| self.place(&mut state, job, None));
            return state.cost;
        }
        let mut scheduler = ListScheduler::new(scaled, state.free.len());
        order.iter().fold(state.cost, |cost, &job| {
            let (start, _) = scheduler.place(job, None);
            cost_of(scaled, cost, job, start + scaled.processing[job])
        })
    }

    /// The cost of an order in which each position has its own machine.
    pub fn evaluate_on(&self, order: &[usize], machines: &[usize]) -> i128 {
        let mut state = self.start();
        let given = |machine: usize| self.scaled.has_dedicated_jobs().then_some(machine);
        order.iter().zip(machines).for_each(|(&job, &machine)| self.place(&mut state, job, given(machine)));
        state.cost
    }
}

impl Sequencing for Integer<'_> {
    type Cost = i128;
    type State = State;

    fn problem(&self) -> &Problem {
        self.problem
    }

    fn start(&self) -> State {
        let scaled = self.scaled;
        let machines = useful_machines(self.scaled);
        // No job ends before 0, so this is at most the lateness of the first job.
        let cost = if scaled.objective.is_sum() { 0 } else { -i128::from(scaled.due[0]) };
        State { free: vec![0; machines], used: vec![0; scaled.resources], period: 0, started: 0, cost }
    }

    fn machines_for(&self, job: usize) -> Vec<Option<usize>> {
        match self.scaled.dedicated(job) {
            // The machine that is free first may be the one that a dedicated job needs next.
            None if self.scaled.has_dedicated_jobs() => (0..self.scaled.machines).map(Some).collect(),
            machine => vec![machine],
        }
    }

    fn place(&self, state: &mut State, job: usize, machine: Option<usize>) {
        let (scaled, earliest) = (self.scaled, self.scaled.consume(job, &mut state.used, &mut state.period));
        let free = &mut state.free;
        let first_free = || (0..free.len()).min_by_key(|&machine| free[machine]).unwrap_or(0);
        let is_sorted = !scaled.has_dedicated_jobs();
        let machine =
            if is_sorted { 0 } else { machine.or(scaled.dedicated(job)).unwrap_or_else(first_free) };
        state.started = state.started.max(earliest).max(free[machine]);
        let end = state.started + scaled.processing[job];
        free[machine] = end;
        if is_sorted {
            let earlier = free[1..].partition_point(|&other| other < end);
            free[..=earlier].rotate_left(1);
        }
        state.cost = cost_of(scaled, state.cost, job, end);
    }

    fn cost(&self, state: &State) -> i128 {
        state.cost
    }

    fn dominates(&self, state: &State, other: &State) -> bool {
        let is_earlier =
            |(&free, &theirs): (&i64, &i64)| free.max(state.started) <= theirs.max(other.started);
        state.cost <= other.cost && state.free.iter().zip(&other.free).all(is_earlier)
    }

    fn bound(&self, state: &State, is_left: &[bool], _: &mut Context) -> Result<i128, Stop> {
        Ok(self.bounds.of(state, is_left))
    }

    fn cost_of_order(&self, order: &[usize], _: &mut Context) -> Result<i128, Stop> {
        Ok(self.evaluate(order))
    }

    fn step_work(&self) -> usize {
        let scaled = self.scaled;
        3 + useful_machines(self.scaled) / 4 + scaled.resources * (1 + scaled.dates.len() / scaled.jobs())
    }

    fn state_bytes(&self) -> usize {
        64 + 8 * (useful_machines(self.scaled) + self.scaled.resources)
    }

    fn starting_rules(&self) -> Vec<Rule<Self>> {
        let mut rules: Vec<Rule<Self>> = vec![|model, _| Ok(model.priority_order().to_vec())];
        if self.scaled.has_releases() {
            rules.push(|model, _| {
                let mut by_release = model.priority_order().to_vec();
                by_release.sort_by_cached_key(|&job| model.scaled.release[job]);
                Ok(by_release)
            });
        }
        match (self.scaled.objective.kind(), self.scaled.dates.len() > 1) {
            (Makespan, false) => rules.push(|model, _| Ok(lpt::order(model.problem))),
            (Makespan, true) => {
                rules.push(|model, _| Ok(order_by_quotient(model.problem, Field::Demand, Field::Length)));
            }
            (TotalCompletion, true) => {
                rules.push(|model, _| Ok(backward::order(model.problem, Field::Demand)));
                rules.push(|&Self { scaled, .. }, _| {
                    Ok(order_by(scaled.jobs(), |job| scaled.covering_period(scaled.demand(job), 0)))
                });
            }
            (TotalTardiness, _) if self.scaled.jobs() <= ATC_JOBS => {
                rules.push(|model, context| atc::order(model.scaled, 2.0, context))
            }
            (LateJobs, _) => rules.push(|model, _| Ok(moore_hodgson::order(model.scaled))),
            (TotalCompletion, false) | (MaxLateness | TotalTardiness, _) => {}
        }
        rules
    }

    fn in_user_units(&self, cost: &i128) -> Number {
        self.scaled.value(*cost)
    }
}
