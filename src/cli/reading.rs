//! The flags that say how to read a file of instances.

use std::path::{Path, PathBuf};

use schedlab_model::import::DecimalMark;
use schedlab_model::{MAX_MACHINES, Number, Objective, Problem};

use crate::error::{Error, Result};
use crate::input::{self, Format, Loaded, Reading};
use crate::lab::Lab;

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct ReadingFlags {
    /// The format of the file: json, csv, pisinger, jooken, mknap, rpq, rp, pcmax or wt [default: json or csv, by its content]
    #[arg(long)]
    format: Option<Format>,
    /// The CSV table of supplies that goes with a table of jobs
    #[arg(long, value_name = "FILE")]
    supplies: Option<PathBuf>,
    /// What to minimise: cmax, lmax, sum-c, sum-wc, sum-t, sum-wt, sum-u or sum-wu. A table needs it. For other files it replaces their own
    #[arg(long)]
    objective: Option<Objective>,
    /// Use this number of machines, whatever the file says
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MAX_MACHINES as u64))]
    machines: Option<u64>,
    /// Use this deterioration rate, whatever the file says
    #[arg(long, value_name = "RATE")]
    beta: Option<Number>,
    /// The table's decimal mark: point or comma. It is needed only if all its numbers look like 1.234 or 1,234
    #[arg(long, value_name = "MARK", value_parser = decimal_mark)]
    decimal: Option<DecimalMark>,
    /// If the file has several problems, take only this one: its name, or its number from 1
    #[arg(long, value_name = "NAME")]
    problem: Option<String>,
}

fn decimal_mark(text: &str) -> Result<DecimalMark, &'static str> {
    match text.to_lowercase().as_str() {
        "point" => Ok(DecimalMark::Point),
        "comma" => Ok(DecimalMark::Comma),
        _ => Err("write point or comma"),
    }
}

impl ReadingFlags {
    pub fn read(&self, path: &Path, lab: &Lab) -> Result<Vec<Loaded>> {
        let reading = Reading {
            format: self.format,
            supplies: self.supplies.clone(),
            objective: self.objective,
            machines: self.machines.map(|machines| machines as usize),
            beta: self.beta.clone(),
            decimal: self.decimal,
            problem: self.problem.clone(),
        };
        lab.read(path, &reading)
    }

    /// The instance of a file that must hold one. What was left out of it is shown.
    pub fn read_one(&self, path: &Path, lab: &Lab) -> Result<Problem> {
        let [loaded] = self.read(path, lab)?.try_into().map_err(|all: Vec<_>| {
            let cause = format!("it holds {} problems; choose one with --problem", all.len());
            Error::input(input::name(path), None, cause)
        })?;
        loaded.send_notes(lab.monitor());
        Ok(loaded.problem)
    }
}
