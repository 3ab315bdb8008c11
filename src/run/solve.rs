//! Some algorithms on one instance, beside the reference.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use schedlab_algorithms::{Built, Guarantee, Limits, Registry};
use schedlab_model::{Schedule, Status};
use schedlab_tables::{ClassInfo, InstanceInfo, Row};

use super::REFERENCE;
use super::execute::Executor;
use super::judge::{Finished, Planted, judge};
use super::limits::with_default_time;
use super::threads::pool;
use crate::error::Result;
use crate::finding::Finding;
use crate::input::Loaded;

/// What [`Lab::solver`](crate::Lab::solver) runs.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// Each is `NAME` or `NAME:KEY=VALUE,...`. None stand for `exact` and every quick algorithm that applies.
    pub algorithms: Vec<String>,
    /// For each run. Without a limit on time or work, that gets 10 s.
    pub limits: Limits,
    /// For the seeded algorithms.
    pub seed: u64,
    /// Whether `exact` runs only if it is named. A ratio then has no upper end.
    pub skips_reference: bool,
    /// A config whose `[[external]]` programs can be named.
    pub programs: Option<PathBuf>,
}

/// Algorithms with their limits, ready for any number of instances. [`Lab::solver`](crate::Lab::solver) makes it.
pub struct Solver {
    executor: Executor,
    /// Each with whether it gets a row. Only the last one, the reference, can lack that.
    algorithms: Vec<(Built, bool)>,
    options: SolveOptions,
}

/// The runs on one instance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solved {
    /// What is known of the instance's optimum.
    pub instance: Arc<InstanceInfo>,
    /// In the order in which the algorithms were named.
    pub runs: Vec<CheckedRun>,
    /// What is wrong with them.
    pub findings: Vec<Finding>,
    /// That of the reference, if it has no row.
    pub(crate) reference_schedule: Option<Schedule>,
}

/// A run whose schedule has been checked, and whose value has been compared with the optimum.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CheckedRun {
    /// Its status, value, ratio and time.
    pub row: Row,
    /// Its schedule, if the checker accepts that.
    pub schedule: Option<Schedule>,
    /// The theorem that covers it.
    pub guarantee: Option<Guarantee>,
    pub(crate) is_baseline: bool,
}

impl Solver {
    pub(crate) fn new(
        listed: Vec<Built>,
        registry: &Registry,
        options: &SolveOptions,
        executor: &Executor,
    ) -> Result<Self> {
        let reference = registry.build(REFERENCE)?;
        let is_listed = listed.iter().any(|built| built.full_spec() == reference.full_spec());
        let mut algorithms: Vec<_> = listed.into_iter().map(|built| (built, true)).collect();
        if !is_listed && !options.skips_reference {
            algorithms.push((reference, options.algorithms.is_empty()));
        }
        let options = SolveOptions { limits: with_default_time(options.limits), ..options.clone() };
        Ok(Self { executor: executor.clone(), algorithms, options })
    }

    /// Runs the algorithms one after the other.
    pub fn solve(&self, loaded: &Loaded) -> Result<Solved> {
        let (problem, pool) = (&loaded.problem, pool(Some(NonZeroUsize::MIN))?);
        let SolveOptions { algorithms: named, limits, seed, skips_reference, .. } = &self.options;
        let (mut finished, mut schedules) = (Vec::new(), Vec::new());
        for (algorithm, is_listed) in &self.algorithms {
            let (run, schedule) =
                pool.install(|| self.executor.execute(algorithm, problem, *seed, *limits))?;
            // Unless it was named, an algorithm that does not apply leaves no row. Nor need each say "infeasible".
            let is_repeat =
                run.status == Status::Infeasible && algorithm.label() != REFERENCE && !skips_reference;
            if !named.is_empty() || !(run.status == Status::NotApplicable || is_repeat) {
                finished.push(Finished {
                    label: algorithm.label().into(),
                    spec: algorithm.full_spec().into(),
                    is_baseline: algorithm.is_baseline(),
                    repeat: 0,
                    seed: algorithm.entry().seeded.then_some(*seed),
                    is_listed: *is_listed,
                    run,
                });
                schedules.push(schedule);
            }
        }
        let class = Arc::new(ClassInfo::new("file"));
        let mut info = InstanceInfo::new(&class, &loaded.name(), problem.objective());
        (info.jobs, info.knapsack_offset) = (problem.jobs().len(), loaded.knapsack_offset.clone());
        let (instance, rows, findings) = judge(problem, info, Planted::default(), &finished);

        let reference_schedule = schedules.split_off(rows.len()).pop().flatten();
        let checked = |((row, finished), schedule): ((Row, Finished), _)| CheckedRun {
            row,
            schedule,
            guarantee: finished.run.guarantee,
            is_baseline: finished.is_baseline,
        };
        let runs = rows.into_iter().zip(finished).zip(schedules).map(checked).collect();
        Ok(Solved { instance, runs, findings, reference_schedule })
    }
}
