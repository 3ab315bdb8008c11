//! The rules that an instance must meet.

use std::collections::HashSet;

use crate::{Instance, Number, Problem};

/// The most jobs, and the most supplies, that an instance may have.
pub const MAX_JOBS: usize = 10_000_000;
/// The most machines that an instance may have.
pub const MAX_MACHINES: usize = 1_000_000;
/// The most resources that an instance may have.
pub const MAX_RESOURCES: usize = 1_000;
/// The most entries in the table of demands, or of supplies: 800 MB as integers.
const MAX_TABLE: usize = 100_000_000;
/// The most bits in the start times of one deterioration schedule: 1 GB.
const MAX_SCHEDULE_BITS: usize = 8_000_000_000;

/// Why an instance cannot be solved as written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {cause}")]
#[non_exhaustive]
pub struct InstanceError {
    /// Where, in the notation of the JSON format: `jobs[3].p`.
    pub place: String,
    /// What is wrong there.
    pub cause: String,
}

impl InstanceError {
    pub(crate) fn new(place: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { place: place.into(), cause: cause.into() }
    }
}

fn non_negative(value: &Number, place: impl FnOnce() -> String) -> Result<(), InstanceError> {
    if value.is_negative() {
        Err(InstanceError::new(place(), format!("{value} is negative")))
    } else {
        Ok(())
    }
}

fn count(place: &str, count: usize, least: usize, most: usize) -> Result<(), InstanceError> {
    if (least..=most).contains(&count) {
        return Ok(());
    }
    Err(InstanceError::new(place, format!("there must be {least} to {most}, not {count}")))
}

/// Checks every rule, and returns the number of resources.
pub(crate) fn validate(instance: &Instance) -> Result<usize, InstanceError> {
    count("jobs", instance.jobs.len(), 1, MAX_JOBS)?;
    count("supplies", instance.supplies.len(), 0, MAX_JOBS)?;
    count("machines", instance.machines, 1, MAX_MACHINES)?;
    non_negative(&instance.beta, || "beta".into())?;
    validate_jobs(instance)?;
    let resources = validate_resources(instance)?;
    validate_deterioration(instance, resources)?;
    Ok(resources)
}

fn validate_jobs(instance: &Instance) -> Result<(), InstanceError> {
    for (index, job) in instance.jobs.iter().enumerate() {
        let place = |key: &str| format!("jobs[{index}].{key}");
        non_negative(&job.processing_time, || place("p"))?;
        non_negative(&job.weight, || place("w"))?;
        non_negative(&job.release, || place("r"))?;
        non_negative(instance.rate(index), || place("beta"))?;
        if instance.objective.uses_due_dates() && job.due.is_none() {
            let cause = format!("the objective {} needs a due date for every job", instance.objective);
            return Err(InstanceError::new(place("d"), cause));
        }
        if let Some(machine) = job.machine.filter(|&machine| machine >= instance.machines) {
            let last = instance.machines - 1;
            let cause = format!("there is no machine {machine}: machines are numbered 0 to {last}");
            return Err(InstanceError::new(place("machine"), cause));
        }
    }
    Ok(())
}

fn validate_resources(instance: &Instance) -> Result<usize, InstanceError> {
    let mut first: Option<(usize, String)> = None;
    let mut visit = |amounts: &[Number], place: &dyn Fn() -> String| {
        let (resources, first_place) = first.get_or_insert_with(|| (amounts.len(), place()));
        if amounts.len() != *resources {
            let cause = format!("lists {} resources, but {first_place} lists {resources}", amounts.len());
            return Err(InstanceError::new(place(), cause));
        }
        let mut amounts = amounts.iter().enumerate();
        amounts.try_for_each(|(resource, amount)| non_negative(amount, || format!("{}[{resource}]", place())))
    };
    for (index, supply) in instance.supplies.iter().enumerate() {
        non_negative(&supply.time, || format!("supplies[{index}].time"))?;
        visit(&supply.amounts, &|| format!("supplies[{index}].amounts"))?;
    }
    for (index, job) in instance.jobs.iter().enumerate().filter(|(_, job)| !job.demand.is_empty()) {
        visit(&job.demand, &|| format!("jobs[{index}].a"))?;
    }
    let resources = first.map_or(0, |(resources, _)| resources);
    count("resources", resources, 0, MAX_RESOURCES)?;
    count("jobs times resources", instance.jobs.len() * resources, 0, MAX_TABLE)?;
    Ok(resources)
}

fn validate_deterioration(instance: &Instance, resources: usize) -> Result<(), InstanceError> {
    let jobs = 0..instance.jobs.len();
    let Some(job) = jobs.clone().find(|&job| instance.rate(job).is_positive()) else {
        return Ok(());
    };
    let place = if instance.jobs[job].beta.is_some() { format!("jobs[{job}].beta") } else { "beta".into() };
    if instance.machines > 1 {
        let cause = format!("deterioration goes with one machine, not {}", instance.machines);
        return Err(InstanceError::new(place, cause));
    }
    if resources > 0 {
        return Err(InstanceError::new(place, "deterioration cannot be combined with supplies or demands"));
    }
    let fields = |job: usize| {
        let own = &instance.jobs[job];
        [instance.rate(job), &own.processing_time, &own.release].map(Number::clone)
    };
    Problem::has_room_for(jobs.len(), jobs.map(fields)).map_err(|error| InstanceError { place, ..error })
}

impl Problem {
    /// Whether the exact start times of `count` deteriorating jobs stay within the limit. `jobs` gives
    /// the rate, the length and the release of each, and is read only until the answer is no. So a family
    /// can refuse its arguments before it builds an instance that [`Problem::new`] would refuse.
    pub fn has_room_for(
        count: usize,
        jobs: impl IntoIterator<Item = [Number; 3]>,
    ) -> Result<(), InstanceError> {
        let (mut growth, mut longest, mut fractions) = (0, 0, HashSet::new());
        for [rate, length, release] in jobs {
            // Each job lengthens all later start times by the digits of its factor 1 + beta.
            growth += (rate + Number::ONE).bits();
            // So does each new denominator, and they all are at least as long as the longest time.
            for time in [length, release] {
                let fraction = if time.is_integer() { Number::ZERO } else { &time - time.floor() };
                let bits = fraction.bits();
                growth += if fractions.insert(fraction) { bits } else { 0 };
                longest = time.bits().max(longest);
            }
            if (longest + growth / 2).saturating_mul(count) > MAX_SCHEDULE_BITS {
                let cause = "the exact start times of so many deteriorating jobs would take over 1 GB";
                return Err(InstanceError::new("beta", cause));
            }
        }
        Ok(())
    }
}
