//! A child that stays, and answers one request after another.
//!
//! Its answers carry no number, so a second one could pass for the answer to the next request. To rule that out,
//! the `{` that opens the next request is sent as soon as the child has read this one. Once it has taken that byte
//! from the pipe, it is reading again, and all that it has printed belongs to the old request. That does not hold
//! for a child that reads ahead, which shows by taking the byte before it answers.

use std::io::{self, ErrorKind, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsFd;
use std::process::{Child, ChildStderr, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{ioctl_fionbio, ioctl_fionread};
use schedlab_algorithms::Context;

use super::group::Group;
use super::streams::{Captured, Keep};
use super::{Bounds, Ended, Ending, MAX_PAUSE, MemoryWatch};

/// No event tells that a pipe is empty. A child takes its byte within microseconds, so we first only yield.
const YIELDING_TIME: Duration = Duration::from_micros(200);
/// The first pause while an answer is awaited. A quick answer ends it, and so costs no second look.
const FIRST_PAUSE: Duration = Duration::from_millis(1);

pub struct Resident {
    child: Child,
    group: Option<Group>,
    input: PipeWriter,
    /// The child's end of that pipe, which tells what it has not read yet.
    unread: PipeReader,
    /// Until they close.
    stdout: Option<ChildStdout>,
    stderr: Option<ChildStderr>,
    memory: MemoryWatch,
    buffer: Vec<u8>,
    /// Whether it has answered nothing yet. It is then watched most closely.
    is_new: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Until it has taken the first `{`.
    Starting,
    /// Until it has taken the request.
    Reading,
    /// Until it has taken the next `{`.
    Working,
    /// It has done so without an answer.
    Ahead,
}

/// Whether a whole line starts like an answer, or like the bare list that is often given for one.
fn has_answer_line(output: &[u8]) -> bool {
    let lines = output.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    lines.filter(|line| line.last().is_some_and(u8::is_ascii_whitespace)).any(|line| {
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii_start();
        line.starts_with(b"{")
            || line.starts_with(b"[") && serde_json::from_slice::<serde_json::Value>(line).is_ok()
    })
}

impl Resident {
    pub fn start(mut command: Command) -> io::Result<Self> {
        let (group, (unread, mut input)) = (Group::new()?, io::pipe()?);
        group.adopt(&mut command);
        input.write_all(b"{")?;
        ioctl_fionbio(&input, true)?;
        let mut child =
            command.stdin(unread.try_clone()?).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let (stdout, stderr, memory) = (child.stdout.take(), child.stderr.take(), MemoryWatch::new());
        let resident = Self {
            child,
            group: Some(group),
            input,
            unread,
            stdout,
            stderr,
            memory,
            buffer: vec![0; 1 << 16],
            is_new: true,
        };
        resident.outputs().try_for_each(|pipe| ioctl_fionbio(pipe, true))?;
        Ok(resident)
    }

    /// What it has printed since its last request was over, unless it has ended.
    pub fn idle_output(&mut self, keep: Keep) -> Option<Vec<u8>> {
        let mut captured = Captured::default();
        self.collect(&mut captured, keep);
        matches!(self.child.try_wait(), Ok(None)).then_some(captured.stdout)
    }

    /// Sends a JSON object on one line. Only after [`Ending::Waiting`] is the child fit for another.
    pub fn ask(&mut self, request: &str, bounds: Bounds, context: &Context) -> io::Result<Ended> {
        let (started, mut captured) = (Instant::now(), Captured::default());
        let mut rest = request.strip_prefix('{').expect("a request is an object").as_bytes();
        let (mut phase, mut has_answer, mut scanned) = (Phase::Starting, false, 0);
        let (mut asked, mut printed, mut last_news) = (started, started, started);
        let ending = loop {
            // Asked first, so that the output from before is in hand when it counts.
            let is_drained = ioctl_fionread(&self.unread)? == 0;
            if self.collect(&mut captured, bounds.keep) {
                (printed, last_news) = (Instant::now(), Instant::now());
            }
            let lines_end = captured.stdout[scanned..].iter().rposition(|&byte| byte == b'\n');
            let lines_end = lines_end.map_or(scanned, |last| scanned + last + 1);
            has_answer |=
                has_answer_line(&captured.stdout[std::mem::replace(&mut scanned, lines_end)..lines_end]);
            match phase {
                Phase::Starting if is_drained => {
                    // So far it has only printed its banner.
                    captured.stdout.clear();
                    (phase, has_answer, scanned, asked) = (Phase::Reading, false, 0, Instant::now());
                    last_news = asked;
                }
                Phase::Reading if is_drained && rest.is_empty() => {
                    self.input.write_all(b"{")?;
                    (phase, last_news) = (Phase::Working, Instant::now());
                }
                Phase::Working if is_drained && !has_answer => phase = Phase::Ahead,
                Phase::Working if is_drained && !captured.is_flooded => break Ending::Waiting,
                Phase::Ahead if has_answer => break Ending::ReadingAhead,
                _ => {}
            }
            if phase == Phase::Reading && !rest.is_empty() {
                match self.input.write(rest) {
                    Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                    written => rest = &rest[written?..],
                }
            }

            let group = self.group.as_ref().expect("it has one until it ends");
            if captured.is_flooded {
                break Ending::Flooded;
            } else if let Some(status) = self.child.try_wait()? {
                break Ending::Exited(status);
            } else if let Some(stop) = bounds.reached(started, &mut self.memory, group, context) {
                break Ending::Killed(stop);
            }
            let is_patient = !has_answer && !self.is_new && self.stdout.is_some();
            match last_news.elapsed() {
                silence if is_patient => {
                    self.wait((silence / 4).clamp(FIRST_PAUSE, MAX_PAUSE), !rest.is_empty())
                }
                silence if silence < YIELDING_TIME => std::thread::yield_now(),
                silence => self.wait(MAX_PAUSE.min(silence / 4), phase == Phase::Reading && !rest.is_empty()),
            }
        };
        self.is_new = false;
        self.memory.end_run(started.elapsed());
        let seconds = match ending {
            Ending::Waiting => printed.saturating_duration_since(asked),
            _ => asked.elapsed(),
        };
        if !matches!(ending, Ending::Waiting) {
            self.end();
            self.collect(&mut captured, bounds.keep);
        }
        Ok(Ended::new(ending, captured, seconds.as_secs_f64()))
    }

    fn outputs(&self) -> impl Iterator<Item = std::os::fd::BorrowedFd<'_>> {
        self.stdout.iter().map(AsFd::as_fd).chain(self.stderr.iter().map(AsFd::as_fd))
    }

    /// Until there is output, or room for input if that is wanted.
    fn wait(&self, most: Duration, wants_room: bool) {
        let mut pipes: Vec<_> =
            self.outputs().map(|pipe| PollFd::from_borrowed_fd(pipe, PollFlags::IN)).collect();
        pipes.extend(wants_room.then(|| PollFd::new(&self.input, PollFlags::OUT)));
        // The caller looks at everything again, also after a signal.
        let _ = poll(&mut pipes, Timespec::try_from(most).ok().as_ref());
    }

    /// Takes what is in the two pipes, and says whether stdout had any.
    fn collect(&mut self, captured: &mut Captured, keep: Keep) -> bool {
        drain(&mut self.stderr, &mut self.buffer, |bytes| captured.add_stderr(bytes));
        drain(&mut self.stdout, &mut self.buffer, |bytes| captured.add_stdout(bytes, keep))
    }

    fn end(&mut self) {
        drop(self.group.take());
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// Reads no more than the largest pipe holds, so that a flood cannot keep it here.
fn drain(pipe: &mut Option<impl Read>, buffer: &mut [u8], mut add: impl FnMut(&[u8])) -> bool {
    let mut total = 0;
    while let Some(open) = pipe.as_mut().filter(|_| total < 1 << 20) {
        match open.read(buffer) {
            Ok(count @ 1..) => {
                add(&buffer[..count]);
                total += count;
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => break,
            _ => *pipe = None,
        }
    }
    total > 0
}

impl Drop for Resident {
    fn drop(&mut self) {
        self.end();
    }
}
