//! `schedlab compare`.

use std::path::PathBuf;

use super::interrupt;
use super::terminal::{note, print};
use crate::compare::Gate;
use crate::error::Result;
use crate::finding::Finding;
use crate::lab::Lab;
use crate::quantities::{self, Tolerance};

pub const EXAMPLES: &[&str] =
    &["compare runs/before runs/after", "compare runs/before runs/after --by class --tolerance 0.5%"];

#[derive(clap::Args)]
pub struct Flags {
    /// The earlier result folder
    baseline: PathBuf,
    /// The new result folder
    new: PathBuf,
    /// Fail if any result has changed, even for the better
    #[arg(long, conflicts_with_all = ["tolerance", "by"])]
    exact: bool,
    /// Let a value be this much worse than in the baseline, such as 0.01 or 1%
    #[arg(long, value_name = "X", value_parser = Tolerance::parse)]
    tolerance: Option<Tolerance>,
    /// Compare each run, or only each class's mean ratio and its number of proven optima
    #[arg(long, value_enum, default_value = "run")]
    by: Grouping,
    /// Fail if an algorithm takes more than this many times as long on a class
    #[arg(long, value_name = "FACTOR", value_parser = quantities::factor)]
    max_slowdown: Option<f64>,
    /// Markdown is for a comment on a pull request. The exit code is the same in all formats
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Markdown,
    Json,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Grouping {
    Run,
    Class,
}

pub fn run(flags: Flags, lab: &Lab) -> Result<Vec<Finding>> {
    flags.tolerance.iter().filter_map(Tolerance::doubt).for_each(note);
    let gate = Gate {
        is_exact: flags.exact,
        is_by_class: flags.by == Grouping::Class,
        tolerance: flags.tolerance.map(|tolerance| tolerance.share).unwrap_or_default(),
        max_slowdown: flags.max_slowdown,
    };
    interrupt::catch(lab);
    let comparison = lab.compare(&lab.open(flags.baseline)?, &lab.open(flags.new)?, &gate)?;
    print(match flags.format {
        Format::Text => comparison.text(),
        Format::Markdown => comparison.markdown(),
        Format::Json => comparison.json() + "\n",
    })?;
    Ok(comparison.findings)
}
