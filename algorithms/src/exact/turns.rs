//! Sharing a run among methods, so that no instance that one of them solves at once waits for another.

use crate::search::{Best, Sequencing};
use crate::{Context, Stop};

/// The first turn of the leading method is about a tenth of a second, and longer for each pair of jobs.
const FIRST_WORK: u64 = 20_000_000;
const WORK_PER_PAIR: u64 = 3_000;
/// A rival's turn is shorter by this factor, and each round is longer than the last by that one.
const RIVAL_SHARE: u64 = 8;
const GROWTH: u64 = 4;
/// With more jobs, it takes a leader that keeps state longer to get going than a rival's whole turn.
const MANY_JOBS: u64 = 64;

/// Closes the best schedule and bound, or improves them until a limit is reached.
pub type Solver<M> = fn(&M, &mut Best<<M as Sequencing>::Cost>, &mut Context) -> Result<(), Stop>;

/// The first solver leads. A turn begins from nothing but the best schedule and bound, so a leader that
/// `keeps_state` is interrupted only once. A solver that runs out of memory leaves the run to the others.
pub fn take_turns<M: Sequencing>(
    mut solvers: Vec<Solver<M>>,
    keeps_state: bool,
    model: &M,
    best: &mut Best<M::Cost>,
    context: &mut Context,
) -> Result<(), Stop> {
    let jobs = model.jobs() as u64;
    let mut work = FIRST_WORK + WORK_PER_PAIR * jobs * jobs;
    let mut rival_work = work / RIVAL_SHARE;
    if keeps_state && jobs > MANY_JOBS {
        (work, rival_work) = (0, rival_work.min(FIRST_WORK) / 4);
    }
    let mut turn = usize::from(work == 0);
    while best.is_open() {
        if turn >= solvers.len() {
            work = if keeps_state { u64::MAX } else { work.saturating_mul(GROWTH) };
            (turn, rival_work) = (0, work / RIVAL_SHARE);
        }
        let &solve = solvers.get(turn).ok_or(Stop::Memory)?;
        let share = if solvers.len() == 1 {
            u64::MAX
        } else if turn == 0 {
            work
        } else {
            rival_work
        };
        match context.slice(share, |context| solve(model, best, context)) {
            Err(Stop::Memory) => drop(solvers.remove(turn)),
            ending => turn += ending.map(|_| 1)?,
        }
    }
    Ok(())
}
