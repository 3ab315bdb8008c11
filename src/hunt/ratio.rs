//! An algorithm's ratio as a target.

use std::time::Instant;

use schedlab_algorithms::{Built, Limits, Registry};
use schedlab_generators::Generated;
use schedlab_model::{Number, Problem, Ratio, Schedule, Solution, Status, check};

use super::target::{Assessment, Evaluation, FEW_JOBS, Reference, Target};
use crate::error::Result;
use crate::finding::FindingKind;
use crate::formula::Formula;
use crate::quantities::readable;
use crate::run::{Executor, REFERENCE, Run, fault_kind};

/// The work for one optimum: about a second.
const REFERENCE_WORK: u64 = 300_000_000;

#[derive(Clone, Copy)]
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
}

fn within(mut limits: Limits, deadline: Option<Instant>) -> Limits {
    let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    limits.time = limits.time.into_iter().chain(left).min();
    limits
}

/// The best value that `exact` finds, and whether it is proven optimal.
pub fn optimum(executor: &Executor, problem: &Problem) -> Result<(Option<Number>, bool)> {
    optimum_by(executor, problem, None)
}

/// A schedule of what the target compares with, or else that of the input order.
pub fn best_schedule(target: &RatioTarget, problem: &Problem) -> Result<Schedule> {
    let (_, schedule) = match target.against {
        Some(rival) => target.run(rival, problem)?,
        None => run_exact(target.executor, problem, target.deadline)?,
    };
    Ok(schedule.unwrap_or_else(|| problem.list_schedule(&Vec::from_iter(0..problem.jobs().len()))))
}

fn optimum_by(
    executor: &Executor,
    problem: &Problem,
    deadline: Option<Instant>,
) -> Result<(Option<Number>, bool)> {
    let (run, _) = run_exact(executor, problem, deadline)?;
    Ok((run.objective, run.status == Status::Optimal))
}

fn run_exact(
    executor: &Executor,
    problem: &Problem,
    deadline: Option<Instant>,
) -> Result<(Run, Option<Schedule>)> {
    static SOLVERS: std::sync::LazyLock<[Built; 2]> = std::sync::LazyLock::new(|| {
        // On a few jobs the program over subsets is done before the other methods have started.
        [&format!("{REFERENCE}:method=subsets"), REFERENCE]
            .map(|spec| Registry::default().build(spec).expect("it is built in"))
    });
    let mut limits = Limits::default();
    limits.work = Some(REFERENCE_WORK);
    executor.execute(
        &SOLVERS[usize::from(problem.jobs().len() > FEW_JOBS)],
        problem,
        0,
        within(limits, deadline),
    )
}

/// The value of a whole run with a valid schedule, or else what is to be said of its instance.
fn value_of<'r>(algorithm: &Built, problem: &Problem, run: &'r Run) -> Result<&'r Number, Assessment> {
    let message = || run.message.clone().unwrap_or_default();
    if let violation @ Some(_) = fault_kind(run.status) {
        let evidence = format!("{} ended as {}: {}", algorithm.label(), run.status.name(), message());
        return Err(Ok(Evaluation { score: f64::INFINITY, evidence, violation, ..Evaluation::default() }));
    }
    let reason = match (&run.objective, run.stopped_by) {
        (Some(value), None) => return Ok(value),
        // The message on a user's own code says what became of it.
        (None, Some(_)) if algorithm.revision().is_some() => format!("gave no schedule ({})", message()),
        (_, Some(stop)) => format!("was stopped by its {} limit", stop.name()),
        (None, None) if algorithm.applies(problem).is_ok() => format!("does not apply ({})", message()),
        (None, None) => message(),
    };
    Err(Err(reason))
}

impl Target for RatioTarget<'_> {
    fn assess(&self, problem: &Problem, planted: &[usize], reference: Reference) -> Result<Assessment> {
        let out_of_time = || Ok(Err("needs more time than the hunt has; raise --time-limit".to_owned()));
        let is_over = || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if is_over() {
            return out_of_time();
        }
        let (run, schedule) = self.run(self.algorithm, problem)?;
        if run.stopped_by.is_some() && is_over() {
            return out_of_time();
        }
        let value = match value_of(self.algorithm, problem, &run) {
            Ok(value) => value,
            Err(assessment) => return Ok(assessment),
        };
        let starts = schedule
            .iter()
            .flat_map(Schedule::placements)
            .filter_map(|placement| placement.start.floor().to_i64());
        let times = starts.filter(|&time| time < 1 << 60).collect();
        // Most evaluations are never shown, and the words would take longer than the run.
        let conclude = |best: &Number, is_proven| {
            let seen = self.compare(problem, &run, (value, best), is_proven, reference != Reference::Planted);
            Ok(seen.map(|evaluation| Evaluation { times, ..evaluation }))
        };
        if let Some(rival) = self.against {
            let (other, _) = self.run(rival, problem)?;
            let blame = |reason| format!("is compared with {}, which {reason}", rival.label());
            return value_of(rival, problem, &other)
                .map_or_else(|seen| Ok(seen.map_err(blame)), |best| conclude(best, false));
        }
        let planted =
            (!planted.is_empty()).then(|| check(problem, &problem.list_schedule(planted)).ok()).flatten();
        let beaten = |kind, whose: &str| {
            let evidence = format!("a checked schedule beats the optimum that {whose}");
            Ok(Ok(Evaluation { violation: Some(kind), ..Evaluation::proven(f64::INFINITY, true, evidence) }))
        };
        let (best, is_proven) = match reference {
            Reference::ClosedForm if Some(value) < planted.as_ref() => {
                return beaten(FindingKind::WrongFamily, "the family gives");
            }
            Reference::Planted | Reference::ClosedForm => (planted, false),
            Reference::Optimum => {
                let (found, is_proven) = optimum_by(self.executor, problem, self.deadline)?;
                let best = [found.clone(), planted, Some(value.clone())].into_iter().flatten().min();
                if is_proven && best != found {
                    return beaten(FindingKind::FalseBound, &format!("{REFERENCE} has proven"));
                }
                (best, is_proven)
            }
        };
        best.map_or_else(
            || Ok(Err("has nothing to be compared with".to_owned())),
            |best| conclude(&best, is_proven),
        )
    }
}

