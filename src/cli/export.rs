//! `schedlab export`.

use schedlab_mip::{Program, Strengthening};

use crate::cli::{Export, ProgramFormat};
use crate::error::{Place, Result, note, print};
use crate::input;

pub fn export(options: &Export) -> Result<()> {
    let problem = options.reading.read_one(&options.instance)?;
    let place = input::name(&options.instance);
    problem.shortfall().map_or(Ok(()), Err).at(&place)?;
    let mut strengthening = Strengthening::default();
    strengthening.has_period_order = options.c4;
    strengthening.has_cutoff = options.cutoff;
    let program = Program::strengthened(&problem, strengthening).at(format!("{place}: the export"))?;
    program.warning().inspect(|warning| note(format!("warning: {place}: {warning}")));
    match options.program_format {
        ProgramFormat::Lp => print(program.lp()),
        ProgramFormat::Mps => print(program.mps()),
    }
}
