//! The recipe of OR-Library's weighted tardiness instances (Crauwels, Potts and Van Wassenhove 1998).
//!
//! With P the total processing time, due dates are uniform on the integers from P (1 - TF - RDD/2) to
//! P (1 - TF + RDD/2). A draw below 0 becomes 0: the recipe does not say so, but the published files
//! show it. If no integer lies in the range, the due date is the next one below.
//! Beyond the benchmark, with m machines P/m takes the place of P.

use std::ops::RangeInclusive;

use schedlab_model::{Arguments, Instance, Job, MAX_JOBS, MAX_MACHINES, Number, Parameter, ParameterError};

use crate::sampling::{self, MAX_VALUE};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "tardiness",
    "the recipe of OR-Library's weighted tardiness instances",
    "Crauwels, Potts and Van Wassenhove 1998",
    &[
        Parameter::new("jobs", "40", "number of jobs"),
        Parameter::new("tf", "3/5", "tardiness factor: the due dates centre on 1 - tf times the work"),
        Parameter::new("rdd", "3/5", "range of the due dates, as a share of the work"),
        Parameter::new("objective", "sum-wt", "sum-t, sum-wt, sum-u, sum-wu or lmax"),
        Parameter::new("machines", "1", "number of machines, which share the work"),
        Parameter::new("p", "1..100", "processing times"),
        Parameter::new("w", "1..10", "weights, if the objective has them or this is given"),
    ],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let job_count = arguments.count("jobs", 1..=MAX_JOBS)?;
    let machines = arguments.count("machines", 1..=MAX_MACHINES)?;
    let tardiness_factor = sampling::short_number(arguments, "tf", 0..=1)?;
    let due_range = sampling::short_number(arguments, "rdd", 0..=2)?;
    let (lengths, weights) = (arguments.range("p", 0..=MAX_VALUE)?, arguments.range("w", 0..=MAX_VALUE)?);
    let objective = sampling::objective(arguments)?;
    if !objective.uses_due_dates() {
        return Err(arguments.error("objective", "it ignores due dates; take the family `random` for it"));
    }

    let spare = sampling::spare_weights(arguments, objective)?;
    Ok(Sampler::random(move |stream| {
        let lengths: Vec<_> = (0..job_count).map(|_| stream.integer(lengths.clone())).collect();
        let work = Number::fraction(lengths.iter().sum(), machines as i64);
        let due_dates = due_dates(&work, &tardiness_factor, &due_range);
        let job = |length: i64| {
            let job = Job::new(length).with_due(stream.integer(due_dates.clone()).max(0));
            if objective.uses_weights() { job.with_weight(stream.integer(weights.clone())) } else { job }
        };
        let instance = Instance::new(objective, lengths.into_iter().map(job)).with_machines(machines);
        Generated::new(spare(instance, stream))
    }))
}

fn due_dates(work: &Number, tardiness_factor: &Number, due_range: &Number) -> RangeInclusive<i64> {
    let (centre, radius) = (work * (Number::ONE - tardiness_factor), work * due_range / Number::from(2));
    let [first, last] = [(&centre - &radius).ceil(), (&centre + &radius).floor()]
        .map(|end| end.to_i64().expect("it is at most twice the work"));
    first.min(last)..=last
}
