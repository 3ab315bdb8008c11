//! From a point to its instance. Whatever the genes are, the instance lies in the class.

use std::collections::BTreeSet;

use schedlab_model::{Instance, Job, Number, Supply};

use super::shape::{Kind, Resources};
use super::{PlantedJob, Point, Role, Space};
use crate::deterioration::{RATE_STEPS, Rate};
use crate::random::horizon;
use crate::random::supplies::{Pattern, arranged};
use crate::sampling;

impl Space {
    /// The instance, and the planted order of its jobs.
    pub fn instance(&self, point: &Point) -> (Instance, Vec<usize>) {
        let mut instance = match &self.shape.kind {
            Kind::Resources(resources) => self.with_resources(point, resources),
            Kind::Deterioration { rate, releases, spread } => {
                self.deteriorating(point, rate, *releases, spread.as_ref())
            }
        };
        let mut jobs: Vec<_> = instance.jobs.into_iter().enumerate().collect();
        jobs.sort_by_key(|(position, _)| point.jobs[*position].rank);
        let mut order = vec![0; jobs.len()];
        jobs.iter().enumerate().for_each(|(number, (position, _))| order[*position] = number);
        instance.jobs = jobs.into_iter().map(|(_, job)| job).collect();
        (instance, order)
    }

    fn value(&self, job: &PlantedJob, role: Role) -> i64 {
        self.gene(role).map_or(0, |gene| job.values[gene])
    }

    fn job(&self, planted: &PlantedJob, time: impl Fn(Role) -> i64) -> Job {
        let mut job = Job::new(self.value(planted, Role::Length)).with_release(time(Role::Release));
        job.due = self.gene(Role::Due).map(|_| time(Role::Due).into());
        if self.shape.has_weights {
            job.weight = self.value(planted, self.shape.weight).into();
        }
        job
    }

    fn with_resources(&self, point: &Point, shape: &Resources) -> Instance {
        let work = point.jobs.iter().map(|job| self.value(job, Role::Length)).sum();
        let horizon = horizon(work, point.machines as i64);
        let time = |job: &PlantedJob, role: Role| {
            self.value(job, role).min(if shape.within_horizon.contains(&role) {
                horizon - 1
            } else {
                i64::MAX
            })
        };
        let demand = |job: &PlantedJob, resource: usize| {
            self.value(job, if shape.has_one_demand { self.shape.demand } else { Role::Demand(resource) })
        };
        let dedicated = sampling::times(&shape.dedicated, point.jobs.len() as i64) as usize;

        let (mut free, mut used) = (vec![0; point.machines], vec![0; point.resources]);
        let mut dates = vec![self.value(&point.jobs[0], Role::FirstSupply)];
        // For each resource, what has arrived by each date but the last.
        let (mut jobs, mut stocks) = (Vec::new(), vec![Vec::new(); point.resources]);
        for (position, planted) in point.jobs.iter().enumerate() {
            let mut job = self.job(planted, |role| time(planted, role));
            job.machine = (position < dedicated).then_some(planted.machine % point.machines);
            let machine =
                job.machine.or((0..point.machines).min_by_key(|&machine| free[machine])).unwrap_or(0);
            let mut start = free[machine].max(dates[dates.len() - 1]).max(time(planted, Role::Release));
            if planted.is_awaited && dates.len() < shape.supplies {
                start += self.value(planted, Role::Idle);
                dates.push(start);
                for (resource, stock) in stocks.iter_mut().enumerate() {
                    stock.push(used[resource] + self.value(planted, Role::Slack(resource)));
                }
            }
            free[machine] = start + self.value(planted, Role::Length);
            used.iter_mut().enumerate().for_each(|(resource, used)| *used += demand(planted, resource));
            jobs.push(job.with_demand((0..point.resources).map(|resource| demand(planted, resource))));
        }
        let supplies = self.supplies(point, shape, dates, &stocks, &used, horizon);
        Instance::new(self.shape.objective, jobs).with_machines(point.machines).with_supplies(supplies)
    }

