//! A PTAS for Pm | rm = r, r_j, ddc | Cmax (Györgyi's thesis, Algorithm 5 and Remark 6.2.26). With t
//! time points before the horizon its factor is 1 + ((r + 2) t + c) m eps^2, where c is 1 if every
//! job is dedicated and 3 otherwise. It costs up to (m (t + 1))^(1/eps^2) linear programs. Ties go to
//! the lower job and machine number, and among candidates to the first.
//!
//! For each assignment of the big jobs, a vertex of an LP assigns the small ones to time points so
//! that the work that is left for the time after the horizon lengthens the schedule least.
//!
//! Departures from the print:
//!
//! - The dates are rounded, at a loss of 1 + eps, only if more than 1/eps lie before the horizon.
//! - The program has a row (6.15) for each machine, so counting allows a machine (r + 1) t + 1
//!   fractional jobs. That is the 1 in c.
//! - The remark gives no program for jobs that are free to choose. Here they have a column for each
//!   machine, and one more row shares all late work among the machines. The horizon is then the last
//!   supply or release, so that no machine idles while step 6 places them. That row adds a fractional
//!   job, and the last job of step 6 another small one, which makes c = 3.

use std::rc::Rc;

use schedlab_model::Feature::{DedicatedJobs, Machines, Releases, Resources};
use schedlab_model::Objective::Cmax;
use schedlab_model::{Number, Problem, Scaled};

use super::Scheme;
use super::accuracy::Accuracy;
use super::big_jobs::{Assignment, for_each_assignment, split};
use super::loads::Loads;
use super::partial_schedule::{PartialSchedule, Slot};
use super::search::{Halt, Search};
use super::small_jobs::{CachedProgram, PARAMETERS, column, resource_rows, split_by_release};
use super::timeline::Timeline;
use crate::order::sorting_work;
use crate::relaxation::{Column, Program, Rounded, reserve};
use crate::scaled::{last_supply, useful_machines};
use crate::setting::integers;
use crate::{Context, Entry, Scope, Stop};

const SCOPE: Scope = Scope::new(&[Cmax], &[Machines, Resources, Releases, DedicatedJobs]);

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "dedicated-ptas",
        source: "Györgyi's thesis, Algorithm 5",
        parameters: PARAMETERS,
        read: Accuracy::read_unit_fraction,
        scope: SCOPE,
        factor,
        search,
    };
    scheme
        .entry()
        .summary(
            "assigns the big jobs in all ways, and the small ones by rounding an LP for each machine's end",
        )
        .applies_to("cmax without deterioration, with some or all jobs dedicated")
        .guarantees(
            "1 + ((r + 2) t + 1) m eps^2 for t dates before the last supply, times 1 + eps if t > 1/eps; \
             with free jobs, 3 in place of 1 and t up to the last release",
        )
}

/// The machine of a job that has no choice.
fn own_machine(scaled: &Scaled, job: usize) -> Option<usize> {
    scaled.dedicated(job).or((scaled.machines == 1).then_some(0))
}

fn has_free_jobs(scaled: &Scaled) -> bool {
    (0..scaled.jobs()).any(|job| own_machine(scaled, job).is_none())
}

fn timeline(scaled: &Scaled, eps: Accuracy) -> Timeline {
    let releases = if has_free_jobs(scaled) { &scaled.release[..] } else { &[] };
    let horizon = releases.iter().copied().fold(last_supply(scaled), i64::max);
    Timeline::exact(scaled, horizon).at_most(scaled, eps.inverse())
}

/// The most fractional jobs that a vertex has on one machine, and on average over the machines.
fn most_fractional(scaled: &Scaled, timeline: &Timeline) -> usize {
    (scaled.resources + 1) * timeline.last() + 1 + usize::from(has_free_jobs(scaled))
}

fn factor(problem: &Problem, eps: Accuracy) -> Number {
    let scaled = integers(problem);
    let timeline = timeline(scaled, eps);
    let small_jobs_lost =
        timeline.last() + most_fractional(scaled, &timeline) + usize::from(has_free_jobs(scaled));
    timeline.loss() * eps.squared().one_plus(small_jobs_lost * useful_machines(scaled))
}

fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    let loads = Loads::new(scaled, timeline(scaled, eps), search.context)?;
    let (big, small) = split(&loads, eps.squared());
    let mut small = SmallJobs::new(&loads, &small, eps, search.context)?;
    // Step 1.
    for_each_assignment(&loads, big, search, |big, search| {
        let passes = (scaled.jobs() + 30) * loads.machines + 2 * loads.cells();
        search.context.spend(2 * sorting_work(scaled.jobs()) + passes)?;
        let mut slots = [&big.slots[..], &small.released_late].concat();
        let idle = idle_times(&loads, slots.clone());
        let vertex = small.round(big, &idle, search.context)?;

        // Steps 4 and 5.
        let (horizon, mut rest) = (loads.timeline.horizon(), small.free_late.clone());
        for (item, &job) in small.early.iter().enumerate() {
            match (vertex.chosen[item], own_machine(scaled, job)) {
                (Some(column), _) => slots.push(small.places[item][column]),
                (None, Some(machine)) if !vertex.is_fractional[item] => {
                    slots.push(Slot { time: horizon, machine, job })
                }
                (None, _) => rest.push(job),
            }
        }
        let mut partial = PartialSchedule::new(scaled, slots);
        // Step 6, with the dedicated jobs first.
        rest.sort_unstable_by_key(|&job| (own_machine(scaled, job).is_none(), scaled.release[job], job));
        for job in rest {
            search.context.pace(loads.machines)?;
            partial.insert_first_idle(job, horizon);
        }
        // Step 7.
        let timetable = partial.finish();
        search.offer(timetable.makespan(scaled), || timetable.shifted_left(problem))
    })
}

/// Step 2: the idle time I_k of each machine between the horizon and the end of the schedule S^1.
fn idle_times(loads: &Loads, slots: Vec<Slot>) -> Vec<i64> {
    let (scaled, horizon) = (loads.scaled, loads.timeline.horizon());
    let timetable = PartialSchedule::new(scaled, slots).finish();
    let mut idle = vec![(timetable.makespan(scaled) - horizon).max(0); loads.machines];
    for Slot { time: start, machine, job } in timetable.0 {
        idle[machine] -= (start + scaled.processing[job] - start.max(horizon)).max(0);
    }
    idle
}

/// The program (6.14) to (6.21), turned into a maximum: its last item is the amount by which the
/// increase P-bar stays below the work of all small jobs. After the rows of the resources come
/// (6.17) machine by machine, then (6.15), and last the row that all machines share.
struct SmallJobs<'a> {
    loads: &'a Loads<'a>,
    /// The set S^b, whose jobs are the items of the program.
    early: Vec<usize>,
    /// What each column of each item stands for.
    places: Vec<Vec<Slot>>,
    /// The dedicated jobs of S^a, at their releases.
    released_late: Vec<Slot>,
    free_late: Vec<usize>,
    /// The rows from (6.15) on.
    late_rows: Vec<LateRow>,
    /// The work of all small jobs.
    work: i128,
    /// eps^2 P, which no small job exceeds.
    size: i64,
    most_fractional: usize,
    program: CachedProgram,
}

struct LateRow {
    /// The work after the horizon if no job starts early.
    work: i128,
    /// How many machines share it.
    machines: i128,
}

impl<'a> SmallJobs<'a> {
    fn new(loads: &'a Loads, small: &[usize], eps: Accuracy, context: &mut Context) -> Result<Self, Stop> {
        let (scaled, timeline, machines) = (loads.scaled, &loads.timeline, loads.machines);
        let (early, late) = split_by_release(loads, small);
        let machines_of = |job| own_machine(scaled, job).map_or(0..machines, |machine| machine..machine + 1);
        let columns =
            early.iter().map(|&job| machines_of(job).len()).sum::<usize>().saturating_mul(timeline.last());
        reserve(columns.saturating_mul(resource_rows(loads) + 4).saturating_add(loads.cells()), context)?;

        let (free_late, dedicated): (Vec<_>, Vec<_>) =
            late.iter().partition(|&&job| own_machine(scaled, job).is_none());
        let at_release = |job| loads.slot(job, machines_of(job).start, timeline.last());
        let shared = has_free_jobs(scaled).then_some(machines);
        let rows_of = |job| own_machine(scaled, job).into_iter().chain(shared);
        let mut late_rows: Vec<_> = (0..machines)
            .map(|_| 1)
            .chain(shared)
            .map(|machines| LateRow { work: 0, machines: machines as i128 })
            .collect();
        for &job in early.iter().chain(&free_late) {
            rows_of(job).for_each(|row| late_rows[row].work += i128::from(scaled.processing[job]));
        }

        let first_late_row = resource_rows(loads) + machines * timeline.last();
        let (mut items, mut places) = (Vec::new(), Vec::new());
        for &job in &early {
            let (length, points) =
                (i128::from(scaled.processing[job]), timeline.first_point(scaled, job)..timeline.last());
            context.pace(points.len() * machines_of(job).len() * (30 + resource_rows(loads)))?;
            let pairs =
                || points.clone().flat_map(|point| machines_of(job).map(move |machine| (point, machine)));
            let at = |(point, machine)| {
                let mut column = column(loads, job, point, 0);
                column.entries.push((resource_rows(loads) + machine * timeline.last() + point, length));
                column.entries.extend(rows_of(job).map(|row| (first_late_row + row, -length)));
                column
            };
            items.push(pairs().map(at).collect());
            places.push(
                pairs().map(|(point, machine)| Slot { time: timeline.points[point], machine, job }).collect(),
            );
        }
        let work: i128 = small.iter().map(|&job| i128::from(scaled.processing[job])).sum();
        if !early.is_empty() {
            let entries = (first_late_row..).zip(late_rows.iter().map(|row| row.machines * work)).collect();
            items.push(vec![Column { profit: work, entries }]);
        }
        Ok(Self {
            loads,
            program: CachedProgram::new(Program { continuous: items.len() - early.len(), items }),
            early,
            places,
            released_late: dedicated.into_iter().map(at_release).collect(),
            free_late,
            late_rows,
            work,
            size: eps.squared().floor_of(loads.work),
            most_fractional: most_fractional(scaled, timeline),
        })
    }

