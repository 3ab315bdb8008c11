//! A PTAS for Pm | rm = r, r_j | Cmax (Györgyi's thesis, Algorithm 4). With t time points before u_q
//! its factor is 1 + ((2t + 1) m + (r + 1) t) eps^2, at a cost of (m (t + 1))^(1/eps^2) linear
//! programs. Ties go to the lower job and machine number, and among candidates to the first.
//!
//! For each assignment of the big jobs, a vertex of an LP assigns the small ones to time points.
//! They fill the gaps there, and those that are left follow after u_q.
//!
//! Departures from the print:
//!
//! - The dates are rounded, at a loss of 1 + eps, only if more than 1/eps lie before u_q.
//! - Step 5 takes the fewest jobs that fill a gap, and measures the gaps before any insertion.
//! - The factor counts t as at least 1: the proof also charges to t the small jobs that run across a
//!   release date after u_q.

use std::rc::Rc;

use schedlab_model::Feature::{Machines, Releases, Resources};
use schedlab_model::Objective::Cmax;
use schedlab_model::{Number, Problem, Scaled};

use super::Scheme;
use super::accuracy::Accuracy;
use super::big_jobs::{Assignment, for_each_assignment, split};
use super::loads::Loads;
use super::partial_schedule::PartialSchedule;
use super::search::{Halt, Search};
use super::small_jobs::{CachedProgram, PARAMETERS, column, resource_rows, split_by_release};
use super::timeline::Timeline;
use crate::order::sorting_work;
use crate::relaxation::{Program, Rounded, reserve};
use crate::scaled::{last_supply, useful_machines};
use crate::setting::integers;
use crate::{Context, Entry, Scope, Stop};

const SCOPE: Scope = Scope::new(&[Cmax], &[Machines, Resources, Releases]);

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "parallel-ptas",
        source: "Györgyi's thesis, Algorithm 4",
        parameters: PARAMETERS,
        read: Accuracy::read_unit_fraction,
        scope: SCOPE,
        factor,
        search,
    };
    scheme
        .entry()
        .summary("assigns the big jobs in all ways, and the small ones by rounding an LP")
        .applies_to("cmax without dedicated jobs and deterioration")
        .guarantees(
            "1 + ((2t + 1) m + (r + 1) t) eps^2 for t dates before the last supply, \
             times 1 + eps if t > 1/eps",
        )
}

fn timeline(scaled: &Scaled, eps: Accuracy) -> Timeline {
    Timeline::exact(scaled, last_supply(scaled)).at_most(scaled, eps.inverse())
}

fn factor(problem: &Problem, eps: Accuracy) -> Number {
    let scaled = integers(problem);
    let timeline = timeline(scaled, eps);
    let points = timeline.last().max(1);
    let small_jobs_lost = (2 * points + 1) * useful_machines(scaled) + (scaled.resources + 1) * points;
    timeline.loss() * eps.squared().one_plus(small_jobs_lost)
}

fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    let loads = Loads::new(scaled, timeline(scaled, eps), search.context)?;
    let (big, small) = split(&loads, eps.squared());
    let mut small = SmallJobs::new(&loads, &small, eps, search.context)?;
    // Step 1.
    for_each_assignment(&loads, big, search, |big, search| {
        let vertex = small.round(big, search.context)?;
        search
            .context
            .spend(sorting_work(scaled.jobs()) + (scaled.jobs() + 20) * loads.machines + 4 * loads.cells())?;
        let (mut partial, mut rest) = small.fill_gaps(big, &vertex);
        // Step 6.
        rest.sort_unstable_by_key(|&job| (scaled.release[job], job));
        for job in rest {
            search.context.pace(loads.machines)?;
            partial.insert_first_idle(job, loads.timeline.opening(scaled, job, loads.timeline.last()));
        }
        // Step 7.
        let timetable = partial.finish();
        search.offer(timetable.makespan(scaled), || timetable.shifted_left(problem))
    })
}

struct SmallJobs<'a> {
    loads: &'a Loads<'a>,
    /// The set S^b, whose jobs are the items of the program.
    early: Vec<usize>,
    late: Vec<usize>,
    /// eps^2 P, which no small job exceeds.
    size: i64,
    program: CachedProgram,
}

