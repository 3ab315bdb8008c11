//! The numbers of an instance as linear forms.

use dashu_ratio::RBig;

use crate::linear::{CONSTANT, COST, Linear, rational};
use crate::question::{Expression, Goal, Inequality, Quantity, Question, Source};
use crate::system::{Row, System, at_most, below};

#[derive(Clone)]
pub struct Job {
    pub length: Linear,
    /// Unless it is fixed.
    pub weight: Option<Linear>,
    pub release: Linear,
    pub due: Option<Linear>,
    pub demands: Vec<Linear>,
}

/// An instance, multiplied so that the rule's value is at least 1. The ratio is then 1 over the least cost.
pub struct Data {
    pub jobs: Vec<Job>,
    /// What the number 1 has become, if the class depends on it.
    pub unit: Option<Linear>,
    /// At least u_q. It may be more, since that only lowers a ratio. So may the largest due date in `shift`.
    pub last_supply: Option<Linear>,
    /// What L' adds to Lmax.
    shift: Linear,
    /// 1 + beta.
    growth: RBig,
    goal: Goal,
}

impl Data {
    /// With `early`, the jobs are numbered by length. Those that it marks are released at 0, and the others at one time.
    pub fn new(question: &Question, early: Option<&[bool]>, system: &mut System) -> Self {
        let unit = (!question.is_scale_free()).then(|| system.variable());
        unit.iter().for_each(|unit| system.require(below(&Linear::ZERO, unit)));
        let (count, is_lateness) = (question.jobs, question.goal == Goal::Lateness);
        let column = |source: &Source, copied: [&[Linear]; 2], system: &mut System| match source {
            Source::Free => (0..count).map(|_| system.variable()).collect(),
            Source::Shared => vec![system.variable(); count],
            Source::Fixed(value) => vec![&unit.clone().unwrap_or_default() * &rational(value); count],
            Source::Length => copied[0].to_vec(),
            Source::Weight => copied[1].to_vec(),
        };
        let lengths = match (&question.lengths, early) {
            (Source::Free, Some(_)) => rising(count, system),
            (source, _) => column(source, [&[], &[]], system),
        };
        let weights = match &question.weights {
            Source::Fixed(_) => Vec::new(),
            source => column(source, [&lengths, &[]], system),
        };
        let mut demands = Vec::<Vec<Linear>>::new();
        for _ in 0..question.resources {
            // A constant demand is the same for all resources.
            let shared = demands.first().filter(|_| question.demands == Source::Shared).cloned();
            demands.push(shared.unwrap_or_else(|| column(&question.demands, [&lengths, &weights], system)));
        }
        let releases = releases(question, early, system);
        let jobs: Vec<_> = (0..count)
            .map(|job| Job {
                length: lengths[job].clone(),
                weight: weights.get(job).cloned(),
                release: releases[job].clone(),
                due: is_lateness.then(|| system.variable()),
                demands: demands.iter().map(|column| column[job].clone()).collect(),
            })
            .collect();

        let last_supply = (is_lateness && question.resources > 0).then(|| system.variable());
        let latest_due = if is_lateness { system.variable() } else { Linear::ZERO };
        let dues = jobs.iter().filter_map(|job| job.due.as_ref());
        dues.for_each(|due| system.require(at_most(due, &latest_due)));
        let shift = &latest_due + &last_supply.clone().unwrap_or_default();
        let growth = rational(&question.beta) + RBig::ONE;
        let data = Self { jobs, unit, last_supply, shift, growth, goal: question.goal };
        data.require_conditions(question, system);
        data
    }

    fn require_conditions(&self, question: &Question, system: &mut System) {
        for job in 0..self.jobs.len() {
            let row = |inequality: &Inequality| {
                Row::new(&self.value(&inequality.expression, job), inequality.is_strict)
            };
            for condition in &question.conditions {
                system.require_one(condition.iter().map(|all| all.iter().map(row).collect()));
            }
        }
    }

    pub fn value(&self, expression: &Expression, job: usize) -> Linear {
        let job = &self.jobs[job];
        let form = |quantity: Quantity| match quantity {
            // Without a unit, only a key has a constant, which changes no order.
            Quantity::One => self.unit.clone().unwrap_or_default(),
            Quantity::Length => job.length.clone(),
            Quantity::Weight => job.weight.clone().expect("a fixed weight is written as a number"),
            Quantity::Release => job.release.clone(),
            Quantity::Due => job.due.clone().expect("only lateness has due dates"),
            Quantity::Demand(resource) => job.demands[resource].clone(),
        };
        expression.iter().map(|(factor, quantity)| &form(*quantity) * &rational(factor)).sum()
    }

    pub fn end(&self, job: usize, start: &Linear) -> Linear {
        &(start * &self.growth) + &self.jobs[job].length
    }

    /// The forms of which the objective is the largest, if the jobs of `order` have these ends.
    fn objective(&self, order: &[usize], ends: &[Linear]) -> Vec<Linear> {
        let lateness = |(&job, end): (&usize, &Linear)| {
            &(end + &self.shift) - self.jobs[job].due.as_ref().expect("lateness has due dates")
        };
        match self.goal {
            Goal::TotalCompletion => vec![ends.iter().cloned().sum()],
            Goal::Lateness => order.iter().zip(ends).map(lateness).collect(),
            Goal::Makespan => ends.to_vec(),
        }
    }

    /// For a schedule on one machine, only the last end can be the makespan.
    fn candidates(&self, order: &[usize], ends: &[Linear], machines: usize) -> Vec<Linear> {
        let first = if machines == 1 && self.goal == Goal::Makespan { ends.len() - 1 } else { 0 };
        self.objective(&order[first..], &ends[first..])
    }

    /// The rule's schedule has a value of at least 1.
    pub fn require_value(&self, order: &[usize], ends: &[Linear], machines: usize, system: &mut System) {
        let values = self.candidates(order, ends, machines);
        system.require_one(values.iter().map(|value| vec![at_most(&Linear::of(CONSTANT), value)]));
    }

    /// The reference schedule has a value of at most the cost.
    pub fn require_cost(&self, order: &[usize], ends: &[Linear], machines: usize, system: &mut System) {
        let values = self.candidates(order, ends, machines);
        values.iter().for_each(|value| system.require(at_most(value, &Linear::of(COST))));
    }
}

/// Any values that do not fall.
pub fn rising(count: usize, system: &mut System) -> Vec<Linear> {
    let mut last = Linear::ZERO;
    let next = |_| {
        last = system.from(&last);
        last.clone()
    };
    (0..count).map(next).collect()
}

fn releases(question: &Question, early: Option<&[bool]>, system: &mut System) -> Vec<Linear> {
    if let Some(early) = early {
        let second = system.variable();
        return early.iter().map(|&is_early| if is_early { Linear::ZERO } else { second.clone() }).collect();
    }
    if question.releases == 1 {
        return vec![Linear::ZERO; question.jobs];
    }
    let releases: Vec<_> = (0..question.jobs).map(|_| system.variable()).collect();
    if question.releases <= question.jobs {
        let dates = [vec![Linear::ZERO], rising(question.releases - 1, system)].concat();
        for release in &releases {
            system.require_one(dates.iter().map(|date| vec![at_most(release, date), at_most(date, release)]));
        }
    }
    releases
}
