//! An algorithm's ratio as a target. That of a randomised algorithm is its mean value over the optimum.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use schedlab_algorithms::{Built, Limits};
use schedlab_generators::Generated;
use schedlab_model::{Problem, Solution, check};

use super::chance::{Chance, Depth, Progress};
use super::judge::Known;
use super::target::{Assessment, Evaluation, FEW_JOBS, Reference, Target};
use super::trial::{Lapse, Trial, optimum_by};
use crate::error::Result;
use crate::formula::Formula;
use crate::run::Executor;

pub struct RatioTarget<'a> {
    pub executor: &'a Executor,
    pub algorithm: &'a Built,
    /// What takes the place of the optimum.
    pub against: Option<&'a Built>,
    /// What the ratio must not pass. Without it, that is the guarantee which each run reports.
    pub bound: Option<&'a Formula>,
    pub seed: u64,
    pub limits: Limits,
    /// When every run and every search for an optimum ends, whatever its own limits.
    pub deadline: Option<Instant>,
    pub chance: Chance,
    /// How often a run has reached its own limit.
    pub overruns: AtomicU64,
}

impl Target for RatioTarget<'_> {
    fn assess(
        &self,
        problem: &Problem,
        planted: &[usize],
        reference: Reference,
        depth: Depth,
    ) -> Result<Assessment> {
        let mut progress = Progress { is_random: self.chance.is_random(), ..Progress::default() };
        let (mut trials, mut known) = (Vec::new(), None);
        loop {
            let wanted = self.chance.wanted(depth, &progress);
            let is_late = match self.add_trials(&mut trials, wanted, problem, depth, progress.is_random)? {
                Some(Lapse::Ends(assessment)) => return Ok(*assessment),
                lapse => lapse.is_some(),
            };
            let Some(first) = trials.first() else {
                return Ok(Err("needs more time than the hunt has; raise --time-limit".to_owned()));
            };
            let differs = |trial: &Trial| (&trial.value, &trial.rival) != (&first.value, &first.rival);
            if !progress.is_random && trials.iter().any(differs) {
                self.chance.note_variation();
                progress = Progress { is_random: true, ..Progress::default() };
                // The search has chosen this instance for what its first seed gave.
                if depth == Depth::Weigh {
                    trials.clear();
                    continue;
                }
            }
            let known = match &mut known {
                Some(known) => known,
                none => none.insert(self.known(problem, planted, reference)?),
            };
            progress.seeds = trials.len();
            let assessment = self.compare(problem, &trials, known, (reference, depth), &mut progress);
            let is_open = assessment.as_ref().is_ok_and(|seen| seen.is_open);
            if !is_open || is_late || self.chance.wanted(depth, &progress) <= trials.len() {
                return Ok(assessment.map(|seen| Evaluation { times: trials.swap_remove(0).times, ..seen }));
            }
        }
    }

    fn begin_round(&self) -> bool {
        self.chance.begin_round()
    }
}

impl<'a> RatioTarget<'a> {
    /// Against the optimum and the algorithm's own guarantee.
    pub fn new(executor: &'a Executor, algorithm: &'a Built, seed: u64, limits: Limits) -> Self {
        let (chance, overruns) = (Chance::new(&[algorithm], None, None), AtomicU64::new(0));
        Self {
            executor,
            algorithm,
            against: None,
            bound: None,
            seed,
            limits,
            deadline: None,
            chance,
            overruns,
        }
    }

    pub fn skipped(&self) -> u64 {
        self.overruns.load(Relaxed)
    }

    /// Against the optimum. Beyond a few jobs, the family's closed form takes the place of `exact`.
    pub fn assess_generated(
        &self,
        problem: &Problem,
        generated: &Generated,
        depth: Depth,
    ) -> Result<Assessment> {
        let order = generated.order.as_deref().unwrap_or_default();
        let schedule = Solution::Order(order.to_vec()).into_schedule(problem);
        let Ok(value) = schedule.and_then(|schedule| check(problem, &schedule)) else {
            return self.assess(problem, &[], Reference::Optimum, depth);
        };
        let is_closed = generated.optimum == Some(value) && problem.jobs().len() > FEW_JOBS;
        self.assess(problem, order, if is_closed { Reference::ClosedForm } else { Reference::Optimum }, depth)
    }

    fn known(&self, problem: &Problem, planted: &[usize], reference: Reference) -> Result<Known> {
        if self.against.is_some() {
            return Ok(Known { planted: None, exact: None, is_proven: false });
        }
        let planted =
            (!planted.is_empty()).then(|| check(problem, &problem.list_schedule(planted)).ok()).flatten();
        let (exact, is_proven) = match reference {
            Reference::Optimum => optimum_by(self.executor, problem, self.deadline)?,
            _ => (None, reference == Reference::ClosedForm),
        };
        Ok(Known { planted, exact, is_proven })
    }
}

#[cfg(test)]
mod tests {
    use schedlab_algorithms::Registry;
    use schedlab_model::{Instance, Job, Number, Objective, Ratio};

    use super::*;

    #[test]
    fn a_planted_order_that_is_worse_gives_the_ratio_one() {
        let problem = Problem::new(Instance::new(Objective::SumC, (1..=10).map(Job::new))).unwrap();
        let (algorithm, executor) = (Registry::default().build("spt").unwrap(), Executor::default());
        let target = RatioTarget::new(&executor, &algorithm, 0, Limits::default());
        let longest_first: Vec<_> = (0..10).rev().collect();
        let evaluation =
            target.assess(&problem, &longest_first, Reference::Planted, Depth::Step).unwrap().unwrap();
        assert_eq!(evaluation.ratio, Some(Ratio::Finite(Number::ONE)));
        assert_eq!(evaluation.score, 220.0 / 385.0);
    }
}
