//! The test instances of Györgyi's thesis, section 5.4.
//!
//! Processing times are uniform on 1..50, demands on 0..50 and due dates on 0..P-1, where P is the
//! total processing time. The supply dates are floor(l P / q). The thesis says only that each
//! resource's total demand is split "randomly" over them; here the cut points are uniform.
//! Beyond the thesis, weights are uniform on 1..50, and with m machines P/m takes the place of P.

use schedlab_model::{
    Arguments, Instance, Job, MAX_JOBS, MAX_MACHINES, MAX_RESOURCES, Parameter, ParameterError,
};

use crate::{Family, Generated, Sampler, sampling};

pub const FAMILY: Family = Family::new(
    "thesis",
    "the recipe of the thesis's 18 classes; supplies are split at uniform cut points",
    "Györgyi's thesis, 5.4",
    &[
        Parameter::new("jobs", "30", "number of jobs"),
        Parameter::new("supplies", "3", "number of supply dates"),
        Parameter::new("resources", "1", "number of resources"),
        sampling::objective_parameter("lmax"),
        Parameter::new("machines", "1", "number of machines"),
    ],
    prepare,
);

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let job_count = arguments.count("jobs", 1..=MAX_JOBS)?;
    let supplies = arguments.count("supplies", 1..=MAX_JOBS)?;
    let resources = arguments.count("resources", 1..=MAX_RESOURCES)?;
    let machines = arguments.count("machines", 1..=MAX_MACHINES)?;
    let objective = sampling::objective(arguments)?;
    sampling::check_table(arguments, job_count.max(supplies), resources)?;

    Ok(Sampler::random(move |stream| {
        let lengths: Vec<_> = (0..job_count).map(|_| stream.integer(1..=50)).collect();
        let work: i64 = lengths.iter().sum();
        let mut totals = vec![0; resources];
        let mut jobs = Vec::with_capacity(job_count);
        for length in lengths {
            let mut job = Job::new(length).with_demand(totals.iter_mut().map(|total| {
                let demand = stream.integer(0..=50);
                *total += demand;
                demand
            }));
            if objective.uses_due_dates() {
                job = job.with_due(stream.integer(0..=(work - 1) / machines as i64));
            }
            jobs.push(if objective.uses_weights() { job.with_weight(stream.integer(1..=50)) } else { job });
        }
        let dates: Vec<_> = (0..supplies).map(|l| l as i64 * work / (supplies * machines) as i64).collect();
        let amounts: Vec<_> = totals.iter().map(|&total| sampling::split(total, supplies, stream)).collect();
        let instance = Instance::new(objective, jobs).with_machines(machines);
        Generated::new(instance.with_supplies(sampling::supplies(&dates, &amounts)))
    }))
}
