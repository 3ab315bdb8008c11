//! Any sum on one machine, by the successive sublimation dynamic programming of Tanaka, Fujikuma and
//! Araki (J. Scheduling 12, 2009) and Tanaka and Fujikuma (J. Scheduling 15, 2012).
//!
//! A schedule is a path of jobs over time. With `prices` in place of the rules that each job runs once
//! and that the stocks suffice, the cheapest path is a lower bound. Three relaxations follow each other,
//! and each loses the nodes whose cheapest path cannot beat the best schedule: the `grid`, the `network`
//! without neighbours that had better swap, and networks with ever more `memory` of the path, until the
//! cheapest path is a schedule. `sets` goes to the end of that road in one step.
//!
//! On several machines the grid still gives a bound, the time-indexed one, and `subsets` takes over.
//!
//! Number the jobs by the priority order. A rule removes a schedule only if it shows another that is
//! cheaper, or as cheap and lexicographically less. So all rules together keep the least optimal order.

mod ascent;
mod grid;
mod line;
mod memory;
mod network;
mod prices;
mod sets;
mod thresholds;

use schedlab_model::Feature::{Machines, Releases, Resources};
use schedlab_model::Objective::{SumC, SumT, SumU, SumWc, SumWt, SumWu};
use schedlab_model::{Problem, Scaled};

use self::ascent::Ascent;
use self::grid::Grid;
use self::line::Line;
use self::network::Network;
use self::prices::Relaxation;
use self::sets::Sets;
use self::thresholds::Thresholds;
use super::subsets;
use crate::scaled::{largest_sum, list_horizon};
use crate::search::{Best, Integer, MAX_MEMBERS};
use crate::{Context, Scope, Stop, local_search};

/// The most pairs of a job and a start time, and the most start times for each job.
const MAX_RUNS: i128 = 50_000_000;
const MAX_TIMES_PER_JOB: i128 = 5_000;
/// The work of the local search for each pair of jobs: at first, and from the order of the paths.
const FIRST_SEARCH: u64 = 150;
const LATER_SEARCH: u64 = 50;
/// The steps of the ascent between two looks at its progress.
const ROUND: usize = 25;
/// An ascent ends after this many rounds in a row that each leave more than this share of the gap.
const STALLS: usize = 2;
const SLOW: f64 = 0.92;

const SCOPE: Scope = Scope::new(&[SumC, SumWc, SumT, SumWt, SumU, SumWu], &[Machines, Resources, Releases]);

pub fn applies(problem: &Problem) -> bool {
    SCOPE.admits(problem).is_ok() && problem.scaled().is_some_and(is_small)
}

/// A job of length zero would be a loop in the paths, and floats must tell costs apart that differ by 1.
/// The slopes of all jobs times the horizon are then below 2^55, and so is every change of cost.
fn is_small(scaled: &Scaled) -> bool {
    let jobs = scaled.jobs() as i128;
    let prices = scaled.jobs() + scaled.dates.len() * scaled.resources;
    !scaled.processing.contains(&0)
        && i128::from(list_horizon(scaled)) <= (MAX_RUNS / jobs).min(MAX_TIMES_PER_JOB * jobs)
        && largest_sum(scaled) < (1 << 42) / prices as i128
}

pub fn solve(model: &Integer, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    search(model, false, best, context)
}

pub fn solve_with_sets(model: &Integer, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    search(model, model.scaled.jobs() <= MAX_MEMBERS, best, context)
}

