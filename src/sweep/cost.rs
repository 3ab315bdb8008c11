//! How many runs are to be done, and how long they can take.

use std::num::NonZeroUsize;

use schedlab_algorithms::Limits;

use super::shard::Shard;
use crate::config::{Settings, SweepConfig, SweptAlgorithm};
use crate::quantities::span;
use crate::run::{DEFAULT_TIME_LIMIT, thread_count};

/// A unit of work takes a few nanoseconds. This is on the slow side.
const SECONDS_PER_WORK: f64 = 1e-8;

#[derive(Default, Clone, Copy)]
pub struct Cost {
    pub listed: u64,
    /// The runs of `exact` that only give the reference.
    pub references: u64,
    /// If every run reached its limit.
    seconds: f64,
    longest: f64,
}

impl Cost {
    /// That of a sweep of which nothing is done.
    pub fn of(config: &SweepConfig, shard: Shard) -> Self {
        let mut instances = vec![0; config.classes.len()];
        shard.positions(config).for_each(|position| instances[position.class] += 1);
        let mut cost = Self::default();
        for (class, count) in config.classes.iter().zip(instances) {
            cost.include(&Self::of_instance(&class.settings), count);
        }
        cost
    }

    pub fn of_instance(settings: &Settings) -> Self {
        let mut cost = Self::default();
        for algorithm in &settings.algorithms {
            cost.include(&Self::of_run(settings, algorithm, true), settings.repeats_of(algorithm));
        }
        settings.unlisted_reference().inspect(|exact| cost.include(&Self::of_run(settings, exact, false), 1));
        cost.include(&Self::of_certificate(settings), 1);
        cost
    }

    pub fn of_run(settings: &Settings, algorithm: &SweptAlgorithm, is_listed: bool) -> Self {
        let mut limits = settings.limits_of(algorithm);
        if algorithm.is_external {
            (limits.time, limits.work) = (limits.time.or(Some(DEFAULT_TIME_LIMIT)), None);
        }
        Self { listed: is_listed.into(), references: (!is_listed).into(), ..Self::of_limits(limits) }
    }

    /// The search for one, if the settings ask for it. It is no run.
    pub fn of_certificate(settings: &Settings) -> Self {
        if settings.certify { Self::of_limits(settings.reference_limits) } else { Self::default() }
    }

    fn of_limits(limits: Limits) -> Self {
        let time = limits.time.map(|time| time.as_secs_f64());
        let work = limits.work.map(|work| work as f64 * SECONDS_PER_WORK);
        let seconds = time.into_iter().chain(work).fold(f64::INFINITY, f64::min);
        Self { seconds, longest: seconds, ..Self::default() }
    }

    pub fn include(&mut self, other: &Self, times: u64) {
        self.listed += other.listed * times;
        self.references += other.references * times;
        self.seconds += other.seconds * times as f64;
        self.longest = if times > 0 { self.longest.max(other.longest) } else { self.longest };
    }

    pub fn runs(&self) -> u64 {
        self.listed + self.references
    }

    pub fn describe(&self, threads: Option<NonZeroUsize>) -> String {
        let threads = thread_count(threads);
        let runs = match self.references {
            0 => format!("{} runs", self.listed),
            references => format!(
                "{} runs ({} listed, and up to {references} of exact for the reference)",
                self.runs(),
                self.listed
            ),
        };
        let (all, shared) = (span(self.seconds), span((self.seconds / threads as f64).max(self.longest)));
        format!(
            "{runs}; at worst, with every run at its limit, {all} on one thread and {shared} on {threads}"
        )
    }
}
