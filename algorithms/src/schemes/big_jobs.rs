//! Step 1 of Algorithms 1, 3, 4 and 5 of the thesis: all assignments of the big jobs to machines
//! and time points.
//!
//! An assignment is skipped if a lower bound shows that it cannot beat the best candidate, or if an
//! earlier one has the same loads and the same use of the resources.
//!
//! Two more are skipped only if there are no small jobs, whose rounding may turn out worse on more
//! stock or on renumbered machines: one that uses no less of any resource for the same loads, and one
//! that opens an empty machine other than the first.

use std::cmp::Reverse;

use super::accuracy::Accuracy;
use super::enumeration::{Entries, Guesses, enumerate};
use super::loads::Loads;
use super::partial_schedule::Slot;
use super::search::{Halt, Search};

/// Splits the jobs into the big ones, of at least `share` of all work, and the small ones.
pub fn split(loads: &Loads, share: Accuracy) -> (Vec<usize>, Vec<usize>) {
    let threshold = share.ceil_of(loads.work).max(1);
    (0..loads.scaled.jobs()).partition(|&job| loads.scaled.processing[job] >= threshold)
}

/// A feasible assignment of the big jobs.
pub struct Assignment<'a> {
    /// As [`Loads`] lays it out.
    pub table: &'a [i64],
    pub residual: &'a [i64],
    /// The big jobs with their earliest starts, the longest first.
    pub slots: Vec<Slot>,
}

/// Calls `complete` for each assignment that is worth it.
pub fn for_each_assignment(
    loads: &Loads,
    mut big: Vec<usize>,
    search: &mut Search,
    complete: impl FnMut(&Assignment, &mut Search) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let scaled = loads.scaled;
    let is_late = |job: usize| scaled.release[job] > loads.timeline.horizon();
    big.sort_by_key(|&job| (!is_late(job), Reverse(scaled.processing[job])));
    let late = big.iter().filter(|&&job| is_late(job)).count();
    let has_small_jobs = big.len() < scaled.jobs();
    let root = vec![0; COUNTS + late + loads.width()];
    enumerate(&mut BigJobs { loads, big, late, has_small_jobs, complete }, root, search)
}

struct State<E: Entries> {
    /// How many big jobs are assigned.
    assigned: E::One,
    /// Their total length.
    work: E::One,
    /// One more than the last machine that has a job.
    opened: E::One,
    /// The machine of each job that is released after the horizon, which its load does not tell apart.
    late_machines: E,
    /// As [`Loads`] lays it out.
    table: E,
}

/// The entries before `late_machines`.
const COUNTS: usize = 3;

impl<E: Entries> State<E> {
    fn new(mut row: E, late: usize) -> Self {
        Self {
            assigned: row.one(),
            work: row.one(),
            opened: row.one(),
            late_machines: row.many(late),
            table: row,
        }
    }
}

/// Where the next job goes.
#[derive(Clone, Copy)]
struct Choice {
    machine: usize,
    point: usize,
}

struct BigJobs<'a, F> {
    loads: &'a Loads<'a>,
    big: Vec<usize>,
    /// How many of the first big jobs are released after the horizon.
    late: usize,
    has_small_jobs: bool,
    complete: F,
}

impl<F: FnMut(&Assignment, &mut Search) -> Result<(), Halt>> Guesses for BigJobs<'_, F> {
    type Choice = Choice;

    fn key_length(&self, width: usize) -> Option<usize> {
        Some(if self.has_small_jobs { width } else { COUNTS + self.late + self.loads.cells() })
    }

    fn apply(&self, state: &mut [i64], Choice { machine, point }: Choice) {
        let state = State::new(state, self.late);
        let index = *state.assigned as usize;
        let (job, length) = (self.big[index], self.loads.scaled.processing[self.big[index]]);
        *state.assigned += 1;
        *state.work += length;
        *state.opened = (*state.opened).max(machine as i64 + 1);
        if index < self.late {
            state.late_machines[index] = machine as i64;
        }
        self.loads.assign(state.table, job, machine, point);
    }

    fn visit(
        &mut self,
        state: &[i64],
        path: &[Choice],
        choices: &mut Vec<Choice>,
        search: &mut Search,
    ) -> Result<(), Halt> {
        let (loads, scaled) = (self.loads, self.loads.scaled);
        search.context.spend(loads.pass_work())?;
        let State { work, opened, table, .. } = State::new(state, self.late);
        let residual = loads.residual(table);
        if search.rules_out(loads.makespan_bound(table, &residual, loads.work - work)) {
            return Ok(());
        }
        let Some(&job) = self.big.get(path.len()) else {
            let slot = |(&job, &Choice { machine, point })| loads.slot(job, machine, point);
            let slots = self.big.iter().zip(path).map(slot).collect();
            return (self.complete)(&Assignment { table, residual: &residual, slots }, search);
        };

        let are_alike = search.prunes && !self.has_small_jobs && !scaled.has_dedicated_jobs();
        let machines = match scaled.dedicated(job) {
            Some(machine) => machine..machine + 1,
            None if are_alike => 0..loads.machines.min(opened as usize + 1),
            None => 0..loads.machines,
        };
        let (first, mut options) = (loads.first_fit(&residual, job), Vec::new());
        for machine in machines {
            // The later of two points with the same end leaves more of the resources.
            let ends = loads.ends(table, machine).enumerate().skip(first);
            options.extend(ends.map(|(point, end)| (end, Reverse(point), machine)));
        }
        search.context.spend(20 + 6 * options.len())?;
        options.sort_unstable();
        choices.extend(options.into_iter().map(|(_, Reverse(point), machine)| Choice { machine, point }));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;
    use crate::schemes::testing::{inspect_assignments, makespan_problem};
    use crate::schemes::timeline::Timeline;
    use crate::setting::integers;

    fn assignments(machines: usize, jobs: &[(i64, i64)], supplies: &[(i64, i64)]) -> usize {
        let (problem, mut count) = (makespan_problem(machines, jobs, supplies), 0);
        let (scaled, context) = (integers(&problem), &mut Context::default());
        let loads = Loads::new(scaled, Timeline::exact(scaled, supplies[1].0), context).unwrap();
        inspect_assignments(&problem, &loads, (0..jobs.len()).collect(), |_| count += 1);
        count
    }

    #[test]
    fn every_distinct_assignment_that_the_stock_allows_is_made() {
        // All 2^3, but for the one that needs three units at time 0.
        assert_eq!(assignments(1, &[(1, 1), (2, 1), (4, 1)], &[(0, 2), (99, 1)]), 7);
        // Of equal jobs only the number counts: none, one or two go first.
        assert_eq!(assignments(1, &[(5, 1); 3], &[(0, 2), (99, 1)]), 3);
        // The same, although two of them cannot both start before time 3.
        assert_eq!(assignments(1, &[(5, 1); 3], &[(0, 2), (3, 1)]), 3);
        // Without any supply at 0, two jobs share a machine or do not.
        assert_eq!(assignments(5, &[(1, 1), (2, 1)], &[(0, 0), (3, 2)]), 2);
    }
}
