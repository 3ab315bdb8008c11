//! Which seeds an instance is tried with, and how many.
//!
//! An algorithm counts as deterministic, and gets one run a step, until two seeds have given two values.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use schedlab_algorithms::Built;
use schedlab_model::Problem;

use crate::hash::{content_hash, fingerprint, seed_from};

/// The seeds for an estimate, unless the user sets their number: from the first of these, they double until the
/// interval is within this share of the ratio.
const REPORT_SEEDS: [usize; 2] = [1024, 16_384];
const PRECISION: f64 = 0.01;
/// The share of a time limit by which the weighing ends. The rest is for the report.
const WEIGH_SHARE: f64 = 0.85;

/// How closely an instance is looked at.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// For one step of a search.
    Step,
    /// To choose among the best instances. It also shows whether the algorithm is randomised.
    Weigh,
    /// For the user, from seeds that had no part in choosing the instance.
    Report,
}

/// What the seeds so far have shown on one instance.
#[derive(Default)]
pub struct Progress {
    pub seeds: usize,
    pub is_random: bool,
    /// Whether the ratio seems to pass a bound, but more seeds could tell otherwise.
    pub is_suspect: bool,
    pub interval: Option<(f64, f64)>,
}

#[derive(Default)]
pub struct Chance {
    may_vary: bool,
    repeats: Option<usize>,
    /// When the hunt began, and how long it may take.
    clock: Option<(Instant, Duration)>,
    has_varied: AtomicBool,
    is_random: AtomicBool,
    round: AtomicU64,
}

impl Chance {
    pub fn new(algorithms: &[&Built], repeats: Option<u64>, clock: Option<(Instant, Duration)>) -> Self {
        // A user's code may toss coins without taking our seed.
        let may_vary = algorithms.iter().any(|built| built.entry().seeded || built.revision().is_some());
        Self { may_vary, repeats: repeats.map(|count| count as usize), clock, ..Self::default() }
    }

    pub fn may_vary(&self) -> bool {
        self.may_vary
    }

    pub fn is_random(&self) -> bool {
        self.is_random.load(Relaxed)
    }

    /// It takes effect with the next round, so that no result depends on which thread saw it first.
    pub fn note_variation(&self) {
        self.has_varied.store(true, Relaxed);
    }

    /// The steps of a round share their seeds, so that chance does not hide a small gain. Returns whether the
    /// algorithm has turned out to be randomised since the last round.
    pub fn begin_round(&self) -> bool {
        self.round.fetch_add(1, Relaxed);
        self.has_varied.load(Relaxed) && !self.is_random.swap(true, Relaxed)
    }

    /// The seed for each index.
    pub fn seeds(
        &self,
        seed: u64,
        problem: &Problem,
        depth: Depth,
        is_random: bool,
    ) -> impl Fn(usize) -> u64 {
        let series = self.may_vary.then(|| match (depth, is_random) {
            (Depth::Report, _) => [0, 0],
            (Depth::Weigh, true) => [1, 0],
            (Depth::Step, true) => [2, self.round.load(Relaxed)],
            // A search then meets many seeds, and with them an outcome that is rare.
            (_, false) => [3, fingerprint(problem, &content_hash(problem))],
        });
        move |index| series.map_or(seed, |[kind, key]| seed_from([seed, kind, key, index as u64]))
    }

    /// How many seeds there should be in all.
    pub fn wanted(&self, depth: Depth, so_far: &Progress) -> usize {
        let [least, most] = REPORT_SEEDS;
        let is_wide = so_far.interval.is_some_and(|(low, high)| high - low > PRECISION * (high + low));
        match (depth, so_far.is_random) {
            _ if !self.may_vary => 1,
            (Depth::Step, false) => 1,
            (Depth::Step, true) => 16,
            (Depth::Weigh, false) => {
                if so_far.is_suspect {
                    32
                } else {
                    8
                }
            }
            (Depth::Weigh, true) => 128,
            (Depth::Report, false) => self.repeats.unwrap_or(16).max(if so_far.is_suspect { 128 } else { 0 }),
            (Depth::Report, true) if so_far.is_suspect || is_wide && self.repeats.is_none() => {
                (2 * so_far.seeds).min(most).max(self.repeats.unwrap_or(least))
            }
            (Depth::Report, true) => self.repeats.unwrap_or(least),
        }
    }

    /// Whether the seeds so far must do.
    pub fn is_late(&self, depth: Depth) -> bool {
        let share = if depth == Depth::Report { 1.0 } else { WEIGH_SHARE };
        self.clock
            .is_some_and(|(started, time)| started.elapsed().as_secs_f64() >= share * time.as_secs_f64())
    }
}
