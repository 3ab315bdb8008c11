//! The mixed-integer programs of Györgyi's thesis: written out for any solver, or solved with Cbc.
//!
//! [`Program`] writes LP and MPS files. [`entries`] gives the algorithms `branch-and-cut` and
//! `assignment-mip`, which need the default feature `cbc`. Called like this they run in your
//! process, one at a time; the `schedlab` command gives each run a process of its own.
//!
//! ```
//! use schedlab_algorithms::{Context, Registry};
//! use schedlab_mip::Program;
//! use schedlab_model::{Instance, Job, Objective, Problem, Supply, check};
//!
//! // EDD insertion gives 5 here. It is better to run the second job while the first waits.
//! let jobs = [Job::new(3).with_due(2).with_demand([1]), Job::new(3).with_due(3)];
//! let problem = Problem::new(Instance::new(Objective::Lmax, jobs).with_supplies([Supply::new(2, [1])]))?;
//! assert!(Program::new(&problem)?.lp().to_string().contains("late_0: + 1 Lmax - 1 C_0 >= -2"));
//!
//! let mut registry = Registry::default();
//! schedlab_mip::entries().into_iter().for_each(|entry| registry.add(entry));
//! let algorithm = registry.build("branch-and-cut:cuts=thesis")?;
//! if algorithm.applies(&problem).is_ok() {
//!     let outcome = algorithm.run(&problem, &mut Context::default());
//!     assert_eq!(check(&problem, &outcome.schedule.unwrap())?.to_string(), "4");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assignment;
#[cfg(feature = "cbc")]
mod cbc;
mod export;
mod lateness;
mod program;
mod search;
mod solve;
mod write;

pub use export::Strengthening;
pub use program::Program;
use schedlab_algorithms::Entry;

/// The lines of `branch-and-cut` and `assignment-mip` for a registry. Without the feature `cbc`,
/// they apply to no instance.
pub fn entries() -> [Entry; 2] {
    [lateness::branch_and_cut::entry(), assignment::entry()]
}
