//! Deteriorating jobs in floats: their ends, and bounds on what the jobs left will cost.
//!
//! Times and costs are sums, products and maxima of non-negative numbers, far from the ends of the
//! range of floats. With at most 128 jobs each is within 10^-12 of its true value, relatively. The
//! preemptive schedules also subtract, and are the exact ones of dates and lengths that are as near.

use schedlab_model::{Number, Objective, Problem};

use crate::deterioration::least_p_over_beta;
use crate::order::order_by;
use crate::search::preemptive::{Below, Relaxation};
use crate::search::{Deteriorating, MAX_MEMBERS, Sequencing, Set, members};
use crate::setting::{Field, Setting};
use crate::{Context, Stop};

/// Floats that differ by this factor stand for numbers that differ in the same direction.
const MARGIN: f64 = 1.0 + 1e-10;
/// With data and growth within this, and data above its inverse, no product leaves the normal floats.
const RANGE: f64 = 1e70;
/// Where n times the least rate is below this, the other bounds do as well as the one for that rate.
const STEEP: f64 = 2.0;

/// Whether the number behind `left` is certainly less than the one behind `right`.
#[inline]
pub fn is_below(left: f64, right: f64) -> bool {
    left * MARGIN < right
}

/// A number that is not above the one that `value` stands for.
pub fn number_below(value: f64) -> Number {
    if value < f64::MIN_POSITIVE * MARGIN {
        return Number::ZERO;
    }
    let bits = (value / MARGIN).to_bits() as i64;
    let (mantissa, exponent) = (Number::from(bits & ((1 << 52) - 1) | 1 << 52), (bits >> 52) - 1075);
    let power = Number::from(2).pow(exponent.unsigned_abs() as usize);
    if exponent < 0 { mantissa / power } else { mantissa * power }
}

/// What the floats add to a value: for Lmax the latest due date, so that no cost is negative.
pub fn shift(problem: &Problem) -> Number {
    let dues = problem.jobs().iter().filter_map(|job| job.due.clone());
    dues.filter(|_| problem.objective() == Objective::Lmax).max().unwrap_or_default()
}

/// Each job's weight, or for Lmax its tail: what it adds to its end to give its shifted lateness.
fn weights(problem: &Problem) -> Vec<Number> {
    let shift = shift(problem);
    let weight = |job: usize| match &problem.jobs()[job].due {
        Some(due) if problem.objective() == Objective::Lmax => &shift - due,
        _ => problem.instance().weight(job).clone(),
    };
    (0..problem.job_count()).map(weight).collect()
}

/// Whether the problem has few enough jobs, and numbers of a moderate size.
pub fn suit(problem: &Problem) -> bool {
    let is_moderate = |value: &Number| value.is_zero() || (1.0 / RANGE..RANGE).contains(&value.to_f64());
    problem.job_count() <= MAX_MEMBERS
        && [Field::Length, Field::Release, Field::Rate]
            .into_iter()
            .all(|field| problem.values(field).all(is_moderate))
        && weights(problem).iter().all(is_moderate)
        && problem.values(Field::Rate).map(|rate| 1.0 + rate.to_f64()).product::<f64>() < RANGE
}

/// When some first jobs end, and their cost: a weighted sum, the shifted Lmax, or 0 for Cmax.
#[derive(Clone, Copy, Default)]
pub struct Point {
    pub time: f64,
    pub cost: f64,
}

/// The least and the most that a unit of delay adds to the cost of the jobs left. The least holds once
/// they are all released.
#[derive(Default)]
pub struct Slopes {
    least: f64,
    most: f64,
    last_release: f64,
}

struct Job {
    length: f64,
    rate: f64,
    release: f64,
    weight: f64,
}

/// What is left of a job of the preemptive schedule that has arrived.
struct Pending {
    /// Work per weight; with equal weights, the work left.
    key: f64,
    work: f64,
    weight: f64,
}

pub struct Floats {
    /// The jobs are numbered by increasing release here, and these are their numbers in the problem.
    pub names: Vec<usize>,
    pub is_makespan: bool,
    pub is_lateness: bool,
    pub by_quotient: Vec<usize>,
    jobs: Vec<Job>,
    by_rate: Vec<usize>,
    by_weight: Vec<usize>,
    has_equal_weights: bool,
    pending: Vec<Pending>,
    /// The relaxation for the least rate, if that rate is high enough to be worth its time.
    relaxation: Option<Relaxation<Below>>,
}

