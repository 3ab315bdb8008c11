//! Sharing a run among methods, so that no instance that one of them solves at once waits for another.

use crate::search::{Best, Sequencing};
use crate::{Context, Stop};

/// The first turn of the leading method is about a tenth of a second, and longer for each pair of jobs.
const FIRST_WORK: u64 = 20_000_000;
const WORK_PER_PAIR: u64 = 3_000;
/// A rival's turn is shorter by this factor, and each round is longer than the last by that one.
const RIVAL_SHARE: u64 = 8;
const GROWTH: u64 = 4;

/// When the leading method has its turns. A turn begins from nothing but the best schedule and bound.
#[derive(Clone, Copy, PartialEq)]
pub enum Lead {
    /// In every round, which suits a method that often starts afresh anyway.
    InRounds,
    /// Before the rivals, and after them until the end.
    FirstAndLast,
    /// Only after the rivals, which suits a method that takes longer to get going than their whole turns.
    Last,
}

/// Closes the best schedule and bound, or improves them until a limit is reached.
pub type Solver<M> = fn(&M, &mut Best<<M as Sequencing>::Cost>, &mut Context) -> Result<(), Stop>;

/// The first solver leads. A solver that runs out of memory leaves the run to the others.
pub fn take_turns<M: Sequencing>(
    mut solvers: Vec<Solver<M>>,
    lead: Lead,
    model: &M,
    best: &mut Best<M::Cost>,
    context: &mut Context,
) -> Result<(), Stop> {
    let jobs = model.jobs() as u64;
    let mut work = FIRST_WORK + WORK_PER_PAIR * jobs * jobs;
    let mut rival_work = work / RIVAL_SHARE;
    if lead == Lead::Last {
        (work, rival_work) = (0, rival_work.min(FIRST_WORK) / 4);
    }
    let mut turn = usize::from(work == 0);
    while best.is_open() {
        if turn >= solvers.len() {
            work = if lead == Lead::InRounds { work.saturating_mul(GROWTH) } else { u64::MAX };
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

#[cfg(test)]
mod tests {
    use schedlab_model::{Instance, Number, Problem};

    use super::*;
    use crate::Limits;
    use crate::exact::subsets;
    use crate::search::{Integer, search};

    fn stalls(_: &Integer, _: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
        loop {
            context.spend(10_000)?;
        }
    }

    fn lacks_memory(_: &Integer, _: &mut Best<i128>, _: &mut Context) -> Result<(), Stop> {
        Err(Stop::Memory)
    }

    fn solves(model: &Integer, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
        subsets::solve(model, best, context)
    }

    #[test]
    fn a_leader_that_stalls_or_lacks_memory_leaves_the_proof_to_a_rival() {
        let json = r#"{"objective": "sum-c", "jobs": [{"p": 3}, {"p": 1}, {"p": 2}]}"#;
        let problem = Problem::new(Instance::from_json(json).unwrap()).unwrap();
        for lead in [Lead::InRounds, Lead::FirstAndLast, Lead::Last] {
            for solvers in [[stalls, lacks_memory, solves], [lacks_memory, stalls, solves]] {
                let mut context = Context::new(0, Limits { work: Some(2 * FIRST_WORK), ..Limits::default() });
                let model = Integer::new(&problem, &mut context);
                let outcome = search(&problem, model, false, &mut context, |model, best, context| {
                    take_turns(solvers.map(|solve| solve as Solver<_>).to_vec(), lead, model, best, context)
                });
                assert_eq!((outcome.lower_bound, outcome.stopped_by), (Some(Number::from(1 + 3 + 6)), None));
            }
        }
    }
}
