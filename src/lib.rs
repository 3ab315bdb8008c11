//! A laboratory for scheduling approximation algorithms, in which every number is checked.
//!
//! [`Lab`] does all that the `schedlab` command does. Give it your own algorithm, and that gets the checker,
//! exact baselines, sweeps, hunts and tables.
//!
//! ```
//! use schedlab::Lab;
//! use schedlab::algorithms::{Algorithm, Context, Entry, Limits, NotApplicable, Outcome};
//! use schedlab::model::{Instance, Job, Objective, Problem};
//!
//! #[derive(Clone)]
//! struct Backwards;
//!
//! impl Algorithm for Backwards {
//!     fn applies(&self, _: &Problem) -> Result<(), NotApplicable> {
//!         Ok(())
//!     }
//!
//!     fn run(&self, problem: &Problem, _: &mut Context) -> Outcome {
//!         let order: Vec<_> = (0..problem.jobs().len()).rev().collect();
//!         Outcome::new(problem.list_schedule(&order))
//!     }
//! }
//!
//! let lab = Lab::new().with_algorithm(Entry::new("backwards", Backwards));
//! let instance = Instance::new(Objective::SumC, [1, 3].map(Job::new));
//! let solved = lab.solve(&instance, "backwards", &Limits::default())?;
//!
//! // The long job first gives 3 + 4, and the short one first 1 + 4.
//! assert_eq!(solved.runs[0].row.objective, Some(7.into()));
//! assert_eq!(solved.instance.optimum(), Some(&5.into()));
//! # Ok::<(), schedlab::Error>(())
//! ```
//!
//! `lab.main()` is the whole command, with the lab's algorithms and families.

mod claims;
mod cli;
mod compare;
mod config;
mod error;
mod finding;
mod formula;
mod hash;
mod hunt;
mod input;
mod lab;
mod monitor;
mod paths;
mod prove;
mod quantities;
mod report;
mod run;
mod sweep;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

pub use schedlab_algorithms as algorithms;
pub use schedlab_certificate as certificate;
pub use schedlab_certify::NotCertified;
pub use schedlab_generators as generators;
pub use schedlab_model as model;
pub use schedlab_tables as tables;

pub use crate::claims::{CheckedClaim, ClaimOptions, ClaimOutcome, Counterexample};
pub use crate::compare::{Comparison, Gate, Remark};
pub use crate::config::{Config, PlotOptions};
pub use crate::error::{Error, FolderError, Result};
pub use crate::finding::{Finding, FindingKind};
pub use crate::hunt::{HuntOptions, WorstCase};
pub use crate::input::{Format, Loaded, Reading};
pub use crate::lab::Lab;
pub use crate::monitor::{Cancellation, Event};
pub use crate::prove::{Proof, ProveOptions, ProvenSize, Witness};
pub use crate::quantities::{
    bytes as parse_bytes, duration as parse_duration, factor as parse_factor, tolerance as parse_tolerance,
    work as parse_work,
};
pub use crate::report::{Figure, History};
pub use crate::run::external::read_answer;
pub use crate::run::{CheckedRun, SolveOptions, Solved, Solver};
pub use crate::sweep::{Results, Shard, SweepOptions};
pub use crate::verify::{Verification, VerifyOptions};

/// [`Lab::main`], with these algorithms and the MIPs.
pub fn main(registry: algorithms::Registry) -> ExitCode {
    Lab::from(registry).main()
}

/// [`Lab::main_with_arguments`], with these algorithms and the MIPs.
pub fn main_with_arguments(
    registry: algorithms::Registry,
    arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>,
) -> ExitCode {
    Lab::from(registry).main_with_arguments(arguments)
}
