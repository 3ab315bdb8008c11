//! What the thesis gives as the optimal makespan, worked out by enumeration.

use schedlab_model::{Feature, Number, Objective, Problem};

use crate::error::Result;
use crate::hunt::{Assessment, Evaluation, optimum};
use crate::quantities::readable;
use crate::run::Executor;

/// The most subsets or assignments that are tried.
const MAX_CHOICES: usize = 100_000;

/// Holds a value against the proven optimum.
pub fn compare(executor: &Executor, problem: &Problem, value: &Number) -> Result<Assessment> {
    Ok(match optimum(executor, problem)? {
        (Some(optimum), true) => {
            let evidence =
                format!("the formula gives {}, and the optimum is {}", readable(value), readable(&optimum));
            Ok(Evaluation::proven(1.0, *value != optimum, evidence))
        }
        _ => Err("has no proven optimum".to_owned()),
    })
}

/// Every way to give each job one of so many options, unless there are too many.
fn choices(problem: &Problem, options: usize) -> Option<impl Iterator<Item = Vec<usize>>> {
    let jobs = problem.jobs().len() as u32;
    let is_plain =
        problem.objective() == Objective::Cmax && problem.has_only(&[Feature::Machines, Feature::Resources]);
    let count = options.checked_pow(jobs).filter(|&count| is_plain && count <= MAX_CHOICES)?;
    Some((0..count).map(move |code| (0..jobs).map(|job| code / options.pow(job) % options).collect()))
}

fn work(problem: &Problem, is_chosen: impl Fn(usize) -> bool) -> Number {
    problem
        .jobs()
        .iter()
        .enumerate()
        .filter(|(job, _)| is_chosen(*job))
        .map(|(_, job)| &job.processing_time)
        .sum()
}

/// Whether the supplies up to `time` cover the chosen jobs.
fn is_covered(problem: &Problem, time: &Number, is_chosen: impl Fn(usize) -> bool) -> bool {
    (0..problem.resources()).all(|resource| {
        let demands = problem
            .jobs()
            .iter()
            .enumerate()
            .filter(|(job, _)| is_chosen(*job))
            .map(|(_, job)| job.demand_for(resource));
        let supplies = problem.instance().supplies.iter().filter(|supply| supply.time <= *time);
        demands.sum::<Number>() <= supplies.map(|supply| &supply.amounts[resource]).sum()
    })
}

/// max(P, u_2 + P - the best knapsack profit), on which the reductions of chapter 3 rest.
pub fn knapsack(problem: &Problem) -> Option<Number> {
    let [_, second] = problem.supply_dates() else { return None };
    let packings = choices(problem, 2).filter(|_| problem.machines() == 1)?;
    let fitting = packings.filter(|packed| is_covered(problem, &Number::ZERO, |job| packed[job] == 1));
    let (profit, total) =
        (fitting.map(|packed| work(problem, |job| packed[job] == 1)).max()?, work(problem, |_| true));
    Some((second + &total - profit).max(total))
}

/// The value of (4.1)-(4.5) or (6.1)-(6.5) over the supply dates as they are written.
pub fn assignment_program(problem: &Problem) -> Option<Number> {
    let mut points: Vec<_> =
        problem.instance().supplies.iter().map(|supply| &supply.time).chain([&Number::ZERO]).collect();
    points.sort();
    points.dedup();
    let machines = problem.machines();
    let feasible = choices(problem, points.len() * machines)?.filter(|choice| {
        points
            .iter()
            .enumerate()
            .all(|(point, time)| is_covered(problem, time, |job| choice[job] / machines <= point))
    });
    let value = |choice: Vec<usize>| {
        let end = |slot: usize| {
            points[slot / machines]
                + work(problem, |job| choice[job] >= slot && choice[job] % machines == slot % machines)
        };
        (0..points.len() * machines).map(end).max()
    };
    feasible.filter_map(value).min()
}
