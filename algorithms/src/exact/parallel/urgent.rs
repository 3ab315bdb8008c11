//! A bound on Lmax from the jobs that are due first.
//!
//! Leaving jobs out is a relaxation. If the largest lateness arises early, a few jobs decide it, and the
//! subset program can solve their problem where it cannot solve the whole.

use schedlab_model::Problem;

use crate::exact::subsets;
use crate::order::sorting_work;
use crate::search::{Best, Integer, Sequencing};
use crate::{Context, Stop};

/// The subset program would not finish more jobs than this.
const MAX_JOBS: usize = 40;

/// Solves the problem of more and more jobs from `count` on, and leaves `count` at the first unsolved.
pub fn climb(
    model: &Integer,
    count: &mut usize,
    best: &mut Best<i128>,
    context: &mut Context,
) -> Result<(), Stop> {
    while best.is_open() && *count < MAX_JOBS.min(model.jobs()) {
        raise(model, &model.priority_order()[..*count], best, context)?;
        *count += 1 + *count / 8;
    }
    Ok(())
}

fn raise(model: &Integer, jobs: &[usize], best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    let scaled = model.scaled;
    context.spend(1_000 + sorting_work(model.jobs() + scaled.dates.len()) * (4 + scaled.resources))?;
    let mut instance = model.problem().instance().clone();
    instance.jobs = jobs.iter().map(|&job| instance.jobs[job].clone()).collect();
    let Ok(problem) = Problem::new(instance) else { return Ok(()) };
    let part = Integer::new(&problem, context)?;
    // Fewer jobs may have a larger unit of time, which is a multiple of the whole problem's.
    let ratio = part.scaled.value(1) / scaled.value(1);
    let Some(unit) = ratio.to_i128().filter(|_| ratio.is_integer()) else { return Ok(()) };
    let order: Vec<_> =
        best.order().iter().filter_map(|job| jobs.iter().position(|own| own == job)).collect();
    let value = part.evaluate(&order);
    // Nothing below the known bound is of interest.
    let mut relaxed = Best::from_parts(order, value, best.bound().div_euclid(unit));
    let ending = subsets::solve(&part, &mut relaxed, context);
    best.raise(relaxed.bound() * unit);
    ending
}
