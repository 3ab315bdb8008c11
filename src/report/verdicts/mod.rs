//! The verdicts of `reproduce`: each paper's statement beside the figure that a run gives.

mod claims;
mod criterion;
pub mod index;
mod statements;
pub mod terminal;
#[cfg(test)]
mod tests;

use self::criterion::{Run, doubt};
pub use self::statements::Topic;
use crate::finding::{Finding, FindingKind};
use crate::sweep::{Origin, Results};

const SOURCES: &str = "T: Györgyi's thesis. GK: Györgyi and Kis. BKO: Bérczi, Király and Omlor. \
    HM: Hashimoto and Mizuno. G: Gkikas et al.";
const METHOD: &str = "Agreement is evidence, not proof. A scheme's figure is its worst ratio at the finest eps, \
    beside the factor it reports.";

/// What some runs say about a statement. Of several, the last in this order counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Agreement {
    Agrees,
    /// No run bears on the statement.
    Unchecked,
    /// An optimum is not proven.
    Unproven,
    /// A limit has ended a run.
    Cut,
    /// A run has no checked schedule, or there is a finding.
    Failed,
    Disagrees,
}

impl Agreement {
    fn words(self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::Unchecked => "not checked",
            Self::Unproven => "optima open",
            Self::Cut => "runs were cut",
            Self::Failed => "runs failed",
            Self::Disagrees => "does not agree",
        }
    }
}

/// A statement, and what was seen of it.
struct Check {
    statement: String,
    figure: String,
    agreement: Agreement,
    /// Whether the errata have it as false.
    is_erratum: bool,
}

impl Check {
    fn verdict(&self) -> &'static str {
        match self.agreement {
            Agreement::Disagrees if self.is_erratum => "known erratum",
            agreement => agreement.words(),
        }
    }
}

/// The verdict on one experiment.
pub struct Conclusion {
    name: &'static str,
    statement: &'static str,
    figure: String,
    checks: Vec<Check>,
}

impl Conclusion {
    pub fn of_sweep(topic: &Topic, results: &Results) -> Self {
        let run = |(row, origin): (_, &Origin)| Run::new(row, &origin.case.info.shift);
        let runs: Vec<_> = results.rows().iter().zip(&results.runs.origins).map(run).collect();
        Self::of_runs(topic, &runs, results.findings().len())
    }

    fn of_runs(topic: &Topic, runs: &[Run], findings: usize) -> Self {
        let mut checks: Vec<_> = topic.statements.iter().map(|statement| statement.check(runs)).collect();
        let figure = match &checks[..] {
            [only] => only.figure.clone(),
            [first, second] => format!("{}; {}", first.figure, second.figure),
            all => {
                let agreeing = all.iter().filter(|check| check.agreement == Agreement::Agrees).count();
                format!("{agreeing} of {} statements agree", all.len())
            }
        };

        // The tables also rest on the runs that no statement speaks of.
        let doubts: Vec<_> = runs.iter().filter_map(|run| doubt(run.row)).collect();
        let worst = doubts.iter().copied().chain((findings > 0).then_some(Agreement::Failed)).max();
        checks.extend(worst.map(|agreement| Check {
            statement: "Each run ends well, with a proven optimum beside it".to_owned(),
            figure: format!("{} do not; findings: {findings}", doubts.len()),
            agreement,
            is_erratum: false,
        }));
        Self { name: topic.name, statement: topic.headline, figure, checks }
    }

    fn agreement(&self) -> Agreement {
        self.checks.iter().map(|check| check.agreement).max().unwrap_or(Agreement::Unchecked)
    }

    /// The statements that fail, although the errata do not have them.
    pub fn findings(&self) -> Vec<Finding> {
        let is_new = |check: &&Check| check.agreement == Agreement::Disagrees && !check.is_erratum;
        let finding = |check: &Check| {
            let text = format!("{} does not agree: {}: {}", self.name, check.statement, check.figure);
            Finding::new(FindingKind::RefutedClaim, text)
        };
        self.checks.iter().filter(is_new).map(finding).collect()
    }
}

/// The checks that do not agree, each with its experiment.
fn exceptions(conclusions: &[Conclusion]) -> Vec<(&'static str, &Check)> {
    let all = conclusions.iter().flat_map(|each| each.checks.iter().map(|check| (each.name, check)));
    all.filter(|(_, check)| check.agreement != Agreement::Agrees).collect()
}

fn total(conclusions: &[Conclusion]) -> String {
    let count = |agreement| conclusions.iter().filter(|each| each.agreement() == agreement).count();
    let (all, agree, disagree) = (conclusions.len(), count(Agreement::Agrees), count(Agreement::Disagrees));
    let known = |each: &&Conclusion| each.agreement() == Agreement::Disagrees && each.findings().is_empty();
    let errata = match conclusions.iter().filter(known).count() {
        0 => String::new(),
        known => format!(" ({known} only through known errata: see docs/errata.md)"),
    };
    format!(
        "Total: {agree} of {all} experiments agree, {disagree} do not{errata}, {} undecided.",
        all - agree - disagree
    )
}
