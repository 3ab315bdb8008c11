//! Random instances of every problem without deterioration.

pub mod restriction;
pub mod supplies;

use std::ops::RangeInclusive;

use schedlab_model::{
    Arguments, Instance, Job, MAX_JOBS, MAX_MACHINES, MAX_RESOURCES, Number, Objective, Parameter,
    ParameterError, Stream,
};

use self::restriction::Restriction;
use self::supplies::SupplyRecipe;
use crate::sampling::{self, MAX_VALUE};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "random",
    "uniform draws for every field, with the papers' special cases as restrictions",
    "schedlab",
    &[
        Parameter::new("jobs", "10", "number of jobs, or a range"),
        sampling::objective_parameter("sum-wc"),
        Parameter::new("restriction", "none", "equations on p, w and a, such as p=a=w, p=0 or a=const,p=w"),
        Parameter::new("machines", "1", "number of machines, or a range"),
        Parameter::new("resources", "1", "number of resources, or a range; 0 for none"),
        Parameter::new("supplies", "3", "number of supply dates, or a range"),
        Parameter::new("p", "1..50", "processing times"),
        Parameter::new("w", "1..50", "weights, for sum-wc, sum-wt and sum-wu"),
        Parameter::new("a", "0..50", "demands"),
        Parameter::new("r", "0", "release dates, or `horizon`: up to the work per machine"),
        Parameter::new("d", "horizon", "due dates, if the objective has them, or `horizon`"),
        Parameter::new("dedicated", "0", "the share of jobs that are dedicated to a machine"),
        Parameter::new("pattern", "random", "supply amounts: random, even, early, late or unit"),
        Parameter::new("dates", "equidistant", "supply dates: equidistant or random"),
        Parameter::new("scarcity", "1", "the supplies are spread over this multiple of the horizon"),
        Parameter::new("first_supply", "0", "date of the first supply, or a range"),
        Parameter::new("surplus", "0", "supply beyond the total demand, as a share of it"),
        Parameter::new("big", "0", "number of big jobs among the jobs"),
        Parameter::new(
            "big_factor",
            "10",
            "multiplies a big job's p, w and a, except those that are constant",
        ),
    ],
    prepare,
);

/// The horizon of an instance whose jobs all have length zero.
const IDLE_HORIZON: i64 = 1000;

/// The work for each machine.
pub fn horizon(work: i64, machines: i64) -> i64 {
    if work == 0 { IDLE_HORIZON } else { (work - 1) / machines + 1 }
}

struct Recipe {
    objective: Objective,
    jobs: RangeInclusive<i64>,
    machines: RangeInclusive<i64>,
    resources: RangeInclusive<i64>,
    restriction: Restriction,
    /// `None` follows the horizon.
    release: Option<RangeInclusive<i64>>,
    due: Option<RangeInclusive<i64>>,
    dedicated: Number,
    big_jobs: usize,
    big_factor: i64,
    supplies: SupplyRecipe,
}

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let times = |key, least| match arguments.text(key) {
        "horizon" => Ok(None),
        _ => arguments.range(key, least..=MAX_VALUE).map(Some),
    };
    let jobs = arguments.range("jobs", 1..=MAX_JOBS as i64)?;
    let resources = arguments.range("resources", 0..=MAX_RESOURCES as i64)?;
    let restriction = Restriction::new(arguments)?;
    let big_jobs = arguments.count("big", 0..=*jobs.start() as usize)?;
    let big_factor = arguments.count("big_factor", 1..=MAX_VALUE as usize)? as i64;
    let [length, weight, demand] = restriction.largest(if big_jobs > 0 { big_factor } else { 1 });
    if length.max(weight).max(demand) > MAX_VALUE {
        return Err(arguments.error("big_factor", format!("a big job's numbers must not exceed {MAX_VALUE}")));
    }
    let most_resources = *resources.end() as usize;
    sampling::check_table(arguments, *jobs.end() as usize, most_resources)?;
    let recipe = Recipe {
        objective: sampling::objective(arguments)?,
        machines: arguments.range("machines", 1..=MAX_MACHINES as i64)?,
        release: times("r", 0)?,
        due: times("d", -MAX_VALUE)?,
        dedicated: sampling::short_number(arguments, "dedicated", 0..=1)?,
        supplies: SupplyRecipe::new(arguments, jobs.end() * demand, most_resources)?,
        jobs,
        resources,
        restriction,
        big_jobs,
        big_factor,
    };
    Ok(Sampler::random(move |stream| Generated::new(recipe.draw(stream))))
}

impl Recipe {
    fn draw(&self, stream: &mut Stream) -> Instance {
        let [job_count, machines, resources] =
            [&self.jobs, &self.machines, &self.resources].map(|range| stream.integer(range.clone()) as usize);
        let restriction = self.restriction.for_instance(stream);
        let (mut work, mut totals) = (0, vec![0; resources]);
        let mut jobs = Vec::with_capacity(job_count);
        for index in 0..job_count {
            let factor = if index < self.big_jobs { self.big_factor } else { 1 };
            let (length, weight, demand) = restriction.draw(resources, factor, stream);
            work += length;
            totals.iter_mut().zip(&demand).for_each(|(total, demand)| *total += demand);
            let job = Job::new(length).with_demand(demand.iter().copied());
            jobs.push(if self.objective.uses_weights() { job.with_weight(weight) } else { job });
        }
        // Only then, since a shuffle uses up draws.
        if self.big_jobs > 0 {
            stream.shuffle(&mut jobs);
        }

        let horizon = horizon(work, machines as i64);
        let mut time =
            |range: &Option<_>| Number::from(stream.integer(range.clone().unwrap_or(0..=horizon - 1)));
        for job in &mut jobs {
            job.release = time(&self.release);
            job.due = self.objective.uses_due_dates().then(|| time(&self.due));
        }
        let mut order: Vec<_> = (0..job_count).collect();
        stream.shuffle(&mut order);
        for &job in &order[..sampling::times(&self.dedicated, job_count as i64) as usize] {
            jobs[job].machine = Some(stream.index(machines));
        }
        let supplies = self.supplies.draw(&totals, horizon, stream);
        Instance::new(self.objective, jobs).with_machines(machines).with_supplies(supplies)
    }
}
