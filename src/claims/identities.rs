//! Holding an identity against every schedule of a small instance.

use schedlab_model::{Number, Placement, Problem, Ratio, check};

use super::optimum_formulas;
use super::relations::{
    Optima, Relation, Run, fixed_cost_formula, has_lengths_as_weights, has_one_rate, idle_time_formula,
    makespan_formula, makespan_to_sum, release_bound, sum_to_makespan,
};
use crate::config::Check;
use crate::error::Result;
use crate::hunt::{Assessment, Depth, Evaluation, Reference, Target};
use crate::quantities::readable;
use crate::run::Executor;

/// Every order is tried.
const MAX_JOBS: usize = 6;

#[derive(Clone, Copy)]
pub enum Identity {
    /// A relation that every schedule must meet.
    OfSchedules { needs: fn(&Problem) -> bool, relation: fn(&Problem, &Run, &Optima) -> Option<Relation> },
    /// A formula for the optimum; `None` where it does not apply.
    OfOptimum(fn(&Problem) -> Option<Number>),
}

impl Identity {
    /// `None` for the one check that is about a family, and not about an instance.
    pub fn of(check: Check) -> Option<Self> {
        let with_one_rate = |relation| Self::OfSchedules { needs: has_one_rate, relation };
        Some(match check {
            Check::IdleTimeFormula => {
                Self::OfSchedules { needs: has_lengths_as_weights, relation: idle_time_formula }
            }
            Check::MakespanFormula => with_one_rate(makespan_formula),
            Check::FixedCostFormula => with_one_rate(fixed_cost_formula),
            Check::ReleaseBound => with_one_rate(|problem, run, _| release_bound(problem, run, 0)),
            Check::ReleaseBoundTimesBeta => with_one_rate(|problem, run, _| release_bound(problem, run, 1)),
            Check::SumToMakespan => with_one_rate(sum_to_makespan),
            Check::MakespanToSum => with_one_rate(makespan_to_sum),
            Check::KnapsackFormula => Self::OfOptimum(optimum_formulas::knapsack),
            Check::AssignmentProgram => Self::OfOptimum(optimum_formulas::assignment_program),
            Check::Threshold => return None,
        })
    }
}

pub struct IdentityTarget<'a> {
    pub executor: &'a Executor,
    pub identity: Identity,
    /// Whether schedules may idle without need.
    pub may_idle: bool,
}

fn orders(count: usize) -> Vec<Vec<usize>> {
    let insertions =
        |order: Vec<usize>| (0..count).map(move |at| [&order[..at], &[count - 1], &order[at..]].concat());
    if count == 0 { vec![vec![]] } else { orders(count - 1).into_iter().flat_map(insertions).collect() }
}

/// The list schedule of `order`, with one position put off by a delay.
fn delayed(problem: &Problem, order: &[usize], position: usize, delay: &Number) -> Run {
    let mut free = Number::ZERO;
    let place = |(index, placement): (usize, &Placement)| {
        let start = (&free).max(&placement.start) + if index == position { delay } else { &Number::ZERO };
        free = problem.instance().completion(placement.job, &start);
        (placement.job, start, free.clone())
    };
    Run(problem.list_schedule(order).placements().iter().enumerate().map(place).collect())
}

impl IdentityTarget<'_> {
    fn over_schedules(
        &self,
        problem: &Problem,
        relation: fn(&Problem, &Run, &Optima) -> Option<Relation>,
    ) -> Assessment {
        let orders = orders(problem.jobs().len());
        let mut runs: Vec<_> = orders.iter().map(|order| delayed(problem, order, 0, &Number::ZERO)).collect();
        let least = |value: fn(&Run) -> Number| runs.iter().map(value).min().unwrap_or_default();
        let optima = Optima { makespan: least(|run| run.makespan().clone()), sum: least(Run::sum) };
        // Each order is also tried with a short and a long delay, at positions that take turns.
        for (index, order) in orders.iter().enumerate().filter(|_| self.may_idle) {
            let delays = [Number::ONE, (&optima.makespan + Number::ONE) * Number::from(10)];
            runs.extend(delays.iter().map(|delay| delayed(problem, order, index % order.len(), delay)));
        }

        let mut score = None;
        for run in &runs {
            let Some(Relation { left, right, is_equation }) = relation(problem, run, &optima) else {
                continue;
            };
            let closeness = Ratio::new(&left.1, &right.1).to_f64();
            score = Some(score.map_or(closeness, |score: f64| score.max(closeness)));
            if left.1 > right.1 || is_equation && left.1 != right.1 {
                let schedule = run.0.iter().map(|(job, start, _)| Placement::new(*job, 0, start)).collect();
                check(problem, &schedule).map_err(|violation| violation.to_string())?;
                let starts: Vec<_> =
                    run.0.iter().map(|(job, start, _)| format!("job {job} at {}", readable(start))).collect();
                let (left, right) = (
                    format!("{} is {}", left.0, readable(&left.1)),
                    format!("{} is {}", right.0, readable(&right.1)),
                );
                return Ok(Evaluation::proven(
                    closeness.max(1.0),
                    true,
                    format!("with {}, {left}, but {right}", starts.join(", ")),
                ));
            }
        }
        score
            .map(|score| Evaluation::proven(score, false, String::new()))
            .ok_or_else(|| "divides by zero".to_owned())
    }
}

impl Target for IdentityTarget<'_> {
    fn assess(&self, problem: &Problem, _: &[usize], _: Reference, _: Depth) -> Result<Assessment> {
        let outside = || Ok(Err("does not apply".to_owned()));
        match self.identity {
            _ if problem.shortfall().is_some() => outside(),
            Identity::OfSchedules { needs, relation }
                if problem.jobs().len() <= MAX_JOBS && needs(problem) =>
            {
                Ok(self.over_schedules(problem, relation))
            }
            Identity::OfSchedules { .. } => outside(),
            Identity::OfOptimum(formula) => formula(problem)
                .map_or_else(outside, |value| optimum_formulas::compare(self.executor, problem, &value)),
        }
    }
}
