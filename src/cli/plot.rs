//! `schedlab plot`.

use std::path::PathBuf;

use super::terminal::print;
use crate::config::PlotOptions;
use crate::error::Result;
use crate::lab::Lab;

pub const EXAMPLES: &[&str] = &[
    r#"plot runs/my-sweep --x supplies --y "mean(ratio)" --by algorithm --out figure.pdf"#,
    r#"plot runs/my-sweep --x jobs --y "median(seconds)" --log-y --out times.svg"#,
];

#[derive(clap::Args)]
pub struct Flags {
    /// The result folders
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The key on the horizontal axis. Keys and statistics are those of `schedlab table`
    #[arg(long, value_name = "KEY")]
    x: String,
    /// The statistic on the vertical axis [default: mean(ratio)]
    #[arg(long, value_name = "STATISTIC")]
    y: Option<String>,
    /// The keys whose values each get a line [default: algorithm]
    #[arg(long, value_name = "KEY,...")]
    by: Vec<String>,
    /// Only the runs that meet a condition, such as "jobs >= 50". May be repeated
    #[arg(long = "where", value_name = "CONDITION")]
    filters: Vec<String>,
    /// Make the horizontal axis logarithmic
    #[arg(long)]
    log_x: bool,
    /// Make the vertical axis logarithmic
    #[arg(long)]
    log_y: bool,
    /// The file to write, which ends in .pdf or .svg [default: print SVG]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(flags: Flags, lab: &Lab) -> Result<()> {
    let Flags { folders, x, y, by, filters, log_x, log_y, out } = flags;
    let figure =
        lab.plot(&folders, &PlotOptions { x, y, by, filters, log_x, log_y, ..PlotOptions::default() })?;
    out.map_or_else(|| print(figure.svg()), |path| figure.write(path))
}
