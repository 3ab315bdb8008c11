//! From a solution to an instance.

use dashu_ratio::RBig;
use schedlab_model::{Instance, Job, Number, Supply};

use crate::data::Data;
use crate::linear::{COST, Linear, number};
use crate::question::{Question, Rule, Source};
use crate::reference::Delivery;
use crate::search::Solution;
use crate::system::System;

/// A witness falls short of the supremum by at most one part in so many.
const CLOSENESS: u32 = 10_000;

/// The solution's point for the largest ε among 1/10, 1/100, ... at which it meets the system and is close enough. If
/// the solution costs less than `limit`, so does the point.
pub fn point(solution: &Solution, parts: [&System; 2], limit: &RBig) -> Vec<RBig> {
    let [point, drift] = &solution.coordinates;
    let most = &solution.cost + &solution.cost / RBig::from(CLOSENESS);
    let mut epsilon = RBig::ONE;
    loop {
        epsilon /= RBig::from(10);
        let near: Vec<_> = point.iter().zip(drift).map(|(at, drift)| at + drift * &epsilon).collect();
        let is_close = near[COST] <= most && (near[COST] < *limit || solution.cost >= *limit);
        if is_close && parts.iter().all(|part| part.holds_at(&near)) {
            return near;
        }
    }
}

/// In the smallest whole numbers, if the class allows that.
pub fn instance(question: &Question, data: &Data, deliveries: &[Delivery], point: &[RBig]) -> Instance {
    let at = |form: &Linear| number(&form.at(point));
    let unit = data.unit.as_ref().map(at).unwrap_or_else(|| {
        let of_jobs = data.jobs.iter().flat_map(|job| {
            [&job.length, &job.release].into_iter().chain(&job.weight).chain(&job.due).chain(&job.demands)
        });
        let all = of_jobs.chain(deliveries.iter().map(|delivery| &delivery.time));
        all.fold(Number::ZERO, |unit, form| unit.gcd(&at(form)))
    });
    let unit = if unit.is_zero() { Number::ONE } else { unit };
    let value = |form: &Linear| at(form) / &unit;

    let jobs = data.jobs.iter().map(|forms| {
        let mut job = Job::new(value(&forms.length)).with_release(value(&forms.release));
        job.weight = match (&forms.weight, &question.weights) {
            (Some(weight), _) => value(weight),
            (None, Source::Fixed(weight)) => weight.clone(),
            (None, _) => unreachable!("only a fixed weight has no form"),
        };
        job.due = forms.due.as_ref().map(value);
        job.with_demand(forms.demands.iter().map(value))
    });
    let mut jobs: Vec<_> = jobs.collect();
    let mut supplies = Vec::<Supply>::new();
    for Delivery { time, job } in deliveries {
        let (time, demand) = (value(time), &jobs[*job].demand);
        match supplies.last_mut().filter(|last| last.time == time) {
            Some(last) => last.amounts.iter_mut().zip(demand).for_each(|(amount, more)| *amount += more),
            None => supplies.push(Supply::new(time, demand.iter().cloned())),
        }
    }
    supplies.retain(|supply| supply.time.is_zero() || supply.amounts.iter().any(Number::is_positive));
    if let Rule::FromTheBack(_) = question.rule {
        jobs.reverse();
    }
    let instance = Instance::new(question.goal.objective(), jobs).with_supplies(supplies);
    instance.with_machines(question.machines).with_beta(question.beta.clone())
}
