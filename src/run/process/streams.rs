//! A child's three streams, each served by a thread so that none can block another.

use std::io::{ErrorKind, Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// How much of the end of stderr is kept.
const STDERR_BYTES: usize = 2000;
/// Once the group is dead its pipes close at once, unless a process has escaped it.
const CLOSING_TIME: Duration = Duration::from_millis(300);

/// What to keep of stdout.
#[derive(Clone, Copy)]
pub enum Keep {
    /// All of it. More than so many bytes are a flood.
    UpTo(usize),
    /// The last whole line, and what follows it.
    LastLine,
}

#[derive(Default)]
pub struct Captured {
    pub stdout: Vec<u8>,
    /// Only its end.
    pub stderr: Vec<u8>,
    pub is_flooded: bool,
    closed: usize,
}

impl Captured {
    pub fn add_stdout(&mut self, bytes: &[u8], keep: Keep) {
        match keep {
            Keep::UpTo(most) if self.stdout.len() + bytes.len() > most => self.is_flooded = true,
            Keep::UpTo(_) => self.stdout.extend_from_slice(bytes),
            Keep::LastLine => {
                self.stdout.extend_from_slice(bytes);
                if bytes.contains(&b'\n') {
                    let ends = self.stdout.iter().enumerate().rev().filter(|(_, byte)| **byte == b'\n');
                    let start = ends.map(|(position, _)| position + 1).nth(1).unwrap_or(0);
                    self.stdout.drain(..start);
                }
            }
        }
    }

    pub fn add_stderr(&mut self, bytes: &[u8]) {
        self.stderr.extend_from_slice(bytes);
        self.stderr.drain(..self.stderr.len().saturating_sub(STDERR_BYTES));
    }
}

#[derive(Clone, Default)]
pub struct Streams(Arc<Mutex<Captured>>);

impl Streams {
    /// Feeds and drains the child's pipes. `wake` gets a message when one of them closes.
    pub fn attach(child: &mut Child, stdin: Vec<u8>, keep: Keep, wake: &Sender<()>) -> Self {
        let streams = Self::default();
        if let Some(mut pipe) = child.stdin.take() {
            // A child is free not to read its input.
            thread::spawn(move || drop(pipe.write_all(&stdin)));
        }
        streams.drain(child.stdout.take(), wake, move |captured, bytes| captured.add_stdout(bytes, keep));
        streams.drain(child.stderr.take(), wake, Captured::add_stderr);
        streams
    }

    fn drain(
        &self,
        pipe: Option<impl Read + Send + 'static>,
        wake: &Sender<()>,
        add: impl Fn(&mut Captured, &[u8]) + Send + 'static,
    ) {
        let (streams, wake, mut pipe) = (self.clone(), wake.clone(), pipe.expect("the stream is piped"));
        thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            loop {
                match pipe.read(&mut buffer) {
                    Ok(count @ 1..) => add(&mut streams.lock(), &buffer[..count]),
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    _ => break,
                }
            }
            streams.lock().closed += 1;
            let _ = wake.send(());
        });
    }

    fn lock(&self) -> MutexGuard<'_, Captured> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_flooded(&self) -> bool {
        self.lock().is_flooded
    }

    pub fn finish(self, news: &Receiver<()>) -> Captured {
        let deadline = Instant::now() + CLOSING_TIME;
        while self.lock().closed < 2 && Instant::now() < deadline {
            let _ = news.recv_timeout(deadline.saturating_duration_since(Instant::now()));
        }
        std::mem::take(&mut *self.lock())
    }
}