impl<'a> SmallJobs<'a> {
    /// The program (6.8) to (6.13). A job that takes none of its columns is at u_q.
    fn new(loads: &'a Loads, small: &[usize], eps: Accuracy, context: &mut Context) -> Result<Self, Stop> {
        let (scaled, timeline) = (loads.scaled, &loads.timeline);
        let (early, late) = split_by_release(loads, small);
        reserve((early.len() * timeline.last()).saturating_mul(resource_rows(loads) + 2), context)?;
        let item = |&job: &usize| {
            let at = |point| {
                let mut column = column(loads, job, point, scaled.processing[job]);
                column.entries.push((resource_rows(loads) + point, column.profit));
                column
            };
            (timeline.first_point(scaled, job)..timeline.last()).map(at).collect()
        };
        let paced = |job| context.pace(timeline.last() * (30 + resource_rows(loads))).map(|()| item(job));
        let items = early.iter().map(paced).collect::<Result<_, _>>()?;
        let program = CachedProgram::new(Program { items, continuous: 0 });
        Ok(Self { loads, early, late, size: eps.squared().floor_of(loads.work), program })
    }

    /// Steps 2 and 3.
    fn round(&mut self, big: &Assignment, context: &mut Context) -> Result<Rc<Rounded>, Stop> {
        let loads = self.loads;
        let mut room = vec![0; loads.timeline.last()];
        for machine in 0..loads.machines {
            room.iter_mut()
                .zip(loads.gaps(big.table, machine))
                .for_each(|(room, gap)| *room += i128::from(gap + self.size));
        }
        let limits: Vec<_> = big.residual.iter().map(|&stock| stock.into()).chain(room).collect();
        // Proposition 6.2.6: a vertex has at most one fractional job for each of these rows.
        let allowance = limits.len() as i128 * i128::from(self.size);
        self.program.round(limits, context, |vertex| vertex.profit + allowance >= vertex.bound)
    }

    /// Steps 4 and 5. Returns the partial schedule and the jobs that it lacks.
    fn fill_gaps(&self, big: &Assignment, vertex: &Rounded) -> (PartialSchedule<'a>, Vec<usize>) {
        let (loads, scaled, timeline) = (self.loads, self.loads.scaled, &self.loads.timeline);
        let mut lists = vec![Vec::new(); timeline.points.len()];
        for (&job, chosen) in self.early.iter().zip(&vertex.chosen) {
            lists[chosen.map_or(timeline.last(), |column| timeline.first_point(scaled, job) + column)]
                .push(job);
        }
        let mut partial = PartialSchedule::new(scaled, big.slots.clone());
        let mut unplaced: Vec<_> = lists.iter().map(Vec::as_slice).collect();
        for machine in 0..loads.machines {
            let openings = loads.ends(big.table, machine).zip(loads.gaps(big.table, machine));
            for (list, (end, gap)) in unplaced.iter_mut().zip(openings) {
                let mut missing = gap + self.size;
                let is_needed = |&&job: &&usize| {
                    missing -= scaled.processing[job];
                    missing + scaled.processing[job] > 0
                };
                let block;
                (block, *list) = list.split_at(list.iter().take_while(is_needed).count());
                partial.insert(block, machine, end);
            }
        }
        debug_assert!(unplaced[..timeline.last()].iter().all(|list| list.is_empty()), "by (6.10)");
        (partial, [unplaced[timeline.last()], &self.late].concat())
    }
}

#[cfg(test)]
mod tests {
    use schedlab_model::Stream;

    use super::*;
    use crate::schemes::testing::{big_and_small, general_job, inspect_assignments};

    #[test]
    fn few_jobs_are_fractional_and_the_gaps_overflow_by_two_small_jobs_a_point() {
        let (mut stream, eps, context) =
            (Stream::new(1, "parallel"), Accuracy::new(1, 5), &mut Context::default());
        let (mut most_fractional, mut overflows) = (0, 0);
        for _ in 0..12 {
            let problem = big_and_small(2, &mut stream, general_job);
            let scaled = integers(&problem);
            let loads = Loads::new(scaled, timeline(scaled, eps), context).unwrap();
            let (points, (big, small)) = (loads.timeline.last(), split(&loads, eps.squared()));
            let mut small = SmallJobs::new(&loads, &small, eps, context).unwrap();
            inspect_assignments(&problem, &loads, big, |big| {
                let vertex = small.round(big, context).unwrap();
                let fractional = vertex.is_fractional.iter().filter(|&&is_fractional| is_fractional).count();
                assert!(fractional <= (scaled.resources + 1) * points, "Proposition 6.2.6");
                most_fractional = most_fractional.max(fractional);

                let alone = PartialSchedule::new(scaled, big.slots.clone()).finish().makespan(scaled);
                let overflow = small.fill_gaps(big, &vertex).0.finish().makespan(scaled)
                    - alone.max(loads.timeline.horizon());
                assert!(overflow <= 2 * points as i64 * small.size, "Proposition 6.2.7");
                overflows += usize::from(overflow > small.size);
            });
        }
        assert!(most_fractional >= 4 && overflows > 100, "{most_fractional} {overflows}");
    }
}
