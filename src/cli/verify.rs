//! `schedlab verify`.

use std::path::PathBuf;

use super::interrupt;
use super::terminal::{note, print};
use crate::error::Result;
use crate::finding::Finding;
use crate::lab::Lab;
use crate::verify::VerifyOptions;

pub const EXAMPLES: &[&str] = &[
    "verify runs/my-sweep",
    "verify runs/my-sweep --archive my-sweep.tar.gz",
    "verify my-sweep.tar.gz --json",
];

#[derive(clap::Args)]
pub struct Flags {
    /// The result folder of a sweep, or its archive
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also pack the results with their instances and the declared `files`, so that they can be verified alone
    #[arg(long, value_name = "FILE.tar.gz")]
    archive: Option<PathBuf>,
    /// Where the sweep's config is now. The declared `files` are looked for beside it [default: where it was]
    #[arg(long, value_name = "FILE", requires = "archive")]
    config: Option<PathBuf>,
}

pub fn run(Flags { folder, json, archive, config }: Flags, lab: &Lab) -> Result<Vec<Finding>> {
    interrupt::catch_termination(lab);
    let options = VerifyOptions { archive, config };
    let verification = lab.verify(folder, &options);
    interrupt::obey_termination();
    let verification = verification?;
    if json { print(verification.json() + "\n") } else { print(&verification) }?;
    options.archive.inspect(|archive| note(format!("The archive is {}", archive.display())));
    Ok(verification.findings)
}
