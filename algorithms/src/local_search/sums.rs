//! Simulated annealing over job orders, for a sum on one machine that never waits for a supply.
//!
//! A move shifts one job or swaps two. It is valued from its first position on, and only until the
//! machine is back on its old times, which without releases is the end of the move.

use schedlab_model::Scaled;

use crate::arithmetic::exponential;
use crate::scaled::{largest_sum, last_event};
use crate::search::{Best, Integer, JobCost};
use crate::{Context, Stop};

/// The temperature starts at this many typical delays.
const FIRST_TEMPERATURE: f64 = 0.2;
/// With releases a move can delay all later jobs, so it starts hotter.
const FIRST_WITH_RELEASES: f64 = 1.0;
/// It falls so often by this factor.
const STAGES: u64 = 50;
const COOLING: f64 = 0.93;

pub fn suits(scaled: &Scaled) -> bool {
    let is_its_problem = scaled.machines == 1 && scaled.objective.is_sum() && scaled.dates.len() == 1;
    is_its_problem && scaled.jobs() > 1 && largest_sum(scaled) < 1 << 62
}

#[derive(Clone, Copy)]
struct Slot {
    job: usize,
    release: i64,
    length: i64,
    costs: JobCost,
    end: i64,
    cost: i64,
}

impl Slot {
    #[inline]
    fn end_from(&self, time: i64) -> i64 {
        time.max(self.release) + self.length
    }
}

/// Anneals for about `work` units, from the best schedule.
pub fn anneal(model: &Integer, work: u64, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    let (scaled, jobs) = (model.scaled, model.scaled.jobs());
    let mut stream = context.stream(&format!("annealing after {}", context.steps()));
    let slot = |(&job, costs): (&usize, JobCost)| Slot {
        job,
        release: scaled.release[job],
        length: scaled.processing[job],
        costs,
        end: 0,
        cost: 0,
    };
    let mut slots: Vec<_> = best.order().iter().zip(JobCost::of(scaled, best.order())).map(slot).collect();
    let mut cost = retime(&mut slots, 0, jobs - 1);
    // What it typically costs to delay a late job by one place.
    let mean_length = (scaled.processing.iter().sum::<i64>() / jobs as i64).max(1);
    let scale = slots.iter().map(|slot| slot.costs.of_delay(mean_length)).sum::<f64>() / jobs as f64;
    let first = if last_event(scaled) > 0 { FIRST_WITH_RELEASES } else { FIRST_TEMPERATURE };
    let (mut temperature, mut record) = (first * scale, (cost, slots.clone()));
    let ending = (0..STAGES).try_for_each(|_| {
        let end = context.steps() + work / STAGES;
        while context.steps() < end && i128::from(record.0) > *best.bound() {
            let bits = stream.bits();
            let below = |part: u64, count: usize| ((part & 0xff_ffff) as usize * count) >> 24;
            // Near moves are accepted more often, and far ones are needed too.
            let reach = (4 << (2 * ((bits >> 50) | 1 << 4).trailing_zeros())).min(jobs - 1);
            let distance = 1 + below(bits, reach);
            let low = below(bits >> 24, jobs - distance);
            let (high, kind) = (low + distance, bits >> 48 & 3);
            let tolerance = (temperature * exponential(stream.bits())) as i64;
            let (change, last) = match kind {
                0 => value(&slots, low, (low + 1..=high).chain([low]), tolerance),
                1 => value(&slots, low, [high].into_iter().chain(low..high), tolerance),
                _ => value(&slots, low, [high].into_iter().chain(low + 1..high).chain([low]), tolerance),
            };
            context.spend(8 + last - low)?;
            if change <= tolerance {
                if change > 0 && cost <= record.0 {
                    record.1.clone_from(&slots);
                }
                match kind {
                    0 => slots[low..=high].rotate_left(1),
                    1 => slots[low..=high].rotate_right(1),
                    _ => slots.swap(low, high),
                }
                context.spend(8 + 2 * (last - low))?;
                cost += retime(&mut slots, low, last);
                record.0 = record.0.min(cost);
            }
        }
        temperature *= COOLING;
        Ok(())
    });
    let slots = if cost <= record.0 { slots } else { record.1 };
    best.offer(&slots.iter().map(|slot| slot.job).collect::<Vec<_>>(), record.0.into());
    ending
}

/// What it adds to the cost if the jobs at these positions run from `low` on, and the last position that
/// changes. Once that is sure to be above the tolerance, it is only some value above it.
#[inline(always)]
fn value(slots: &[Slot], low: usize, moved: impl Iterator<Item = usize>, tolerance: i64) -> (i64, usize) {
    let (mut time, mut change, mut next) = (if low == 0 { 0 } else { slots[low - 1].end }, 0, low);
    moved.for_each(|position| {
        let slot = &slots[position];
        time = slot.end_from(time);
        (change, next) = (change + slot.costs.at(time) - slot.cost, next + 1);
    });
    while let Some(slot) = slots.get(next) {
        let old = slots[next - 1].end;
        if time == old || (time > old && change > tolerance) {
            break;
        }
        time = slot.end_from(time);
        (change, next) = (change + slot.costs.at(time) - slot.cost, next + 1);
    }
    (change, next - 1)
}

/// Renews the ends and costs at these positions, and returns the change of their cost.
fn retime(slots: &mut [Slot], low: usize, last: usize) -> i64 {
    let (mut time, mut change) = (if low == 0 { 0 } else { slots[low - 1].end }, 0);
    for slot in &mut slots[low..=last] {
        time = slot.end_from(time);
        change += slot.costs.at(time) - slot.cost;
        (slot.end, slot.cost) = (time, slot.costs.at(time));
    }
    change
}
