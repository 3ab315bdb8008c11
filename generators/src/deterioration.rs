//! Random instances of 1 | r_j, p_j(s) = p_j + beta s | f.
//!
//! A schedule's length grows like (1 + beta)^n, so releases drawn from a fixed range would all
//! have passed after a few jobs. They follow that growth instead. With H_k the time that k jobs of
//! mean length take, a release is uniform between H_k and H_(k+1) for a k uniform on 0..spread n.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use schedlab_model::{Arguments, Instance, Job, Number, Objective, Parameter, ParameterError, Stream};

use crate::sampling::{self, MAX_VALUE};
use crate::{Family, Generated, Sampler};

pub const FAMILY: Family = Family::new(
    "deterioration",
    "deteriorating jobs whose releases follow the growth of the horizon",
    "schedlab, for the problem of Gkikas et al.",
    &[
        Parameter::new("jobs", "10", "number of jobs, or a range"),
        Parameter::new("beta", "1/n", "a number, 1/n, n+1, or a range to draw each job's rate from"),
        sampling::objective_parameter("cmax"),
        Parameter::new("releases", "n", "number of distinct releases, at most n; the first is 0"),
        Parameter::new("spread", "1", "the releases span the time that spread * n jobs take"),
        Parameter::new("p", "1..50", "fixed processing times"),
        Parameter::new("w", "1..50", "weights, if the objective has them or this is given"),
    ],
    prepare,
)
.with_idle_keys(|arguments| {
    let is_idle = arguments.text("spread") == "0" && arguments.text("releases") != "1";
    Vec::from_iter(is_idle.then_some(("releases", "with spread=0 every job is released at 0")))
});

/// Keeps the exact start times of a schedule within the model's limit for every common rate.
const MAX_JOBS: usize = 10_000;
/// The most digits in the releases and due dates of an instance. Writing so many takes minutes.
const MAX_DIGITS: f64 = 5e8;
pub const MAX_RATE: i64 = 1_000_000;
/// A job's own rate is one of this many equal steps across the range, which keeps fractions short.
pub const RATE_STEPS: i64 = 100;
/// A time between H_k and H_(k+1) is one of this many equal steps, rounded down to an integer.
const TIME_STEPS: i64 = 1 << 30;

#[derive(Clone)]
pub enum Rate {
    Common(Number),
    OneOverN,
    NPlusOne,
    Between(Number, Number),
}

impl Rate {
    pub fn mean(&self, jobs: i64) -> Number {
        match self {
            Self::Common(rate) => rate.clone(),
            Self::OneOverN => Number::fraction(1, jobs),
            Self::NPlusOne => Number::from(jobs + 1),
            Self::Between(low, high) => (low + high) / Number::from(2),
        }
    }
}

struct Recipe {
    jobs: RangeInclusive<i64>,
    rate: Rate,
    objective: Objective,
    releases: usize,
    spread: Number,
    lengths: RangeInclusive<i64>,
    weights: RangeInclusive<i64>,
}

/// Reads the key `beta`.
pub fn rate(text: &str) -> Result<Rate, String> {
    let number = |text: &str| {
        let number = text.parse().map_err(|_| "write a number, 1/n, n+1 or a range LOW..HIGH")?;
        sampling::short(number, 0..=MAX_RATE)
    };
    match (text, text.split_once("..")) {
        ("1/n", _) => Ok(Rate::OneOverN),
        ("n+1", _) => Ok(Rate::NPlusOne),
        (_, None) => number(text).map(Rate::Common),
        (_, Some((low, high))) => match (number(low)?, number(high)?) {
            (low, high) if low <= high => Ok(Rate::Between(low, high)),
            _ => Err("the range is empty; write the lower end first".into()),
        },
    }
}

fn prepare(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let recipe = Recipe {
        jobs: arguments.range("jobs", 1..=MAX_JOBS as i64)?,
        rate: rate(arguments.text("beta")).map_err(|cause| arguments.error("beta", cause))?,
        objective: sampling::objective(arguments)?,
        releases: match arguments.text("releases") {
            "n" => MAX_JOBS,
            _ => arguments.count("releases", 1..=MAX_JOBS)?,
        },
        spread: sampling::short_number(arguments, "spread", 0..=2)?,
        lengths: arguments.range("p", 0..=MAX_VALUE)?,
        weights: arguments.range("w", 0..=MAX_VALUE)?,
    };
    recipe.check_digits(arguments)?;
    recipe.check_own_rates(arguments)?;
    let spare = sampling::spare_weights(arguments, recipe.objective)?;
    Ok(Sampler::random(move |stream| Generated::new(spare(recipe.draw(stream), stream))))
}

