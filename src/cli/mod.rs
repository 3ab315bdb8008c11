//! The command: flags to options, results to text, and exit codes.

mod check;
mod compare;
mod convert;
mod export;
mod generate;
mod history;
mod hunt;
mod interrupt;
mod list;
mod plot;
mod progress;
mod prove;
mod reading;
mod report;
mod reproduce;
mod run;
mod solve;
mod submit;
mod table;
mod terminal;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use schedlab_model::Instance;

use self::progress::Progress;
use self::terminal::print;
use crate::config::{experiments, schema};
use crate::error::Result;
use crate::finding::Finding;
use crate::lab::Lab;
use crate::run::{Launcher, worker};

const EXAMPLES: &str = "\
Examples:
  schedlab reproduce                       check the papers' results; tables go to runs/
  schedlab init > sweep.toml               write a config to adapt
  schedlab run sweep.toml                  run it
  schedlab generate thesis jobs=50 | schedlab solve -

Exit codes:
  0  done
  1  a finding: invalid schedule, failed run, violated guarantee, refuted claim or regression
  2  bad input
  3  verify: another release wrote the tables, and they differ from this one's";

fn examples(commands: &[&str]) -> String {
    commands.iter().fold("Examples:".to_owned(), |text, command| format!("{text}\n  schedlab {command}"))
}

/// A laboratory for scheduling approximation algorithms, in which every number is checked.
#[derive(Parser)]
#[command(name = "schedlab", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the built-in experiments, and say whether each agrees with its paper
    #[command(after_help = examples(reproduce::EXAMPLES))]
    Reproduce(reproduce::Flags),
    /// Run or resume the sweep in a config, or check its claims
    #[command(after_help = examples(run::EXAMPLES))]
    Run(run::Flags),
    /// Print a config to start from
    #[command(after_help = examples(&["init > sweep.toml", "init hardness > mine.toml"]))]
    Init {
        /// A built-in experiment, whose config is printed [default: a small config with comments]
        name: Option<String>,
    },
    /// Run algorithms on one instance, and compare them with the optimum
    #[command(after_help = examples(solve::EXAMPLES))]
    Solve(solve::Flags),
    /// Check that a schedule is feasible, and print its value. With a certificate, check that it is optimal
    #[command(after_help = examples(check::EXAMPLES))]
    Check(check::Flags),
    /// Print an instance of a family
    #[command(after_help = examples(generate::EXAMPLES))]
    Generate(generate::Flags),
    /// Write the tables and report.html of a result folder again, also if its sweep is unfinished
    #[command(after_help = examples(report::EXAMPLES))]
    Report(report::Flags),
    /// Check a result folder: its instances, schedules, certificates and tables
    #[command(after_help = examples(verify::EXAMPLES))]
    Verify(verify::Flags),
    /// Print a table of statistics over result folders, as text, Markdown, LaTeX or CSV
    #[command(after_help = examples(table::EXAMPLES))]
    Table(table::Flags),
    /// Plot a statistic against a parameter, as PDF or SVG
    #[command(after_help = examples(plot::EXAMPLES))]
    Plot(plot::Flags),
    /// Show each algorithm's quality over a series of result folders, and where it changed
    #[command(after_help = examples(history::EXAMPLES))]
    History(history::Flags),
    /// Compare two result folders, and fail if the new one is worse
    #[command(after_help = examples(compare::EXAMPLES))]
    Compare(compare::Flags),
    /// Run a sweep on a Slurm cluster, or submit its missing parts again
    #[command(after_help = examples(submit::EXAMPLES))]
    Submit(submit::Flags),
    /// Search for the instance on which an algorithm does worst
    #[command(after_help = examples(hunt::EXAMPLES))]
    Hunt(hunt::Flags),
    /// Find the exact worst ratio of a list rule over all instances with a few jobs
    #[command(after_help = examples(prove::EXAMPLES))]
    Prove(prove::Flags),
    /// Convert a CSV table or a file of a public benchmark to JSON instances
    #[command(after_help = examples(convert::EXAMPLES))]
    Convert(convert::Flags),
    /// Print the thesis's MIP for an instance, as a file for Gurobi, CPLEX, Xpress or another solver
    #[command(after_help = examples(export::EXAMPLES))]
    Export(export::Flags),
    /// Print a JSON Schema, with which an editor can check and complete your files
    #[command(after_help = examples(&["schema config > schedlab.schema.json"]))]
    Schema {
        /// The kind of file
        what: Schema,
    },
    /// Print a script with which your shell can complete commands and flags
    #[command(after_help = examples(&["completions bash > ~/.local/share/bash-completion/completions/schedlab"]))]
    Completions {
        /// Your shell
        shell: Shell,
    },
    /// Do one run of an isolated algorithm
    #[command(hide = true)]
    Worker,
    /// List the algorithms, the families or the built-in experiments
    #[command(after_help = examples(list::EXAMPLES))]
    List(list::Flags),
}

