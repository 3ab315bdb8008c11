//! The thread that has called into the package.
//!
//! The lab works on other threads, without the GIL. Meanwhile this one looks for Ctrl-C, passes on the lab's
//! warnings, and calls the user's functions. So those run one at a time, each timed alone, and where Python
//! delivers Ctrl-C.

use std::fs::File;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use schedlab::{Event, Lab};

use crate::errors::{bad_input, exception};
use crate::function::{Call, Function};

/// The time between two looks for a signal.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

static LAB: OnceLock<Lab> = OnceLock::new();

enum Message {
    /// For the function with this number.
    Call(usize, Call),
    Note(String),
    Warning(String),
    Done,
}

/// Tells the lab which file holds its code, and which Python starts its command line.
#[pyfunction]
pub fn set_up(library: PathBuf, python: Option<PathBuf>) -> PyResult<()> {
    // Hashed now, since an upgrade may replace the file while this process lives.
    let build = blake3::Hasher::new().update_reader(File::open(library)?)?.finalize();
    let lab = Lab::new().with_build(&build.to_hex());
    LAB.get_or_init(|| {
        python.into_iter().fold(lab, |lab, python| lab.with_command(python, &["-P", "-m", "schedlab"]))
    });
    Ok(())
}

/// A lab that shares its cancellation with no other.
pub fn lab() -> PyResult<Lab> {
    let lab = LAB.get().ok_or_else(|| PyRuntimeError::new_err("import the package `schedlab` first"))?;
    Ok(lab.clone().with_cancellation(Default::default()))
}

/// Sends [`Message::Done`] however the work ends.
struct Ending(mpsc::Sender<Message>);

impl Drop for Ending {
    fn drop(&mut self) {
        let _ = self.0.send(Message::Done);
    }
}

/// Does the work with a lab that has these functions.
pub fn work<T: Send>(
    py: Python<'_>,
    functions: &[Function],
    task: impl FnOnce(&Lab) -> schedlab::Result<T> + Send,
) -> PyResult<T> {
    let (result, interruption) = interruptible_work(py, functions, task)?;
    interruption.map_or(Ok(result), Err)
}

/// The same for work with tables. Polars keeps one pool of threads, and after a fork it would wait for them for ever.
pub fn work_with_tables<T: Send>(
    py: Python<'_>,
    functions: &[Function],
    task: impl FnOnce(&Lab) -> schedlab::Result<T> + Send,
) -> PyResult<T> {
    static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();
    if *FIRST_PROCESS.get_or_init(std::process::id) != std::process::id() {
        return Err(bad_input(
            "this process is a fork of one that has worked with result folders, and lacks its threads; start workers with `multiprocessing.get_context(\"spawn\")`",
        ));
    }
    work(py, functions, task)
}

/// For work that has a result also if an exception has ended it early. It returns that exception too.
pub fn interruptible_work<T: Send>(
    py: Python<'_>,
    functions: &[Function],
    task: impl FnOnce(&Lab) -> schedlab::Result<T> + Send,
) -> PyResult<(T, Option<PyErr>)> {
    let (sender, mut messages) = mpsc::channel();
    let events = sender.clone();
    let mut lab = lab()?.with_observer(move |event| match event {
        Event::Note(text) => drop(events.send(Message::Note(text.to_owned()))),
        Event::Warning(text) => drop(events.send(Message::Warning(text.to_owned()))),
        _ => {}
    });
    for (number, function) in functions.iter().enumerate() {
        if lab.algorithms().is_taken(&function.name) {
            return Err(bad_input(format!("there is already an algorithm named `{}`", function.name)));
        }
        let calls = sender.clone();
        lab = lab.with_contestant(function.entry(move |call| drop(calls.send(Message::Call(number, call)))));
    }

    let (lab, ending) = (&lab, Ending(sender));
    std::thread::scope(|scope| {
        let worker = scope.spawn(move || (task(lab), drop(ending)).0);
        let served = serve(py, &mut messages, functions);
        if served.is_err() {
            lab.cancellation().cancel();
        }
        // A run that waits for its function learns from this that no answer will come.
        drop(messages);
        let result = py.detach(|| worker.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        match result {
            Ok(result) => Ok((result, served.err())),
            Err(error) => served.and(Err(exception(error))),
        }
    })
}

fn serve(py: Python<'_>, messages: &mut Receiver<Message>, functions: &[Function]) -> PyResult<()> {
    let tell = |listener: &str, text: String| {
        py.import("schedlab._messages")?.call_method1(listener, (text,)).map(drop)
    };
    loop {
        let receiver = &mut *messages;
        match py.detach(move || receiver.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(Message::Call(number, call)) => functions[number].answer(py, call)?,
            Ok(Message::Note(text)) => tell("note", text)?,
            Ok(Message::Warning(text)) => tell("warn", text)?,
            Ok(Message::Done) => return Ok(()),
            Err(_) => {}
        }
        py.check_signals()?;
    }
}
