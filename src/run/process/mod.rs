//! The one supervisor of child processes, for Cbc and for external programs alike.
//!
//! Its limits are hard: at one of them the child is killed, with all that it has started.

mod group;
#[cfg(unix)]
mod members;
mod streams;

use std::io;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use schedlab_algorithms::{Context, Stop};

use self::group::Group;
pub use self::streams::Keep;
use self::streams::Streams;

/// The longest pause between two looks at the child.
const MAX_PAUSE: Duration = Duration::from_millis(10);
/// The time between two looks at its memory, each of which reads the whole process table.
const MEMORY_INTERVAL: Duration = Duration::from_millis(50);
/// A batch system ends a job by sending SIGTERM to all its processes. For so long after a child has
/// died of it, we wait for ours, so that the run is not stored as a failure.
const TERMINATION_TIME: Duration = Duration::from_millis(200);

pub struct Request {
    pub command: Command,
    pub stdin: Vec<u8>,
    /// When it is killed.
    pub time: Option<Duration>,
    /// For the resident memory of all its processes together.
    pub memory: u64,
    pub keep: Keep,
}

pub enum Ending {
    Exited(ExitStatus),
    Killed(Stop),
    /// It printed more than [`Keep`] allows.
    Flooded,
}

pub struct Ended {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    stderr_end: String,
    pub seconds: f64,
}

impl Ended {
    /// `cause`, followed by the end of what the child wrote to stderr.
    pub fn explain(&self, cause: impl std::fmt::Display) -> String {
        match self.stderr_end.trim() {
            "" => cause.to_string(),
            end => format!("{cause}; its stderr ends: {end}"),
        }
    }
}

/// The child is also killed when the run of `context` is cancelled.
pub fn supervise(mut request: Request, context: &Context) -> io::Result<Ended> {
    let group = Group::new()?;
    group.adopt(&mut request.command);
    let started = Instant::now();
    let mut child =
        request.command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let (wake, news) = mpsc::channel();
    let streams = Streams::attach(&mut child, request.stdin, request.keep, &wake);

    let (mut pause, mut next_memory_look) = (Duration::from_micros(100), Duration::ZERO);
    let ending = loop {
        let elapsed = started.elapsed();
        if context.is_cancelled() {
            break Ok(Ending::Killed(Stop::Cancelled));
        } else if streams.is_flooded() {
            break Ok(Ending::Flooded);
        } else if let Some(status) = child.try_wait().transpose() {
            break status.map(Ending::Exited);
        } else if request.time.is_some_and(|time| elapsed >= time) {
            break Ok(Ending::Killed(Stop::Time));
        } else if elapsed >= next_memory_look + MEMORY_INTERVAL {
            if group.holds_more_than(request.memory) {
                break Ok(Ending::Killed(Stop::Memory));
            }
            // Looks that take long come less often, so that they cost the child little.
            next_memory_look = elapsed + (started.elapsed() - elapsed) * 5;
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

    let (stdout, stderr_end, is_flooded) = streams.finish(&news);
    let ending = match ending? {
        Ending::Exited(_) if is_flooded => Ending::Flooded,
        Ending::Exited(status) if is_terminated(status) => {
            std::thread::sleep(TERMINATION_TIME);
            Ending::Exited(status)
        }
        ending => ending,
    };
    Ok(Ended { ending, stdout, stderr_end, seconds })
}

/// By SIGTERM itself, or as a shell reports that.
fn is_terminated(status: ExitStatus) -> bool {
    #[cfg(unix)]
    if std::os::unix::process::ExitStatusExt::signal(&status) == Some(15) {
        return true;
    }
    status.code() == Some(128 + 15)
}
