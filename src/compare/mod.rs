//! The regression gate: the runs of a new result, compared with those of a baseline.

mod classes;
mod formats;
mod gate;
mod merits;
mod pairs;
mod reference;
mod runs;
mod side;
mod slowdowns;

use std::collections::HashSet;

pub use self::gate::{Comparison, Gate, Remark};
use self::pairs::Pair;
use self::side::Side;
use crate::error::{Error, FolderError, Result};
use crate::finding::{Finding, FindingKind};
use crate::sweep::Results;

pub fn compare(baseline: &Results, new: &Results, gate: &Gate) -> Result<Comparison> {
    if baseline.rows().is_empty() {
        return Err(FolderError::NoRuns.at(baseline.folder()));
    }
    if is_itself(baseline, new) {
        let cause = "it would be compared with itself; give each sweep a folder of its own";
        return Err(Error::input(new.folder().display(), None, cause));
    }
    let sides = [baseline, new].map(Side::new);
    let pairs = pairs::pair(&sides[0], &sides[1]);
    let remarks = remarks(&pairs, gate, &sides);
    let findings = findings(&remarks, baseline, new);
    let tallies = classes::tallies(&pairs);
    Ok(Comparison { overview: classes::overview(&tallies, str::to_owned), remarks, findings, tallies })
}

/// Results that were read before and after a sweep may differ although they have one folder.
fn is_itself(baseline: &Results, new: &Results) -> bool {
    let place = |results: &Results| results.folder().canonicalize().ok();
    place(baseline).is_some() && place(baseline) == place(new) && baseline.rows() == new.rows()
}

fn remarks(pairs: &[Pair], gate: &Gate, [baseline, new]: &[Side; 2]) -> Vec<Remark> {
    let remark = |pair: &Pair| runs::remark(pair, gate, baseline, new);
    let (mut remarks, mut explained) = (Vec::new(), HashSet::new());
    for (pair, remark) in pairs.iter().filter_map(|pair| Some((pair, remark(pair)?))) {
        // What a listed `exact` has lost need not be said again of the reference.
        explained.extend(
            pair.old.filter(|old| remark.fails && old.origin.algorithm.is_baseline).map(|old| old.position()),
        );
        remarks.push(remark);
    }
    let references = pairs::references(pairs);
    let unexplained =
        references.iter().filter(|pair| pair.old.is_none_or(|old| !explained.contains(&old.position())));
    remarks.extend(unexplained.filter_map(remark));
    if gate.is_by_class {
        remarks.extend([pairs, &references].into_iter().flat_map(|pairs| classes::remarks(pairs, gate)));
    }
    remarks.extend(slowdowns::remarks(pairs, gate.max_slowdown));
    remarks
}

fn findings(remarks: &[Remark], baseline: &Results, new: &Results) -> Vec<Finding> {
    let (mut findings, regressions) = (Vec::new(), remarks.iter().filter(|remark| remark.fails).count());
    if regressions > 0 {
        let text = format!("{regressions} regressions against {}", baseline.folder().display());
        findings.push(Finding::new(FindingKind::Regression, text));
    }
    // Runs that the baseline lacks would otherwise pass unseen.
    for results in [baseline, new].into_iter().filter(|results| results.missing_runs() > 0) {
        let (folder, missing) = (results.folder().display(), results.missing_runs());
        let text = format!("{folder} is unfinished: {missing} runs are missing");
        findings.push(Finding::new(FindingKind::Unfinished, text));
    }
    // Such as a family's optimum that a schedule beats, which is no one run's fault.
    if findings.is_empty() { new.findings().to_vec() } else { findings }
}
