//! The texts' formulas for objective values, and their inequalities between objectives.

use schedlab_model::{Number, Objective, Placement, Problem, Ratio, check};

use super::optimum_formulas;
use crate::error::Result;
use crate::hunt::{Assessment, Quarry, Sighting, Steering};
use crate::quantities::readable;

/// Every order is tried.
const MAX_JOBS: usize = 6;

#[derive(Clone, Copy)]
pub enum Identity {
    /// A relation that every schedule must meet.
    OfSchedules { needs: fn(&Problem) -> bool, relation: fn(&Problem, &Run, &Optima) -> Option<Relation> },
    /// A formula for the optimum; `None` where it does not apply.
    OfOptimum(fn(&Problem) -> Option<Number>),
}

pub const IDENTITIES: &[(&str, Identity)] = &[
    (
        "idle-time-formula",
        Identity::OfSchedules { needs: has_lengths_as_weights, relation: idle_time_formula },
    ),
    ("makespan-formula", Identity::OfSchedules { needs: has_one_rate, relation: makespan_formula }),
    ("fixed-cost-formula", Identity::OfSchedules { needs: has_one_rate, relation: fixed_cost_formula }),
    (
        "release-bound",
        Identity::OfSchedules { needs: has_one_rate, relation: |p, run, _| release_bound(p, run, 0) },
    ),
    (
        "release-bound-times-beta",
        Identity::OfSchedules { needs: has_one_rate, relation: |p, run, _| release_bound(p, run, 1) },
    ),
    ("sum-to-makespan", Identity::OfSchedules { needs: has_one_rate, relation: sum_to_makespan }),
    ("makespan-to-sum", Identity::OfSchedules { needs: has_one_rate, relation: makespan_to_sum }),
    ("knapsack-formula", Identity::OfOptimum(optimum_formulas::knapsack)),
    ("assignment-program", Identity::OfOptimum(optimum_formulas::assignment_program)),
];

/// A schedule on one machine: job, start and end, in order of time.
pub struct Run(Vec<(usize, Number, Number)>);

impl Run {
    fn makespan(&self) -> &Number {
        &self.0[self.0.len() - 1].2
    }

    fn sum(&self) -> Number {
        self.0.iter().map(|(.., end)| end).sum()
    }
}

pub struct Optima {
    makespan: Number,
    sum: Number,
}

