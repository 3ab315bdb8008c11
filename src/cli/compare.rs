//! `schedlab compare`.

use crate::cli::{self, Grouping};
use crate::compare::{Gate, Remark, Side, overview};
use crate::error::{Error, Findings, Result, note, print};
use crate::quantities::Tolerance;

/// Regressions are all named. Of the remarks that do not fail, these are enough.
const NOTES_SHOWN: usize = 20;

pub fn compare(options: &cli::Compare) -> Result<Findings> {
    options.tolerance.iter().filter_map(Tolerance::doubt).for_each(note);
    let (baseline, new) = (Side::read(&options.baseline)?, Side::read(&options.new)?);
    if baseline.results.rows.is_empty() {
        return Err(Error::new(format!(
            "{}: it holds no finished run to compare with",
            options.baseline.display()
        )));
    }
    let gate = Gate {
        is_exact: options.exact,
        is_by_class: matches!(options.by, Grouping::Class),
        tolerance: options.tolerance.as_ref().map(|tolerance| tolerance.share.clone()).unwrap_or_default(),
        max_slowdown: options.max_slowdown,
    };
    let comparison = gate.compare(&baseline, &new);
    let (regressions, notes): (Vec<_>, Vec<_>) = comparison.remarks.iter().partition(|remark| remark.fails);
    let line = |kind: &str, remark: &Remark| {
        let replay = remark.replay.as_ref().map(|command| format!("    {command}\n")).unwrap_or_default();
        format!("{kind}: {}\n{replay}", remark.text.replace(char::is_control, " "))
    };
    print(overview(&comparison.pairs).text() + "\n")?;
    print(notes.iter().take(NOTES_SHOWN).map(|remark| line("note", remark)).collect::<String>())?;
    if notes.len() > NOTES_SHOWN {
        print(format!("... and {} more notes\n", notes.len() - NOTES_SHOWN))?;
    }
    print(regressions.iter().map(|remark| line("REGRESSION", remark)).collect::<String>())?;

    let mut findings = Findings::new();
    findings.extend(
        (!regressions.is_empty())
            .then(|| format!("{} regressions against {}", regressions.len(), options.baseline.display())),
    );
    // Runs that the baseline lacks would otherwise pass unseen.
    for (side, path) in [(&baseline, &options.baseline), (&new, &options.new)] {
        let missing = side.results.missing.runs();
        findings.extend(
            (missing > 0).then(|| format!("{} is unfinished: {missing} runs are missing", path.display())),
        );
    }
    // Such as a family's optimum that a schedule beats, which is no one run's fault.
    if findings.is_empty() {
        findings.extend(new.results.findings.iter().cloned());
    }
    if findings.is_empty() {
        print("The gate is passed.\n")?;
    }
    Ok(findings)
}
