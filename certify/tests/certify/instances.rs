//! Small instances, and their optima by brute force.

use schedlab_algorithms::{Context, Registry};
use schedlab_model::{Instance, Job, Number, Objective, Problem, Stream, Supply, check};

/// The value of the schedule that a built-in algorithm proves optimal.
pub fn optimum_by(algorithm: &str, problem: &Problem) -> Number {
    let outcome = Registry::default().build(algorithm).unwrap().run(problem, &mut Context::default());
    let value = check(problem, &outcome.schedule.unwrap()).unwrap();
    assert_eq!(outcome.lower_bound.as_ref(), Some(&value));
    value
}

/// Draws numbers from 0 to a top, a fifth of them 0.
struct Numbers {
    unit: Number,
    has_fractions: bool,
}

impl Numbers {
    fn new(stream: &mut Stream) -> Self {
        let units = [(1, 1), (1, 1), (1, 1), (6, 1), (3, 7), (1 << 40, 1)];
        let (top, bottom) = units[stream.index(units.len())];
        Self { unit: Number::fraction(top, bottom), has_fractions: stream.index(4) == 0 }
    }

    fn draw(&self, top: i64, stream: &mut Stream) -> Number {
        let denominator = if self.has_fractions { stream.integer(1..=3) } else { 1 };
        let numerator = if stream.index(5) == 0 { 0 } else { stream.integer(0..=top * denominator) };
        Number::fraction(numerator, denominator) * &self.unit
    }
}

/// Up to six jobs and three resources. A small range makes ties, and the supplies come in any order.
pub fn small(stream: &mut Stream) -> Problem {
    let (count, resources) = (stream.integer(1..=6).max(stream.integer(1..=6)), stream.index(4));
    let (top, has_releases) = ([2, 4, 9, 40][stream.index(4)], stream.index(2) == 0);
    let (times, amounts, horizon) = (Numbers::new(stream), Numbers::new(stream), top * count / 2);
    let job = |_| {
        let demand: Vec<_> = (0..resources).map(|_| amounts.draw(top, stream)).collect();
        let release = if has_releases { times.draw(horizon, stream) } else { Number::ZERO };
        let due = times.draw(horizon + top, stream) - &times.unit;
        let job = Job::new(times.draw(top, stream)).with_release(release).with_due(due);
        if stream.index(10) == 0 { job } else { job.with_demand(demand) }
    };
    let jobs: Vec<_> = (0..count).map(job).collect();

    let mut missing: Vec<Number> =
        (0..resources).map(|resource| jobs.iter().map(|job| job.demand_for(resource)).sum()).collect();
    let mut supplies = Vec::new();
    for _ in 0..stream.index(4) {
        let brought: Vec<_> = (0..resources).map(|_| amounts.draw(top * count / 3 + 1, stream)).collect();
        missing.iter_mut().zip(&brought).for_each(|(missing, amount)| *missing -= amount);
        supplies.push(Supply::new(times.draw(horizon / 2, stream), brought));
    }
    let rest = missing.into_iter().map(|missing| missing.max(Number::ZERO));
    supplies.push(Supply::new(times.draw(horizon + 1, stream), rest));
    stream.shuffle(&mut supplies);
    let objective = [Objective::Lmax, Objective::Lmax, Objective::Cmax][stream.index(3)];
    Problem::new(Instance::new(objective, jobs).with_supplies(supplies)).unwrap()
}

/// The problem with one number a little less favourable, so that its optimum may be a little larger.
pub fn harder_neighbour(problem: &Problem, step: &Number, stream: &mut Stream) -> Problem {
    let mut instance = problem.instance().clone();
    let (job, supply) = (stream.index(instance.jobs.len()), stream.index(instance.supplies.len()));
    let (job, supplies) = (&mut instance.jobs[job], &mut instance.supplies);
    match stream.index(5) {
        0 => job.processing_time += step,
        1 => job.release += step,
        2 => job.due = job.due.as_ref().map(|due| due - step),
        3 if !job.demand.is_empty() => {
            let resource = stream.index(job.demand.len());
            let more = job.demand[resource].gcd(&supplies[supply].amounts[resource]);
            job.demand[resource] += &more;
            supplies.iter_mut().max_by_key(|supply| supply.time.clone()).unwrap().amounts[resource] += &more;
        }
        _ => supplies[supply].time += step,
    }
    Problem::new(instance).unwrap()
}

/// The largest number of which all times of a problem are multiples, or 1.
pub fn time_unit(problem: &Problem) -> Number {
    let is_lateness = problem.objective() == Objective::Lmax;
    let dues = problem.jobs().iter().filter_map(|job| job.due.as_ref().filter(|_| is_lateness));
    let times = problem.jobs().iter().flat_map(|job| [&job.processing_time, &job.release]).chain(dues);
    let times = times.chain(problem.instance().supplies.iter().map(|supply| &supply.time));
    Some(times.fold(Number::ZERO, |unit, time| unit.gcd(time)))
        .filter(Number::is_positive)
        .unwrap_or(Number::ONE)
}
