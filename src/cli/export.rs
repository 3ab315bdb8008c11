//! `schedlab export`.

use std::path::PathBuf;

use schedlab_mip::{Program, Strengthening};

use super::reading::ReadingFlags;
use super::terminal::{note, print};
use crate::error::{Place, Result};
use crate::input;
use crate::lab::Lab;

pub const EXAMPLES: &[&str] = &["export instance.json --format mps > model.mps"];

#[derive(clap::Args)]
#[command(mut_arg("format", |format| format.long("input-format")))]
pub struct Flags {
    /// An instance of lmax on one machine, or of cmax. Write - for stdin
    instance: PathBuf,
    /// The format to write
    #[arg(long = "format", value_name = "FORMAT", value_enum, default_value = "lp")]
    program_format: ProgramFormat,
    /// For lmax, add the thesis's inequalities C4, which put the jobs of each period in EDD order
    #[arg(long)]
    c4: bool,
    /// For lmax, ask for a better value than edd-insertion finds. If the MIP is then infeasible, that value is optimal
    #[arg(long)]
    cutoff: bool,
    #[command(flatten)]
    reading: ReadingFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ProgramFormat {
    Lp,
    Mps,
}

pub fn run(flags: &Flags, lab: &Lab) -> Result<()> {
    let problem = flags.reading.read_one(&flags.instance, lab)?;
    let place = input::name(&flags.instance);
    problem.shortfall().map_or(Ok(()), Err).in_file(&place)?;
    let mut strengthening = Strengthening::default();
    strengthening.has_period_order = flags.c4;
    strengthening.has_cutoff = flags.cutoff;
    let program = Program::strengthened(&problem, strengthening)
        .map_err(|need| format!("the export: {need}"))
        .in_file(&place)?;
    program.warning().inspect(|warning| note(format!("warning: {place}: {warning}")));
    match flags.program_format {
        ProgramFormat::Lp => print(program.lp()),
        ProgramFormat::Mps => print(program.mps()),
    }
}
