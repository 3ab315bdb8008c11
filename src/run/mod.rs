//! One algorithm on one instance: execute, check, judge.

mod build;
mod execute;
pub mod external;
mod judge;
mod limits;
pub mod list_rule;
mod outcome;
mod panics;
mod process;
mod sample;
mod solve;
mod suspension;
mod threads;
pub mod worker;

pub use self::build::{BuildId, Launcher};
pub use self::execute::Executor;
pub use self::judge::{Finished, Planted, fault_kind, judge};
pub use self::limits::{DEFAULT_TIME_LIMIT, StoredLimits, with_default_time};
pub use self::outcome::{Run, explain};
pub use self::panics::catch_panic;
pub use self::sample::{MAX_REPEATS, Sample};
pub use self::solve::{CheckedRun, SolveOptions, Solved, Solver};
pub use self::threads::{pool, thread_count};

/// The algorithm that gives the reference of every instance.
pub const REFERENCE: &str = "exact";
