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
/// The most work of all steps together. It takes a second or two.
pub const MAX_WORK: usize = 100_000_000;

const _: () = assert!(MAX_WORK < 1 << 29 && MAX_STEPS < 1 << 20, "the argument against overflow needs these");

/// The work that a check may still do.
#[derive(Debug)]
pub struct Budget(usize);

impl Budget {
    /// Allows `work`, but no more than [`MAX_WORK`].
    pub fn new(work: usize) -> Self {
        Self(work.min(MAX_WORK))
    }

    /// What has not been spent.
    pub fn left(&self) -> usize {
        self.0
    }

    pub(crate) fn spend(&mut self, count: usize, size: usize) -> Result<(), Flaw> {
        let left = self.0.checked_sub(count.saturating_mul(size));
        left.map(|left| self.0 = left).ok_or(Flaw::TooLarge(MAX_WORK, "units of work"))
    }
}
