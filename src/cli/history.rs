//! `schedlab history`.

use std::path::PathBuf;

use super::terminal::print;
use crate::error::Result;
use crate::lab::Lab;

pub const EXAMPLES: &[&str] = &["history runs/v1 runs/v2 runs/v3", "history history/* --out history.html"];

#[derive(clap::Args)]
pub struct Flags {
    /// The result folders, from the oldest to the newest
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also write an HTML page with plots
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(flags: &Flags, lab: &Lab) -> Result<()> {
    let history = lab.history(&flags.folders)?;
    flags.out.iter().try_for_each(|path| history.write_html(path))?;
    if flags.json { print(history.json() + "\n") } else { print(history) }
}