pub fn among(order: &[usize], set: Set) -> impl DoubleEndedIterator<Item = usize> {
    order.iter().copied().filter(move |&job| set >> job & 1 == 1)
}

impl Floats {
    pub fn new(model: &Deteriorating) -> Self {
        let problem = model.problem();
        let is_steep = problem.values(Field::Rate).all(|rate| rate.to_f64() * model.jobs() as f64 > STEEP);
        let (count, is_makespan) = (problem.job_count(), problem.is_makespan());
        let names = order_by(count, |job| problem.field(Field::Release, job));
        let numbers = order_by(count, |job| names[job]);
        let weights = weights(problem);
        let weight = |job: usize| &weights[job];
        let job = |&job: &usize| Job {
            length: problem.field(Field::Length, job).to_f64(),
            rate: problem.field(Field::Rate, job).to_f64(),
            release: problem.field(Field::Release, job).to_f64(),
            weight: if is_makespan { 0.0 } else { weight(job).to_f64() },
        };
        Self {
            is_makespan,
            is_lateness: problem.objective() == Objective::Lmax,
            by_quotient: least_p_over_beta::order(problem).into_iter().map(|job| numbers[job]).collect(),
            jobs: names.iter().map(job).collect(),
            by_rate: order_by(count, |job| problem.field(Field::Rate, names[job])),
            by_weight: order_by(count, |job| weight(names[job])),
            has_equal_weights: (0..count).all(|job| weight(job) == weight(0)),
            pending: Vec::new(),
            relaxation: is_steep.then(|| model.relaxation.rounded()),
            names,
        }
    }

    pub fn release(&self, job: usize) -> f64 {
        self.jobs[job].release
    }

    pub fn last_release(&self, left: Set) -> f64 {
        left.checked_ilog2().map_or(0.0, |job| self.release(job as usize))
    }

    #[inline]
    pub fn after(&self, point: Point, job: usize) -> Point {
        let job = &self.jobs[job];
        let time = point.time.max(job.release) * (1.0 + job.rate) + job.length;
        Point { time, cost: self.charge(point.cost, job, time) }
    }

    #[inline]
    fn charge(&self, cost: f64, job: &Job, end: f64) -> f64 {
        if self.is_lateness { cost.max(end + job.weight) } else { cost + job.weight * end }
    }

    /// A delay reaches the k-th job multiplied by the growth of the first k, or less if there is idle
    /// time. That is most with the high rates first and the heavy jobs last, and least the other way.
    pub fn slopes(&self, left: Set) -> Slopes {
        if self.is_makespan || self.is_lateness {
            return Slopes::default();
        }
        let add = |(growth, slope): (f64, f64), (grower, payer): (usize, usize)| {
            let growth = growth * (1.0 + self.jobs[grower].rate);
            (growth, slope + growth * self.jobs[payer].weight)
        };
        let (rates, weights) = (|| among(&self.by_rate, left), || among(&self.by_weight, left));
        Slopes {
            least: rates().zip(weights().rev()).fold((1.0, 0.0), add).1,
            most: rates().rev().zip(weights()).fold((1.0, 0.0), add).1,
            last_release: self.last_release(left),
        }
    }

    /// Whether `point` is certainly earlier than `other` for Cmax, or else makes every continuation cheaper.
    /// For Lmax it must be both earlier and cheaper.
    #[inline]
    pub fn beats(&self, point: Point, other: Point, slopes: &Slopes) -> bool {
        let is_cheaper =
            |slope: f64| is_below(point.cost + slope * point.time, other.cost + slope * other.time);
        if self.is_lateness {
            is_below(point.time, other.time) && is_below(point.cost, other.cost)
        } else if is_below(point.time, other.time) {
            self.is_makespan
                || is_cheaper(0.0)
                || (is_below(slopes.last_release, point.time) && is_cheaper(slopes.least))
        } else {
            // Whichever is the earlier, the true slope lies between these two.
            is_cheaper(0.0) && is_cheaper(slopes.most)
        }
    }

