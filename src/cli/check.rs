//! `schedlab check`.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use schedlab_certificate::{Certificate, Failure, Flaw, MAX_BYTES};
use schedlab_model::{Number, Problem, Solution, check};

use super::reading::ReadingFlags;
use super::terminal::print;
use crate::error::{Error, Place, Result};
use crate::finding::{Finding, FindingKind};
use crate::input;
use crate::lab::Lab;
use crate::run::explain;

pub const EXAMPLES: &[&str] =
    &["check instance.json schedule.json", "check instance.json run.json --certificate proof.json"];

#[derive(clap::Args)]
pub struct Flags {
    /// The instance. Write - for stdin
    instance: PathBuf,
    /// A JSON file with a "schedule" or an "order". Write - for stdin
    schedule: PathBuf,
    /// Also check that the schedule is optimal, by a proof from `solve --certificate`. The exit code is 1 if the proof
    /// fails, and 2 if the file is not a certificate
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub fn run(Flags { instance, schedule, certificate, reading }: &Flags, lab: &Lab) -> Result<Vec<Finding>> {
    let is_stdin = |path: &PathBuf| path == Path::new("-");
    if is_stdin(instance) && is_stdin(schedule) {
        return Err(Error::usage("only one of the instance and the schedule can come from stdin"));
    }
    if certificate.as_ref().is_some_and(is_stdin) && (is_stdin(instance) || is_stdin(schedule)) {
        return Err(Error::usage("only one of the three files can come from stdin"));
    }
    let (problem, name) = (reading.read_one(instance, lab)?, input::name(schedule));
    let solution = Solution::from_json(&input::read_text(schedule)?).in_file(&name)?;
    let proof = certificate.as_deref().map(Proof::read).transpose()?;
    match solution.into_schedule(&problem).and_then(|schedule| check(&problem, &schedule)) {
        Ok(value) => {
            print(format!("feasible: {} = {value}\n", problem.objective()))?;
            proof.map_or(Ok(Vec::new()), |proof| proof.judge(&problem, &value))
        }
        Err(violation) => {
            print(format!("invalid: {}\n", explain(&problem, &violation)))?;
            Ok(vec![Finding::new(FindingKind::InvalidSchedule, format!("{name} is not a feasible schedule"))])
        }
    }
}

/// A certificate with the name of its file.
struct Proof {
    name: String,
    certificate: Certificate,
}

impl Proof {
    fn read(path: &Path) -> Result<Self> {
        let (name, text) = (input::name(path), input::read_text_up_to(path, MAX_BYTES as u64)?);
        let certificate =
            Certificate::from_json(&text).map_err(|cause| format!("not a certificate: {cause}"));
        Ok(Self { certificate: certificate.in_file(&name)?, name })
    }

    /// Says whether it proves that `value`, which a checked schedule has, is the optimum.
    fn judge(&self, problem: &Problem, value: &Number) -> Result<Vec<Finding>> {
        let (name, bound, objective) = (&self.name, self.certificate.bound(), problem.objective());
        let (kind, cause) = match (self.certificate.check(problem), bound.cmp(value)) {
            (Ok(()), Ordering::Equal) => {
                print(format!("proven optimal: no schedule has {objective} below {bound}\n"))?;
                return Ok(Vec::new());
            }
            (Ok(()), Ordering::Less) => (
                FindingKind::InvalidCertificate,
                format!("the proof shows only that {objective} is at least {bound}"),
            ),
            (Ok(()), Ordering::Greater) => (
                FindingKind::FalseBound,
                format!("the schedule beats the certified bound {bound}; this is a bug"),
            ),
            (Err(limit @ Failure::Step { flaw: Flaw::TooLarge(..), .. }), _) => {
                return Err(Error::input(name, None, format!("not a certificate: {limit}")));
            }
            (Err(failure), _) => (FindingKind::InvalidCertificate, format!("the proof fails: {failure}")),
        };
        print(format!("not certified: {cause}\n"))?;
        Ok(vec![Finding::new(kind, format!("{name} does not prove that the schedule is optimal"))])
    }
}
