//! The subcommands.

use schedlab_algorithms::Registry;

use super::{check, compare, convert, export, generate, hunt, list, reproduce, run, solve, submit};
use crate::cli::{self, Command};
use crate::config::experiments;
use crate::config::schema;
use crate::error::{Error, Findings, Result, print};
use crate::run::worker;

pub fn dispatch(command: Command, registry: &Registry) -> Result<Findings> {
    let no_findings = |()| Findings::new();
    match command {
        Command::Reproduce(options) => reproduce::reproduce(&options, registry),
        Command::Run(options) => run::run(&options, registry),
        Command::Init { name: None } => print(experiments::STARTER).map(no_findings),
        Command::Init { name: Some(name) } => {
            print(experiments::find(&name).map_err(Error::new)?.config).map(no_findings)
        }
        Command::Solve(options) => solve::solve(&options, registry),
        Command::Check { instance, schedule, reading } => check::check(&instance, &schedule, &reading),
        Command::Convert(options) => convert::convert(&options).map(no_findings),
        Command::Schema { what } => schema::schema(what, registry).map(no_findings),
        Command::Completions { shell } => print(cli::completions(shell)).map(no_findings),
        Command::Generate(options) => generate::generate(&options).map(no_findings),
        Command::Export(options) => export::export(&options).map(no_findings),
        Command::Report { folder } => run::report(&folder),
        Command::Compare(options) => compare::compare(&options),
        Command::Submit(options) => submit::submit(&options, registry),
        Command::Hunt(options) => hunt::hunt(&options, registry),
        Command::Worker => worker::serve(registry).map(no_findings),
        Command::List { what, json } => list::list(what, json, registry).map(no_findings),
    }
}
