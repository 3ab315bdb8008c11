//! `schedlab check`.

use std::path::{Path, PathBuf};

use schedlab_model::{Solution, check};

use super::reading::ReadingFlags;
use super::terminal::print;
use crate::error::{Error, Place, Result};
use crate::finding::{Finding, FindingKind};
use crate::input;
use crate::lab::Lab;
use crate::run::explain;

pub const EXAMPLES: &[&str] = &["check instance.json schedule.json"];

#[derive(clap::Args)]
pub struct Flags {
    /// The instance. Write - for stdin
    instance: PathBuf,
    /// A JSON file with a "schedule" or an "order". Write - for stdin
    schedule: PathBuf,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub fn run(Flags { instance, schedule, reading }: &Flags, lab: &Lab) -> Result<Vec<Finding>> {
    if instance == Path::new("-") && schedule == instance {
        return Err(Error::usage("only one of the instance and the schedule can come from stdin"));
    }
    let (problem, name) = (reading.read_one(instance, lab)?, input::name(schedule));
    let solution = Solution::from_json(&input::read_text(schedule)?).in_file(&name)?;
    match solution.into_schedule(&problem).and_then(|schedule| check(&problem, &schedule)) {
        Ok(value) => print(format!("feasible: {} = {value}\n", problem.objective())).map(|()| Vec::new()),
        Err(violation) => {
            print(format!("invalid: {}\n", explain(&problem, &violation)))?;
            Ok(vec![Finding::new(FindingKind::InvalidSchedule, format!("{name} is not a feasible schedule"))])
        }
    }
}
