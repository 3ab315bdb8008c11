//! A schedule built from the end, which consumes as late as the deadlines allow.

use std::collections::BinaryHeap;

use schedlab_model::Scaled;

use super::node::Node;
use crate::scaled::{pace, total_demand};
use crate::{Context, Stop};

/// How often the resources are weighed anew along a schedule, besides at each supply date.
const REWEIGHINGS: usize = 32;

pub struct Greedy<'a> {
    scaled: &'a Scaled,
    /// Each job's demand per unit of length, over the instance's mean for that resource.
    efficiency: Vec<f32>,
    /// The total work over each resource's total demand.
    pace: Vec<f64>,
}

impl<'a> Greedy<'a> {
    pub fn new(scaled: &'a Scaled) -> Self {
        let pace = pace(scaled);
        let of_job = |job: usize| {
            let length = (scaled.processing[job] as f64).max(1e-3);
            scaled
                .demand(job)
                .iter()
                .zip(&pace)
                .map(move |(&demand, pace)| (demand as f64 * pace / length) as f32)
        };
        Self { scaled, efficiency: (0..scaled.jobs()).flat_map(of_job).collect(), pace }
    }

    /// At each time, from the last deadline back, it takes the job that is not yet due and consumes
    /// the most for its length, among those that may start in the same period as the latest one left.
    pub fn order(&self, node: &Node, context: &mut Context) -> Result<Vec<usize>, Stop> {
        let scaled = self.scaled;
        context.spend(20 * scaled.jobs())?;
        let mut fixed = vec![(0, 0); scaled.dates.len()];
        for (job, &first) in node.first.iter().enumerate() {
            fixed[first] = (fixed[first].0 + 1, fixed[first].1 + scaled.processing[job]);
        }
        let mut waiting = node.by_deadline.clone();
        let (mut ready, mut parked) = (BinaryHeap::new(), Vec::new());
        let mut left = total_demand(scaled).to_vec();
        let mut weights = vec![1.0; scaled.resources];
        let (mut time, mut period, mut order) =
            (i64::MAX, scaled.dates.len(), Vec::with_capacity(scaled.jobs()));
        let interval = scaled.jobs().div_ceil(REWEIGHINGS);
        while let Some(latest) = (0..fixed.len().min(period + 1)).rfind(|&period| fixed[period].0 > 0) {
            if latest != period || (scaled.resources > 1 && order.len() % interval == 0) {
                context.spend((ready.len() + parked.len() + latest) * (4 + scaled.resources) / 4)?;
                period = latest;
                self.weigh(&left, time, &mut weights);
                parked.extend(ready.drain().map(|(_, job)| job));
                ready.extend(parked.drain(..).map(|job| (self.priority(job, &weights), job)));
            }
            let job = loop {
                while let Some(job) = waiting.pop_if(|job| node.deadline[*job] >= time) {
                    ready.push((self.priority(job, &weights), job));
                }
                let Some((_, job)) = ready.pop() else {
                    time = node.deadline[*waiting.last().expect("a job of this period is left")];
                    continue;
                };
                let leaves_room = time - scaled.processing[job] - fixed[period].1 >= scaled.dates[period];
                if node.first[job] == period || (node.last[job] >= period && leaves_room) {
                    break job;
                }
                parked.push(job);
            };
            time -= scaled.processing[job];
            left.iter_mut().zip(scaled.demand(job)).for_each(|(left, demand)| *left -= demand);
            let own = &mut fixed[node.first[job]];
            *own = (own.0 - 1, own.1 - scaled.processing[job]);
            order.push(job);
        }
        order.reverse();
        Ok(order)
    }

    /// Non-negative floats are ordered as their bits are.
    fn priority(&self, job: usize, weights: &[f32]) -> u32 {
        let efficiency = &self.efficiency[job * weights.len()..][..weights.len()];
        efficiency
            .iter()
            .zip(weights)
            .fold(0.0, |sum, (efficiency, weight)| sum + efficiency * weight)
            .to_bits()
    }

    /// Weighs each resource by a high power of the pace at which it must be consumed to reach any
    /// earlier date with no more demand left than the stock before it.
    fn weigh(&self, left: &[i64], time: i64, weights: &mut [f32]) {
        let scaled = self.scaled;
        weights.fill(1e-3);
        for date in (1..scaled.dates.len()).take_while(|&date| scaled.dates[date] < time) {
            let span = 1.0 / (time - scaled.dates[date]) as f64;
            for (resource, weight) in weights.iter_mut().enumerate() {
                let excess = (left[resource] - scaled.stock(date - 1)[resource]) as f64;
                *weight = weight.max((excess * self.pace[resource] * span) as f32);
            }
        }
        let largest = weights.iter().copied().fold(0.0, f32::max);
        for weight in weights {
            *weight = (0..3).fold((*weight / largest).max(1e-3), |power, _| power * power);
        }
    }
}
