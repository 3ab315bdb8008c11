//! The verdicts, and the papers' tables with them.

use schedlab_tables::{Grid, Page};

use crate::claims::{Checked, Claim, ClaimTable, ClaimsConfig, ErratumClass, ratio_text};

const METHOD: &str = "Every verdict is computed in this run. \"No violation\" is evidence, and not a proof. It counts \
    different instances on which the claim was decided exactly. Ratios are rounded down, and for Lmax refer to L'.";

const CLASSES: &str = "\"Refuted\" means that a stated result or procedure fails. A \"slip\" is in an example, a formula \
    or a citation, and has a small repair. \"Outside the text's assumptions\" is no error of the text: the claim drops \
    an assumption, to show that it is needed.";

/// `checked` has an entry for each claim, which is `None` if that was not asked for.
pub fn page(claims: &ClaimsConfig, checked: &[Option<Checked>]) -> Page {
    let mut page = Page::new(&claims.header.name);
    page.paragraph(&claims.header.description).paragraph(METHOD);
    if claims.claims.iter().any(|claim| claim.class.is_some()) {
        page.paragraph(CLASSES);
    }
    page.paragraph(format!("{}.", claims.tally(checked)));
    for table in claims.tables.iter().filter(|_| checked.iter().all(Option::is_some)) {
        page.heading(&table.title).table(paper_table(table, claims, checked));
    }

    let pairs = claims.with(checked);
    for (heading, is_ours) in [("Verdicts", false), ("Verdicts on our own claims", true)] {
        let pairs: Vec<_> = pairs.iter().filter(|(claim, _)| claim.is_ours == is_ours).collect();
        let cells = |cell: fn(&Claim, &Checked) -> String| {
            pairs.iter().map(move |(claim, checked)| cell(claim, checked))
        };
        let mut grid = Grid::default();
        grid.words("claim", cells(|claim, _| claim.name.clone()))
            .words("verdict", cells(verdict))
            .words("bound", cells(|claim, _| claim.bound.clone()))
            .words("source", cells(|claim, _| claim.source.clone()))
            .words("statement", cells(|claim, _| claim.statement.clone()));
        if !pairs.is_empty() {
            page.heading(heading).table(grid);
        }
    }

    for (claim, checked) in pairs.iter().filter(|(_, checked)| checked.counterexample.is_some()) {
        let (initial, rest) = claim.refutation().split_at(1);
        page.heading(format!("{}{rest}: {}", initial.to_uppercase(), claim.name));
        for line in details(claim, checked) {
            page.paragraph(line);
        }
    }
    page
}

fn verdict(claim: &Claim, checked: &Checked) -> String {
    let surprise = if claim.finding(checked).is_some() { " (NOT EXPECTED)" } else { "" };
    format!("{}{surprise}", checked.verdict(claim))
}

/// The statement, and its counterexample if there is one.
pub fn details(claim: &Claim, checked: &Checked) -> Vec<String> {
    let statement = [claim.source.as_str(), &claim.statement].join(": ").trim_matches([':', ' ']).to_owned();
    let refutation = checked.counterexample.iter().flat_map(|counterexample| {
        [
            format!("Counterexample: {}.", counterexample.evidence),
            counterexample.instance.to_json().replace("\n  ", "").replace('\n', ""),
        ]
    });
    [statement].into_iter().chain(refutation).collect()
}

/// A row with several claims gets a line for each.
fn paper_table(table: &ClaimTable, claims: &ClaimsConfig, checked: &[Option<Checked>]) -> Grid {
    let mut lines = Vec::new();
    for (cells, positions) in &table.rows {
        let pair =
            |&position: &usize| checked[position].as_ref().map(|checked| (&claims.claims[position], checked));
        lines.push((Some(cells), positions.first().and_then(pair)));
        lines.extend(positions.iter().skip(1).map(|position| (None, pair(position))));
    }
    let mut grid = Grid::default();
    for (column, heading) in table.columns.iter().enumerate() {
        grid.words(
            heading,
            lines.iter().map(|(cells, _)| cells.map(|cells| cells[column].clone()).unwrap_or_default()),
        );
    }
    let ours = |cell: fn(&Claim, &Checked) -> String| {
        lines
            .iter()
            .map(move |(_, pair)| pair.map(|(claim, checked)| cell(claim, checked)).unwrap_or_default())
    };
    grid.words("claim", ours(|claim, _| claim.name.clone()))
        .words("our algorithm", ours(|claim, _| claim.algorithm.clone()))
        .words("bound", ours(|claim, _| claim.bound.clone()))
        .figures("worst ratio", ours(|_, checked| checked.worst.as_ref().map(ratio_text).unwrap_or_default()))
        .words("verdict", ours(|claim, checked| checked.verdict_without_ratio(claim)));
    grid
}

pub fn csv(claims: &ClaimsConfig, checked: &[Option<Checked>]) -> String {
    let pairs = claims.with(checked);
    let cells =
        |cell: fn(&Claim, &Checked) -> String| pairs.iter().map(move |(claim, checked)| cell(claim, checked));
    let word = |_: &Claim, checked: &Checked| match (&checked.counterexample, checked.instances) {
        (Some(_), _) => "refuted".to_owned(),
        (None, 0) => "not-checked".to_owned(),
        (None, _) => "no-violation".to_owned(),
    };
    let mut grid = Grid::keeping_empty_columns();
    grid.words("claim", cells(|claim, _| claim.name.clone()))
        .words("verdict", cells(word))
        .words("as_expected", cells(|claim, checked| claim.finding(checked).is_none().to_string()))
        .figures("instances", cells(|_, checked| checked.instances.to_string()))
        .figures("passed_over", cells(|_, checked| checked.passed_over.to_string()))
        .figures("hunt_steps", cells(|_, checked| checked.steps.to_string()))
        .figures(
            "worst_ratio",
            cells(|_, checked| {
                checked.worst.as_ref().map(|worst| worst.to_f64().to_string()).unwrap_or_default()
            }),
        )
        .words("algorithm", cells(|claim, _| claim.algorithm.clone()))
        .words("bound", cells(|claim, _| claim.bound.clone()))
        .words("source", cells(|claim, _| claim.source.clone()))
        .words("statement", cells(|claim, _| claim.statement.clone()))
        .words(
            "evidence",
            cells(|_, checked| {
                checked.counterexample.as_ref().map(|found| found.evidence.clone()).unwrap_or_default()
            }),
        )
        .words("class", cells(|claim, _| claim.class.map_or("", ErratumClass::name).to_owned()))
        .words("ours", cells(|claim, _| claim.is_ours.to_string()));
    grid.csv()
}