fn own_rate(low: &Number, high: &Number, step: i64) -> Number {
    low + (high - low) * Number::fraction(step, RATE_STEPS)
}

impl Recipe {
    /// H_k has about k log(1 + beta) digits, and a drawn time on average half as many as the latest.
    fn check_digits(&self, arguments: &Arguments) -> Result<(), ParameterError> {
        let jobs = *self.jobs.end();
        let releases = self.spread.to_f64() * (1.0 - 1.0 / self.releases as f64);
        let due_dates = f64::from(self.objective.uses_due_dates());
        let per_step = (self.rate.mean(jobs).to_f64() + 1.0).log10();
        let digits = (jobs * jobs) as f64 * per_step * (releases + due_dates) / 2.0;
        if digits <= MAX_DIGITS {
            return Ok(());
        }
        let cause = format!(
            "the times of {jobs} such jobs would have {:.0} million digits, and the limit is {:.0} million; \
             lower jobs, beta or spread",
            (digits / 1e6).ceil(),
            MAX_DIGITS / 1e6
        );
        Err(arguments.error("beta", cause))
    }

    /// A rate between two long fractions has the digits of both, and the start times can pass the model's
    /// limit. This asks about an instance a little smaller than any draw, so that it refuses no class of
    /// which an instance could be opened.
    fn check_own_rates(&self, arguments: &Arguments) -> Result<(), ParameterError> {
        let Rate::Between(low, high) = &self.rate else { return Ok(()) };
        let count = self.jobs.start() * 98 / 100;
        // The latest of a few releases may be early.
        let steps = if self.releases >= 1000 { sampling::times(&self.spread, count) } else { 0 };
        let latest = (self.rate.mean(count).floor() + Number::ONE).pow(steps as usize);
        let job = |job| [own_rate(low, high, job % (RATE_STEPS + 1)), Number::ZERO, latest.clone()];
        sampling::check_start_times(arguments, count as usize, (0..count).map(job))
    }

    fn draw(&self, stream: &mut Stream) -> Instance {
        let count = stream.integer(self.jobs.clone());
        let mean_rate = self.rate.mean(count);
        let spread_steps = sampling::times(&self.spread, count) as usize;
        let horizon = self.horizon(&mean_rate, spread_steps.max(count as usize));
        let releases = self.draw_releases(&horizon[..=spread_steps], count as usize, stream);
        let job = |release| {
            let mut job = Job::new(stream.integer(self.lengths.clone())).with_release(release);
            if let Rate::Between(low, high) = &self.rate {
                job.beta = Some(own_rate(low, high, stream.integer(0..=RATE_STEPS)));
            }
            job.due = self.objective.uses_due_dates().then(|| draw_time(&horizon[..=count as usize], stream));
            if self.objective.uses_weights() {
                job.with_weight(stream.integer(self.weights.clone()))
            } else {
                job
            }
        };
        let instance = Instance::new(self.objective, releases.into_iter().map(job));
        if matches!(self.rate, Rate::Between(..)) { instance } else { instance.with_beta(mean_rate) }
    }

    /// H_0 to H_steps, each rounded up to an integer.
    fn horizon(&self, rate: &Number, steps: usize) -> Vec<Number> {
        let mean_length = Number::fraction(self.lengths.start() + self.lengths.end(), 2).max(Number::ONE);
        let growth = rate + Number::ONE;
        let next = |time: &Number| Some((time * &growth + &mean_length).ceil());
        std::iter::successors(Some(Number::ZERO), next).take(steps + 1).collect()
    }

    /// Each job's release. Every one of the distinct values goes to some job.
    fn draw_releases(&self, horizon: &[Number], jobs: usize, stream: &mut Stream) -> Vec<Number> {
        let mut distinct = BTreeSet::from([Number::ZERO]);
        while horizon.len() > 1 && distinct.len() < self.releases.min(jobs) {
            let mut release = draw_time(horizon, stream);
            while distinct.contains(&release) {
                release += &Number::ONE;
            }
            distinct.insert(release);
        }
        let mut releases: Vec<_> = distinct.into_iter().collect();
        let values = releases.len();
        while releases.len() < jobs {
            releases.push(releases[stream.index(values)].clone());
        }
        stream.shuffle(&mut releases);
        releases
    }
}

fn draw_time(horizon: &[Number], stream: &mut Stream) -> Number {
    let step = stream.index(horizon.len() - 1);
    let share = Number::fraction(stream.integer(0..=TIME_STEPS - 1), TIME_STEPS);
    &horizon[step] + ((&horizon[step + 1] - &horizon[step]) * share).floor()
}
