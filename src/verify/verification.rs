//! The result of verifying a folder, as text and as JSON.

use std::fmt;

use serde::Serialize;

use crate::finding::{Finding, FindingKind};
use crate::quantities::counted;

/// What no folder can show.
const NEVER_CHECKED: &str = "times, work, guarantees and who made each schedule, since nothing is run again";
/// More names than this are only counted.
const NAMES_SHOWN: usize = 8;

/// What [`Lab::verify`](crate::Lab::verify) has checked and found. It is shown as the command prints it.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The name of the sweep.
    pub name: String,
    /// The instances of the sweep. One that stands in two blocks counts twice.
    pub instances: u64,
    /// Those whose optimum is proven, with a certificate or without.
    pub proven: u64,
    /// Those of the `proven` for whose optimum the checker accepts a certificate.
    pub certified: u64,
    /// The runs, each of which is a line of `runs.csv`.
    pub runs: u64,
    /// Those with a schedule, which has passed the checker and has the recorded value.
    pub schedules: u64,
    /// Those that the tables show as `failed` or `invalid`. They are no findings.
    pub failed_runs: u64,
    /// The tables, plots and reports that were derived again, and agree with their files.
    pub files: u64,
    /// What could not be checked, each as a phrase.
    pub not_checked: Vec<String>,
    /// What is wrong. Causes come before their effects on the tables.
    pub findings: Vec<Finding>,
    /// The files in the archive, if one was asked for.
    pub packed: Vec<String>,
}

impl Verification {
    /// Whether there are no findings.
    pub fn is_verified(&self) -> bool {
        self.findings.is_empty()
    }

    /// Its fields and `verified`, on one line.
    pub fn json(&self) -> String {
        let mut json = serde_json::json!(self);
        json["verified"] = self.is_verified().into();
        json.to_string()
    }

    pub(super) fn find(&mut self, kind: FindingKind, text: String) {
        self.findings.push(Finding::new(kind, text));
    }

    /// Says why these things were not checked, if there are any.
    pub(super) fn pass_over(&mut self, reason: &str, names: &[String]) {
        let more = (names.len() > NAMES_SHOWN).then(|| format!("and {} more", names.len() - NAMES_SHOWN));
        let shown: Vec<_> = names.iter().take(NAMES_SHOWN).cloned().chain(more).collect();
        self.not_checked.extend((!names.is_empty()).then(|| format!("{reason}: {}", shown.join(", "))));
    }

    /// Adds what every verification has to say.
    pub(super) fn conclude(mut self) -> Self {
        if self.certified < self.instances {
            let uncertified = counted(self.instances - self.certified, "instance");
            self.not_checked.push(format!(
                "the lower bounds of {uncertified} without a certificate, except against the stored schedules"
            ));
        }
        self.not_checked.push(NEVER_CHECKED.to_owned());
        self
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, instances, proven, certified, runs, schedules, failed_runs, files, .. } = self;
        match self.findings.len() as u64 {
            0 => writeln!(f, "{name}: verified")?,
            findings => writeln!(f, "{name}: FAILED, with {}", counted(findings, "finding"))?,
        }
        let failed = (*failed_runs > 0).then(|| format!(", and {failed_runs} recorded as failed or invalid"));
        writeln!(f, "  instances  {instances}")?;
        writeln!(
            f,
            "  runs       {runs}: {schedules} with a checked schedule{}",
            failed.unwrap_or_default()
        )?;
        writeln!(
            f,
            "  optima     {proven} proven: {certified} certified, {} only proven and not certified",
            proven - certified
        )?;
        writeln!(f, "  files      {files} derived again and equal")?;
        writeln!(f, "Not checked:")?;
        self.not_checked.iter().try_for_each(|phrase| writeln!(f, "  - {phrase}"))?;
        if !self.packed.is_empty() {
            writeln!(f, "Packed:")?;
        }
        self.packed
            .chunk_by(|one, other| own_folder(one).is_some_and(|folder| own_folder(other) == Some(folder)))
            .try_for_each(|names| match own_folder(&names[0]) {
                Some(folder) => writeln!(f, "  - {folder}/ with {}", counted(names.len() as u64, "file")),
                None => writeln!(f, "  - {}", names[0]),
            })
    }
}

/// That of a file which the sweep has made. The user's files are listed one by one.
fn own_folder(name: &str) -> Option<&str> {
    name.split_once('/').map(|(folder, _)| folder).filter(|folder| *folder != super::archive::SOURCE)
}
