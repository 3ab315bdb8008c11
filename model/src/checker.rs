//! The checker. It reads the instance as written and computes in exact rationals, so it shares
//! nothing with the normal form and the scaling that the algorithms work on.

use crate::{Instance, Number, Objective, Placement, Problem, Schedule, Shortfall};

/// The first constraint that a schedule breaks.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message says what its variant and fields are")]
pub enum Violation {
    #[error("there is no job {job}: jobs are numbered 0 to {}", jobs - 1)]
    UnknownJob { job: usize, jobs: usize },
    #[error("job {job} is scheduled twice")]
    RepeatedJob { job: usize },
    #[error("job {job} is not scheduled")]
    MissingJob { job: usize },
    #[error("job {job} is on machine {machine}, but machines are numbered 0 to {}", machines - 1)]
    UnknownMachine { job: usize, machine: usize, machines: usize },
    #[error("job {job} is on machine {machine}, but is dedicated to machine {dedicated}")]
    WrongMachine { job: usize, machine: usize, dedicated: usize },
    #[error("job {job} starts at {start}, before its release at {release}")]
    BeforeRelease { job: usize, start: Number, release: Number },
    #[error("job {job} starts at {start} on machine {machine}, where job {running} runs until {until}")]
    Overlap { job: usize, start: Number, machine: usize, running: usize, until: Number },
    #[error("job {job} starts at {start}, when resource {resource} is short by {missing}")]
    OutOfStock { job: usize, start: Number, resource: usize, missing: Number },
    #[error("no schedule exists: {0}")]
    Infeasible(Shortfall),
}

/// Verifies a schedule, and returns its objective value.
pub fn check(problem: &Problem, schedule: &Schedule) -> Result<Number, Violation> {
    let (instance, placements) = (problem.instance(), schedule.placements());
    check_each_job_once(instance, placements.iter().map(|placement| placement.job))?;
    placements.iter().try_for_each(|placement| check_placement(instance, placement))?;

    let mut runs: Vec<Run> = placements.iter().map(|placement| Run::new(instance, placement)).collect();
    // With equal starts a job of length zero comes first, since it ends when the other begins.
    runs.sort_by(|left, right| (&left.placed.start, &left.end).cmp(&(&right.placed.start, &right.end)));
    check_overlap(instance, &runs)?;
    check_stock(instance, problem.resources(), &runs)?;
    Ok(objective(instance, &runs))
}

/// What must hold before an order from outside can be list-scheduled.
pub(crate) fn check_jobs(problem: &Problem, jobs: impl Iterator<Item = usize>) -> Result<(), Violation> {
    check_each_job_once(problem.instance(), jobs)?;
    problem.shortfall().map_or(Ok(()), |shortfall| Err(Violation::Infeasible(shortfall.clone())))
}

struct Run<'a> {
    placed: &'a Placement,
    end: Number,
}

impl<'a> Run<'a> {
    fn new(instance: &Instance, placed: &'a Placement) -> Self {
        Self { placed, end: instance.completion(placed.job, &placed.start) }
    }
}

fn check_each_job_once(instance: &Instance, jobs: impl Iterator<Item = usize>) -> Result<(), Violation> {
    let mut seen = vec![false; instance.jobs.len()];
    for job in jobs {
        match seen.get_mut(job) {
            None => return Err(Violation::UnknownJob { job, jobs: instance.jobs.len() }),
            Some(true) => return Err(Violation::RepeatedJob { job }),
            Some(seen) => *seen = true,
        }
    }
    seen.iter().position(|seen| !seen).map_or(Ok(()), |job| Err(Violation::MissingJob { job }))
}

fn check_placement(instance: &Instance, placement: &Placement) -> Result<(), Violation> {
    let &Placement { job, machine, ref start } = placement;
    if machine >= instance.machines {
        return Err(Violation::UnknownMachine { job, machine, machines: instance.machines });
    }
    if let Some(dedicated) = instance.jobs[job].machine.filter(|&dedicated| dedicated != machine) {
        return Err(Violation::WrongMachine { job, machine, dedicated });
    }
    let release = &instance.jobs[job].release;
    if start < release {
        return Err(Violation::BeforeRelease { job, start: start.clone(), release: release.clone() });
    }
    Ok(())
}

fn check_overlap(instance: &Instance, runs: &[Run]) -> Result<(), Violation> {
    let mut latest: Vec<Option<&Run>> = vec![None; instance.machines];
    for run in runs {
        let &Placement { job, machine, ref start } = run.placed;
        if let Some(before) = latest[machine].replace(run).filter(|before| before.end > *start) {
            let (running, until) = (before.placed.job, before.end.clone());
            return Err(Violation::Overlap { job, start: start.clone(), machine, running, until });
        }
    }
    Ok(())
}

fn check_stock(instance: &Instance, resources: usize, runs: &[Run]) -> Result<(), Violation> {
    let mut supplies: Vec<_> = instance.supplies.iter().collect();
    supplies.sort_by(|left, right| left.time.cmp(&right.time));
    let mut supplies = supplies.into_iter().peekable();
    let mut level = vec![Number::ZERO; resources];
    for run in runs {
        let &Placement { job, ref start, .. } = run.placed;
        while let Some(supply) = supplies.next_if(|supply| supply.time <= *start) {
            level.iter_mut().zip(&supply.amounts).for_each(|(level, amount)| *level += amount);
        }
        for (resource, demand) in instance.jobs[job].demand.iter().enumerate() {
            level[resource] -= demand;
            if level[resource].is_negative() {
                let missing = -&level[resource];
                return Err(Violation::OutOfStock { job, start: start.clone(), resource, missing });
            }
        }
    }
    Ok(())
}

fn objective(instance: &Instance, runs: &[Run]) -> Number {
    let job = |run: &Run| &instance.jobs[run.placed.job];
    let lateness = |run: &Run| job(run).due.as_ref().map(|due| &run.end - due);
    match instance.objective {
        Objective::Cmax => runs.iter().map(|run| &run.end).max().cloned().unwrap_or_default(),
        Objective::Lmax => runs.iter().filter_map(lateness).max().unwrap_or_default(),
        Objective::SumC => runs.iter().map(|run| &run.end).sum(),
        Objective::SumWc => runs.iter().map(|run| &job(run).weight * &run.end).sum(),
    }
}
