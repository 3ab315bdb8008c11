//! A Python function as an algorithm. A run hands its instance to the [caller's thread](crate::caller), and waits.

use std::ffi::c_long;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use schedlab::algorithms::{Algorithm, Context, Entry, NotApplicable, Outcome, Stop};
use schedlab::model::{Instance, Problem};

use crate::errors::TimeLimit;
use crate::values;

/// A function counts no work, so it always has a time limit.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);
/// How long after its limit a function is interrupted.
const GRACE: Duration = Duration::from_millis(500);
/// The time between two looks at its clock.
const INTERVAL: Duration = Duration::from_millis(50);

/// The fields of `schedlab._functions.Hosted`.
#[derive(FromPyObject)]
pub struct Function {
    pub name: String,
    revision: String,
    is_seeded: bool,
    /// From an instance, a seed and a time limit to an answer in JSON.
    call: Py<PyAny>,
    /// From an exception to a run's message.
    describe: Py<PyAny>,
    /// The identifier of the caller's thread.
    thread: u64,
}

pub struct Call {
    instance: Instance,
    seed: u64,
    limit: Duration,
    clock: Arc<Clock>,
    reply: SyncSender<Reply>,
}

/// It changes only under the GIL, so that no interruption can arrive after the function has returned.
#[derive(Default)]
struct Clock {
    running_since: Mutex<Option<Instant>>,
    was_interrupted: AtomicBool,
}

impl Clock {
    fn running_since(&self) -> MutexGuard<'_, Option<Instant>> {
        self.running_since.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Reply {
    /// JSON, or what went wrong.
    answer: Result<String, String>,
    time: Duration,
}

/// Raises [`TimeLimit`] in a thread as soon as that runs Python's code, or takes that back.
fn set_interruption(py: Python<'_>, thread: u64, is_wanted: bool) {
    let class = py.get_type::<TimeLimit>();
    let exception = if is_wanted { class.as_ptr() } else { std::ptr::null_mut() };
    // SAFETY: we hold the GIL, and the call takes an exception's class or null, without stealing a reference.
    unsafe { pyo3::ffi::PyThreadState_SetAsyncExc(thread as c_long, exception) };
}

impl Function {
    pub fn entry(&self, send: impl Fn(Call) + Send + Sync + 'static) -> Entry {
        let proxy = Proxy { send: Arc::new(send), revision: self.revision.clone(), thread: self.thread };
        let entry = Entry::new(self.name.clone().leak(), proxy).summary("a Python function");
        if self.is_seeded { entry.seeded() } else { entry }
    }

    /// Calls the function. Only what must end the whole work is an error.
    pub fn answer(&self, py: Python<'_>, call: Call) -> PyResult<()> {
        let arguments = (values::instance(py, &call.instance)?, call.seed, call.limit.as_secs_f64());
        let started = Instant::now();
        *call.clock.running_since() = Some(started);
        let returned = self.call.call1(py, arguments);
        let time = started.elapsed();
        *call.clock.running_since() = None;
        let was_interrupted = call.clock.was_interrupted.load(Ordering::Relaxed);
        if was_interrupted {
            set_interruption(py, self.thread, false);
        }
        // The limit may be that of an outer function, which has called the package again.
        let is_for_others = |error: &PyErr| !was_interrupted && error.is_instance_of::<TimeLimit>(py);
        let answer = match returned {
            Ok(json) => Ok(json.extract(py)?),
            Err(error) if error.is_instance_of::<PyKeyboardInterrupt>(py) || is_for_others(&error) => {
                return Err(error);
            }
            Err(error) => Err(self.describe.call1(py, (error,))?.extract(py)?),
        };
        let _ = call.reply.send(Reply { answer, time });
        Ok(())
    }
}

#[derive(Clone)]
struct Proxy {
    send: Arc<dyn Fn(Call) + Send + Sync>,
    revision: String,
    thread: u64,
}

impl Algorithm for Proxy {
    fn applies(&self, _: &Problem) -> Result<(), NotApplicable> {
        Ok(())
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        let (limit, clock) = (context.limits().time.unwrap_or(DEFAULT_TIME_LIMIT), Arc::<Clock>::default());
        let ((reply, replies), instance) = (mpsc::sync_channel(1), problem.instance().clone());
        (self.send)(Call { instance, seed: context.seed(), limit, clock: Arc::clone(&clock), reply });
        let is_late =
            || clock.running_since().is_some_and(|since| since.elapsed() > limit.saturating_add(GRACE));
        let Reply { answer, time } = loop {
            match replies.recv_timeout(INTERVAL) {
                Ok(reply) => break reply,
                Err(RecvTimeoutError::Disconnected) => return Outcome::default().stopped(Stop::Cancelled),
                // Again and again, since the function may catch it.
                Err(RecvTimeoutError::Timeout) if is_late() => Python::attach(|py| {
                    if is_late() {
                        clock.was_interrupted.store(true, Ordering::Relaxed);
                        set_interruption(py, self.thread, true);
                    }
                }),
                Err(RecvTimeoutError::Timeout) => {}
            }
        };
        let mut outcome = match answer {
            Ok(json) => schedlab::read_answer(problem, &json, time.as_secs_f64()),
            Err(_) if clock.was_interrupted.load(Ordering::Relaxed) => {
                Outcome::failed("interrupted at its time limit").stopped(Stop::Time)
            }
            Err(cause) => Outcome::failed(cause),
        };
        outcome.seconds.get_or_insert(time.as_secs_f64());
        // Its answer may then depend on the speed of the machine.
        if time >= limit && outcome.schedule.is_some() { outcome.stopped(Stop::Time) } else { outcome }
    }

    fn revision(&self) -> Option<String> {
        Some(self.revision.clone())
    }
}