/// `left = right`, or `left <= right`, with a name for each side.
pub struct Relation {
    left: (&'static str, Number),
    right: (&'static str, Number),
    is_equation: bool,
}

fn has_lengths_as_weights(problem: &Problem) -> bool {
    problem.objective() == Objective::SumWc
        && !problem.deteriorates()
        && problem.jobs().iter().all(|job| job.weight == job.processing_time && job.release.is_zero())
}

fn has_one_rate(problem: &Problem) -> bool {
    problem.resources() == 0 && problem.jobs().iter().all(|job| job.beta.is_none())
}

/// Györgyi and Kis, Lemma 1.
fn idle_time_formula(problem: &Problem, run: &Run, _: &Optima) -> Option<Relation> {
    let work_before =
        |time: &Number| run.0.iter().map(|(_, start, end)| end.min(time) - start.min(time)).sum::<Number>();
    let (mut formula, mut work, mut cost) = (Number::ZERO, Number::ZERO, Number::ZERO);
    for (_, start, end) in &run.0 {
        work += &(end - start);
        formula += &((end - start) * &work);
        cost += &((end - start) * end);
    }
    let dates = problem.supply_dates();
    for (period, date) in dates.iter().enumerate().skip(1) {
        let until_next = dates.get(period + 1).map_or(work.clone(), work_before);
        formula += &((date - work_before(date)) * (until_next - work_before(date)));
    }
    Some(Relation { left: ("the objective", cost), right: ("the formula", formula), is_equation: true })
}

/// The sum of `base^(n - i) * value_i` over i = 1..n.
fn discounted(base: &Number, values: impl Iterator<Item = Number>) -> Number {
    values.fold(Number::ZERO, |sum, value| sum * base + value)
}

fn lengths(problem: &Problem, run: &Run) -> Vec<Number> {
    run.0.iter().map(|(job, ..)| problem.jobs()[*job].processing_time.clone()).collect()
}

/// Gkikas et al., Lemma 1.
fn makespan_formula(problem: &Problem, run: &Run, _: &Optima) -> Option<Relation> {
    let growth = &problem.instance().beta + Number::ONE;
    let ends = [&Number::ZERO].into_iter().chain(run.0.iter().map(|(.., end)| end));
    let gaps = run.0.iter().zip(ends).map(|((_, start, _), before)| start - before);
    let formula =
        discounted(&growth, gaps) * &growth + discounted(&growth, lengths(problem, run).into_iter());
    Some(Relation {
        left: ("the makespan", run.makespan().clone()),
        right: ("the formula", formula),
        is_equation: true,
    })
}

/// Gkikas et al., Lemma 2.
fn fixed_cost_formula(problem: &Problem, run: &Run, _: &Optima) -> Option<Relation> {
    let (beta, lengths) = (&problem.instance().beta, lengths(problem, run));
    let growth = beta + Number::ONE;
    let prefixes = (1..lengths.len()).map(|count| lengths[..count].iter().sum());
    let formula = lengths.iter().sum::<Number>() + beta * discounted(&growth, prefixes);
    let cost = discounted(&growth, lengths.into_iter());
    Some(Relation { left: ("the fixed cost", cost), right: ("the formula", formula), is_equation: true })
}

/// Gkikas et al., Lemma 11, and with one more factor beta their equation (3).
fn release_bound(problem: &Problem, run: &Run, extra_power: usize) -> Option<Relation> {
    let (beta, mut releases) =
        (&problem.instance().beta, Vec::from_iter(problem.jobs().iter().map(|job| job.release.clone())));
    releases.sort();
    let bound = discounted(beta, releases.into_iter()) * beta.pow(extra_power);
    Some(Relation {
        left: ("the lower bound", bound),
        right: ("the makespan", run.makespan().clone()),
        is_equation: false,
    })
}

fn quotient(value: &Number, optimum: &Number) -> Option<Number> {
    optimum.is_positive().then(|| value / optimum)
}

/// Gkikas et al., Theorem 16.
fn sum_to_makespan(_: &Problem, run: &Run, optima: &Optima) -> Option<Relation> {
    let left = ("the makespan's ratio", quotient(run.makespan(), &optima.makespan)?);
    Some(Relation {
        left,
        right: ("1 + the sum's ratio", quotient(&run.sum(), &optima.sum)? + Number::ONE),
        is_equation: false,
    })
}

/// Gkikas et al., Theorem 17.
fn makespan_to_sum(problem: &Problem, run: &Run, optima: &Optima) -> Option<Relation> {
    let factor = quotient(&Number::ONE, &problem.instance().beta)? + Number::ONE;
    let right =
        ("1 + 1/beta times the makespan's ratio", factor * quotient(run.makespan(), &optima.makespan)?);
    Some(Relation {
        left: ("the sum's ratio", quotient(&run.sum(), &optima.sum)?),
        right,
        is_equation: false,
    })
}

pub struct IdentityQuarry {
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

impl IdentityQuarry {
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
                return Ok(Sighting::proven(
                    closeness.max(1.0),
                    true,
                    format!("with {}, {left}, but {right}", starts.join(", ")),
                ));
            }
        }
        score
            .map(|score| Sighting::proven(score, false, String::new()))
            .ok_or_else(|| "divides by zero".to_owned())
    }
}

impl Quarry for IdentityQuarry {
    fn assess(&self, problem: &Problem, _: &[usize], _: Steering) -> Result<Assessment> {
        let outside = || Ok(Err("does not apply".to_owned()));
        match self.identity {
            _ if problem.shortfall().is_some() => outside(),
            Identity::OfSchedules { needs, relation }
                if problem.machines() == 1 && problem.jobs().len() <= MAX_JOBS && needs(problem) =>
            {
                Ok(self.over_schedules(problem, relation))
            }
            Identity::OfSchedules { .. } => outside(),
            Identity::OfOptimum(formula) => {
                formula(problem).map_or_else(outside, |value| optimum_formulas::compare(problem, &value))
            }
        }
    }
}
