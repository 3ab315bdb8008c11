//! An algorithm and a class as a question that linear programs can answer, or why they are none.

mod keys;
mod models;

use schedlab_algorithms::Built;
use schedlab_generators::Class;
use schedlab_generators::keys::MAX_VALUE;
use schedlab_model::{Instance, Job, Number, Objective, Problem, Supply};
use schedlab_prove::{Inequality, Quantity, Question, Source};

use self::keys::{Fields, Keys, Ranges, text};
pub use self::keys::{OpenRanges, given_jobs};
use self::models::{goal, rule};
use crate::formula::{Condition, Constants};

/// The instances of a class that have one number of jobs.
pub struct Provable {
    pub question: Question,
    pub objective: Objective,
    /// An instance with their numbers of jobs, machines and resources, and their rate.
    pub example: Problem,
    /// Whether a key limits a number from above. The family's instances are then fewer than the question's.
    is_limited: bool,
    has_horizon: bool,
}

impl Provable {
    pub fn new(
        algorithm: &Built,
        class: &Class,
        conditions: &[Condition],
        jobs: usize,
        open: OpenRanges,
    ) -> Result<Self, String> {
        let keys = Keys::new(class)?;
        let objective: Objective = keys.arguments.text("objective").parse().map_err(text)?;
        let (machines, resources, beta) = keys.setting(jobs)?;
        let job = Job::new(1).with_demand(vec![1; resources]);
        let job = if objective.uses_due_dates() { job.with_due(0) } else { job };
        let supply = (resources > 0).then(|| Supply::new(0, vec![jobs; resources]));
        let example = Instance::new(objective, vec![job; jobs]).with_supplies(supply);
        let example = Problem::new(example.with_machines(machines).with_beta(beta.clone())).map_err(text)?;

        let Fields { lengths, weights, demands, mut ranges } = keys.fields(objective, resources, open)?;
        let weight = match &weights {
            // Under cmax and lmax, a key or a condition still sees the weights.
            _ if objective.is_sum() && !objective.uses_weights() => Some(Number::ONE),
            Source::Fixed(weight) => Some(weight.clone()),
            _ => None,
        };
        let constants = &Constants { example: &example, weight };
        let goal = goal(objective, &weights, &lengths)?;
        let rule = rule(algorithm, goal, constants)?;
        algorithm
            .applies(&example)
            .map_err(|need| format!("{} does not apply: it {need}", algorithm.label()))?;
        let (supplies, releases) = keys.dates(objective, &mut ranges)?;
        let conditions =
            conditions.iter().map(|condition| condition.linear(constants)).collect::<Result<_, _>>()?;
        let mut question = Question {
            rule,
            goal,
            jobs,
            machines,
            resources,
            supplies,
            releases,
            beta,
            lengths,
            weights,
            demands,
            conditions,
        };
        if constants.weight.is_none() && objective.uses_weights() {
            // With a weight of 0 it would be no sum of completion times.
            question.conditions.push(at_least(Number::ONE, Quantity::Weight, 0, true));
        }
        confine(&mut question, &ranges);
        let is_limited = ranges.iter().any(|(_, range)| *range.end() < MAX_VALUE);
        let has_horizon = keys.arguments.given().any(|(_, value)| value == "horizon");
        Ok(Self { question, objective, example, is_limited, has_horizon })
    }

    /// Whether an instance of the question is surely meant by the keys, whose ranges are of whole numbers.
    pub fn holds(&self, instance: &Instance) -> bool {
        let work: Number = instance.jobs.iter().map(|job| &job.processing_time).sum();
        let horizon = work / Number::from(instance.machines);
        instance.jobs.iter().all(|job| {
            let mut dates = [&job.release].into_iter().chain(&job.due);
            let mut numbers = dates.clone().chain([&job.processing_time, &job.weight]).chain(&job.demand);
            (!self.is_limited || numbers.all(Number::is_integer))
                && (!self.has_horizon || dates.all(|date| date.is_zero() || *date < horizon))
        })
    }
}

/// That `factor * quantity` is at least `least`, or above it.
fn at_least(factor: Number, quantity: Quantity, least: i64, is_strict: bool) -> schedlab_prove::Condition {
    vec![vec![Inequality {
        expression: vec![(factor, quantity), ((-least).into(), Quantity::One)],
        is_strict,
    }]]
}

/// A range that ends at the largest value of a key is open above.
fn confine(question: &mut Question, ranges: &Ranges) {
    // If nothing else fixes the scale, "at least 1" only means "not 0".
    let is_scale_free = question.is_scale_free()
        && ranges.iter().all(|(_, range)| *range.start() <= 1 && *range.end() == MAX_VALUE);
    for (quantity, range) in ranges {
        let (low, high) = (*range.start(), *range.end());
        let lower = at_least(Number::ONE, *quantity, if is_scale_free { 0 } else { low }, is_scale_free);
        question.conditions.extend((low > 0).then_some(lower));
        question
            .conditions
            .extend((high < MAX_VALUE).then(|| at_least(-Number::ONE, *quantity, -high, false)));
    }
}
