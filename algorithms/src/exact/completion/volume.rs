//! Choosing the prices, by the volume algorithm of Barahona and Anbil: a subgradient method that
//! steps from the best prices so far along the subgradient of an average of the recent paths.

use multiversion::multiversion;

use super::axis::Axis;
use super::cuts::Shares;
use super::node::Node;
use super::paths::{LANES, Path, Paths, Start};
use crate::{Context, Stop};

/// How a climb proceeds.
pub struct Pace {
    pub steps: usize,
    /// The least and the most weight of a new path in the average.
    pub least_share: f32,
    pub most_share: f32,
    /// After this many steps in a row without a better bound, the steps get shorter.
    pub patience: usize,
}

pub struct Volume<'a> {
    axis: &'a Axis<'a>,
    paths: Paths<'a>,
    /// For each period, job by job, how often the average path has run it by the period's end.
    average: Vec<f32>,
    /// The same for the latest path.
    latest: Vec<f32>,
    /// The step, as a share of the one that would reach the goal.
    boldness: f64,
    is_fresh: bool,
    start: Option<Start>,
}

impl<'a> Volume<'a> {
    pub fn new(axis: &'a Axis<'a>) -> Self {
        let shares = vec![0.0; axis.periods.len() * axis.jobs.len()];
        Self {
            axis,
            paths: Paths::new(axis),
            average: shares.clone(),
            latest: shares,
            boldness: 0.0,
            is_fresh: true,
            start: None,
        }
    }

    /// Starts on another node, from an average path if one is known.
    pub fn restart(&mut self, boldness: f64, average: Option<&[f32]>) {
        (self.boldness, self.is_fresh) = (boldness, average.is_none());
        average.into_iter().for_each(|average| self.average.copy_from_slice(average));
    }

    /// Starts on the paths that go on from a partial schedule.
    pub fn restart_from(&mut self, boldness: f64, start: Start) {
        self.restart(boldness, None);
        self.start = Some(start);
    }

    pub fn embolden(&mut self, least: f64) {
        self.boldness = self.boldness.max(least);
    }

    pub fn shares(&self) -> Shares<'_> {
        Shares { values: &self.average, jobs: self.axis.jobs.len() }
    }

    /// Improves the node's prices for the pace's steps or until they seem to give `enough`, and returns
    /// the bound that they seem to give. `goal` scales the steps.
    pub fn climb(
        &mut self,
        node: &mut Node,
        pace: &Pace,
        enough: f64,
        goal: f64,
        context: &mut Context,
    ) -> Result<f64, Stop> {
        let jobs = node.jobs();
        let path = self.paths.cheapest(node, &node.prices, self.start.as_ref());
        let mut value = path.value;
        if std::mem::take(&mut self.is_fresh) {
            count(&path, self.axis, &mut self.average);
        }
        let (mut direction, mut slopes, mut trial) = (Vec::new(), Vec::new(), node.prices.clone());
        subgradient(node, &self.average, &mut direction);
        let mut failures = 0usize;
        for _ in 0..pace.steps {
            // A constraint's price at zero cannot fall, so its coordinate does not count.
            let counts = |index: usize, slope: f32| index < jobs || slope > 0.0 || node.prices[index] > 0.0;
            let moving = direction.iter().enumerate().filter(|&(index, &slope)| counts(index, slope));
            let norm: f32 = moving.map(|(_, slope)| slope * slope).sum();
            if norm < 1e-8 || value >= enough {
                break;
            }
            let length = self.boldness * (goal - value) / f64::from(norm);
            for ((trial, price), &slope) in trial.iter_mut().zip(&node.prices).zip(&direction) {
                *trial = price + length * f64::from(slope);
            }
            trial[jobs..].iter_mut().for_each(|price| *price = price.max(0.0));
            let path = self.paths.cheapest(node, &trial, self.start.as_ref());
            context.spend(
                path.work + self.average.len() / 12 + trial.len() * 3 + node.constraints.len() * jobs / 12,
            )?;
            count(&path, self.axis, &mut self.latest);
            subgradient(node, &self.latest, &mut slopes);

            let (mut along, mut old, mut new) = (0.0, 0.0, 0.0);
            for (index, (&average, &slope)) in direction.iter().zip(&slopes).enumerate() {
                if counts(index, average.max(slope)) {
                    (along, old, new) =
                        (along + average * slope, old + average * average, new + slope * slope);
                }
            }
            let share = ((old - along) / (old + new - 2.0 * along).max(1e-12))
                .clamp(pace.least_share, pace.most_share);
            blend(&mut direction, &slopes, share);
            blend(&mut self.average, &self.latest, share);
            if path.value > value {
                std::mem::swap(&mut node.prices, &mut trial);
                (value, failures) = (path.value, 0);
                if along >= 0.0 {
                    self.boldness = (self.boldness * 1.1).min(2.0);
                }
            } else {
                failures += 1;
                if failures.is_multiple_of(pace.patience) {
                    self.boldness *= 0.66;
                }
            }
        }
        Ok(value)
    }
}

fn blend(average: &mut [f32], latest: &[f32], share: f32) {
    for (average, latest) in average.iter_mut().zip(latest) {
        let blended = *average + share * (latest - *average);
        // Subnormal numbers are slow.
        *average = if blended.abs() < 1e-9 { 0.0 } else { blended };
    }
}

fn count(path: &Path, axis: &Axis, counts: &mut [f32]) {
    let jobs = axis.jobs.len();
    counts[..jobs].fill(0.0);
    let mut steps = path.steps.iter().peekable();
    for period in 0..counts.len() / jobs {
        if period > 0 {
            counts.copy_within((period - 1) * jobs..period * jobs, period * jobs);
        }
        while let Some(&(_, rank, weight)) = steps.next_if(|step| step.0 == period) {
            counts[period * jobs + rank] += weight;
        }
    }
}

/// By how much paths with these counts break each relaxed constraint.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn subgradient(node: &Node, counts: &[f32], slopes: &mut Vec<f32>) {
    let jobs = node.jobs();
    slopes.clear();
    slopes.extend(counts[counts.len() - jobs..].iter().map(|count| 1.0 - count));
    for constraint in &node.constraints {
        // A fixed number of partial sums gives the same result at any vector width.
        let (mut sums, counts) = ([0.0; LANES], &counts[constraint.period * jobs..][..jobs]);
        let ((left, left_rest), (right, right_rest)) =
            (counts.as_chunks::<LANES>(), constraint.scaled.as_chunks::<LANES>());
        for (left, right) in left.iter().zip(right) {
            sums = std::array::from_fn(|lane| sums[lane] + left[lane] * right[lane]);
        }
        let rest: f32 = left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum();
        let halves: [f32; 4] =
            std::array::from_fn(|lane| (sums[lane] + sums[lane + 8]) + (sums[lane + 4] + sums[lane + 12]));
        slopes.push(halves.iter().sum::<f32>() + rest - constraint.scaled_limit);
    }
}
