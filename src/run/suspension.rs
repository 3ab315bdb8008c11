//! Noticing that this process was suspended, by Ctrl-Z or by a batch system, while the clock went on.
//!
//! No handler sees SIGSTOP. So a thread wakes at short intervals, and adds up the long ones.

use std::process;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_millis(100);
/// A busy machine delays the thread by less than this.
const LONGEST_GAP_MILLISECONDS: u64 = 500;

/// Its thread starts at the first question, and ends with the last clone. If no thread can be started,
/// there is no clock, since every long run would then look like a gap.
#[derive(Clone, Default)]
pub struct Suspensions(Arc<OnceLock<Option<Arc<Clock>>>>);

impl Suspensions {
    /// For how long the process has been suspended.
    pub fn so_far(&self) -> Duration {
        let Some(clock) = self.0.get_or_init(Clock::start) else { return Duration::ZERO };
        // After a pause, this thread may be the first to wake.
        if clock.gap() > LONGEST_GAP_MILLISECONDS {
            if clock.process.swap(process::id(), Ordering::SeqCst) == process::id() {
                clock.tick();
            } else {
                // A fork has not copied the clock's thread, so this gap is no pause.
                clock.last_tick.fetch_add(clock.gap(), Ordering::SeqCst);
                clock.keep_ticking();
            }
        }
        Duration::from_millis(clock.gaps.load(Ordering::SeqCst))
    }
}

/// In milliseconds. A hunt asks a million times a second, so they are read without the lock.
struct Clock {
    origin: Instant,
    last_tick: AtomicU64,
    gaps: AtomicU64,
    ticking: Mutex<()>,
    /// The process in which its thread runs.
    process: AtomicU32,
}

impl Clock {
    fn start() -> Option<Arc<Self>> {
        let (origin, ticking) = (Instant::now(), Mutex::default());
        let clock = Arc::new(Self {
            origin,
            last_tick: 0.into(),
            gaps: 0.into(),
            ticking,
            process: process::id().into(),
        });
        clock.keep_ticking().then_some(clock)
    }

    /// Whether a thread could be started for that.
    fn keep_ticking(self: &Arc<Self>) -> bool {
        let weak = Arc::downgrade(self);
        let keep_ticking = move || {
            while let Some(clock) = weak.upgrade() {
                std::thread::sleep(INTERVAL);
                clock.tick();
            }
        };
        std::thread::Builder::new().stack_size(64 << 10).spawn(keep_ticking).is_ok()
    }

    fn gap(&self) -> u64 {
        (self.origin.elapsed().as_millis() as u64).saturating_sub(self.last_tick.load(Ordering::SeqCst))
    }

    fn tick(&self) {
        let (_lock, gap) = (self.ticking.lock(), self.gap());
        self.gaps.fetch_add(if gap > LONGEST_GAP_MILLISECONDS { gap } else { 0 }, Ordering::SeqCst);
        self.last_tick.fetch_add(gap, Ordering::SeqCst);
    }
}
