//! The runs behind a ratio: the algorithm's, its rival's and that of `exact`.

use std::sync::LazyLock;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use rayon::prelude::*;
use schedlab_algorithms::{Built, Limits, Registry};
use schedlab_model::{Number, Problem, Schedule, Status};

use super::chance::Depth;
use super::ratio::RatioTarget;
use super::target::{Assessment, Evaluation, FEW_JOBS};
use crate::error::Result;
use crate::run::{Executor, REFERENCE, Run, fault_kind};

/// The work for one optimum: about a second.
const REFERENCE_WORK: u64 = 300_000_000;
/// So many seeds are run between two looks at the clock.
const BATCH: usize = 8;

/// The algorithm's whole run with one seed.
pub struct Trial {
    pub value: Number,
    /// With the same seed.
    pub rival: Option<Number>,
    pub run: Run,
    /// When its jobs start.
    pub times: Vec<i64>,
}

/// Why a seed has no trial.
pub enum Lapse {
    OutOfTime,
    /// A fault, or a reason to pass over the instance.
    Ends(Box<Assessment>),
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

pub fn optimum_by(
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
    static SOLVERS: LazyLock<[Built; 2]> = LazyLock::new(|| {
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

impl RatioTarget<'_> {
    /// A schedule of what the target compares with, or else that of the input order.
    pub(super) fn best_schedule(&self, problem: &Problem) -> Result<Schedule> {
        let (_, schedule) = match self.against {
            Some(rival) => {
                self.executor.execute(rival, problem, self.seed, within(self.limits, self.deadline))?
            }
            None => run_exact(self.executor, problem, self.deadline)?,
        };
        Ok(schedule.unwrap_or_else(|| problem.list_schedule(&Vec::from_iter(0..problem.jobs().len()))))
    }

    /// Adds trials until there are so many, or until one lapses.
    pub(super) fn add_trials(
        &self,
        trials: &mut Vec<Trial>,
        wanted: usize,
        problem: &Problem,
        depth: Depth,
        is_random: bool,
    ) -> Result<Option<Lapse>> {
        let seed = self.chance.seeds(self.seed, problem, depth, is_random);
        while trials.len() < wanted {
            if trials.len() >= BATCH && self.chance.is_late(depth) {
                return Ok(Some(Lapse::OutOfTime));
            }
            let batch: Result<Vec<_>> = match depth {
                Depth::Report => {
                    let indices = (trials.len()..wanted.min(trials.len() + BATCH)).into_par_iter();
                    indices.map(|index| self.trial(problem, seed(index))).collect()
                }
                // The climbs keep the cores busy.
                _ => self.trial(problem, seed(trials.len())).map(|trial| vec![trial]),
            };
            for trial in batch? {
                match trial {
                    Ok(trial) => trials.push(trial),
                    Err(lapse) => return Ok(Some(lapse)),
                }
            }
        }
        Ok(None)
    }

    fn trial(&self, problem: &Problem, seed: u64) -> Result<Result<Trial, Lapse>> {
        let trial = match self.whole_run(self.algorithm, problem, seed)? {
            Ok(trial) => trial,
            lapse => return Ok(lapse),
        };
        let Some(rival) = self.against else { return Ok(Ok(trial)) };
        let blame = |reason| format!("is compared with {}, which {reason}", rival.label());
        Ok(match self.whole_run(rival, problem, seed)? {
            Ok(other) => Ok(Trial { rival: Some(other.value), ..trial }),
            Err(Lapse::Ends(seen)) => Err(Lapse::Ends(Box::new(seen.map_err(blame)))),
            late => late,
        })
    }

    fn whole_run(&self, algorithm: &Built, problem: &Problem, seed: u64) -> Result<Result<Trial, Lapse>> {
        let is_over = || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if is_over() {
            return Ok(Err(Lapse::OutOfTime));
        }
        let (mut run, schedule) =
            self.executor.execute(algorithm, problem, seed, within(self.limits, self.deadline))?;
        if run.stopped_by.is_some() && is_over() {
            return Ok(Err(Lapse::OutOfTime));
        }
        let ends = |assessment| Ok(Err(Lapse::Ends(Box::new(assessment))));
        let value = run.objective.take();
        let message = || run.message.clone().unwrap_or_default();
        if let violation @ Some(_) = fault_kind(run.status) {
            let seed =
                if algorithm.entry().seeded { format!(" with the seed {seed}") } else { String::new() };
            let evidence =
                format!("{}{seed} ended as {}: {}", algorithm.label(), run.status.name(), message());
            return ends(Ok(Evaluation {
                score: f64::INFINITY,
                evidence,
                violation,
                ..Evaluation::default()
            }));
        }
        if run.stopped_by.is_some() {
            self.overruns.fetch_add(1, Relaxed);
        }
        ends(Err(match (value, run.stopped_by) {
            (Some(value), None) => {
                let starts = schedule
                    .iter()
                    .flat_map(Schedule::placements)
                    .filter_map(|placement| placement.start.floor().to_i64());
                let times = starts.filter(|&time| time < 1 << 60).collect();
                return Ok(Ok(Trial { value, rival: None, run, times }));
            }
            // The message on a user's own code says what became of it.
            (None, Some(_)) if algorithm.revision().is_some() => format!("gave no schedule ({})", message()),
            (_, Some(stop)) => format!("was stopped by its {} limit", stop.name()),
            (None, None) if algorithm.applies(problem).is_ok() => format!("does not apply ({})", message()),
            (None, None) => message(),
        }))
    }
}
