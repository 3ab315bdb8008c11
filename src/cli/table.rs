//! `schedlab table`.

use std::path::PathBuf;

use schedlab_tables::{TableFormat, TableOptions};

use super::terminal::{note, print};
use crate::error::Result;
use crate::lab::Lab;

pub const EXAMPLES: &[&str] = &[
    r#"table runs/my-sweep --rows jobs,supplies --value "mean(ratio)" --format latex"#,
    r#"table runs/a runs/b --rows algorithm --columns label --value "max(gap)" --where "jobs >= 50""#,
];

#[derive(clap::Args)]
pub struct Flags {
    /// The result folders
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The keys of the rows: columns of runs.csv, where param_ and algo_ may be left off, or block, folder or label
    /// [default: class]
    #[arg(long, value_name = "KEY,...")]
    rows: Vec<String>,
    /// The keys of the columns [default: algorithm]
    #[arg(long, value_name = "KEY,...")]
    columns: Vec<String>,
    /// mean, geomean, median, min, max or sd of ratio, gap, seconds or another numeric column; or count, solved,
    /// optimal or proven. May be repeated [default: mean(ratio)]
    #[arg(long = "value", value_name = "STATISTIC")]
    values: Vec<String>,
    /// Only the runs that meet a condition, such as "jobs >= 50". May be repeated
    #[arg(long = "where", value_name = "CONDITION")]
    filters: Vec<String>,
    /// text, markdown, latex or csv
    #[arg(long, default_value = "text")]
    format: TableFormat,
    /// The decimals of the figures. CSV always has full precision
    #[arg(long, value_name = "N")]
    decimals: Option<usize>,
}

pub fn run(flags: Flags, lab: &Lab) -> Result<()> {
    let mut options = TableOptions::default();
    (options.rows, options.columns, options.values) = (flags.rows, flags.columns, flags.values);
    (options.filters, options.decimals) = (flags.filters, flags.decimals);
    let table = lab.table(&flags.folders, &options)?;
    if flags.format == TableFormat::Csv {
        table.notes().iter().for_each(|text| note(format!("note: {text}")));
    }
    print(table.format(flags.format))
}
