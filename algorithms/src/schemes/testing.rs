//! Instances for the unit tests of the schemes.

use schedlab_model::{Instance, Job, Number, Objective, Problem, Stream, Supply};

use super::big_jobs::{Assignment, for_each_assignment};
use super::loads::Loads;
use super::search::Search;
use crate::Context;

/// Jobs (p, a) and supplies (date, amount) of one resource.
pub fn makespan_problem(machines: usize, jobs: &[(i64, i64)], supplies: &[(i64, i64)]) -> Problem {
    let jobs = jobs.iter().map(|&(length, demand)| Job::new(length).with_demand([demand]));
    let supplies = [(0, 0)].iter().chain(supplies).map(|&(date, amount)| Supply::new(date, [amount]));
    let instance = Instance::new(Objective::Cmax, jobs).with_machines(machines).with_supplies(supplies);
    Problem::new(instance).unwrap()
}

/// One to three long jobs among forty short ones, with four supplies that come late enough to matter.
/// `shape` gives each job, from its length, its demands and what else the scheme's problem needs.
pub fn big_and_small(
    machines: usize,
    stream: &mut Stream,
    shape: impl Fn(i64, &mut Stream) -> Job,
) -> Problem {
    let long = 1 + stream.index(3);
    let mut job = |index| shape(stream.integer(if index < long { 150..=300 } else { 0..=20 }), stream);
    let jobs: Vec<_> = (0..long + 40).map(&mut job).collect();
    let total = |resource| jobs.iter().map(|job| job.demand_for(resource)).sum::<Number>().to_i64().unwrap();
    let totals: Vec<_> = (0..jobs[0].demand.len()).map(total).collect();
    let supply = |index| {
        let date = if index == 0 { 0 } else { stream.integer(1..=1000 / machines as i64) };
        Supply::new(date, totals.iter().map(|total| total / 4 + 1))
    };
    let supplies: Vec<_> = (0..4).map(supply).collect();
    Problem::new(Instance::new(Objective::Cmax, jobs).with_machines(machines).with_supplies(supplies))
        .unwrap()
}

/// A job with two resources, which a third of the time is released late.
pub fn general_job(length: i64, stream: &mut Stream) -> Job {
    let release = [0, 0, 150][stream.index(3)];
    Job::new(length).with_demand([0, 1].map(|_| stream.integer(0..=30))).with_release(release)
}

/// Calls `inspect` on every assignment of the big jobs: without a candidate, no bound drops any.
pub fn inspect_assignments(
    problem: &Problem,
    loads: &Loads,
    big: Vec<usize>,
    mut inspect: impl FnMut(&Assignment),
) {
    let context = &mut Context::default();
    let complete = |assignment: &Assignment, _: &mut Search| {
        inspect(assignment);
        Ok(())
    };
    for_each_assignment(loads, big, &mut Search::new(problem, context), complete).unwrap();
}
