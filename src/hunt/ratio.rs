//! An algorithm's ratio as a target. That of a randomised algorithm is its mean value over the optimum.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use schedlab_algorithms::{Built, Limits};
use schedlab_generators::Generated;
use schedlab_model::{Number, Problem, Ratio, Solution, check};

use super::chance::{Chance, Depth, Progress};
use super::target::{Assessment, Estimate, Evaluation, FEW_JOBS, Reference, Target};
use super::trial::{Lapse, Trial, optimum_by};
use crate::error::Result;
use crate::finding::FindingKind;
use crate::formula::Formula;
use crate::quantities::{counted, readable};
use crate::run::{Executor, REFERENCE, Sample};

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

/// The schedules other than the algorithm's.
struct Known {
    planted: Option<Number>,
    exact: Option<Number>,
    is_proven: bool,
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

    fn compare(
        &self,
        problem: &Problem,
        trials: &[Trial],
        known: &Known,
        (reference, depth): (Reference, Depth),
        progress: &mut Progress,
    ) -> Assessment {
        let least = trials.iter().map(|trial| &trial.value).min();
        let best = match reference {
            _ if self.against.is_some() => trials.iter().filter_map(|trial| trial.rival.as_ref()).min(),
            Reference::Planted => known.planted.as_ref(),
            _ => [known.exact.as_ref(), known.planted.as_ref(), least].into_iter().flatten().min(),
        };
        let best = best.ok_or("has nothing to be compared with")?;
        if known.is_proven && Some(best) != known.exact.as_ref().or(known.planted.as_ref()) {
            let (kind, whose) = match reference {
                Reference::ClosedForm => (FindingKind::WrongFamily, "the family gives".to_owned()),
                _ => (FindingKind::FalseBound, format!("{REFERENCE} has proven")),
            };
            let evidence = format!("a checked schedule beats the optimum that {whose}");
            return Ok(Evaluation {
                violation: Some(kind),
                ..Evaluation::proven(f64::INFINITY, true, evidence)
            });
        }
        let shift = problem.ratio_shift();
        let pair = |trial: &Trial| (&trial.value + &shift, trial.rival.as_ref().unwrap_or(best) + &shift);
        let sample = Sample(trials.iter().map(pair).collect());
        let (value, base) = sample.means();
        let mut ratio = Ratio::new(&value, &base);
        // One run that misses the optimum 0 makes the mean ratio infinite.
        let is_open = self.chance.may_vary() && (ratio != Ratio::Infinite || self.against.is_some());
        let mut seen = Evaluation {
            score: ratio.to_f64(),
            is_proven: known.is_proven,
            is_open,
            ..Evaluation::default()
        };
        // A planted order that is worse than the algorithm still steers the search, but no ratio is below 1.
        if base > value && self.against.is_none() {
            ratio = Ratio::Finite(Number::ONE);
        }
        if progress.is_random && is_open {
            let floor = if self.against.is_some() { 0.0 } else { 1.0 };
            let intervals =
                (depth != Depth::Step).then(|| sample.interval().zip(sample.sure_interval(floor))).flatten();
            seen.estimate =
                Some(Estimate { interval: intervals.map(|both| both.0), sure: intervals.map(|both| both.1) });
            progress.interval = seen.interval();
        }
        let mut remark = self.breach(problem, &trials[0], &ratio, &mut seen, progress)?;
        if let Some(bound) =
            trials.iter().filter_map(|trial| trial.run.lower_bound.as_ref()).find(|&bound| bound > best)
        {
            (seen.violation, seen.is_open) = (Some(FindingKind::FalseBound), false);
            remark = Some(format!("but it claims the lower bound {}", readable(bound)));
        }
        // Most evaluations are never shown, and the words would take longer than the run.
        if reference != Reference::Planted || depth != Depth::Step || remark.is_some() {
            let seeds = progress.is_random.then_some(trials.len());
            seen.evidence =
                self.in_words(problem, (&(value - &shift), &(base - &shift)), &ratio, seeds, &seen);
            seen.evidence.extend(remark.map(|words| format!(", {words}")));
        }
        Ok(Evaluation { ratio: Some(ratio), ..seen })
    }

    /// Holds the ratio against the bound or the guarantee, and says in words if it is above.
    fn breach(
        &self,
        problem: &Problem,
        trial: &Trial,
        ratio: &Ratio,
        seen: &mut Evaluation,
        progress: &mut Progress,
    ) -> Result<Option<String>, String> {
        progress.is_suspect = false;
        let (kind, limit, words) = match (self.bound, &trial.run.guarantee) {
            (Some(formula), _) => {
                let bound =
                    formula.value(problem).ok_or_else(|| format!("has no value for the bound {formula}"))?;
                seen.score /= bound.high.to_f64().max(f64::MIN_POSITIVE);
                if !bound.is_exceeded_by(ratio).ok_or("meets the bound too closely to tell")? {
                    return Ok(None);
                }
                (FindingKind::RefutedClaim, bound.high.to_f64(), format!("above {bound}"))
            }
            (None, Some(guarantee)) if !ratio.is_within(&guarantee.factor) => {
                let factor = &guarantee.factor;
                (FindingKind::ViolatedGuarantee, factor.to_f64(), format!("above its guarantee {factor}"))
            }
            (None, _) => return Ok(None),
        };
        let is_above = |interval: Option<(f64, f64)>| interval.is_some_and(|(low, _)| low > limit);
        let is_sure = seen.estimate.is_none_or(|estimate| is_above(estimate.sure));
        progress.is_suspect = seen.estimate.is_none_or(|estimate| is_above(estimate.interval) && !is_sure);
        seen.violation = is_sure.then_some(kind);
        Ok(if is_sure { Some(words) } else { progress.is_suspect.then(|| format!("but not surely {words}")) })
    }

    fn in_words(
        &self,
        problem: &Problem,
        (value, best): (&Number, &Number),
        ratio: &Ratio,
        seeds: Option<usize>,
        seen: &Evaluation,
    ) -> String {
        let reference = match seen.is_proven {
            _ if let Some(rival) = self.against => format!("{} gives {}", rival.label(), readable(best)),
            true => format!("the optimum is {}", readable(best)),
            false if best < value => format!("another schedule {}", readable(best)),
            false => "no better schedule was found".to_owned(),
        };
        let mean = seeds.map(|seeds| format!(" on average over {}", counted(seeds as u64, "seed")));
        let measure = if problem.ratio_shift().is_zero() { "ratio" } else { "ratio of L'" };
        let interval = seen.interval().map(|(low, high)| format!(" (99% interval {low:.4} to {high:.4})"));
        format!(
            "{} gives {}{}, and {reference}: {measure} {:.6}{}",
            self.algorithm.label(),
            readable(value),
            mean.unwrap_or_default(),
            ratio.to_f64(),
            interval.unwrap_or_default()
        )
    }
}

#[cfg(test)]
mod tests {
    use schedlab_algorithms::Registry;
    use schedlab_model::{Instance, Job, Objective};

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
