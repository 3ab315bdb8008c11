//! From a given instance to a point. The space has only whole numbers, and supplies that come when a job starts,
//! so the point's instance may differ a little.

use schedlab_model::{Instance, Job, Number, Placement, Problem, Schedule};

use super::shape::Kind;
use super::{PlantedJob, Point, Role, Space};
use crate::deterioration::{RATE_STEPS, Rate};
use crate::sampling::MAX_VALUE;

/// Whole numbers for values of one unit, in the same proportions as far as those fit.
struct Scale(Number);

impl Scale {
    /// The `bounded` values must not pass [`MAX_VALUE`]. Dates and stocks have more room.
    fn new<'a>(bounded: &[&'a Number], others: &[&'a Number]) -> Self {
        let unit = bounded.iter().chain(others).fold(Number::ONE, |unit, value| unit.gcd(value));
        let largest = bounded.iter().copied().max().filter(|largest| largest.is_positive());
        let most = Number::from(MAX_VALUE) / largest.unwrap_or(&Number::ONE);
        Self((Number::ONE / unit).min(most))
    }

    fn whole(&self, value: &Number) -> i64 {
        (value * &self.0).floor().to_i64().unwrap_or(if value.is_negative() { i64::MIN } else { i64::MAX })
    }
}

struct Scales {
    time: Scale,
    weight: Scale,
    amount: Scale,
}

