//! `schedlab report`.

use std::path::{Path, PathBuf};

use super::interrupt;
use super::terminal::{note, print};
use crate::error::Result;
use crate::lab::Lab;
use crate::sweep::Results;

pub const EXAMPLES: &[&str] = &["report runs/my-sweep"];

#[derive(clap::Args)]
pub struct Flags {
    /// The result folder
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
}

pub fn run(folder: &Path, lab: &Lab) -> Result<Results> {
    interrupt::catch(lab);
    let results = lab.report(folder)?;
    print_summary(&results)?;
    if let missing @ 1.. = results.missing_runs() {
        note(format!("warning: the sweep is unfinished; {missing} runs are missing from the tables"));
    }
    let (name, rows) = (results.name(), results.rows().len());
    note(format!("{name}: {rows} rows; tables and report.html are in {}", folder.display()));
    Ok(results)
}

pub fn print_summary(results: &Results) -> Result<()> {
    // A layout's page has the description itself.
    let description = if results.config.layout.is_some() { "" } else { &results.config.header.description };
    let title = [results.name(), description].join(": ");
    print(format!("== {}\n\n{}\n", title.trim_end_matches(": "), results.text))
}
