//! The limits that keep a check within seconds, and its memory within a few hundred megabytes.

use crate::Flaw;

/// The longest text of a certificate.
pub const MAX_BYTES: usize = 50_000_000;
/// The longest text of its bound.
pub const MAX_BOUND_BYTES: usize = 1_000;
/// The most steps.
pub const MAX_STEPS: usize = 1_000_000;
/// The most cases that may be open at once.
pub const MAX_DEPTH: usize = 10_000;
/// The most windows in the open cases other than the next.
pub const MAX_WINDOWS: usize = 10_000_000;
/// The most states that a knapsack may have after any job.
pub const MAX_STATES: usize = 1_000_000;
/// The most work of all steps together. A unit takes a few nanoseconds.
pub const MAX_WORK: usize = 500_000_000;

const _: () = assert!(MAX_WORK < 1 << 29 && MAX_STEPS < 1 << 20, "the argument against overflow needs these");

/// The work that a check has done. It starts at 0.
#[derive(Debug, Clone, Default)]
pub struct Budget {
    spent: usize,
}

impl Budget {
    /// The work so far.
    pub fn spent(&self) -> usize {
        self.spent
    }

    /// Pays for `count` things of the given `size`.
    pub(crate) fn spend(&mut self, count: usize, size: usize) -> Result<(), Flaw> {
        self.spent = self.spent.saturating_add(count.saturating_mul(size));
        if self.spent <= MAX_WORK { Ok(()) } else { Err(Flaw::TooMuchWork) }
    }
}
