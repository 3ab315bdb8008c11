//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::quantities;

const EXAMPLES: &str = "\
Examples:
  schedlab reproduce                       the papers' ratio tables, into runs/
  schedlab init > sweep.toml               a config to adapt
  schedlab run sweep.toml
  schedlab generate thesis jobs=50 | schedlab solve -

Exit codes: 0 done; 1 a finding (an invalid schedule, a failed run, a violated guarantee); 2 bad input.";

/// A laboratory for scheduling approximation algorithms, in which every number is checked.
#[derive(Parser)]
#[command(name = "schedlab", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run the built-in experiments on the papers
    Reproduce(Reproduce),
    /// Run a sweep from a config, or resume it
    Run(Run),
    /// Print a commented starter config, or a built-in one to adapt
    Init {
        /// A built-in experiment
        name: Option<String>,
    },
    /// Run algorithms on one instance
    Solve(Solve),
    /// Verify anybody's schedule
    Check {
        /// The instance, as JSON; - is stdin
        instance: PathBuf,
        /// JSON with a "schedule" or an "order"; - is stdin
        schedule: PathBuf,
    },
    /// Print an instance of a family
    Generate(Generate),
    /// Show what is built in
    List {
        what: Listing,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
}

#[derive(Args)]
pub struct Reproduce {
    /// Which experiments [default: all the quick ones]
    pub names: Vec<String>,
    /// Each experiment goes into DIR/NAME
    #[arg(long, value_name = "DIR", default_value = "runs")]
    pub out: PathBuf,
    /// How many runs at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

#[derive(Args)]
pub struct Run {
    /// A TOML file, or the name of a built-in experiment
    pub config: PathBuf,
    /// The result folder [default: runs/NAME]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// How many runs at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

#[derive(Args)]
pub struct Solve {
    /// The instance, as JSON; - is stdin
    pub file: PathBuf,
    /// NAME or NAME:KEY=VALUE,...; may be repeated [default: exact and every quick algorithm that applies]
    #[arg(long = "algorithm", short, value_name = "SPEC")]
    pub algorithms: Vec<String>,
    /// For each run, such as 500ms or 2m [default: 10s, unless there is a work limit]
    #[arg(long, value_name = "TIME", value_parser = quantities::duration)]
    pub time_limit: Option<Duration>,
    /// For each run, in steps of a few nanoseconds; gives the same result on every machine
    #[arg(long, value_name = "STEPS", value_parser = quantities::work)]
    pub work_limit: Option<u64>,
    /// For each run [default: 2GB]
    #[arg(long, value_name = "SIZE", value_parser = quantities::bytes)]
    pub memory_limit: Option<u64>,
    /// For seeded algorithms
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Do not run `exact` for the ratios unless it is named
    #[arg(long)]
    pub no_reference: bool,
    /// Print one run a line, with its schedule
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Generate {
    /// See `schedlab list families`
    pub family: String,
    /// The family's parameters
    #[arg(value_name = "KEY=VALUE")]
    pub parameters: Vec<String>,
    /// The seed, as in a config
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Which instance of the class: the number after # in a sweep's tables
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub replicate: u64,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Listing {
    Algorithms,
    Families,
    Experiments,
}
