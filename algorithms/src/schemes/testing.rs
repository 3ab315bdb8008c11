//! Instances for the unit tests of the schemes.

use schedlab_model::{Instance, Job, Objective, Problem, Supply};

/// Jobs (p, a) and supplies (date, amount) of one resource.
pub fn makespan_problem(machines: usize, jobs: &[(i64, i64)], supplies: &[(i64, i64)]) -> Problem {
    let jobs = jobs.iter().map(|&(length, demand)| Job::new(length).with_demand([demand]));
    let supplies = [(0, 0)].iter().chain(supplies).map(|&(date, amount)| Supply::new(date, [amount]));
    let instance = Instance::new(Objective::Cmax, jobs).with_machines(machines).with_supplies(supplies);
    Problem::new(instance).unwrap()
}
