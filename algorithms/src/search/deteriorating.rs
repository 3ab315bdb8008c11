//! One machine without resources, in exact rationals, as sequences.

use std::cmp::Reverse;

use schedlab_model::ObjectiveKind::{LateJobs, Makespan, MaxLateness, TotalCompletion, TotalTardiness};
use schedlab_model::{Number, Objective, Problem};

use super::own_rates::{proportional_order, raise_makespan};
use super::preemptive::Relaxation;
use super::sequencing::{Rule, Sequencing};
use crate::deterioration::{ectf, least_p_over_beta, non_idling, non_interfering, work_of_ending};
use crate::order::order_by;
use crate::rules::{edd, wspt};
use crate::setting::{Field, Setting};
use crate::{Context, Stop};

pub struct Deteriorating<'a> {
    problem: &'a Problem,
    /// For the least rate, which no job can beat.
    pub relaxation: Relaxation<Number>,
    /// The order in which the jobs take the relaxation's completion times most cheaply: by
    /// decreasing weight, or by due date.
    urgent_first: Vec<usize>,
    /// An optimal order, if a theorem gives one.
    optimal_order: Option<Vec<usize>>,
    /// The size of a late completion time.
    bits: usize,
}

#[derive(Clone, PartialEq)]
pub struct State {
    pub free: Number,
    pub cost: Number,
}

impl<'a> Deteriorating<'a> {
    pub fn new(problem: &'a Problem, context: &mut Context) -> Result<Self, Stop> {
        let least_rate = problem.values(Field::Rate).min().unwrap_or(&Number::ZERO);
        let jobs = problem.values(Field::Release).zip(problem.values(Field::Length));
        let urgent_first = match problem.objective().kind() {
            MaxLateness | TotalTardiness | LateJobs => edd::order(problem),
            Makespan | TotalCompletion => {
                order_by(problem.job_count(), |job| Reverse(problem.field(Field::Weight, job)))
            }
        };
        let growth: usize = problem.values(Field::Rate).map(|rate| (rate + Number::ONE).bits()).sum();
        let bits = growth + problem.values(Field::Release).map(Number::bits).max().unwrap_or(0);
        let relaxation = Relaxation::new(least_rate, jobs, context)?;
        Ok(Self { problem, relaxation, urgent_first, optimal_order: proportional_order(problem), bits })
    }

    fn due(&self, job: usize) -> &Number {
        let due = self.problem.jobs()[job].due.as_ref();
        due.filter(|_| self.problem.objective().uses_due_dates()).unwrap_or(&Number::ZERO)
    }

    /// `cost` with that of some jobs and their ends. Taken together they need one long gcd, and not one each.
    fn cost_with(
        &self,
        cost: &Number,
        ends: impl Iterator<Item = Result<(usize, Number), Stop>>,
    ) -> Result<Number, Stop> {
        match self.problem.objective().kind() {
            TotalCompletion | TotalTardiness | LateJobs => {
                let costs = ends.map(|ended| ended.map(|(job, end)| self.problem.instance().cost(job, end)));
                std::iter::once(Ok(cost.clone())).chain(costs).sum()
            }
            Makespan | MaxLateness => self.largest_lateness(cost, ends),
        }
    }

    fn largest_lateness(
        &self,
        cost: &Number,
        ends: impl Iterator<Item = Result<(usize, Number), Stop>>,
    ) -> Result<Number, Stop> {
        let mut worst = (cost.clone(), &Number::ZERO);
        for ended in ends {
            let (job, end) = ended?;
            if Number::compare_differences((&end, self.due(job)), (&worst.0, worst.1)).is_gt() {
                worst = (end, self.due(job));
            }
        }
        Ok(if worst.1.is_zero() { worst.0 } else { worst.0 - worst.1 })
    }

    /// When a job ends on a machine that is free from `free`.
    fn end(&self, free: &Number, job: usize) -> Number {
        self.problem.instance().completion(job, free.max(self.problem.field(Field::Release, job)))
    }

    fn paced_end(&self, free: &Number, job: usize, context: &mut Context) -> Result<Number, Stop> {
        let end = self.end(free, job);
        context.pace(work_of_ending(self.problem, job, &end)).map(|()| end)
    }

    /// The state after some more jobs.
    pub fn after_all(
        &self,
        state: &State,
        jobs: impl Iterator<Item = usize>,
        context: &mut Context,
    ) -> Result<State, Stop> {
        let mut free = state.free.clone();
        let ends = jobs.map(|job| {
            free = self.paced_end(&free, job, context)?;
            Ok((job, free.clone()))
        });
        Ok(State { cost: self.cost_with(&state.cost, ends)?, free })
    }

