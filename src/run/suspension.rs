//! Noticing that this process was suspended, by Ctrl-Z or by a batch system, while the clock went on.
//!
//! No handler sees SIGSTOP. So a thread wakes at short intervals, and adds up the long ones.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

const BEAT: Duration = Duration::from_millis(100);
/// A busy machine delays the thread by less than this.
const LONGEST_GAP_MILLISECONDS: u64 = 500;

/// When the thread began. Without it, every long run would look like a gap.
static ORIGIN: LazyLock<Option<Instant>> = LazyLock::new(|| {
    let origin = Instant::now();
    let pulse = move || loop {
        std::thread::sleep(BEAT);
        beat(origin);
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(pulse).ok().map(|_| origin)
});
/// In milliseconds. A hunt asks a million times a second, so they are read without a lock.
static LAST_BEAT: AtomicU64 = AtomicU64::new(0);
static GAPS: AtomicU64 = AtomicU64::new(0);

fn gap(origin: Instant) -> u64 {
    (origin.elapsed().as_millis() as u64).saturating_sub(LAST_BEAT.load(Ordering::SeqCst))
}

fn beat(origin: Instant) {
    static TURN: Mutex<()> = Mutex::new(());
    let (_turn, gap) = (TURN.lock(), gap(origin));
    GAPS.fetch_add(if gap > LONGEST_GAP_MILLISECONDS { gap } else { 0 }, Ordering::SeqCst);
    LAST_BEAT.fetch_add(gap, Ordering::SeqCst);
}

/// For how long the process has been suspended.
pub fn so_far() -> Duration {
    // After a pause, this thread may be the first to wake.
    ORIGIN.filter(|&origin| gap(origin) > LONGEST_GAP_MILLISECONDS).into_iter().for_each(beat);
    Duration::from_millis(GAPS.load(Ordering::SeqCst))
}
