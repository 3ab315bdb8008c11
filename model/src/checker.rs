//! The checker. It reads the instance as written and computes in exact rationals, so it shares
//! nothing with the normal form and the scaling that the algorithms work on.

use crate::{Instance, Job, Number, Objective, Placement, Problem, Schedule, Shortfall};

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

    let placements = by_start(instance, placements);
    // Each end is used as it arises: under deterioration, all of them together can take a gigabyte.
    let mut latest = vec![None; instance.machines];
    let value = objective(instance, placements.iter().map(|placed| run(instance, placed, &mut latest)))?;
    check_stock(instance, problem.resources(), &placements)?;
    Ok(value)
}

/// What must hold before an order from outside can be list-scheduled.
pub(crate) fn check_jobs(problem: &Problem, jobs: impl Iterator<Item = usize>) -> Result<(), Violation> {
    check_each_job_once(problem.instance(), jobs)?;
    problem.shortfall().map_or(Ok(()), |shortfall| Err(Violation::Infeasible(shortfall.clone())))
}

#[derive(Clone)]
struct Run {
    job: usize,
    end: Number,
}

fn by_start<'a>(instance: &Instance, placements: &'a [Placement]) -> Vec<&'a Placement> {
    let mut placements: Vec<_> = placements.iter().collect();
    placements.sort_by_key(|placed| &placed.start);
    // With equal starts a job of length zero comes first, since it ends when the other begins.
    for equal in placements.chunk_by_mut(|left, right| left.start == right.start) {
        equal.sort_by_cached_key(|placed| instance.completion(placed.job, &placed.start));
    }
    placements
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
    // Every field is named, so a new one does not compile until it is checked, here or below.
    let &Instance { machines, ref jobs, supplies: _, beta: _, objective: _, name: _ } = instance;
    let Job {
        machine: dedicated,
        release,
        processing_time: _,
        beta: _,
        demand: _,
        weight: _,
        due: _,
        name: _,
    } = &jobs[job];
    if machine >= machines {
        return Err(Violation::UnknownMachine { job, machine, machines });
    }
    if let Some(dedicated) = dedicated.filter(|&dedicated| dedicated != machine) {
        return Err(Violation::WrongMachine { job, machine, dedicated });
    }
    if start < release {
        return Err(Violation::BeforeRelease { job, start: start.clone(), release: release.clone() });
    }
    Ok(())
}

/// Runs a job on its machine, after the `latest` one there.
fn run(instance: &Instance, placed: &Placement, latest: &mut [Option<Run>]) -> Result<Run, Violation> {
    let &Placement { job, machine, ref start } = placed;
    if let Some(before) = latest[machine].take().filter(|before| before.end > *start) {
        let (running, until) = (before.job, before.end);
        return Err(Violation::Overlap { job, start: start.clone(), machine, running, until });
    }
    Ok(latest[machine].insert(Run { job, end: instance.completion(job, start) }).clone())
}

fn check_stock(instance: &Instance, resources: usize, by_start: &[&Placement]) -> Result<(), Violation> {
    let mut supplies: Vec<_> = instance.supplies.iter().collect();
    supplies.sort_by(|left, right| left.time.cmp(&right.time));
    let mut supplies = supplies.into_iter().peekable();
    let mut level = vec![Number::ZERO; resources];
    for &&Placement { job, ref start, .. } in by_start {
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

fn objective(
    instance: &Instance,
    runs: impl Iterator<Item = Result<Run, Violation>>,
) -> Result<Number, Violation> {
    let due = |job: usize| instance.jobs[job].due.as_ref().expect("the objective needs every due date");
    let weight = |run: &Run| &instance.jobs[run.job].weight;
    let tardiness = |run: &Run| (&run.end - due(run.job)).max(Number::ZERO);
    let lateness_count = |run: &Run| if run.end > *due(run.job) { Number::ONE } else { Number::ZERO };
    match instance.objective {
        Objective::Cmax => largest_lateness(runs, |_| &Number::ZERO),
        Objective::Lmax => largest_lateness(runs, due),
        Objective::SumC => runs.map(|run| Ok(run?.end)).sum(),
        Objective::SumWc => runs.map(|run| run.map(|run| weight(&run) * run.end)).sum(),
        Objective::SumT => runs.map(|run| Ok(tardiness(&run?))).sum(),
        Objective::SumWt => runs.map(|run| run.map(|run| weight(&run) * tardiness(&run))).sum(),
        Objective::SumU => runs.map(|run| Ok(lateness_count(&run?))).sum(),
        Objective::SumWu => runs.map(|run| run.map(|run| weight(&run) * lateness_count(&run))).sum(),
    }
}

fn largest_lateness<'a>(
    mut runs: impl Iterator<Item = Result<Run, Violation>>,
    due: impl Fn(usize) -> &'a Number,
) -> Result<Number, Violation> {
    let mut worst = runs.next().expect("a problem has a job")?;
    for run in runs {
        let run = run?;
        if Number::compare_differences((&run.end, due(run.job)), (&worst.end, due(worst.job))).is_gt() {
            worst = run;
        }
    }
    Ok(&worst.end - due(worst.job))
}