fn search(
    model: &Integer,
    uses_sets: bool,
    best: &mut Best<i128>,
    context: &mut Context,
) -> Result<(), Stop> {
    let started = context.steps();
    local_search::improve(model, best, FIRST_SEARCH * (model.scaled.jobs() as u64).pow(2), context)?;
    if !best.is_open() {
        return Ok(());
    }
    let bytes = Grid::bytes(model.scaled) + if uses_sets { Sets::bytes(model.scaled) } else { 0 };
    context.fit(bytes)?;
    let line = Line::new(model);
    let (mut grid, mut ascent) = (Grid::new(&line, context)?, Ascent::new(&line, best.order(), context)?);
    tighten(model, &mut grid, &mut ascent, best, context)?;
    if line.machines > 1 {
        drop(grid);
        return subsets::solve(model, best, context);
    }

    let mut sets = None;
    if uses_sets && best.is_open() {
        let sets = sets.insert(Sets::of_grid(&line, &mut grid, &ascent.fees, best, context)?);
        let work = (context.steps() - started) / 4;
        within_memory(context.slice(work, |context| sets.widen_until_done(bytes, best, context)))?;
    }
    // With idle time the schedule can still be 1% off, which would make the network several times as large.
    if line.may_idle() {
        let work = context.steps() - started;
        (0..2).try_for_each(|_| local_search::improve(model, best, work, context))?;
    }
    if !best.is_open() {
        return Ok(());
    }
    let limit = ascent.fees.limit(best.value() - 1);
    let mut thresholds = None;
    if let Some(mut network) =
        within_memory(Network::new(&line, &mut grid, &ascent.fees, limit, bytes, context))?
    {
        ascent.start_anew();
        tighten(model, &mut network, &mut ascent, best, context)?;
        if let Some(sets) = sets.as_mut().filter(|_| best.is_open()) {
            sets.follow(&network, &ascent.fees, context)?;
        }
        thresholds = Some(Thresholds::new(network, ascent.fees, best));
    }

    // The sets do better with releases, and the memory where many orders cost the same.
    let (mut set_work, mut memory_work, share) = (0, 0, if line.may_idle() { 6 } else { 2 });
    while best.is_open() {
        let started = context.steps();
        if let Some(own) = sets.as_mut().filter(|_| thresholds.is_none() || set_work <= share * memory_work) {
            if within_memory(own.widen(thresholds.as_ref().map_or(bytes, Thresholds::bytes), best, context))?
                .is_none()
            {
                sets = None;
            }
            set_work += context.steps() - started;
        } else {
            if within_memory(thresholds.as_mut().ok_or(Stop::Memory)?.step(model, best, context))?.is_none() {
                thresholds = None;
            }
            memory_work += context.steps() - started;
        }
    }
    Ok(())
}

/// `None` if a step has run out of memory, which need not end the search.
fn within_memory<T>(result: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match result {
        Err(Stop::Memory) => Ok(None),
        result => result.map(Some),
    }
}

/// Raises the bound of a relaxation while that pays, and deletes from it what the bound allows.
fn tighten(
    model: &Integer,
    relaxation: &mut impl Relaxation,
    ascent: &mut Ascent,
    best: &mut Best<i128>,
    context: &mut Context,
) -> Result<(), Stop> {
    let (mut gap, mut reduced_at, mut stalls) = (f64::INFINITY, f64::INFINITY, 0);
    while best.is_open() && stalls < STALLS {
        ascent.climb(relaxation, ROUND, *best.value(), context)?;
        best.raise(ascent.bound());
        stalls = if *best.value() as f64 - ascent.value() > SLOW * gap { stalls + 1 } else { 0 };
        if stalls == 1 && best.is_aided() {
            let order = ascent.order();
            let value = model.evaluate(&order);
            let mut own = Best::from_parts(order, value, *best.bound());
            local_search::improve(
                model,
                &mut own,
                LATER_SEARCH * (model.scaled.jobs() as u64).pow(2),
                context,
            )?;
            best.offer(own.order(), *own.value());
        }
        gap = *best.value() as f64 - ascent.value();
        if best.is_open() && gap < 0.6 * reduced_at {
            relaxation.reduce(&ascent.fees, ascent.fees.limit(best.value() - 1), context)?;
            reduced_at = gap;
        }
    }
    Ok(())
}
