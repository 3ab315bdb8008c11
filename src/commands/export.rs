//! `schedlab export`.

use schedlab_mip::Program;

use crate::cli::{Export, ProgramFormat};
use crate::error::{Place, Result, print};
use crate::input::{self, Reading};

pub fn export(options: &Export) -> Result<()> {
    let problem = Reading::default().read_one(&options.instance)?;
    let place = input::name(&options.instance);
    problem.shortfall().map_or(Ok(()), Err).at(&place)?;
    let program = Program::new(&problem).at(format!("{place}: the export"))?;
    match options.format {
        ProgramFormat::Lp => print(program.lp()),
        ProgramFormat::Mps => print(program.mps()),
    }
}
