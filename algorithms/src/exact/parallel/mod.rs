//! P | rm, r_j | Cmax and Lmax.
//!
//! Seen from the end, for a makespan C, a job that must wait for the date u has C - u as its
//! deadline. So C is feasible if there are nested sets of jobs, one for each supply date, that
//! consume what arrives from that date on and can be packed on the machines within those deadlines.
//! `covers` enumerates the sets, for more and more dates, and `packing` packs them. `annealing`
//! looks for schedules. Without supplies, `configurations` counts the jobs of each length instead.
//! For Lmax the sets only give bounds, as does `urgent`, and local search gives the schedules.

mod annealing;
mod chain;
mod configurations;
mod covers;
mod deadlines;
mod packing;
mod urgent;

use schedlab_model::Feature::{DedicatedJobs, Machines, Releases, Resources};
use schedlab_model::Objective::{Cmax, Lmax};
use schedlab_model::ObjectiveKind::{LateJobs, Makespan, MaxLateness, TotalCompletion, TotalTardiness};
use schedlab_model::{Problem, Scaled};

use self::configurations::Configurations;
use self::covers::Covers;
use super::carlier::Windows;
use super::{lateness, subsets};
use crate::arithmetic::divide_up;
use crate::search::{Best, Integer};
use crate::{Context, Scope, Stop, local_search};

/// With more jobs, what is quadratic in them is left out: the subset program, and the sets for Lmax.
const FEW_JOBS: usize = 2_000;
const FIRST_WORK: u64 = 300_000;
/// The work that the bound from a single fast machine may take.
const BOUND_WORK: u64 = 30_000_000;

const SCOPE: Scope = Scope::new(&[Cmax, Lmax], &[Machines, Resources, Releases, DedicatedJobs]);

pub fn applies(problem: &Problem) -> bool {
    SCOPE.admits(problem).is_ok() && problem.has(Machines)
}

/// Whether a packing for all dates is a schedule.
fn is_complete(scaled: &Scaled) -> bool {
    !scaled.has_dedicated_jobs() && !scaled.objective.uses_due_dates()
}

pub fn solve(model: &Integer, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    // Without dates the simple bound is already that of the fast machine.
    if model.scaled.dates.len() > 1 || model.scaled.has_releases() {
        raise_by_fast_machine(model, best, context)?;
    }
    let covers = Covers::new(model);
    let mut configurations = Configurations::new(model.scaled, best);
    let (mut work, mut urgent_jobs) = (FIRST_WORK, 2);
    while best.is_open() {
        if let Some(configurations) = &mut configurations {
            // The more jobs there are, the less the searches can do without it.
            let share = work / 200 * model.scaled.jobs().min(800) as u64;
            context.slice(share, |context| configurations.climb(model, best, context))?;
        }
        if model.scaled.jobs() <= FEW_JOBS || !model.scaled.objective.uses_due_dates() {
            covers.climb(work, best, context)?;
        }
        if model.scaled.objective.uses_due_dates() {
            local_search::improve(model, best, work, context)?;
            context.slice(2 * work, |context| urgent::climb(model, &mut urgent_jobs, best, context))?;
        } else {
            annealing::descend(model, work / 2, best, context)?;
        }
        // The packing sees a tight end of the schedule at once, and the subset program a tight
        // beginning, where machines idle for lack of stock. Only the latter is always complete.
        if model.scaled.jobs() > FEW_JOBS {
            local_search::improve(model, best, work / 2, context)?;
        } else if !is_complete(model.scaled) || best.is_aided() {
            context.slice(2 * work, |context| subsets::solve(model, best, context))?;
        }
        work = work.saturating_mul(2);
    }
    Ok(())
}

type Relaxation = fn(&Scaled, &mut Best<i128>, &mut Context) -> Result<(), Stop>;

/// Bounds Cmax or Lmax on m machines by one machine that is m times as fast and may interrupt jobs:
/// it can follow any schedule of theirs by sharing its time. Other objectives get no bound from it.
pub fn raise_by_fast_machine(
    model: &Integer,
    best: &mut Best<i128>,
    context: &mut Context,
) -> Result<(), Stop> {
    let relaxation: Relaxation = match model.scaled.objective.kind() {
        // Interruptions do not shorten the makespan of one machine.
        Makespan => |fast, relaxed, context| lateness::solve(fast, relaxed, context, |_, _, _| Ok(())),
        MaxLateness => lateness::preemptive_bound,
        TotalCompletion | TotalTardiness | LateJobs => return Ok(()),
    };
    let (mut fast, speed) = (model.scaled.clone(), model.scaled.machines as i64);
    // Stretching the dates is the same as shrinking the jobs.
    let limit = (1 << 57) / speed;
    if best.value().abs() > limit.into()
        || [&fast.dates, &fast.release, &fast.due]
            .iter()
            .any(|times| times.iter().any(|time| time.abs() > limit))
    {
        return Ok(());
    }
    fast.machines = 1;
    [&mut fast.dates, &mut fast.release, &mut fast.due].into_iter().flatten().for_each(|time| *time *= speed);
    let speed = i128::from(speed);
    let mut relaxed = Best::from_parts(Vec::new(), best.value() * speed, (best.bound() - 1) * speed + 1);
    relaxed.raise(
        Windows { release: fast.release.clone(), due: fast.due.clone() }.preemptive_bound(&fast.processing),
    );
    let ending = context.slice(BOUND_WORK, |context| relaxation(&fast, &mut relaxed, context));
    best.raise(divide_up(*relaxed.bound(), speed));
    ending.map(drop)
}

/// Offers the schedule in which each machine runs its stack from the top down, and all end together.
fn offer_stacks(model: &Integer, stacks: &[Vec<usize>], best: &mut Best<i128>) {
    let mut placed = Vec::new();
    for (machine, stack) in stacks.iter().enumerate() {
        let mut depth = 0;
        for (height, &job) in stack.iter().enumerate() {
            depth += model.scaled.processing[job];
            placed.push((depth, height, job, machine));
        }
    }
    placed.sort_unstable_by(|left, right| right.cmp(left));
    let (order, machines): (Vec<_>, Vec<_>) =
        placed.into_iter().map(|(.., job, machine)| (job, machine)).unzip();
    if model.scaled.has_dedicated_jobs() {
        best.offer_on(&order, &machines, model.evaluate_on(&order, &machines));
    } else {
        best.offer(&order, model.evaluate(&order));
    }
}
