//! A laboratory for scheduling approximation algorithms, in which every number is checked.
//!
//! The `schedlab` command is [`main`] with the built-in algorithms. Call it with a larger registry,
//! and your own algorithm gets the whole tool: the checker, exact baselines, sweeps and tables.
//!
//! ```no_run
//! use schedlab::algorithms::{Algorithm, Context, Entry, NotApplicable, Outcome, Registry};
//! use schedlab::model::Problem;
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
//! fn main() -> std::process::ExitCode {
//!     let mut registry = Registry::default();
//!     registry.add(Entry::new("backwards", Backwards));
//!     schedlab::main(registry)
//! }
//! ```

mod claims;
mod cli;
mod compare;
mod config;
mod error;
mod formula;
mod hunt;
mod input;
mod paths;
mod quantities;
mod report;
mod run;
mod sweep;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
pub use schedlab_algorithms as algorithms;
pub use schedlab_generators as generators;
pub use schedlab_model as model;

/// Runs the command line with these algorithms and the MIPs. The exit code is 0 when done, 1 for a finding (an
/// invalid schedule, a failed run or a violated guarantee) and 2 for bad input or usage.
pub fn main(registry: algorithms::Registry) -> ExitCode {
    run::worker::enable();
    cli::interrupt::allow_exit();
    main_with_arguments(registry, std::env::args_os())
}

/// As [`main`], with the given arguments, of which the first is the program's name.
///
/// The program cannot then be started again as a worker, so Cbc runs inside it, without hard limits.
pub fn main_with_arguments(
    mut registry: algorithms::Registry,
    arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>,
) -> ExitCode {
    for entry in schedlab_mip::entries() {
        if registry.iter().all(|known| known.name != entry.name) {
            registry.add(entry);
        }
    }
    match cli::Cli::try_parse_from(arguments) {
        Ok(cli) => error::exit_code(cli::dispatch::dispatch(cli.command, &registry)),
        Err(usage) => {
            // Nothing is left to tell a reader who has closed the pipe.
            let _ = usage.print();
            ExitCode::from(if usage.use_stderr() { 2 } else { 0 })
        }
    }
}
