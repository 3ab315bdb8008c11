//! The one supervisor of child processes, for Cbc and for external programs alike.
//!
//! Its limits are hard: at one of them the child is killed, with all that it has started.

mod group;
#[cfg(unix)]
mod members;
mod memory;
#[cfg(unix)]
mod resident;
mod streams;

use std::io;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use schedlab_algorithms::{Context, Stop};

use self::group::Group;
use self::memory::MemoryWatch;
#[cfg(unix)]
pub use self::resident::Resident;
pub use self::streams::Keep;
use self::streams::{Captured, Streams};

/// The longest pause between two looks at the child.
const MAX_PAUSE: Duration = Duration::from_millis(10);
/// A batch system ends a job by sending SIGTERM to all its processes. For so long after a child has
/// died of it, we wait for ours, so that the run is not stored as a failure.
const TERMINATION_TIME: Duration = Duration::from_millis(200);

#[derive(Clone, Copy)]
pub struct Bounds {
    /// When it is killed.
    pub time: Option<Duration>,
    /// For the resident memory of all its processes together.
    pub memory: u64,
    pub keep: Keep,
}

impl Bounds {
    /// Why the child has to be killed now, if it has to.
    fn reached(
        &self,
        started: Instant,
        memory: &mut MemoryWatch,
        group: &Group,
        context: &Context,
    ) -> Option<Stop> {
        let elapsed = started.elapsed();
        if context.is_cancelled() {
            Some(Stop::Cancelled)
        } else if self.time.is_some_and(|time| elapsed >= time) {
            Some(Stop::Time)
        } else {
            memory.is_above(self.memory, group, elapsed).then_some(Stop::Memory)
        }
    }
}

pub enum Ending {
    Exited(ExitStatus),
    Killed(Stop),
    /// It printed more than [`Keep`] allows.
    Flooded,
    /// It stays, and is reading its next request.
    Waiting,
    /// It was to stay, and had begun to read its next request before it answered.
    ReadingAhead,
}

pub struct Ended {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    stderr_end: String,
    pub seconds: f64,
}

impl Ended {
    fn new(ending: Ending, Captured { stdout, stderr, is_flooded, .. }: Captured, seconds: f64) -> Self {
        let ending = match ending {
            Ending::Exited(_) if is_flooded => Ending::Flooded,
            Ending::Exited(status) if is_terminated(status) => {
                std::thread::sleep(TERMINATION_TIME);
                Ending::Exited(status)
            }
            ending => ending,
        };
        Self { ending, stdout, stderr_end: String::from_utf8_lossy(&stderr).into_owned(), seconds }
    }

    /// `cause`, followed by the end of what the child wrote to stderr.
    pub fn explain(&self, cause: impl std::fmt::Display) -> String {
        match self.stderr_end.trim() {
            "" => cause.to_string(),
            end => format!("{cause}; its stderr ends: {end}"),
        }
    }
}

/// The child is also killed when the run of `context` is cancelled.
pub fn supervise(
    mut command: Command,
    stdin: Vec<u8>,
    bounds: Bounds,
    context: &Context,
) -> io::Result<Ended> {
    let group = Group::new()?;
    group.adopt(&mut command);
    let started = Instant::now();
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let (wake, news) = mpsc::channel();
    let streams = Streams::attach(&mut child, stdin, bounds.keep, &wake);

    let (mut pause, mut memory) = (Duration::from_micros(100), MemoryWatch::new());
    let ending = loop {
        if streams.is_flooded() {
            break Ok(Ending::Flooded);
        } else if let Some(status) = child.try_wait().transpose() {
            break status.map(Ending::Exited);
        } else if let Some(stop) = bounds.reached(started, &mut memory, &group, context) {
            break Ok(Ending::Killed(stop));
        }
        // A stream that closes is the sign that the exit is near.
        pause = if news.recv_timeout(pause).is_ok() {
            Duration::from_micros(50)
        } else {
            MAX_PAUSE.min(pause * 2)
        };
    };
    let seconds = started.elapsed().as_secs_f64();
    // Also after a normal exit, since the child may have left others behind.
    drop(group);
    let _ = child.kill();
    child.wait()?;

    let captured = streams.finish(&news);
    Ok(Ended::new(ending?, captured, seconds))
}

/// By SIGTERM itself, or as a shell reports that.
fn is_terminated(status: ExitStatus) -> bool {
    #[cfg(unix)]
    if std::os::unix::process::ExitStatusExt::signal(&status) == Some(15) {
        return true;
    }
    status.code() == Some(128 + 15)
}
