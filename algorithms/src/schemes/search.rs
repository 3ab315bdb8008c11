//! The state of one run of a scheme: its budget, its best candidate and its counters.

use std::collections::BTreeMap;

use schedlab_model::{Number, Problem, Scaled, Schedule};

use super::certificate::lower_bound;
use crate::order::sorting_work;
use crate::{Context, Outcome, Stop};

/// Why a search ends before its last guess.
#[derive(Debug)]
pub enum Halt {
    Limit(Stop),
    /// A lower bound shows that the best candidate meets the factor.
    Certified,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Limit(stop)
    }
}

/// Values are in the units of [`Scaled`]. For Lmax they are those of L'.
pub struct Search<'a> {
    pub context: &'a mut Context,
    /// Whether guesses are skipped. One may be only if it cannot beat a candidate that comes before it, so
    /// that the same candidate wins either way.
    pub prunes: bool,
    /// The nodes of all enumerations so far.
    pub guesses: u64,
    candidates: u64,
    best: Option<(i128, Schedule)>,
    /// A value that is certain to meet the factor.
    target: Option<i128>,
    /// The work of writing out one schedule.
    schedule_work: usize,
}

impl<'a> Search<'a> {
    pub fn new(problem: &Problem, context: &'a mut Context) -> Self {
        let jobs = problem.jobs().len();
        let schedule_work = sorting_work(jobs) + jobs * (10 + problem.resources()) + 10 * problem.machines();
        Self { context, prunes: true, guesses: 0, candidates: 0, best: None, target: None, schedule_work }
    }

    /// Makes the search end once its best value is within `factor` of a lower bound.
    pub fn stop_within(&mut self, scaled: &Scaled, factor: &Number) -> Result<(), Halt> {
        let target = factor * Number::from(lower_bound(scaled, self.context)?);
        // No value leaves the range of 128 bits, so a target beyond it is met by all.
        self.target = Some(target.floor().to_i128().unwrap_or(i128::MAX));
        Ok(())
    }

    pub fn target(&self) -> Option<i128> {
        self.target
    }

    fn would_improve(&self, value: i128) -> bool {
        self.best.as_ref().is_none_or(|(best, _)| value < *best)
    }

    /// Whether to skip a guess, none of whose candidates is better than `bound`.
    pub fn rules_out(&self, bound: impl Into<i128>) -> bool {
        self.prunes && !self.would_improve(bound.into())
    }

    /// Keeps a candidate if it is the best so far. The schedule's objective is at most `value`.
    pub fn offer(&mut self, value: impl Into<i128>, schedule: impl FnOnce() -> Schedule) -> Result<(), Halt> {
        let value = value.into();
        self.candidates += 1;
        if self.would_improve(value) {
            self.best = Some((value, schedule()));
            if self.target.is_some_and(|target| value <= target) {
                return Err(Halt::Certified);
            }
            self.context.spend(self.schedule_work)?;
        }
        Ok(())
    }

    pub fn outcome(self, ending: Result<(), Halt>) -> Outcome {
        let mut counters = BTreeMap::from([
            ("guesses".to_owned(), self.guesses),
            ("candidates".to_owned(), self.candidates),
        ]);
        if self.target.is_some() {
            counters.insert("certified".to_owned(), matches!(ending, Err(Halt::Certified)).into());
        }
        let stopped_by = if let Err(Halt::Limit(stop)) = ending { Some(stop) } else { None };
        Outcome {
            schedule: self.best.map(|(_, schedule)| schedule),
            stopped_by,
            counters,
            ..Outcome::default()
        }
    }
}
