//! The arguments and flags of each command.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};

use crate::input::Reading;
use crate::quantities::{self, Tolerance};
use crate::sweep::Shard;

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
    /// Print the full tables before the verdicts [default if experiments are named]
    #[arg(long)]
    pub tables: bool,
    /// Print only the verdicts, and write DIR/index.html [default if none is named]
    #[arg(long, conflicts_with = "tables")]
    pub brief: bool,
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
    /// Do only the I-th of N parts, counted from 0; `report` merges the parts
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Do the stored runs of this algorithm again, or with `failed` those that failed; may be repeated
    #[arg(long, value_name = "NAME")]
    pub rerun: Vec<String>,
    /// Print the number of runs and the longest that they can take, and do nothing
    #[arg(long)]
    pub dry_run: bool,
    /// In a config of claims, check and print only this one; may be repeated
    #[arg(long = "claim", value_name = "NAME")]
    pub claims: Vec<String>,
}

#[derive(Args)]
pub struct Compare {
    /// The result folder to compare with
    pub baseline: PathBuf,
    /// The result folder to judge
    pub new: PathBuf,
    /// Fail on any change in a result, for the better too
    #[arg(long, conflicts_with_all = ["tolerance", "by"])]
    pub exact: bool,
    /// Allow a value to be worse by this share of the baseline's, such as 0.01 or 1%
    #[arg(long, value_name = "X", value_parser = Tolerance::parse)]
    pub tolerance: Option<Tolerance>,
    /// Gate each run, or each class's mean ratio and number of proofs
    #[arg(long, value_enum, default_value = "run")]
    pub by: Grouping,
    /// Fail if an algorithm takes more than this many times as long on a class
    #[arg(long, value_name = "FACTOR", value_parser = quantities::factor)]
    pub max_slowdown: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Grouping {
    Run,
    Class,
}

#[derive(Args)]
pub struct Submit {
    /// A TOML file, or the name of a built-in experiment
    pub config: PathBuf,
    /// Into how many array tasks the sweep is split
    #[arg(long, value_name = "N")]
    pub shards: NonZeroU64,
    /// The result folder, which all nodes must see [default: runs/NAME]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Do the stored runs of this algorithm again, or with `failed` those that failed; may be repeated
    #[arg(long, value_name = "NAME")]
    pub rerun: Vec<String>,
    /// Wait for the shards, and then make the report
    #[arg(long)]
    pub wait: bool,
    /// How many shards may run at a time
    #[arg(long, value_name = "N")]
    pub at_once: Option<NonZeroU64>,
    /// How many runs at a time in each shard [default: its --cpus-per-task]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Passed on to sbatch
    #[arg(last = true, value_name = "SBATCH_OPTIONS")]
    pub sbatch: Vec<String>,
}

#[derive(Args)]
pub struct Solve {
    /// The instance: JSON, a table of jobs, or a public format; - is stdin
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
    /// A config whose [[external]] programs can then be named
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Draw the schedules and the stock levels, beside the optimal ones
    #[arg(long, value_name = "FILE.svg")]
    pub gantt: Option<PathBuf>,
    /// Print one run a line, with its schedule
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Convert {
    /// A table of jobs, or a file in a public format; - is stdin
    pub file: PathBuf,
    /// A file, or a folder for a file with several problems [default: stdout, with a line for each]
    #[arg(long, value_name = "PATH")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Schema {
    Config,
    Instance,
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

#[derive(Args)]
pub struct Hunt {
    /// NAME or NAME:KEY=VALUE,...
    pub algorithm: String,
    /// Keys of the family `random`, or with beta of `deterioration` [default: at most 6 jobs, numbers of any size]
    #[arg(value_name = "KEY=VALUE")]
    pub class: Vec<String>,
    /// For the search, and for a seeded algorithm
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// For the whole hunt [default: 60s, unless there is a number of steps]
    #[arg(long, value_name = "TIME", value_parser = quantities::duration)]
    pub time_limit: Option<Duration>,
    /// How many instances to try; gives the same result on every machine
    #[arg(long, value_name = "N", value_parser = quantities::work)]
    pub steps: Option<u64>,
    /// Stop at a ratio above this formula, such as 1 or 3+e, and shrink the instance as far as it stays above
    #[arg(long, value_name = "BOUND")]
    pub target: Option<String>,
    /// For each run of the algorithm; a run that reaches it is passed over
    #[arg(long, value_name = "TIME", value_parser = quantities::duration, default_value = "2s")]
    pub run_time_limit: Duration,
    /// A config whose [[external]] programs can then be named
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Where to save the instance [default: runs/hunts/ALGORITHM-HASH.json]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// How many runs at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Print one line with the exact ratio and the instance
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
#[command(mut_arg("format", |format| format.long("input-format")))]
pub struct Export {
    /// An instance of lmax on one machine, or of cmax; - is stdin
    pub instance: PathBuf,
    /// The format to write
    #[arg(long = "format", value_name = "FORMAT", value_enum, default_value = "lp")]
    pub program_format: ProgramFormat,
    /// For lmax, add the thesis's inequalities C4 as rows: EDD order within a period
    #[arg(long)]
    pub c4: bool,
    /// For lmax, ask for a better value than edd-insertion's; infeasible then means that it is optimal
    #[arg(long)]
    pub cutoff: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ProgramFormat {
    Lp,
    Mps,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Listing {
    Algorithms,
    Families,
    Experiments,
}