impl Space {
    /// The family and the keys of a class that has instances like this one: with as many jobs, machines and
    /// resources, and with zeros, releases and dedicated jobs only if it has such.
    pub fn keys_around(problem: &Problem) -> (&'static str, Vec<(&'static str, String)>) {
        let (jobs, instance) = (problem.jobs(), problem.instance());
        let mut keys = vec![("objective", problem.objective().to_string())];
        let mut add = |key, value: String, is_needed: bool| keys.extend(is_needed.then_some((key, value)));
        let any = |test: fn(&Job) -> bool| jobs.iter().any(test);
        add("jobs", jobs.len().to_string(), jobs.len() > super::shape::DEFAULT_JOBS);
        add("p", format!("0..{MAX_VALUE}"), any(|job| job.processing_time.is_zero()));
        let has_spare_weights = !problem.objective().uses_weights() && any(|job| job.weight != Number::ONE);
        add("w", format!("0..{MAX_VALUE}"), has_spare_weights || any(|job| job.weight.is_zero()));
        if problem.deteriorates() {
            let rates = || (0..jobs.len()).map(|job| instance.rate(job));
            let (low, high) =
                (rates().min().unwrap_or(&instance.beta), rates().max().unwrap_or(&instance.beta));
            add("beta", if low == high { low.to_string() } else { format!("{low}..{high}") }, true);
            return ("deterioration", keys);
        }
        let dedicated = jobs.iter().filter(|job| job.machine.is_some()).count();
        add("machines", problem.machines().to_string(), problem.machines() > 1);
        add("resources", problem.resources().to_string(), problem.resources() != 1);
        add("r", format!("0..{MAX_VALUE}"), any(|job| job.release.is_positive()));
        add(
            "d",
            format!("-{MAX_VALUE}..{MAX_VALUE}"),
            any(|job| job.due.as_ref().is_some_and(Number::is_negative)),
        );
        add("dedicated", format!("{dedicated}/{}", jobs.len()), dedicated > 0);
        ("random", keys)
    }

    /// The point that is nearest to an instance, with the order of a feasible schedule as its planted one.
    pub fn nearest(&self, problem: &Problem, schedule: &Schedule) -> Point {
        let (instance, mut placements) = (problem.instance(), Vec::from_iter(schedule.placements()));
        placements.sort_by_key(|placement| (&placement.start, &instance.jobs[placement.job].processing_time));
        let scales = self.scales(instance);
        let clamp =
            |count: usize, range: &std::ops::RangeInclusive<usize>| count.clamp(*range.start(), *range.end());
        let mut point = Point {
            jobs: placements.iter().map(|placement| self.planted(instance, placement, &scales)).collect(),
            machines: clamp(problem.machines(), &self.shape.machines),
            resources: clamp(problem.resources(), &self.shape.resources),
            series: Vec::new(),
        };
        if matches!(self.shape.kind, Kind::Resources(_)) {
            self.await_supplies(&mut point, problem, &placements, &scales);
        }
        self.share(&mut point);
        point
    }

    /// Numbers that a restriction equates share a scale.
    fn scales(&self, instance: &Instance) -> Scales {
        let scale = |role: Role| {
            let (mut bounded, mut others) = (Vec::new(), Vec::new());
            let (jobs, supplies) = (instance.jobs.iter(), instance.supplies.iter());
            if role == Role::Length {
                bounded.extend(jobs.clone().map(|job| &job.processing_time));
                others.extend(jobs.clone().flat_map(|job| job.due.iter().chain([&job.release])));
                others.extend(supplies.clone().map(|supply| &supply.time));
            }
            if role == self.shape.weight {
                bounded.extend(jobs.clone().map(|job| &job.weight));
            }
            if role == self.shape.demand {
                bounded.extend(jobs.flat_map(|job| &job.demand));
                others.extend(supplies.flat_map(|supply| &supply.amounts));
            }
            Scale::new(&bounded, &others)
        };
        Scales {
            time: scale(Role::Length),
            weight: scale(self.shape.weight),
            amount: scale(self.shape.demand),
        }
    }

    fn planted(&self, instance: &Instance, placement: &Placement, scales: &Scales) -> PlantedJob {
        let job = &instance.jobs[placement.job];
        let value = |role| match (role, &self.shape.kind) {
            (Role::Length, _) => scales.time.whole(&job.processing_time),
            (Role::Weight, _) => scales.weight.whole(&job.weight),
            (Role::Demand(resource), _) => scales.amount.whole(job.demand_for(resource)),
            (Role::Release, _) => scales.time.whole(&job.release),
            (Role::Due, _) => job.due.as_ref().map_or(0, |due| scales.time.whole(due)),
            (Role::Rate, Kind::Deterioration { rate: Rate::Between(low, high), .. }) if low < high => {
                Scale(Number::from(RATE_STEPS) / (high - low)).whole(&(instance.rate(placement.job) - low))
            }
            (Role::FirstSupply, _) => {
                instance.supplies.iter().map(|supply| scales.time.whole(&supply.time)).min().unwrap_or(0)
            }
            (Role::Spacing, _) => match &instance.supplies[..] {
                [first, second, ..] => scales.time.whole(&(&second.time - &first.time).abs()),
                _ => 0,
            },
            (Role::Rate | Role::Slack(_) | Role::Idle, _) => 0,
        };
        let values = self.genes.iter().map(|gene| gene.clamp(value(gene.role))).collect();
        PlantedJob { values, is_awaited: false, rank: placement.job, machine: placement.machine }
    }

    /// A supply goes with the first job that starts at its date or later.
    fn await_supplies(
        &self,
        point: &mut Point,
        problem: &Problem,
        placements: &[&Placement],
        scales: &Scales,
    ) {
        let instance = problem.instance();
        let (mut free, mut used) =
            (vec![Number::ZERO; problem.machines()], vec![Number::ZERO; problem.resources()]);
        let first_supply = self.gene(Role::FirstSupply).map_or(0, |gene| point.jobs[0].values[gene]);
        let mut reached = Number::from(first_supply) / &scales.time.0;
        for (position, placement) in placements.iter().enumerate() {
            let job = &instance.jobs[placement.job];
            let date =
                problem.supply_dates().iter().rfind(|&date| *date > reached && *date <= placement.start);
            if let Some(date) = date {
                let mut set =
                    |role, value| self.gene(role).map(|gene| self.set(point, position, gene, value));
                let ready = (&free[placement.machine]).max(&reached).max(&job.release);
                set(Role::Idle, scales.time.whole(&(date - ready)));
                for (resource, used) in used.iter().enumerate() {
                    let earlier = instance.supplies.iter().filter(|supply| supply.time <= reached);
                    let stock: Number = earlier.filter_map(|supply| supply.amounts.get(resource)).sum();
                    set(Role::Slack(resource), scales.amount.whole(&(stock - used)));
                }
                (point.jobs[position].is_awaited, reached) = (true, date.clone());
            }
            free[placement.machine] = instance.completion(placement.job, &placement.start);
            used.iter_mut().enumerate().for_each(|(resource, used)| *used += job.demand_for(resource));
        }
    }
}