impl RatioTarget<'_> {
    fn run(&self, algorithm: &Built, problem: &Problem) -> Result<(Run, Option<Schedule>)> {
        self.executor.execute(algorithm, problem, self.seed, within(self.limits, self.deadline))
    }

    /// Against the optimum. Beyond a few jobs, the family's closed form takes the place of `exact`.
    pub fn assess_generated(&self, problem: &Problem, generated: &Generated) -> Result<Assessment> {
        let order = generated.order.as_deref().unwrap_or_default();
        let schedule = Solution::Order(order.to_vec()).into_schedule(problem);
        let Ok(value) = schedule.and_then(|schedule| check(problem, &schedule)) else {
            return self.assess(problem, &[], Reference::Optimum);
        };
        if self.against.is_none() && generated.optimum == Some(value) && problem.jobs().len() > FEW_JOBS {
            let assessment = self.assess(problem, order, Reference::ClosedForm)?;
            return Ok(assessment.map(|seen| Evaluation { is_proven: true, ..seen }));
        }
        self.assess(problem, order, Reference::Optimum)
    }

    fn compare(
        &self,
        problem: &Problem,
        run: &Run,
        (value, best): (&Number, &Number),
        is_proven: bool,
        needs_words: bool,
    ) -> Assessment {
        let shift = problem.ratio_shift();
        let mut ratio = Ratio::new(&(value + &shift), &(best + &shift));
        let mut score = ratio.to_f64();
        // A planted order that is worse than the algorithm still steers the search, but no ratio is below 1.
        if best > value && self.against.is_none() {
            ratio = Ratio::Finite(Number::ONE);
        }
        let mut breach = match self.bound {
            None => {
                let broken = run.guarantee.as_ref().filter(|guarantee| !ratio.is_within(&guarantee.factor));
                broken.map(|broken| {
                    (FindingKind::ViolatedGuarantee, format!("above its guarantee {}", broken.factor))
                })
            }
            Some(formula) => {
                let bound =
                    formula.value(problem).ok_or_else(|| format!("has no value for the bound {formula}"))?;
                let is_above = bound.is_exceeded_by(&ratio).ok_or("meets the bound too closely to tell")?;
                score /= bound.high.to_f64().max(f64::MIN_POSITIVE);
                is_above.then(|| (FindingKind::RefutedClaim, format!("above {bound}")))
            }
        };
        if let Some(bound) = run.lower_bound.as_ref().filter(|&bound| bound > best) {
            breach =
                Some((FindingKind::FalseBound, format!("but it claims the lower bound {}", readable(bound))));
        }
        let mut evidence = String::new();
        if needs_words || breach.is_some() {
            let reference = match is_proven {
                _ if let Some(rival) = self.against => format!("{} gives {}", rival.label(), readable(best)),
                true => format!("the optimum is {}", readable(best)),
                false if best < value => format!("another schedule {}", readable(best)),
                false => "no better schedule was found".to_owned(),
            };
            let measure = if shift.is_zero() { "ratio" } else { "ratio of L'" };
            evidence = format!(
                "{} gives {}, and {reference}: {measure} {:.6}",
                self.algorithm.label(),
                readable(value),
                ratio.to_f64()
            );
            evidence.extend(breach.iter().map(|(_, words)| format!(", {words}")));
        }
        Ok(Evaluation {
            score,
            ratio: Some(ratio),
            is_proven,
            evidence,
            violation: breach.map(|(kind, _)| kind),
            ..Evaluation::default()
        })
    }
}

#[cfg(test)]
mod tests {
    use schedlab_model::{Instance, Job, Objective};

    use super::*;

    #[test]
    fn a_planted_order_that_is_worse_gives_the_ratio_one() {
        let problem = Problem::new(Instance::new(Objective::SumC, (1..=10).map(Job::new))).unwrap();
        let algorithm = Registry::default().build("spt").unwrap();
        let target = RatioTarget {
            executor: &Executor::default(),
            algorithm: &algorithm,
            against: None,
            bound: None,
            seed: 0,
            limits: Limits::default(),
            deadline: None,
        };
        let longest_first: Vec<_> = (0..10).rev().collect();
        let evaluation = target.assess(&problem, &longest_first, Reference::Planted).unwrap().unwrap();
        assert_eq!(evaluation.ratio, Some(Ratio::Finite(Number::ONE)));
        assert_eq!(evaluation.score, 220.0 / 385.0);
    }
}
