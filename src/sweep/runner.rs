//! Doing the runs of an instance that the journal lacks.

use rayon::prelude::*;
use schedlab_model::Plan;

use super::lookup::{Done, Lookup, Provenance, Slot};
use super::plan::{PlannedInstance, PlannedRun};
use super::store::{Folder, Line};
use crate::error::{Error, Result};
use crate::monitor::Event;
use crate::run::Executor;

pub fn complete(lookup: &mut Lookup, folder: &Folder, executor: &Executor) -> Result<()> {
    let instance = lookup.instance;
    let missing = lookup.slots.iter().filter(|slot| slot.done.is_none()).count() as u64;
    executor.monitor.send(Event::RunsSkipped(instance.settings.runs_per_instance() - missing));

    let fill = |slot: &mut Slot| {
        if slot.done.is_none() {
            slot.done = Some(run(instance, &slot.planned, folder, executor)?);
        }
        Ok::<_, Error>(())
    };
    lookup.slots.par_iter_mut().try_for_each(fill)?;
    lookup.withdraw_refuted_proof();
    lookup.slots.iter_mut().try_for_each(fill)
}

fn run(
    instance: &PlannedInstance,
    planned: &PlannedRun,
    folder: &Folder,
    executor: &Executor,
) -> Result<Done> {
    executor.monitor.fail_if_cancelled()?;
    let (problem, algorithm, key) = (&instance.problem, &planned.algorithm, instance.key(planned));
    let built = algorithm.built.as_ref().expect("a config from a manifest is only read");
    let (run, schedule) =
        executor.execute(built, problem, key.seed.unwrap_or(0), instance.settings.limits_of(algorithm))?;
    let file = algorithm.program.as_ref().and_then(|program| program.edited());
    if file.is_some() || built.revision().is_some_and(|revision| revision != algorithm.build) {
        return Err(Error::ProgramChanged { algorithm: algorithm.label.to_string(), file });
    }
    let line = Line {
        instance: instance.info.label.clone(),
        family: instance.info.class.family.clone(),
        algorithm: algorithm.label.to_string(),
        run,
        key,
        machine: Some(folder.machine()),
        files: None,
        plan: schedule.map(|schedule| Plan::new(problem, &schedule)),
    };
    let location = folder.record(&line)?;
    executor.monitor.send(Event::RunEnded);
    Ok(Done::new(line, location, Provenance::New))
}
