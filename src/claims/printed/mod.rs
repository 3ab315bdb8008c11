//! Procedures by the letter of their sources, without our repairs and without the steps that a text
//! leaves to its reader. They exist only for claims, and are written for a handful of jobs.

mod knapsack;
mod proportional;
mod weighted;
mod zero_length;

use schedlab_algorithms::{Algorithm, Context, Entry, NotApplicable, Outcome, Scope, Stop};
use schedlab_model::Objective::{Cmax, Lmax, SumC, SumWc};
use schedlab_model::{Feature, Number, Parameter, Placement, Problem, Schedule};

/// What all their names start with.
pub const PREFIX: &str = "printed-";
const MAX_JOBS: usize = 30;
const MAX_VALUE: i64 = 1 << 28;

const EPS: &[Parameter] = &[Parameter::new("eps", "1/2", "the source's own parameter")];
const K: &[Parameter] = &[Parameter::new("k", "1", "the jobs that are guessed for each date")];

pub fn entries() -> [Entry; 6] {
    let entry = |name, parameters: &'static [Parameter], procedure: Procedure| {
        Entry::with_parameters(name, parameters, move |arguments| {
            let read = |parameter: &Parameter| match arguments.number(parameter.name)? {
                value if value.is_positive() && value.bits() < 20 => Ok(value),
                _ => Err(arguments.error(parameter.name, "must be a small positive number")),
            };
            Ok(Printed {
                procedure,
                parameter: parameters.first().map(read).transpose()?.unwrap_or_default(),
            })
        })
    };
    [
        entry("printed-ext-greedy", &[], knapsack::ext_greedy),
        entry("printed-h-eps", EPS, knapsack::h_eps),
        entry("printed-proportional-ptas", EPS, proportional::algorithm_3),
        entry("printed-weighted-ptas", EPS, weighted::scheme),
        entry("printed-zero-doubling", &[], zero_length::doubling),
        entry("printed-zero-ptas-few-supplies", K, zero_length::algorithm_2),
    ]
}

type Procedure = fn(&Data, &Number, &mut Context) -> Result<Option<Schedule>, Stop>;

struct Printed {
    procedure: Procedure,
    parameter: Number,
}

/// An instance with one machine and one resource, in the integers in which it is written.
struct Data<'a> {
    problem: &'a Problem,
    lengths: Vec<i64>,
    weights: Vec<i64>,
    demands: Vec<i64>,
    dates: Vec<i64>,
    /// What has arrived by each date, up to the total demand.
    stock: Vec<i64>,
}

impl<'a> Data<'a> {
    fn new(problem: &'a Problem) -> Option<Self> {
        let small = |number: &Number| number.to_i64().filter(|&value| value <= MAX_VALUE);
        let field = |field: fn(&schedlab_model::Job) -> &Number| {
            problem.jobs().iter().map(field).map(small).collect::<Option<Vec<_>>>()
        };
        let demands: Vec<i64> = field(|job| job.demand_for(0))?;
        let arrived = |date: &Number| {
            let supplies = problem.instance().supplies.iter().filter(|supply| supply.time <= *date);
            supplies
                .map(|supply| &supply.amounts[0])
                .sum::<Number>()
                .min(demands.iter().sum::<i64>().into())
                .to_i64()
        };
        Some(Self {
            lengths: field(|job| &job.processing_time)?,
            weights: field(|job| &job.weight)?,
            dates: problem.supply_dates().iter().map(small).collect::<Option<_>>()?,
            stock: problem.supply_dates().iter().map(arrived).collect::<Option<_>>()?,
            demands,
            problem,
        })
    }

    fn jobs(&self) -> std::ops::Range<usize> {
        0..self.lengths.len()
    }

    /// Block by block, each from its date on or from the end of the one before. Nothing waits for stock.
    fn blocks(&self, blocks: impl IntoIterator<Item = (i64, Vec<usize>)>) -> Schedule {
        let (mut time, mut placements) = (0, Vec::new());
        for (date, jobs) in blocks.into_iter().filter(|(_, jobs)| !jobs.is_empty()) {
            time = time.max(date);
            for job in jobs {
                placements.push(Placement::new(job, 0, time));
                time += self.lengths[job];
            }
        }
        placements.into_iter().collect()
    }

    /// The blocks of the jobs that are assigned to each of `dates`.
    fn assigned(&self, dates: &[i64], periods: &[usize]) -> Schedule {
        let block = |(period, &date)| (date, self.jobs().filter(|&job| periods[job] == period).collect());
        self.blocks(dates.iter().enumerate().map(block))
    }
}

