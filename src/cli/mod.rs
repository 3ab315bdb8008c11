//! The command line.

mod check;
mod claims;
mod compare;
mod convert;
pub mod dispatch;
mod export;
mod generate;
mod hunt;
pub mod interrupt;
mod list;
mod options;
pub mod progress;
mod reproduce;
mod run;
mod solve;
mod submit;

use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

pub use self::options::*;
use crate::input::Reading;

const EXAMPLES: &str = "\
Examples:
  schedlab reproduce                       a verdict on each experiment; tables in runs/
  schedlab init > sweep.toml               a config to adapt
  schedlab run sweep.toml
  schedlab generate thesis jobs=50 | schedlab solve -

Exit codes: 0 done; 1 a finding (an invalid schedule, a failed run, a violated guarantee, a refuted claim, a regression); 2 bad input.";

fn examples(commands: &[&str]) -> String {
    commands.iter().fold("Examples:".to_owned(), |text, command| format!("{text}\n  schedlab {command}"))
}

pub fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "schedlab", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// A laboratory for scheduling approximation algorithms, in which every number is checked.
#[derive(Parser)]
#[command(name = "schedlab", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run the built-in experiments, and say whether each agrees with its paper
    #[command(after_help = examples(&["reproduce", "reproduce --tables", "reproduce claims tight-families --out papers"]))]
    Reproduce(Reproduce),
    /// Run a sweep from a config or resume it, or check a config of claims
    #[command(after_help = examples(&["run sweep.toml --dry-run", "run sweep.toml --out runs/today", "run claims --claim gk-row-3"]))]
    Run(Run),
    /// Print a commented starter config, or a built-in one to adapt
    #[command(after_help = examples(&["init > sweep.toml", "init hardness > mine.toml"]))]
    Init {
        /// A built-in experiment
        name: Option<String>,
    },
    /// Run algorithms on one instance
    #[command(after_help = examples(&["solve instance.json", "solve instance.json -a edd -a lateness-ptas:eps=1/4 --gantt chart.svg", "solve jobs.csv --supplies supplies.csv --objective lmax", "solve mknap1.txt --format mknap --problem 3"]))]
    Solve(Solve),
    /// Verify anybody's schedule
    #[command(after_help = examples(&["check instance.json schedule.json"]))]
    Check {
        /// The instance; - is stdin
        instance: PathBuf,
        /// JSON with a "schedule" or an "order"; - is stdin
        schedule: PathBuf,
        #[command(flatten)]
        reading: Reading,
    },
    /// Print an instance of a family
    #[command(after_help = examples(&["generate thesis jobs=50 resources=3 --seed 1", "generate tight-lpt size=10"]))]
    Generate(Generate),
    /// Rebuild the tables and report.html of a result folder, finished or not
    #[command(after_help = examples(&["report runs/my-sweep"]))]
    Report {
        /// The result folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Hold one result folder against another: the regression gate
    #[command(after_help = examples(&["compare runs/before runs/after", "compare runs/before runs/after --by class --tolerance 0.5%"]))]
    Compare(Compare),
    /// Run a sweep as a Slurm job array, or resubmit what is missing
    #[command(after_help = examples(&["submit sweep.toml --shards 100 -- --partition=long --time=4:00:00"]))]
    Submit(Submit),
    /// Search a class for the instance on which an algorithm does worst
    #[command(after_help = examples(&["hunt lpt objective=sum-wc restriction=p=a=w jobs=6 --time-limit 10s", "hunt non-interfering beta=n+1 --target 3+e"]))]
    Hunt(Hunt),
    /// Turn tables or a public format into JSON instances
    #[command(after_help = examples(&["convert jobs.csv --supplies supplies.csv --objective lmax > instance.json", "convert mknap2.txt --format mknap --out instances"]))]
    Convert(Convert),
    /// Print the thesis's MIP of an instance, for Gurobi, CPLEX, Xpress or any other solver
    #[command(after_help = examples(&["export instance.json --format mps > model.mps"]))]
    Export(Export),
    /// Print a JSON Schema for editors
    #[command(after_help = examples(&["schema config > schedlab.schema.json"]))]
    Schema { what: Schema },
    /// Print a completion script for a shell
    #[command(after_help = examples(&["completions bash > ~/.local/share/bash-completion/completions/schedlab"]))]
    Completions { shell: Shell },
    /// Serves one isolated run
    #[command(hide = true)]
    Worker,
    /// Show what is built in
    #[command(after_help = examples(&["list algorithms", "list families --json"]))]
    List {
        what: Listing,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
}
