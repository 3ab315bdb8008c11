//! A schedule for a run that a limit ends before it has a good one of its own.
//!
//! The time for it comes after the limit, so it takes at most a few sorts.

use schedlab_model::{ListScheduler, Number, Objective, Placement, Problem, Scaled, Schedule};

use crate::order::order_by;
use crate::rules::{after_last_supply, list_schedule};
use crate::scaled::{priority_order, useful_machines};
use crate::setting::{Field, Setting};
use crate::{Context, Limits, Outcome};

/// With more jobs, or more entries in the table of demands, only the input order is tried.
const MAX_JOBS: usize = 100_000;
const MAX_DEMANDS: usize = 5_000_000;
/// The work for a schedule of deteriorating jobs, which is enough for 100 MB of start times.
const MAX_WORK: u64 = 1 << 25;

const MESSAGE: &str = "the schedule is a greedy fallback, since the limit came before a better one";

/// Gives a stopped run the fallback, unless its own schedule is as good. If the fallback meets the run's
/// bound, the run is complete.
pub fn rescue(problem: &Problem, outcome: Outcome) -> Outcome {
    let Some(scaled) = problem.scaled() else {
        // These schedules take long to compare.
        return match outcome.schedule.is_none().then(|| by_release(problem)).flatten() {
            Some(schedule) => replace(outcome, schedule),
            None => outcome,
        };
    };
    let valued = schedules(problem, scaled).into_iter().map(|schedule| (value(problem, &schedule), schedule));
    let (least, schedule) =
        valued.min_by(|left, right| left.0.cmp(&right.0)).expect("there is an input order");
    match &outcome.schedule {
        Some(own) if value(problem, own) <= least => outcome,
        _ if outcome.lower_bound == Some(least) => {
            Outcome { schedule: Some(schedule), stopped_by: None, ..outcome }
        }
        _ => replace(outcome, schedule),
    }
}

fn replace(outcome: Outcome, schedule: Schedule) -> Outcome {
    Outcome { schedule: Some(schedule), guarantee: None, message: Some(MESSAGE.to_owned()), ..outcome }
}

/// `None` if its start times are too long to be computed and checked in a moment.
fn by_release(problem: &Problem) -> Option<Schedule> {
    let order = order_by(problem.job_count(), |job| problem.field(Field::Release, job));
    let mut context = Context::new(0, Limits { work: Some(MAX_WORK), ..Limits::default() });
    list_schedule(problem, &order, &mut context).ok()
}

fn schedules(problem: &Problem, scaled: &Scaled) -> Vec<Schedule> {
    let mut schedules = vec![dispatch(scaled, 0..scaled.jobs())];
    if scaled.jobs() <= MAX_JOBS && scaled.jobs() * scaled.resources <= MAX_DEMANDS {
        let mut order = priority_order(scaled);
        schedules.push(dispatch(scaled, order.iter().copied()));
        if scaled.has_releases() {
            order.sort_by_key(|&job| scaled.release[job]);
            schedules.push(dispatch(scaled, order.into_iter()));
        }
        // Earlier starts change the choice of machines, which now and then is for the worse.
        if scaled.machines > 1 {
            schedules.push(problem.list_schedule(&Vec::from_iter(0..scaled.jobs())));
        }
        if scaled.objective == Objective::Cmax && scaled.machines > 1 {
            schedules.push(after_last_supply::schedule(problem));
        }
    }
    schedules
}

/// As list scheduling, but a job that waits for its machine or its release holds up no other machine.
fn dispatch(scaled: &Scaled, order: impl Iterator<Item = usize>) -> Schedule {
    let mut scheduler = ListScheduler::new(scaled, useful_machines(scaled));
    let place = |job: usize| {
        let (start, machine) = scheduler.dispatch(job);
        Placement::new(job, machine, scaled.time(start))
    };
    order.map(place).collect()
}

/// The objective, without the cost of a check.
fn value(problem: &Problem, schedule: &Schedule) -> Number {
    let instance = problem.instance();
    let cost = |&Placement { job, ref start, .. }| instance.cost(job, instance.completion(job, start));
    let costs = schedule.placements().iter().map(cost);
    if instance.objective.is_sum() { costs.sum() } else { costs.max().unwrap_or_default() }
}
