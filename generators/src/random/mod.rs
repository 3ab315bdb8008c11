//! Random instances of every problem without deterioration.

pub mod restriction;
pub mod supplies;

use std::ops::RangeInclusive;

use schedlab_model::{
    Arguments, Instance, Job, MAX_JOBS, MAX_MACHINES, MAX_RESOURCES, Number, Objective, Parameter,
    ParameterError, Stream,
};

use self::restriction::{Field, Restriction};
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
        Parameter::new("w", "1..50", "weights, if the objective has them or this is given"),
        Parameter::new("a", "0..50", "demands"),
        Parameter::new("r", "0", "release dates, or `horizon`: up to the work per machine"),
        Parameter::new("d", "horizon", "due dates, or `horizon`; if the objective has them or this is given"),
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
)
.with_idle_keys(idle_keys);

fn idle_keys(arguments: &Arguments) -> Vec<(&'static str, &'static str)> {
    let (restriction, mut idle) = (Restriction::new(arguments).expect("the class is prepared"), Vec::new());
    if ["0", "0..0"].contains(&arguments.text("resources")) {
        let keys = ["a", "supplies", "pattern", "dates", "scarcity", "first_supply", "surplus"].into_iter();
        let equation = restriction[Field::Demand].is_equated.then_some("restriction");
        idle.extend(keys.chain(equation).map(|key| (key, "there is no resource")));
    }
    idle.extend(
        (arguments.text("pattern") == "unit").then_some(("supplies", "each unit is a supply of its own")),
    );
    idle.extend((arguments.text("big") == "0").then_some(("big_factor", "there is no big job")));
    let is_overridden = |field: &Field| {
        let drawn = restriction[restriction[*field].source].range.start();
        arguments.range(field.key(), 0..=MAX_VALUE).is_ok_and(|range| !range.contains(drawn))
    };
    let overridden = Field::ALL.into_iter().filter(is_overridden);
    idle.extend(overridden.map(|field| (field.key(), "the restriction sets another value")));
    idle
}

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
    has_weights: bool,
    /// Whether due dates are given although the objective has none.
    has_spare_due_dates: bool,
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
    let objective = sampling::objective(arguments)?;
    let recipe = Recipe {
        objective,
        has_weights: objective.uses_weights() || restriction.has_weights(),
        has_spare_due_dates: !objective.uses_due_dates() && arguments.is_given("d"),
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
            jobs.push(if self.has_weights { job.with_weight(weight) } else { job });
        }
        // Only then, since a shuffle uses up draws.
        if self.big_jobs > 0 {
            stream.shuffle(&mut jobs);
        }

        let horizon = horizon(work, machines as i64);
        let time = |range: &Option<_>, stream: &mut Stream| {
            Number::from(stream.integer(range.clone().unwrap_or(0..=horizon - 1)))
        };
        for job in &mut jobs {
            job.release = time(&self.release, stream);
            job.due = self.objective.uses_due_dates().then(|| time(&self.due, stream));
        }
        let mut order: Vec<_> = (0..job_count).collect();
        stream.shuffle(&mut order);
        for &job in &order[..sampling::times(&self.dedicated, job_count as i64) as usize] {
            jobs[job].machine = Some(stream.index(machines));
        }
        let supplies = self.supplies.draw(&totals, horizon, stream);
        // Last, so that they change no other draw.
        for job in jobs.iter_mut().filter(|_| self.has_spare_due_dates) {
            job.due = Some(time(&self.due, stream));
        }
        Instance::new(self.objective, jobs).with_machines(machines).with_supplies(supplies)
    }
}
