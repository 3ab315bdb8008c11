//! List scheduling in a fixed order. The jobs are numbered in that order, so it also wins every tie.
//!
//! Each start must have a reason not to be earlier. That keeps it at or below the true start, which is enough:
//! the search wants the starts late, and they decide nothing.

use itertools::Itertools;

use crate::data::Data;
use crate::linear::Linear;
use crate::question::{Expression, Question, Rule};
use crate::reference::Delivery;
use crate::system::{Row, System, at_most, below};

pub fn require_order(key: &Expression, data: &Data, system: &mut System) {
    for (earlier, later) in (0..data.jobs.len()).map(|job| data.value(key, job)).tuple_windows() {
        system.require(at_most(&earlier, &later));
    }
}

pub fn require_schedule(question: &Question, data: &Data, deliveries: &[Delivery], system: &mut System) {
    let (count, machines) = (data.jobs.len(), question.machines);
    let (mut start, mut ends) = (Linear::ZERO, Vec::<Linear>::new());
    for job in 0..count {
        let ready = if machines == 1 { ends.last().cloned().unwrap_or_default() } else { start };
        start = system.from(&ready);
        let (released, supplied) = match question.rule {
            Rule::AfterLastSupply => (0..count, count),
            _ => (job..job + 1, job + 1),
        };
        let mut reasons = vec![vec![at_most(&start, &ready)]];
        if question.releases > 1 {
            reasons.extend(data.jobs[released].iter().map(|job| vec![at_most(&start, &job.release)]));
        }
        if machines > 1 {
            let running = ends.iter().combinations(machines);
            reasons.extend(running.map(|ends| ends.into_iter().map(|end| at_most(&start, end)).collect()));
        }
        reasons.extend(shortages(data, supplied, deliveries, &start));
        system.require_one(reasons);
        ends.push(data.end(job, &start));
    }
    data.require_value(&Vec::from_iter(0..count), &ends, machines, system);
}

/// For each resource and delivery: the first `jobs` jobs need more than has come before it, and `start` is no later.
fn shortages(data: &Data, jobs: usize, deliveries: &[Delivery], start: &Linear) -> Vec<Vec<Row>> {
    let mut cases = Vec::new();
    for resource in 0..data.jobs[0].demands.len() {
        let needed: Linear = data.jobs[..jobs].iter().map(|job| job.demands[resource].clone()).sum();
        let mut arrived = Linear::ZERO;
        for Delivery { time, job } in deliveries {
            cases.push(vec![at_most(start, time), below(&arrived, &needed)]);
            arrived = &arrived + &data.jobs[*job].demands[resource];
        }
    }
    cases
}
