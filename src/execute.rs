//! One run: an algorithm on a problem, timed, guarded against panics and checked.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use schedlab_algorithms::{Built, Context, Guarantee, Limits, Stop};
use schedlab_model::{Number, Problem, Schedule, Status, check};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::{interrupt, worker};

/// The time limit of a run for which the user set neither time nor work.
pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);
/// The algorithm that gives the reference of every instance.
pub const REFERENCE: &str = "exact";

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
    let started = Instant::now();
    let (run, schedule) =
        catch_panic(|| run_and_check(algorithm, problem, seed, limits)).unwrap_or_else(|message| {
            (Run { seconds: started.elapsed().as_secs_f64(), ..Run::empty(Status::Failed, message) }, None)
        });
    if run.stopped_by == Some(Stop::Cancelled) { Err(Error::Interrupted) } else { Ok((run, schedule)) }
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
        algorithm.run(problem, &mut context)
    };
    let seconds = outcome.seconds.unwrap_or_else(|| started.elapsed().as_secs_f64());

    let (status, objective, message) =
        match (outcome.schedule.as_ref().map(|s| check(problem, s)), outcome.stopped_by) {
            (Some(Ok(value)), _) if outcome.lower_bound.as_ref() == Some(&value) => {
                (Status::Optimal, Some(value), None)
            }
            (Some(Ok(value)), _) => (Status::Feasible, Some(value), None),
            (Some(Err(violation)), _) => (Status::Invalid, None, Some(violation.to_string())),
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
