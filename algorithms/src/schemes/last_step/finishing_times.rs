//! The last step for a fixed number m of machines: a dynamic program over their finishing times.
//!
//! It takes the jobs in order and tries each on every machine, the earliest first. The lengths are
//! multiples of a grid of eps L / 4n, so the jobs so far leave one of O((n/eps)^(m-1)) sets of finishing
//! times, and only those that are reached within a lower bound are visited.

use super::{Backlog, LastStep, Reached};
use crate::schemes::enumeration::{Entries, Guesses, enumerate};
use crate::schemes::search::{Halt, Search};

/// Lowers `reached` to the first step that some assignment of the rounded jobs reaches.
pub(super) fn improve(
    steps: &LastStep,
    backlog: Backlog,
    ready: &[i64],
    floor: i64,
    reached: &mut Reached,
    search: &mut Search,
) -> Result<(), Halt> {
    enumerate(
        &mut FinishingTimes { steps, backlog, ready, reached },
        [&[0], ready, &[floor]].concat(),
        search,
    )
}

struct State<E: Entries> {
    /// How many jobs are placed.
    placed: E::One,
    /// The finishing times, rising.
    ready: E,
    /// The value so far.
    value: E::One,
}

impl<E: Entries> State<E> {
    fn new(mut row: E, machines: usize) -> Self {
        Self { placed: row.one(), ready: row.many(machines), value: row.one() }
    }
}

struct FinishingTimes<'a> {
    steps: &'a LastStep,
    backlog: Backlog<'a>,
    ready: &'a [i64],
    reached: &'a mut Reached,
}

impl FinishingTimes<'_> {
    fn machines(&self, starts: &[i64]) -> Vec<usize> {
        let mut free = self.ready.to_vec();
        let machine = |(&job, start): (&usize, &i64)| {
            let machine = free.iter().position(|free| free == start).expect("a start is a finishing time");
            free[machine] += self.backlog.lengths[job];
            machine
        };
        self.backlog.jobs.iter().zip(starts).map(machine).collect()
    }
}

impl Guesses for FinishingTimes<'_> {
    /// The start of the next job, which is the finishing time of some machine.
    type Choice = i64;

    fn key_length(&self, width: usize) -> Option<usize> {
        Some(width - 1)
    }

    fn apply(&self, state: &mut [i64], start: i64) {
        let State { placed, ready, value } = State::new(state, self.ready.len());
        let job = self.backlog.jobs[*placed as usize];
        let end = start + self.backlog.lengths[job];
        let (from, to) =
            (ready.partition_point(|&time| time < start), ready.partition_point(|&time| time <= end));
        ready[from] = end;
        ready[from..to].rotate_left(1);
        (*placed, *value) = (*placed + 1, (end + self.backlog.delivery[job]).max(*value));
    }

    fn visit(
        &mut self,
        state: &[i64],
        path: &[i64],
        choices: &mut Vec<i64>,
        search: &mut Search,
    ) -> Result<(), Halt> {
        let State { ready, value, .. } = State::new(state, self.ready.len());
        let rest = Backlog { jobs: &self.backlog.jobs[path.len()..], ..self.backlog };
        search.context.spend(10 + 3 * rest.jobs.len() + ready.len())?;
        let step = self.steps.step_of(rest.bound(ready).max(value));
        let is_better = step < self.reached.step && !search.rules_out(self.steps.promise(step));
        if rest.jobs.is_empty() && is_better {
            *self.reached = Reached { step, machines: Some(self.machines(path)) };
        } else if !rest.jobs.is_empty() && (is_better || !search.prunes) {
            choices.extend(ready.chunk_by(PartialEq::eq).map(|equal| equal[0]));
        }
        Ok(())
    }
}
