//! The one supervisor of child processes, for Cbc and for external programs alike.
//!
//! Its limits are hard: at one of them the child's whole process group is killed.

mod group;
mod streams;

use std::io;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use schedlab_algorithms::Stop;

use self::group::Group;
pub use self::streams::Keep;
use self::streams::Streams;
use crate::interrupt;

/// The longest pause between two looks at the child.
const MAX_PAUSE: Duration = Duration::from_millis(10);
/// The time between two looks at its memory, each of which reads the whole process table.
const MEMORY_INTERVAL: Duration = Duration::from_millis(50);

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

pub fn supervise(mut request: Request) -> io::Result<Ended> {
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
        if interrupt::is_requested() {
            break Ok(Ending::Killed(Stop::Cancelled));
        } else if streams.is_flooded() {
            break Ok(Ending::Flooded);
        } else if let Some(status) = child.try_wait().transpose() {
            break status.map(Ending::Exited);
        } else if request.time.is_some_and(|time| elapsed >= time) {
            break Ok(Ending::Killed(Stop::Time));
        } else if elapsed >= next_memory_look + MEMORY_INTERVAL {
            next_memory_look = elapsed;
            if group.resident_bytes() > request.memory {
                break Ok(Ending::Killed(Stop::Memory));
            }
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
        ending => ending,
    };
    Ok(Ended { ending, stdout, stderr_end, seconds })
}
