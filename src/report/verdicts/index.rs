//! `index.html`: the verdicts, with a link to each experiment's report.

use std::fs;
use std::path::Path;

use schedlab_tables::{Grid, Page};

use super::{Check, Conclusion, METHOD, SOURCES, exceptions, total};
use crate::error::{Place, Result};
use crate::report::pages::{GENERATOR, write_html};
use crate::sweep::store::derived::REPORT;

pub const FILE: &str = "index.html";

/// Removes an earlier index, which a stopped command would leave beside newer reports. Returns whether the
/// place is free: somebody else's page stays.
pub fn clear(path: &Path) -> Result<bool> {
    if fs::read_to_string(path).is_ok_and(|page| page.contains(GENERATOR)) {
        fs::remove_file(path).at(format!("cannot remove the outdated {}", path.display()))?;
    }
    Ok(!path.exists())
}

pub fn write(path: &Path, conclusions: &[Conclusion]) -> Result<()> {
    let cells = |cell: fn(&Conclusion) -> &str| conclusions.iter().map(move |each| cell(each).to_owned());
    let mut overview = Grid::default();
    overview
        .links("experiment", conclusions.iter().map(|each| link(each.name)))
        .words("verdict", cells(|each| each.agreement().words()))
        .words("the paper's statement", cells(|each| each.statement))
        .words("our figure", cells(|each| &each.figure));

    let title = "The papers, reproduced";
    let mut page = Page::new(title);
    page.paragraph(total(conclusions)).table(overview).paragraph(SOURCES).paragraph(METHOD);
    let exceptions = exceptions(conclusions);
    if !exceptions.is_empty() {
        page.heading("What does not agree, or is undecided")
            .paragraph(
                "An erratum stands here once as a claim, and again if its paper's experiment meets it.",
            )
            .table(statements(&exceptions));
    }
    let several = conclusions.iter().filter(|each| each.checks.len() > 1);
    let all: Vec<_> = several.flat_map(|each| each.checks.iter().map(|check| (each.name, check))).collect();
    if !all.is_empty() {
        page.heading("The experiments with several statements").table(statements(&all));
    }
    write_html(path, title, &page)
}

fn link(name: &str) -> (String, String) {
    (name.to_owned(), format!("{name}/{REPORT}"))
}

fn statements(checks: &[(&str, &Check)]) -> Grid {
    let cells = |cell: fn(&Check) -> &str| checks.iter().map(move |(_, check)| cell(check).to_owned());
    let mut grid = Grid::default();
    grid.links("experiment", checks.iter().map(|(name, _)| link(name)))
        .words("verdict", cells(|check| check.verdict()))
        .words("statement", cells(|check| &check.statement))
        .words("our figure", cells(|check| &check.figure));
    grid
}