    /// Step 3.
    fn round(&mut self, big: &Assignment, idle: &[i64], context: &mut Context) -> Result<Rc<Rounded>, Stop> {
        let (loads, scaled) = (self.loads, self.loads.scaled);
        let room =
            (0..loads.machines).flat_map(|machine| loads.gaps(big.table, machine)).map(|gap| gap + self.size);
        let idle = idle.iter().map(|&idle| i128::from(idle));
        // By how much each row's late work exceeds its idle time, if no job starts early.
        let idle_by_row = idle.clone().chain([idle.sum()]);
        let excess: Vec<_> =
            self.late_rows.iter().zip(idle_by_row).map(|(row, idle)| row.work - idle).collect();
        let ends = self.late_rows.iter().zip(&excess).map(|(row, excess)| row.machines * self.work - excess);
        let limits = big.residual.iter().copied().chain(room).map(i128::from).chain(ends).collect();

        let is_close = |vertex: &Rounded| {
            let increase =
                (self.work - vertex.bound).max(0) + self.most_fractional as i128 * i128::from(self.size);
            let mut excess = excess.clone();
            for (&job, _) in self.early.iter().zip(&vertex.chosen).filter(|(_, chosen)| chosen.is_some()) {
                for row in own_machine(scaled, job).into_iter().chain(loads.machines..excess.len()) {
                    excess[row] -= i128::from(scaled.processing[job]);
                }
            }
            excess.iter().zip(&self.late_rows).all(|(excess, row)| *excess <= row.machines * increase)
        };
        self.program.round(limits, context, is_close)
    }
}

#[cfg(test)]
mod tests {
    use schedlab_model::Stream;

    use super::*;
    use crate::schemes::testing::{big_and_small, general_job, inspect_assignments, makespan_problem};

    #[test]
    fn idle_time_counts_from_the_horizon_to_the_end_of_the_last_machine() {
        let problem = makespan_problem(3, &[(7, 0), (2, 1), (1, 0)], &[(5, 1)]);
        let scaled = integers(&problem);
        let loads = Loads::new(scaled, Timeline::exact(scaled, 5), &mut Context::default()).unwrap();
        // Between 5 and 10, the machines work for 2, 2 and 0.
        let slots = [(0, 0), (8, 1), (0, 2)].map(|(time, job)| Slot { time, machine: job, job });
        assert_eq!(idle_times(&loads, slots.to_vec()), [3, 3, 5]);
    }

    #[test]
    fn each_machine_has_few_fractional_jobs_whether_or_not_some_jobs_are_free() {
        let (mut stream, eps, context) =
            (Stream::new(1, "dedicated"), Accuracy::new(1, 5), &mut Context::default());
        let mut most_seen = 0;
        for round in 0..12 {
            let problem = big_and_small(2, &mut stream, |length, stream| {
                let mut job = general_job(length, stream);
                job.machine = Some(stream.index(2 + round % 2)).filter(|&machine| machine < 2);
                job
            });
            let scaled = integers(&problem);
            let loads = Loads::new(scaled, timeline(scaled, eps), context).unwrap();
            let (big, small) = split(&loads, eps.squared());
            let mut small = SmallJobs::new(&loads, &small, eps, context).unwrap();
            let most = 3 * loads.timeline.last() + 1 + round % 2;
            inspect_assignments(&problem, &loads, big, |big| {
                let idle = idle_times(&loads, [&big.slots[..], &small.released_late].concat());
                let vertex = small.round(big, &idle, context).unwrap();
                let mut counts = [0; 3];
                for (&job, _) in
                    small.early.iter().zip(&vertex.is_fractional).filter(|&(_, &is_fractional)| is_fractional)
                {
                    counts[scaled.dedicated(job).unwrap_or(2)] += 1;
                }
                let total = counts.iter().sum::<usize>();
                assert!(counts[0].max(counts[1]) <= most && total <= 2 * most);
                most_seen = most_seen.max(total);
            });
        }
        assert!(most_seen >= 4, "{most_seen}");
    }
}