    /// A lower bound on every schedule that goes on from `point` with the jobs `left`.
    pub fn bound(&mut self, point: Point, left: Set) -> f64 {
        if self.is_lateness {
            return self.preemptive_lateness(point, left);
        }
        if !self.is_makespan {
            return point.cost + self.preemptive_sum(point.time, left);
        }
        // If the jobs may all start with the first, the order by p / beta is the best.
        let start = members(left).next().map_or(point.time, |job| self.release(job).max(point.time));
        among(&self.by_quotient, left)
            .fold(start, |time, job| time * (1.0 + self.jobs[job].rate) + self.jobs[job].length)
    }

    /// Another lower bound: the heaviest or most urgent jobs take the earliest completion times of the relaxation.
    pub fn steep_bound(&self, point: Point, left: Set, context: &mut Context) -> Result<f64, Stop> {
        let Some(relaxation) = &self.relaxation else { return Ok(0.0) };
        context.spend(20 + 8 * left.count_ones() as usize)?;
        let mut is_left = [false; MAX_MEMBERS];
        members(left).for_each(|job| is_left[self.names[job]] = true);
        let free = Below(point.time);
        let ends = relaxation.completions(&free, &is_left, context);
        among(&self.by_weight, left).rev().zip(ends).try_fold(point.cost, |cost, (job, end)| {
            Ok(if self.is_makespan { end?.0 } else { self.charge(cost, &self.jobs[job], end?.0) })
        })
    }

    /// No job is shorter than if it came next. With those lengths and interruptions, the longest tail
    /// first is optimal.
    fn preemptive_lateness(&mut self, point: Point, left: Set) -> f64 {
        let Self { jobs, pending, .. } = self;
        let mut arrivals = members(left).map(|job| &jobs[job]).peekable();
        let Point { mut time, mut cost } = point;
        loop {
            while let Some(job) = arrivals.next_if(|job| job.release <= time) {
                let work = job.length + job.rate * point.time.max(job.release);
                let place = pending.partition_point(|other| other.weight < job.weight);
                pending.insert(place, Pending { key: 0.0, work, weight: job.weight });
            }
            let next = arrivals.peek().map_or(f64::INFINITY, |job| job.release);
            match pending.last_mut() {
                // A job that may end by the next release is not interrupted, whatever the rounding.
                Some(job) if !is_below(next, time + job.work) => {
                    cost = cost.max(time + job.work + job.weight);
                    time = next.min(time + job.work);
                    pending.pop();
                }
                Some(job) => (job.work, time) = (job.work - (next - time), next),
                None if next.is_finite() => time = next,
                None => return cost,
            }
        }
    }

    /// No job is shorter than if it came next. With those lengths and interruptions, equal weights do
    /// best by the least work left. Others are split into pieces that share the weight by their length,
    /// and run by Smith's rule; a job ends half its length after its mean busy time, or later.
    fn preemptive_sum(&mut self, free: f64, left: Set) -> f64 {
        let Self { jobs, pending, has_equal_weights, .. } = self;
        let mut arrivals = members(left).map(|job| &jobs[job]).filter(|job| job.weight > 0.0).peekable();
        let (mut time, mut sum) = (free, 0.0);
        loop {
            while let Some(job) = arrivals.next_if(|job| job.release <= time) {
                let work = job.length + job.rate * free.max(job.release);
                let key = if *has_equal_weights { work } else { work / job.weight };
                let place = pending.partition_point(|other| other.key > key);
                pending.insert(place, Pending { key, work, weight: job.weight });
                sum += if *has_equal_weights { 0.0 } else { job.weight * work / 2.0 };
            }
            let next = arrivals.peek().map_or(f64::INFINITY, |job| job.release);
            let Some(job) = pending.last_mut() else {
                if arrivals.peek().is_none() {
                    return sum;
                }
                time = next;
                continue;
            };
            let span = next - time;
            if job.work <= span {
                sum += job.weight * (time + if *has_equal_weights { job.work } else { job.work / 2.0 });
                time += job.work;
                pending.pop();
                continue;
            }
            if *has_equal_weights {
                job.key = job.work - span;
            } else {
                sum += job.weight * (span / job.work) * (time + span / 2.0);
                job.weight *= (job.work - span) / job.work;
            }
            (job.work, time) = (job.work - span, next);
        }
    }
}