#[derive(Clone, Copy, ValueEnum)]
enum Schema {
    Config,
    Instance,
}

/// # The command
impl Lab {
    /// Runs the command line, with this lab's algorithms and families. Unlike the other calls, it prints, and
    /// it takes over Ctrl-C. The exit code is 0 when done, 1 for a finding and 2 for bad input or usage.
    ///
    /// Call it first thing in `main`, since the program is started again for each run of an isolated algorithm.
    pub fn main(mut self) -> ExitCode {
        self.executor.launcher.get_or_insert(Launcher::RunningProgram);
        interrupt::allow_exit();
        self.main_with_arguments(std::env::args_os())
    }

    /// As [`Self::main`], with the given arguments, of which the first is the program's name.
    ///
    /// The program cannot then be started again. So without [`Self::with_command`], Cbc runs inside it, and
    /// without hard limits.
    pub fn main_with_arguments(
        self,
        arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>,
    ) -> ExitCode {
        let progress = Progress::default();
        let lab = self.with_observer(move |event| progress.show(event)).with_observer(interrupt::observe);
        match Cli::try_parse_from(arguments) {
            Ok(cli) => terminal::exit_code(dispatch(cli.command, &lab)),
            Err(usage) => {
                // Nothing is left to tell a reader who has closed the pipe.
                let _ = usage.print();
                ExitCode::from(if usage.use_stderr() { 2 } else { 0 })
            }
        }
    }
}

fn dispatch(command: Command, lab: &Lab) -> Result<Vec<Finding>> {
    let no_findings = |()| Vec::new();
    match command {
        Command::Reproduce(flags) => reproduce::run(&flags, lab),
        Command::Run(flags) => run::run(flags, lab),
        Command::Init { name: None } => print(experiments::STARTER).map(no_findings),
        Command::Init { name: Some(name) } => print(experiments::find(&name)?.config).map(no_findings),
        Command::Solve(flags) => solve::run(flags, lab),
        Command::Check(flags) => check::run(&flags, lab),
        Command::Generate(flags) => generate::run(&flags, lab).map(no_findings),
        Command::Report(flags) => report::run(&flags.folder, lab).map(|results| results.findings().to_vec()),
        Command::Verify(flags) => verify::run(flags, lab),
        Command::Table(flags) => table::run(flags, lab).map(no_findings),
        Command::Plot(flags) => plot::run(flags, lab).map(no_findings),
        Command::History(flags) => history::run(&flags, lab).map(no_findings),
        Command::Compare(flags) => compare::run(flags, lab),
        Command::Submit(flags) => submit::run(&flags, lab),
        Command::Hunt(flags) => hunt::run(flags, lab),
        Command::Prove(flags) => prove::run(flags, lab),
        Command::Convert(flags) => convert::run(&flags, lab).map(no_findings),
        Command::Export(flags) => export::run(&flags, lab).map(no_findings),
        Command::Schema { what } => {
            let schema = match what {
                Schema::Config => schema::schema(lab.algorithms(), lab.families()),
                Schema::Instance => Instance::json_schema(),
            };
            print(format!("{schema:#}\n")).map(no_findings)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "schedlab", &mut script);
            print(String::from_utf8_lossy(&script)).map(no_findings)
        }
        Command::Worker => worker::serve(lab.algorithms()).map(no_findings),
        Command::List(flags) => list::run(&flags, lab).map(no_findings),
    }
}
