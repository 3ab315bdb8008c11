//! The schedule that the rule is compared with, and the supplies that just allow it.
//!
//! Some optimal schedule is the list schedule of an order. A later supply never helps a rule whose order does not
//! depend on the supplies. So each job's demand arrives in one piece, at the latest when the reference starts that job.

use itertools::Itertools;

use crate::data::{Data, rising};
use crate::linear::Linear;
use crate::question::Question;
use crate::system::{System, at_most};

/// The demand of a job arrives at a time.
#[derive(Clone)]
pub struct Delivery {
    pub time: Linear,
    pub job: usize,
}

/// Requires that the jobs can start in this order within the cost. The deliveries are in the same order.
pub fn require(question: &Question, data: &Data, order: &[usize], system: &mut System) -> Vec<Delivery> {
    let (mut starts, mut ends) = (Vec::<Linear>::new(), Vec::<Linear>::new());
    let machines = question.machines;
    for &job in order {
        let ready = if machines == 1 { ends.last() } else { starts.last() }.cloned().unwrap_or_default();
        let release = &data.jobs[job].release;
        // Only a supply or another machine can be a reason to wait longer.
        let start = if machines == 1 && question.resources == 0 {
            system.at_least(&ready, release)
        } else {
            let start = system.from(&ready);
            system.require(at_most(release, &start));
            start
        };
        if machines > 1 && ends.len() >= machines {
            let ended = ends.iter().combinations(ends.len() + 1 - machines);
            system.require_one(ended.map(|ends| ends.into_iter().map(|end| at_most(end, &start)).collect()));
        }
        ends.push(data.end(job, &start));
        starts.push(start);
    }
    data.require_cost(order, &ends, machines, system);
    let times =
        if question.resources == 0 { Vec::new() } else { supply_times(question, data, starts, system) };
    times.into_iter().zip(order).map(|(time, &job)| Delivery { time, job }).collect()
}

/// They are the starts, unless their number is limited or the last one is part of L'.
fn supply_times(question: &Question, data: &Data, starts: Vec<Linear>, system: &mut System) -> Vec<Linear> {
    if question.supplies > starts.len() && data.last_supply.is_none() {
        return starts;
    }
    let times = rising(starts.len(), system);
    for (time, start) in times.iter().zip(&starts) {
        system.require(at_most(time, start));
        data.last_supply.iter().for_each(|last| system.require(at_most(time, last)));
    }
    // With q dates the time rises at most q - 1 times, so of any q steps one is none.
    for steps in [&Linear::ZERO]
        .into_iter()
        .chain(&times)
        .tuple_windows()
        .combinations(question.supplies.min(times.len() + 1))
    {
        system.require_one(steps.into_iter().map(|(before, time)| vec![at_most(time, before)]));
    }
    times
}