    fn supplies(
        &self,
        point: &Point,
        shape: &Resources,
        mut dates: Vec<i64>,
        stocks: &[Vec<i64>],
        demands: &[i64],
        horizon: i64,
    ) -> Vec<Supply> {
        let totals: Vec<_> =
            demands.iter().map(|&demand| demand + sampling::times(&shape.surplus, demand)).collect();
        let Some(&largest) = totals.iter().max() else {
            return Vec::new();
        };
        let count = if shape.pattern == Pattern::Unit { largest.max(1) } else { dates.len() as i64 };
        let (first, span) =
            (dates[0], shape.scarcity.as_ref().map_or(i64::MAX, |share| sampling::times(share, horizon)));
        dates = match self.gene(Role::Spacing) {
            Some(gene) => {
                (0..count).map(|index| first + index * point.jobs[0].values[gene].min(span / count)).collect()
            }
            None => dates.iter().map(|date| first + span.min(date - first)).collect(),
        };
        let amounts = |(stocks, &total): (&Vec<i64>, &i64)| {
            let mut arrived = 0;
            let mut next = |stock: i64| {
                let amount = stock.clamp(arrived, total) - arrived;
                arrived += amount;
                amount
            };
            arranged(shape.pattern, total, count, || {
                stocks.iter().chain([&total]).map(|&stock| next(stock)).collect()
            })
        };
        self.without_empty(sampling::supplies(
            &dates,
            &stocks.iter().zip(&totals).map(amounts).collect::<Vec<_>>(),
        ))
    }

    /// Leaves out the supplies that bring nothing, unless a key asks for their dates.
    pub(super) fn without_empty(&self, mut supplies: Vec<Supply>) -> Vec<Supply> {
        let arguments = self.class.arguments();
        if self.gene(Role::Spacing).is_none() && !arguments.is_given("pattern") {
            let mut is_first = arguments.is_given("first_supply");
            supplies.retain(|supply| {
                std::mem::take(&mut is_first) || supply.amounts.iter().any(Number::is_positive)
            });
        }
        supplies
    }

    fn deteriorating(
        &self,
        point: &Point,
        rate: &Rate,
        releases: usize,
        spread: Option<&Number>,
    ) -> Instance {
        let count = point.jobs.len() as i64;
        let job = |planted: &PlantedJob| {
            let mut job = self.job(planted, |role| self.value(planted, role));
            if let Rate::Between(low, high) = rate {
                job.beta =
                    Some(low + (high - low) * Number::fraction(self.value(planted, Role::Rate), RATE_STEPS));
            }
            job
        };
        let mut instance = Instance::new(self.shape.objective, point.jobs.iter().map(job));
        if !matches!(rate, Rate::Between(..)) {
            instance.beta = rate.mean(count);
        }
        let mut time = Number::ZERO;
        for (position, planted) in point.jobs.iter().enumerate() {
            if planted.is_awaited && releases > 1 {
                instance.jobs[position].release =
                    time.floor() + Number::from(self.value(planted, Role::Idle));
            }
            time = instance.completion(position, (&time).max(&instance.jobs[position].release));
        }

        let latest = spread.map(|spread| {
            let (growth, work) =
                (rate.mean(count) + Number::ONE, instance.jobs.iter().map(|job| &job.processing_time));
            let mean = work.sum::<Number>() / Number::from(count);
            (0..sampling::times(spread, count)).fold(Number::ZERO, |time, _| time * &growth + &mean).floor()
        });
        // The first release is 0, and one beyond the allowed number falls back on an earlier one.
        let first = instance.jobs.iter().map(|job| &job.release).min().cloned();
        let mut distinct = BTreeSet::from([Number::ZERO]);
        for job in &mut instance.jobs {
            let wanted = latest.iter().fold(&job.release, Ord::min);
            if distinct.len() < releases && Some(&job.release) != first.as_ref() {
                distinct.insert(wanted.clone());
            }
            let allowed =
                distinct.range(..=wanted).next_back().filter(|_| Some(&job.release) != first.as_ref());
            job.release = allowed.cloned().unwrap_or_default();
        }
        instance
    }
}
