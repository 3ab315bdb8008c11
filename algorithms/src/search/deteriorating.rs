//! One machine without resources, in exact rationals, as sequences.

use std::cmp::Reverse;

use schedlab_model::{Number, Objective, Problem};

use super::Sequencing;
use super::preemptive::Relaxation;
use crate::deterioration::{ectf, least_p_over_beta, non_idling, non_interfering};
use crate::order::order_by;
use crate::rules::{edd, wspt};
use crate::setting::{Field, Setting};

pub struct Deteriorating<'a> {
    problem: &'a Problem,
    /// For the least rate, which no job can beat.
    pub relaxation: Relaxation<Number>,
    /// The order in which the jobs take the relaxation's completion times most cheaply: by
    /// decreasing weight, or by due date.
    urgent_first: Vec<usize>,
    /// The size of a late completion time.
    bits: usize,
}

#[derive(Clone, PartialEq)]
pub struct State {
    pub free: Number,
    pub cost: Number,
}

impl<'a> Deteriorating<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let least_rate = problem.values(Field::Rate).min().unwrap_or(&Number::ZERO);
        let jobs = problem.values(Field::Release).zip(problem.values(Field::Length));
        let urgent_first = match problem.objective() {
            Objective::Lmax => edd::order(problem),
            _ => order_by(problem.job_count(), |job| Reverse(problem.field(Field::Weight, job))),
        };
        let growth: usize = problem.values(Field::Rate).map(|rate| (rate + Number::ONE).bits()).sum();
        let bits = growth + problem.values(Field::Release).map(Number::bits).max().unwrap_or(0);
        Self { problem, relaxation: Relaxation::new(least_rate, jobs), urgent_first, bits }
    }

    fn due(&self, job: usize) -> &Number {
        let due = self.problem.jobs()[job].due.as_ref();
        due.filter(|_| self.problem.objective() == Objective::Lmax).unwrap_or(&Number::ZERO)
    }

    fn add_cost(&self, cost: &mut Number, job: usize, end: &Number) {
        if self.problem.objective().is_sum() {
            *cost += &(self.problem.field(Field::Weight, job) * end);
        } else {
            *cost = (end - self.due(job)).max(cost.clone());
        }
    }

    /// When a job ends if it comes next.
    fn end(&self, state: &State, job: usize) -> Number {
        self.problem.instance().completion(job, (&state.free).max(self.problem.field(Field::Release, job)))
    }

    /// The cost of the placed jobs, and of the others at the relaxation's completion times.
    pub fn preemptive_bound(&self, state: &State, is_left: &[bool]) -> Number {
        let mut bound = state.cost.clone();
        let mut takers = self.urgent_first.iter().filter(|&&job| is_left[job]);
        self.relaxation.complete(&state.free, is_left, |end| {
            takers.next().into_iter().for_each(|&job| self.add_cost(&mut bound, job, end));
        });
        bound
    }
}

impl Sequencing for Deteriorating<'_> {
    type Cost = Number;
    type State = State;

    fn problem(&self) -> &Problem {
        self.problem
    }

    fn start(&self) -> State {
        // No job ends before 0, so this is at most the lateness of the first job.
        State { free: Number::ZERO, cost: -self.due(0) }
    }

    fn machines_for(&self, _: usize) -> Vec<Option<usize>> {
        vec![None]
    }

    fn place(&self, state: &mut State, job: usize, _: Option<usize>) {
        state.free = self.end(state, job);
        self.add_cost(&mut state.cost, job, &state.free);
    }

    fn cost(&self, state: &State) -> Number {
        state.cost.clone()
    }

    fn dominates(&self, state: &State, other: &State) -> bool {
        state.free <= other.free && state.cost <= other.cost
    }

    fn bound(&self, state: &State, is_left: &[bool]) -> Number {
        let mut alone = state.cost.clone();
        for job in (0..is_left.len()).filter(|&job| is_left[job]) {
            self.add_cost(&mut alone, job, &self.end(state, job));
        }
        alone.max(self.preemptive_bound(state, is_left))
    }

    fn step_work(&self) -> usize {
        100 + self.bits / 4 + (self.bits / 64).pow(2) / 8
    }

    fn state_bytes(&self) -> usize {
        3 * (96 + self.bits / 8)
    }

    fn starting_orders(&self) -> Vec<Vec<usize>> {
        let rules = [ectf::order, non_idling::order, non_interfering::order, least_p_over_beta::order];
        let mut orders: Vec<_> = rules.iter().map(|rule| rule(self.problem)).collect();
        match self.problem.objective() {
            Objective::Lmax => orders.push(edd::order(self.problem)),
            Objective::SumWc => orders.push(wspt::order(self.problem)),
            _ => {}
        }
        orders
    }

    fn in_user_units(&self, cost: &Number) -> Number {
        cost.clone()
    }
}