/// Calls `visit` with every way to give each of `count` items one of `options`. An item for which
/// `is_twin` holds is like the one before it, and takes no lower option.
fn assignments(
    count: usize,
    options: usize,
    is_twin: &dyn Fn(usize) -> bool,
    context: &mut Context,
    visit: &mut dyn FnMut(&[usize]),
) -> Result<(), Stop> {
    let mut choice = vec![0; count];
    loop {
        context.spend(100 * (count + 1))?;
        visit(&choice);
        let Some(item) = (0..count).rfind(|&item| choice[item] + 1 < options) else { return Ok(()) };
        choice[item] += 1;
        (item + 1..count)
            .for_each(|later| choice[later] = if is_twin(later) { choice[later - 1] } else { 0 });
    }
}

impl Algorithm for Printed {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        let is_plain = problem.has_only(&[Feature::Resources]) && problem.resources() == 1;
        NotApplicable::unless(is_plain, "one machine, one resource and no releases")?;
        Scope::new(&[Cmax, Lmax, SumC, SumWc], &[Feature::Resources]).admits(problem)?;
        let is_small = problem.jobs().len() <= MAX_JOBS && Data::new(problem).is_some();
        NotApplicable::unless(is_small, &format!("at most {MAX_JOBS} jobs, and integers up to {MAX_VALUE}"))
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        let data = Data::new(problem).expect("the algorithm runs only where it applies");
        match (self.procedure)(&data, &self.parameter, context) {
            Ok(Some(schedule)) => Outcome::new(schedule),
            Ok(None) => Outcome::failed("no candidate is feasible"),
            Err(stop) => Outcome::default().stopped(stop),
        }
    }
}

#[cfg(test)]
mod tests {
    use schedlab_algorithms::Registry;
    use schedlab_model::{Instance, Job, Objective, Supply};

    use super::*;

    /// The value of the schedule, feasible or not.
    fn value(
        spec: &str,
        objective: Objective,
        jobs: &[(i64, i64, i64)],
        supplies: &[(i64, i64)],
    ) -> Option<String> {
        let jobs = jobs.iter().map(|&(p, w, a)| Job::new(p).with_weight(w).with_demand([a]));
        let instance =
            Instance::new(objective, jobs).with_supplies(supplies.iter().map(|&(u, b)| Supply::new(u, [b])));
        let mut registry = Registry::default();
        entries().into_iter().for_each(|entry| registry.add(entry));
        let outcome = registry
            .build(spec)
            .unwrap()
            .run(&Problem::new(instance.clone()).unwrap(), &mut Context::default());
        let schedule = outcome.schedule?;
        let costs = schedule
            .placements()
            .iter()
            .map(|p| instance.weight(p.job) * instance.completion(p.job, &p.start));
        Some(if objective.is_sum() { costs.sum() } else { costs.max().unwrap() }.to_string())
    }

    /// The figures are those of an independent program, which `cases.json` records.
    #[test]
    fn the_printed_procedures_give_their_recorded_values() {
        let (cmax, sum) = (Objective::Cmax, Objective::SumWc);
        let cases: [(_, _, &[_], &[_], _); 9] = [
            ("printed-ext-greedy", cmax, &[(1, 1, 1), (2, 1, 2)], &[(0, 1), (2, 2)], Some("3")),
            ("printed-h-eps:eps=1/3", cmax, &[(1, 1, 1); 2], &[(0, 1), (2, 1)], Some("2")),
            ("printed-h-eps:eps=1/2", cmax, &[(1, 1, 1), (2, 1, 1), (3, 1, 4)], &[(0, 5), (5, 1)], Some("8")),
            (
                "printed-h-eps:eps=1/3",
                cmax,
                &[(2, 1, 1), (9, 1, 9), (9, 1, 9), (9, 1, 9)],
                &[(0, 27), (27, 1)],
                Some("36"),
            ),
            (
                "printed-proportional-ptas:eps=1/2",
                cmax,
                &[(1, 1, 1), (2, 1, 2)],
                &[(0, 1), (2, 1), (4, 1)],
                Some("4"),
            ),
            ("printed-weighted-ptas:eps=1", sum, &[(4, 4, 3); 11], &[(0, 1), (1, 1), (1000, 31)], None),
            (
                "printed-weighted-ptas:eps=1",
                sum,
                &[(1, 1, 1); 26],
                &[(0, 1), (26, 24), (17576, 1)],
                Some("36030"),
            ),
            ("printed-zero-doubling", sum, &[(0, 1, 1), (0, 10, 1)], &[(0, 1), (3, 1)], Some("14")),
            ("printed-zero-ptas-few-supplies:k=1", sum, &[(0, 1, 1); 2], &[(0, 1), (1, 1)], Some("0")),
        ];
        for (spec, objective, jobs, supplies, expected) in cases {
            assert_eq!(value(spec, objective, jobs, supplies).as_deref(), expected, "{spec}");
        }
    }
}