    /// The cost of the placed jobs, and of each other one as if it came next.
    fn alone_bound(&self, state: &State, is_left: &[bool], context: &mut Context) -> Result<Number, Stop> {
        let left = (0..is_left.len()).filter(|&job| is_left[job]);
        self.cost_with(&state.cost, left.map(|job| Ok((job, self.paced_end(&state.free, job, context)?))))
    }

    /// The cost of the placed jobs, and of the others at the relaxation's completion times.
    pub fn preemptive_bound(
        &self,
        state: &State,
        is_left: &[bool],
        context: &mut Context,
    ) -> Result<Number, Stop> {
        // Under these no order of the jobs is the cheapest for all completion times.
        if matches!(self.problem.objective(), Objective::SumWt | Objective::SumU | Objective::SumWu) {
            return Ok(state.cost.clone());
        }
        let takers = self.urgent_first.iter().filter(|&&job| is_left[job]);
        let ends = self.relaxation.completions(&state.free, is_left, context);
        self.cost_with(&state.cost, takers.zip(ends).map(|(&job, end)| Ok((job, end?))))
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
        let cost = if self.problem.objective().is_sum() { Number::ZERO } else { -self.due(0) };
        State { free: Number::ZERO, cost }
    }

    fn machines_for(&self, _: usize) -> Vec<Option<usize>> {
        vec![None]
    }

    fn place(&self, state: &mut State, job: usize, _: Option<usize>) {
        state.free = self.end(&state.free, job);
        state.cost = match self.problem.objective().kind() {
            TotalCompletion | TotalTardiness | LateJobs => {
                &state.cost + self.problem.instance().cost(job, state.free.clone())
            }
            Makespan | MaxLateness => (&state.free - self.due(job)).max(state.cost.clone()),
        };
    }

    fn cost(&self, state: &State) -> Number {
        state.cost.clone()
    }

    fn dominates(&self, state: &State, other: &State) -> bool {
        state.free <= other.free && state.cost <= other.cost
    }

    fn bound(&self, state: &State, is_left: &[bool], context: &mut Context) -> Result<Number, Stop> {
        Ok(self.alone_bound(state, is_left, context)?.max(self.preemptive_bound(state, is_left, context)?))
    }

    /// The preemptive bound can take minutes where the other takes a moment.
    fn bound_all(&self, bound: &mut Number, context: &mut Context) -> Result<(), Stop> {
        if let Some(order) = &self.optimal_order {
            *bound = self.cost_of_order(order, context)?;
            return Ok(());
        }
        let (start, all) = (self.start(), vec![true; self.jobs()]);
        *bound = self.alone_bound(&start, &all, context)?;
        if self.problem.is_makespan() {
            if self.problem.is_constant(Field::Release) {
                return raise_makespan(self.problem, bound, context);
            }
            // With one rate the preemptive bound is at least as high.
            if self.problem.common_rate().is_none() {
                raise_makespan(self.problem, bound, context)?;
            }
        }
        *bound = self.preemptive_bound(&start, &all, context)?.max(bound.clone());
        Ok(())
    }

    fn cost_of_order(&self, order: &[usize], context: &mut Context) -> Result<Number, Stop> {
        Ok(self.after_all(&self.start(), order.iter().copied(), context)?.cost)
    }

    fn step_work(&self) -> usize {
        100 + self.bits / 4 + (self.bits / 64).pow(2) / 8
    }

    fn state_bytes(&self) -> usize {
        3 * (96 + self.bits / 8)
    }

    fn starting_rules(&self) -> Vec<Rule<Self>> {
        if self.optimal_order.is_some() {
            return vec![|model, _| Ok(model.optimal_order.iter().flatten().copied().collect())];
        }
        if self.problem.is_makespan() && self.problem.is_constant(Field::Release) {
            return vec![|model, _| Ok(least_p_over_beta::order(model.problem))];
        }
        let mut rules: Vec<Rule<Self>> = vec![
            |model, context| ectf::order(model.problem, context),
            |model, context| non_idling::order(model.problem, context),
            |model, context| non_interfering::order(model.problem, context),
            |model, _| Ok(least_p_over_beta::order(model.problem)),
        ];
        match self.problem.objective().kind() {
            MaxLateness | TotalTardiness | LateJobs => rules.push(|model, _| Ok(edd::order(model.problem))),
            TotalCompletion if self.problem.objective().uses_weights() => {
                rules.push(|model, _| Ok(wspt::order(model.problem)))
            }
            Makespan | TotalCompletion => {}
        }
        rules
    }

    fn in_user_units(&self, cost: &Number) -> Number {
        cost.clone()
    }
}
