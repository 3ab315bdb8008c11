//! One run: an algorithm on a problem, timed, guarded against panics and checked.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use schedlab_algorithms::{Built, Context, Guarantee, Limits, Outcome, Stop};
use schedlab_model::{Number, Problem, Schedule, Status, Violation, check};
use serde::{Deserialize, Serialize};

use crate::cli::interrupt;
use crate::error::{Error, Result};
use crate::run::suspension;
use crate::run::worker;

/// The time limit of a run for which the user set neither time nor work.
pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);
/// The algorithm that gives the reference of every instance.
pub const REFERENCE: &str = "exact";

/// How often a run is started that a suspension of the process spoils each time.
const ATTEMPTS: usize = 5;
/// From this time on, a suspended run that has ended by itself is not done again. The pause is taken off its time.
const LONG_RUN: f64 = 10.0;

/// The raw outcome of a run, which does not depend on any other run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guarantee: Option<Guarantee>,
    pub seconds: f64,
    pub work: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<Stop>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub counters: BTreeMap<String, u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

impl Run {
    fn empty(status: Status, message: impl ToString) -> Self {
        Self {
            status,
            objective: None,
            lower_bound: None,
            guarantee: None,
            seconds: 0.0,
            work: 0,
            stopped_by: None,
            counters: BTreeMap::new(),
            message: Some(message.to_string()),
        }
    }
}

/// Runs the algorithm, and returns its schedule too if the checker accepts it.
pub fn execute(
    algorithm: &Built,
    problem: &Problem,
    seed: u64,
    limits: Limits,
) -> Result<(Run, Option<Schedule>)> {
    if let Some(shortfall) = problem.shortfall() {
        return Ok((Run::empty(Status::Infeasible, shortfall), None));
    }
    for attempts_left in (0..ATTEMPTS).rev() {
        let (started, earlier_pauses) = (Instant::now(), suspension::so_far());
        let (mut run, schedule) = catch_panic(|| run_and_check(algorithm, problem, seed, limits))
            .unwrap_or_else(|message| {
                (
                    Run { seconds: started.elapsed().as_secs_f64(), ..Run::empty(Status::Failed, message) },
                    None,
                )
            });
        // An algorithm may have given up at Ctrl-C without saying so.
        if run.stopped_by == Some(Stop::Cancelled) || interrupt::is_requested() {
            return Err(Error::Interrupted);
        }
        let pause = (suspension::so_far() - earlier_pauses).as_secs_f64();
        run.seconds = (run.seconds - pause).max(0.0);
        let is_worth_keeping = run.seconds >= LONG_RUN || attempts_left == 0;
        if pause == 0.0 || run.stopped_by != Some(Stop::Time) && is_worth_keeping {
            return Ok((run, schedule));
        }
    }
    Err(Error::new(format!(
        "{} never had its whole time: the process was suspended in each of {ATTEMPTS} attempts",
        algorithm.label()
    )))
}

/// A violation in words, with a hint if a start is too early by no more than a solver's tolerance.
pub fn explain(problem: &Problem, violation: &Violation) -> String {
    let times = match violation {
        Violation::BeforeRelease { start, release: due, .. }
        | Violation::Overlap { start, until: due, .. } => Some((start, due)),
        Violation::OutOfStock { start, .. } => {
            let later =
                problem.instance().supplies.iter().map(|supply| &supply.time).filter(|time| *time > start);
            later.min().map(|due| (start, due))
        }
        _ => None,
    };
    let is_near = |(start, due): (&Number, &Number)| {
        let gap = due - start;
        gap.to_f64() < 1e-4 || gap < Number::ONE && (&gap / due).to_f64() < 1e-6
    };
    let hint =
        "; that looks like rounding, and the checker is exact: round the starts, or answer with an `order`";
    format!("{violation}{}", if times.is_some_and(is_near) { hint } else { "" })
}

/// A run that its context has refused something was cut, whether or not its outcome says so.
pub fn run_marked(algorithm: &Built, problem: &Problem, context: &mut Context) -> Outcome {
    let mut outcome = algorithm.run(problem, context);
    outcome.stopped_by = outcome.stopped_by.or(context.refused());
    outcome
}

fn run_and_check(algorithm: &Built, problem: &Problem, seed: u64, limits: Limits) -> (Run, Option<Schedule>) {
    if let Err(reason) = algorithm.applies(problem) {
        return (Run::empty(Status::NotApplicable, reason), None);
    }
    let mut context = Context::new(seed, limits).with_cancellation(Arc::clone(interrupt::flag()));
    let started = Instant::now();
    let outcome = if algorithm.entry().isolated && worker::is_available() {
        worker::run(algorithm, problem, &mut context)
    } else {
        run_marked(algorithm, problem, &mut context)
    };
    let seconds = outcome.seconds.unwrap_or_else(|| started.elapsed().as_secs_f64());

    let (status, objective, message) =
        match (outcome.schedule.as_ref().map(|s| check(problem, s)), outcome.stopped_by) {
            (Some(Ok(value)), _) if outcome.lower_bound.as_ref() == Some(&value) => {
                (Status::Optimal, Some(value), None)
            }
            (Some(Ok(value)), _) => (Status::Feasible, Some(value), None),
            (Some(Err(violation)), _) => (Status::Invalid, None, Some(explain(problem, &violation))),
            (None, _) if outcome.is_declined => (Status::NotApplicable, None, Some("it declined".to_owned())),
            (None, Some(stop)) => {
                (Status::Timeout, None, Some(format!("no schedule within the {} limit", stop.name())))
            }
            (None, None) => (Status::Failed, None, Some("it returned no schedule".to_owned())),
        };
    let schedule = outcome.schedule.filter(|_| objective.is_some());
    let run = Run {
        status,
        lower_bound: outcome.lower_bound.filter(|_| !status.is_fault()),
        guarantee: outcome.guarantee.filter(|_| objective.is_some()),
        objective,
        seconds,
        work: context.work(),
        stopped_by: outcome.stopped_by,
        counters: outcome.counters,
        message: if status == Status::Invalid { message } else { outcome.message.or(message) },
    };
    (run, schedule)
}

thread_local! {
    /// `Some` while this thread is inside [`catch_panic`]; the hook leaves its message there.
    static PANIC_MESSAGE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Turns a panic into its message and place, and keeps it off the terminal.
fn catch_panic<T>(action: impl FnOnce() -> T) -> std::result::Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            PANIC_MESSAGE.with_borrow_mut(|slot| match slot {
                Some(message) => *message = info.to_string().replace('\n', " "),
                None => previous(info),
            });
        }));
    });
    let outer = PANIC_MESSAGE.replace(Some("panicked".to_owned()));
    let result = panic::catch_unwind(AssertUnwindSafe(action));
    let message = PANIC_MESSAGE.replace(outer);
    result.map_err(|_| message.unwrap_or_default())
}
