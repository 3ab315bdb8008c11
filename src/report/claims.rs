//! The files of a folder of claims: the verdicts, and the papers' tables with them.

use std::path::Path;

use schedlab_tables::{Grid, Page};

use super::pages::{write_html, write_page};
use crate::claims::{CheckedClaim, ClaimOutcome, tally};
use crate::config::{ClaimTable, ClaimsConfig, ErratumClass};
use crate::error::Result;
use crate::paths::replace;
use crate::sweep::store::derived;

const METHOD: &str = "Every verdict is computed in this run. \"No violation\" is evidence, and not a proof. It counts \
    different instances on which the claim was decided exactly. Ratios are rounded down, and for Lmax refer to L'.";

const CLASSES: &str = "\"Refuted\" means that a stated result or procedure fails. A \"slip\" is in an example, a formula \
    or a citation, and has a small repair. \"Outside the text's assumptions\" is no error of the text: the claim drops \
    an assumption, to show that it is needed.";

/// `all` has an entry for each claim of the config.
pub fn write(folder: &Path, config: &ClaimsConfig, all: &[CheckedClaim]) -> Result<()> {
    let page = page(config, all);
    write_page(folder, "summary", &page)?;
    write_html(&folder.join(derived::REPORT), &config.header.name, &page)?;
    replace(&folder.join("summary.csv"), &csv(all))?;
    for checked in all {
        let file = folder.join(derived::COUNTEREXAMPLES).join(format!("{}.json", checked.name()));
        match &checked.counterexample {
            Some(counterexample) => replace(&file, &counterexample.instance.to_json())?,
            // It is there only if an earlier run refuted the claim.
            None => drop(std::fs::remove_file(file)),
        }
    }
    Ok(())
}

pub fn page(config: &ClaimsConfig, all: &[CheckedClaim]) -> Page {
    let mut page = Page::new(&config.header.name);
    page.paragraph(&config.header.description).paragraph(METHOD);
    if config.claims.iter().any(|claim| claim.class.is_some()) {
        page.paragraph(CLASSES);
    }
    page.paragraph(format!("{}.", tally(all)));
    for table in &config.tables {
        page.heading(&table.title).table(paper_table(table, all));
    }

    for (heading, is_ours) in [("Verdicts", false), ("Verdicts on our own claims", true)] {
        let some: Vec<_> = all.iter().filter(|checked| checked.claim.is_ours == is_ours).collect();
        let cells = |cell: fn(&CheckedClaim) -> String| some.iter().copied().map(cell);
        let mut grid = Grid::default();
        grid.words("claim", cells(|checked| checked.claim.name.clone()))
            .words("verdict", cells(verdict))
            .words("bound", cells(|checked| checked.claim.bound.clone()))
            .words("source", cells(|checked| checked.claim.source.clone()))
            .words("statement", cells(|checked| checked.claim.statement.clone()));
        if !some.is_empty() {
            page.heading(heading).table(grid);
        }
    }

    for checked in all.iter().filter(|checked| checked.counterexample.is_some()) {
        let (initial, rest) = checked.refutation().split_at(1);
        page.heading(format!("{}{rest}: {}", initial.to_uppercase(), checked.name()));
        for line in details(checked) {
            page.paragraph(line);
        }
    }
    page
}

fn verdict(checked: &CheckedClaim) -> String {
    let surprise = if checked.finding().is_some() { " (NOT EXPECTED)" } else { "" };
    format!("{}{surprise}", checked.verdict())
}

/// The statement, and its counterexample if there is one.
pub fn details(checked: &CheckedClaim) -> Vec<String> {
    let statement = [checked.claim.source.as_str(), &checked.claim.statement]
        .join(": ")
        .trim_matches([':', ' '])
        .to_owned();
    let refutation = checked.counterexample.iter().flat_map(|counterexample| {
        [
            format!("Counterexample: {}.", counterexample.evidence),
            counterexample.instance.to_json().replace("\n  ", "").replace('\n', ""),
        ]
    });
    [statement].into_iter().chain(refutation).collect()
}

/// A row with several claims gets a line for each.
fn paper_table(table: &ClaimTable, all: &[CheckedClaim]) -> Grid {
    let mut lines = Vec::new();
    for (cells, positions) in &table.rows {
        let mut claims = positions.iter().map(|&position| &all[position]);
        lines.push((Some(cells), claims.next()));
        lines.extend(claims.map(|checked| (None, Some(checked))));
    }
    let mut grid = Grid::default();
    for (column, heading) in table.columns.iter().enumerate() {
        grid.words(
            heading,
            lines.iter().map(|(cells, _)| cells.map(|cells| cells[column].clone()).unwrap_or_default()),
        );
    }
    let ours = |cell: fn(&CheckedClaim) -> String| {
        lines.iter().map(move |(_, checked)| checked.map(cell).unwrap_or_default())
    };
    grid.words("claim", ours(|checked| checked.claim.name.clone()))
        .words("our algorithm", ours(|checked| checked.claim.algorithm.clone()))
        .words("bound", ours(|checked| checked.claim.bound.clone()))
        .figures("worst ratio", ours(|checked| checked.worst_text().unwrap_or_default()))
        .words("verdict", ours(CheckedClaim::verdict_without_ratio));
    grid
}

fn csv(all: &[CheckedClaim]) -> String {
    let cells = |cell: fn(&CheckedClaim) -> String| all.iter().map(cell);
    let word = |checked: &CheckedClaim| match checked.outcome() {
        ClaimOutcome::Refuted => "refuted".to_owned(),
        ClaimOutcome::NotChecked => "not-checked".to_owned(),
        ClaimOutcome::Proven => "proven".to_owned(),
        ClaimOutcome::NoViolation => "no-violation".to_owned(),
    };
    let mut grid = Grid::keeping_empty_columns();
    grid.words("claim", cells(|checked| checked.claim.name.clone()))
        .words("verdict", cells(word))
        .words("as_expected", cells(|checked| checked.finding().is_none().to_string()))
        .figures("instances", cells(|checked| checked.instances.to_string()))
        .figures("passed_over", cells(|checked| checked.passed_over.to_string()))
        .figures("hunt_steps", cells(|checked| checked.steps.to_string()))
        .figures(
            "worst_ratio",
            cells(|checked| {
                checked.worst.as_ref().map(|worst| worst.to_f64().to_string()).unwrap_or_default()
            }),
        )
        .words("algorithm", cells(|checked| checked.claim.algorithm.clone()))
        .words("bound", cells(|checked| checked.claim.bound.clone()))
        .words("source", cells(|checked| checked.claim.source.clone()))
        .words("statement", cells(|checked| checked.claim.statement.clone()))
        .words(
            "evidence",
            cells(|checked| {
                checked.counterexample.as_ref().map(|found| found.evidence.clone()).unwrap_or_default()
            }),
        )
        .words("class", cells(|checked| checked.claim.class.map_or("", ErratumClass::name).to_owned()))
        .words("ours", cells(|checked| checked.claim.is_ours.to_string()))
        .figures(
            "proven_jobs",
            cells(|checked| checked.proven_jobs().map(|jobs| jobs.to_string()).unwrap_or_default()),
        )
        .figures(
            "ratio_low",
            cells(|checked| checked.ratio_interval.map(|ends| ends.0.to_string()).unwrap_or_default()),
        )
        .figures(
            "ratio_high",
            cells(|checked| checked.ratio_interval.map(|ends| ends.1.to_string()).unwrap_or_default()),
        );
    grid.csv()
}
