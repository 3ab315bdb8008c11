//! List scheduling in a fixed order. The jobs are numbered in that order, so it also wins every tie.
//!
//! Each start must have a reason not to be earlier. That keeps it at or below the true start, which is enough:
//! the search wants the starts late, and they decide nothing.

use std::ops::Range;

use itertools::Itertools;

use crate::data::Data;
use crate::linear::Linear;
use crate::question::{Expression, Question, Rule};
use crate::reference::Delivery;
use crate::system::{Row, System, at_most, below};

/// The keys of the first `jobs` jobs do not fall.
pub fn require_order(key: &Expression, jobs: usize, data: &Data, system: &mut System) {
    for (earlier, later) in (0..jobs).map(|job| data.value(key, job)).tuple_windows() {
        system.require(at_most(&earlier, &later));
    }
}

pub fn require_schedule(question: &Question, data: &Data, deliveries: &[Delivery], system: &mut System) {
    let (count, machines) = (data.jobs.len(), question.machines);
    let (mut start, mut ends) = (Linear::ZERO, Vec::<Linear>::new());
    for job in 0..count {
        let ready = if machines == 1 { ends.last().cloned().unwrap_or_default() } else { start };
        start = system.from(&ready);
        let awaited = match question.rule {
            // Its first job waits for all.
            Rule::AfterLastSupply => 0..if job == 0 { count } else { 0 },
            _ => job..job + 1,
        };
        let mut reasons = vec![vec![at_most(&start, &ready)]];
        if question.releases > 1 {
            reasons.extend(data.jobs[awaited.clone()].iter().map(|job| vec![at_most(&start, &job.release)]));
        }
        if machines > 1 {
            let running = ends.iter().combinations(machines);
            reasons.extend(running.map(|ends| ends.into_iter().map(|end| at_most(&start, end)).collect()));
        }
        reasons.extend(shortages(data, awaited, deliveries, &start));
        system.require_one(reasons);
        ends.push(data.end(job, &start));
    }
    data.require_value(&Vec::from_iter(0..count), &ends, machines, system);
}

/// For each resource and delivery: `start` is no later, and it is the delivery that these jobs need and those before
/// them did not. That keeps the cases apart.
fn shortages(data: &Data, jobs: Range<usize>, deliveries: &[Delivery], start: &Linear) -> Vec<Vec<Row>> {
    let mut cases = Vec::new();
    for resource in 0..data.jobs[0].demands.len() {
        let demand = |count: usize| data.jobs[..count].iter().map(|job| job.demands[resource].clone()).sum();
        let (used, needed, mut before) = (demand(jobs.start), demand(jobs.end), Linear::ZERO);
        for Delivery { time, job } in deliveries {
            let after = &before + &data.jobs[*job].demands[resource];
            let amounts = [at_most(&used, &before), below(&before, &needed), at_most(&needed, &after)];
            cases.push(amounts.into_iter().chain([at_most(start, time)]).collect());
            before = after;
        }
    }
    cases
}
