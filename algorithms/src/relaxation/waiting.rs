//! Waiting for microlp within a run's limits.
//!
//! microlp cannot ask whether to stop, and looks at its own time limit only once in 1,000 pivots,
//! which on a large program take minutes. So it gets a thread, which a stopped run leaves behind.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use microlp::{Problem, Solution, SolveOptions};

use crate::{Context, Stop};

/// With up to this many coefficients 1,000 pivots are quick, and a thread would cost more than most solves.
const SMALL: usize = 2_000;
/// How long a small program runs before it starts afresh on a thread. A resumed solve might reach
/// another vertex, and then the result would depend on the clock.
const FIRST_TRY: Duration = Duration::from_millis(100);
const POLL: Duration = Duration::from_millis(10);

enum Answer {
    Optimal(Box<Solution>),
    OutOfTime,
    GaveUp,
}

thread_local! {
    /// The solvers that stopped runs have left behind. Each is less than half as large as the one before,
    /// since a program waits for all others. So they cannot pile up, and none holds up a far smaller one.
    static ABANDONED: RefCell<Vec<Solver>> = const { RefCell::new(Vec::new()) };
}

struct Solver {
    entries: usize,
    answer: Receiver<Answer>,
}

/// An optimal vertex of a program with `entries` coefficients. `None` if microlp gives up.
pub fn solve(problem: Problem, entries: usize, context: &Context) -> Result<Option<Box<Solution>>, Stop> {
    let mut answer = if entries <= SMALL { attempt(&problem, Some(FIRST_TRY)) } else { Answer::OutOfTime };
    let problem = Arc::new(problem);
    loop {
        match answer {
            Answer::Optimal(solution) => return Ok(Some(solution)),
            Answer::GaveUp => return Ok(None),
            Answer::OutOfTime => answer = on_a_thread(Arc::clone(&problem), entries, context)?,
        }
    }
}

fn attempt(problem: &Problem, time: Option<Duration>) -> Answer {
    let mut options = SolveOptions::default();
    // Without presolve the result is a vertex of the program as written.
    (options.presolve, options.time_limit) = (false, time);
    match problem.solve_with(options) {
        Ok(outcome) if outcome.is_optimal() => {
            outcome.into_solution().map_or(Answer::GaveUp, |solution| Answer::Optimal(Box::new(solution)))
        }
        Ok(_) => Answer::OutOfTime,
        Err(_) => Answer::GaveUp,
    }
}

fn on_a_thread(problem: Arc<Problem>, entries: usize, context: &Context) -> Result<Answer, Stop> {
    while let Some(left) = ABANDONED.with_borrow_mut(|all| all.pop_if(|left| left.entries <= 2 * entries)) {
        wait(left, context)?;
    }
    context.look_at_clock()?;
    let ((sender, answer), time) = (channel(), context.time_left());
    // If nobody waits any more, the answer is dropped.
    let thread = std::thread::Builder::new().spawn(move || drop(sender.send(attempt(&problem, time))));
    let thread = thread.map_err(|_| Stop::Memory)?;
    match wait(Solver { entries, answer }, context)? {
        Some(answer) => Ok(answer),
        None => std::panic::resume_unwind(thread.join().expect_err("only a panic leaves no answer")),
    }
}

/// `None` if the solver has panicked.
fn wait(solver: Solver, context: &Context) -> Result<Option<Answer>, Stop> {
    loop {
        match solver.answer.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) => {}
            answer => return Ok(answer.ok()),
        }
        if let Err(stop) = context.look_at_clock() {
            ABANDONED.with_borrow_mut(|all| all.push(solver));
            return Err(stop);
        }
    }
}
