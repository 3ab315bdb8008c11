//! Watching a child's memory. A look reads the whole process table, so it gets a thread, and no clock waits for it.

use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::group::Group;

/// How long a child works between two looks.
const INTERVAL: Duration = Duration::from_millis(50);

pub struct MemoryWatch {
    /// In the time that the child has worked, so that one which stays is not looked at for having waited.
    next_look: Duration,
    worked_before: Duration,
    /// Whether the limit is passed, and how long it took to find out.
    look: Option<JoinHandle<(bool, Duration)>>,
}

impl MemoryWatch {
    pub fn new() -> Self {
        Self { next_look: INTERVAL, worked_before: Duration::ZERO, look: None }
    }

    /// Whether the group was seen to hold more than `bytes`. Its current run has taken `elapsed`.
    pub fn is_above(&mut self, bytes: u64, group: &Group, elapsed: Duration) -> bool {
        let worked = self.worked_before + elapsed;
        if let Some(look) = self.look.take_if(|look| look.is_finished()) {
            let (is_above, time) = look.join().unwrap_or_default();
            // Looks that take long come less often, so that they cost the child little.
            self.next_look = worked + time * 5 + INTERVAL;
            return is_above;
        }
        if self.look.is_none() && worked >= self.next_look {
            let (roll, started) = (group.roll(), Instant::now());
            self.look =
                thread::Builder::new().spawn(move || (roll.holds_more_than(bytes), started.elapsed())).ok();
        }
        false
    }

    #[cfg(unix)]
    pub fn end_run(&mut self, elapsed: Duration) {
        self.worked_before += elapsed;
    }
}
