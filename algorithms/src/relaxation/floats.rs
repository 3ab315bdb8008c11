//! Running microlp within a run's limits.
//!
//! microlp cannot ask whether to stop, and looks at its own time limit only once in 1,000 pivots, which on a large
//! program take minutes. So such a program gets a process that can be killed, and no later run meets what is left of it.

use std::time::Duration;

use microlp::{Problem, SolveOptions, Variable};

use crate::{Context, Stop};

/// With up to this many coefficients 1,000 pivots are quick, and a process would cost more than most solves.
const SMALL: usize = 10_000;
/// How long a small program runs before it starts afresh in a process. A resumed solve might reach
/// another vertex, and then the result would depend on the clock.
const FIRST_TRY: Duration = Duration::from_millis(100);

struct OutOfTime;

/// At an optimal vertex of a program with `entries` coefficients, the values of the variables and then the duals.
/// `None` if microlp gives up.
pub fn solve(
    problem: &Problem,
    variables: &[Variable],
    entries: usize,
    context: &Context,
) -> Result<Option<Vec<f64>>, Stop> {
    let attempt = |time| attempt(problem, variables, time);
    if entries <= SMALL
        && let Ok(solution) = attempt(Some(FIRST_TRY))
    {
        return Ok(solution);
    }
    #[cfg(target_os = "linux")]
    if let Some(numbers) =
        super::child::compute(|| attempt(None).ok().flatten().unwrap_or_default(), context)?
    {
        return Ok(Some(numbers).filter(|numbers| !numbers.is_empty()));
    }
    // Without a process, the run itself bears the overrun.
    loop {
        context.look_at_clock()?;
        if let Ok(solution) = attempt(context.time_left()) {
            return Ok(solution);
        }
    }
}

fn attempt(
    problem: &Problem,
    variables: &[Variable],
    time: Option<Duration>,
) -> Result<Option<Vec<f64>>, OutOfTime> {
    let mut options = SolveOptions::default();
    // Without presolve the result is a vertex of the program as written.
    (options.presolve, options.time_limit) = (false, time);
    let Ok(outcome) = problem.solve_with(options) else { return Ok(None) };
    if !outcome.is_optimal() {
        return Err(OutOfTime);
    }
    Ok(outcome.into_solution().ok().map(|solution| {
        let values = variables.iter().map(|&variable| solution.var_value(variable));
        values.chain(solution.duals().unwrap_or_default().iter().copied()).collect()
    }))
}
