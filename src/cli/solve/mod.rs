//! `schedlab solve`.

mod certificate;
mod json;
mod text;

use std::path::PathBuf;
use std::time::Duration;

use schedlab_algorithms::Limits;

use self::json::JsonLine;
use super::interrupt;
use super::reading::ReadingFlags;
use super::terminal::{note, print};
use crate::error::{Error, Place, Result};
use crate::finding::Finding;
use crate::lab::Lab;
use crate::quantities;
use crate::report::{PictureFile, gantt};
use crate::run::SolveOptions;

pub const EXAMPLES: &[&str] = &[
    "solve instance.json",
    "solve instance.json -a edd -a lateness-ptas:eps=1/4 --gantt chart.svg",
    "solve instance.json -a exact --json --certificate proof.json > run.json",
    "solve jobs.csv --supplies supplies.csv --objective lmax",
    "solve mknap1.txt --format mknap --problem 3",
];

#[derive(clap::Args)]
pub struct Flags {
    /// The instance: JSON, a CSV table of jobs, or a file of a public benchmark. Write - for stdin
    file: PathBuf,
    /// An algorithm to run: NAME or NAME:KEY=VALUE,... May be repeated [default: exact, and every quick one that applies]
    #[arg(long = "algorithm", short, value_name = "SPEC")]
    algorithms: Vec<String>,
    /// How long each run may take, such as 500ms or 2m [default: 10s, unless --work-limit is given]
    #[arg(long, value_name = "TIME", value_parser = quantities::duration)]
    time_limit: Option<Duration>,
    /// How many steps each run may take, each of a few nanoseconds. Unlike a time limit, it gives the same result on
    /// every machine
    #[arg(long, value_name = "STEPS", value_parser = quantities::work)]
    work_limit: Option<u64>,
    /// How much memory each run may take [default: 2GB]
    #[arg(long, value_name = "SIZE", value_parser = quantities::bytes)]
    memory_limit: Option<u64>,
    /// The seed of the algorithms that take one
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Do not run `exact` to find the optimum, unless you name it as an algorithm
    #[arg(long)]
    no_reference: bool,
    /// A config with [[external]] programs, so that you can name them as algorithms
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Draw each schedule and its stock levels, beside the optimal schedule. The name ends in .svg or .pdf
    #[arg(long, value_name = "FILE")]
    gantt: Option<PathBuf>,
    /// Write a proof that the best value is the optimum, which `check --certificate` confirms. The search for it has
    /// the limits of one more run. It covers Lmax and Cmax on one machine
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Print one line of JSON for each run, with its schedule
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub fn run(flags: Flags, lab: &Lab) -> Result<Vec<Finding>> {
    let mut limits = Limits::default();
    (limits.time, limits.work) = (flags.time_limit, flags.work_limit);
    limits.memory = flags.memory_limit.unwrap_or(limits.memory);
    let are_named = !flags.algorithms.is_empty();
    let solver = lab.solver(&SolveOptions {
        algorithms: flags.algorithms,
        limits,
        seed: flags.seed,
        skips_reference: flags.no_reference,
        programs: flags.config,
    })?;
    let chart = flags.gantt.as_deref().map(PictureFile::new).transpose()?;
    let all = flags.reading.read(&flags.file, lab)?;
    for (path, action) in [(&flags.gantt, "--gantt draws"), (&flags.certificate, "--certificate covers")] {
        if all.len() > 1 && path.is_some() {
            let count = all.len();
            return Err(Error::usage(format!(
                "{action} one of the {count} problems; choose it with --problem"
            )));
        }
    }
    flags.certificate.as_deref().map(certificate::clear).transpose()?;

    interrupt::catch(lab);
    let mut findings = Vec::new();
    for loaded in &all {
        loaded.send_notes(lab.monitor());
        if all.len() > 1 && !flags.json {
            print(format!("\n== {}\n\n", loaded.name()))?;
        }
        let mut solved = solver.solve(loaded)?;
        let certify = |path| certificate::write(path, &loaded.problem, &mut solved, &limits, lab);
        let certification = flags.certificate.as_deref().map(certify).transpose()?;
        if flags.json {
            for run in &solved.runs {
                let line = JsonLine::new(run, certification.as_ref());
                print(serde_json::to_string(&line).at("standard output")? + "\n")?;
            }
            // The lines mostly go to a file, where nobody would see that the certificate is missing.
            certification.iter().filter(|found| found.bound().is_none()).for_each(note);
        } else {
            print(text::report(&loaded.problem, &solved.instance, &solved.runs, are_named))?;
            certification.iter().try_for_each(|found| print(format!("\n{found}\n")))?;
        }
        if let Some((path, chart)) = flags.gantt.as_ref().zip(chart.as_ref()) {
            match gantt::of_solved(&loaded.problem, &solved) {
                Some(svg) => chart.write(&svg)?,
                None => {
                    note(format!("warning: {} is not written, since no run has a schedule", path.display()))
                }
            }
        }
        findings.extend(solved.findings);
    }
    Ok(findings)
}
