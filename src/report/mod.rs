//! Everything that is derived from a sweep's runs: the tables, the plots and `report.html`.

mod canvas;
pub mod claims;
mod exhibit;
pub mod gantt;
mod pages;
mod pairs;
mod plots;
mod thesis;
pub mod verdicts;
mod worst;

use minijinja::context;
use schedlab_tables::{Row, Tables, group_by};
use serde::Serialize;

use self::exhibit::Exhibit;
use self::pages::{write_page, write_template};
use crate::error::Result;
use crate::paths::replace;
use crate::sweep::Results;
use crate::sweep::store::{derived, stamp};

/// The tables have them all.
const FINDINGS_SHOWN: usize = 200;
/// The tables of fewer rows take a tenth of a second, and are simply written again.
const ROWS_WORTH_A_STAMP: usize = 10_000;

#[derive(Serialize)]
struct Chapter {
    /// Its anchor, and the start of its files' names.
    name: &'static str,
    title: &'static str,
    introduction: &'static str,
    exhibits: Vec<Exhibit>,
}

/// As [`write()`], unless the files are up to date. The folder must be locked.
pub fn renew(results: &Results) -> Result<String> {
    if results.rows().len() < ROWS_WORTH_A_STAMP {
        return write(results);
    }
    // A sweep inherits only the proofs of earlier calls, so its rows may have gained since from the same journal.
    let may_be_current = results.runs.inherited == 0;
    if may_be_current && let Some(summary) = stamp::current_summary(results.folder()) {
        return Ok(summary);
    }
    let summary = write(results)?;
    stamp::write(results.folder(), &summary).map(|()| summary)
}

/// Writes all derived files, and returns the summary for a terminal.
pub fn write(results: &Results) -> Result<String> {
    let (config, path, findings) = (&results.config, results.folder(), results.findings());
    let header = &config.header;
    let unfinished = match results.missing_runs() {
        0 => String::new(),
        runs => format!("UNFINISHED: {runs} runs are missing, and no figure here includes them. "),
    };
    let introduction = format!("{unfinished}{}", header.description);
    let (tables, chapters) = rayon::join(
        || {
            let tables = Tables::new(results.rows())?;
            tables
                .write(path, &header.name, introduction.trim())
                .map(|()| (tables.page(&header.name, ""), tables.text()))
        },
        || chapters(results),
    );
    let ((summary, mut text), chapters) = (tables?, chapters?);
    let mut tables = summary.html();
    if let Some(layout) = config.layout {
        let page = thesis::page(layout, config, results.rows(), &unfinished);
        write_page(path, layout.name(), &page)?;
        (tables, text) = (page.html() + &tables, page.text());
    }

    derived::remove_plots(path)?;
    for chapter in &chapters {
        for (number, picture) in (1..).zip(chapter.exhibits.iter().flat_map(|exhibit| &exhibit.pictures)) {
            replace(&path.join(derived::PLOTS).join(format!("{}-{number}.svg", chapter.name)), picture)?;
        }
    }

    let values = context! {
        name => header.name,
        introduction,
        runs => results.rows().len(),
        version => env!("CARGO_PKG_VERSION"),
        findings => Vec::from_iter(findings.iter().take(FINDINGS_SHOWN).map(ToString::to_string)),
        finding_count => findings.len(),
        tables,
        chapters,
    };
    write_template(&path.join(derived::REPORT), include_str!("report.html"), values)?;
    Ok(text)
}

fn chapters(results: &Results) -> Result<Vec<Chapter>> {
    let blocks = group_by(results.rows(), |row| (row.instance.class.block, row.instance.measure()));
    let families = group_by(results.rows(), |row| (&row.instance.class.family, row.instance.measure()));
    let each = |groups: &[Vec<&Row>], exhibit: fn(&[&Row]) -> Option<Exhibit>| {
        let marked = |rows: &Vec<&Row>| exhibit(rows).map(|exhibit| exhibit.with_cuts(rows));
        groups.iter().filter_map(marked).collect()
    };
    let chapter = |name, title, introduction, exhibits| Chapter { name, title, introduction, exhibits };
    let mut chapters = vec![
        chapter(
            "ratios",
            "Ratios",
            plots::distribution::INTRODUCTION,
            each(&blocks, plots::distribution::exhibit),
        ),
        chapter(
            "tight",
            "Tight families",
            plots::convergence::INTRODUCTION,
            each(&blocks, plots::convergence::exhibit),
        ),
        chapter(
            "runtime",
            "Runtime against size",
            plots::runtime::INTRODUCTION,
            each(&families, plots::runtime::exhibit),
        ),
        chapter(
            "profiles",
            "Performance profiles",
            plots::profile::INTRODUCTION,
            each(&blocks, plots::profile::exhibit),
        ),
        chapter("pairs", "Wins, ties and losses", pairs::INTRODUCTION, each(&blocks, pairs::exhibit)),
        chapter("worst", "Worst instances", worst::INTRODUCTION, worst::exhibits(results)?),
    ];
    chapters.retain(|chapter| !chapter.exhibits.is_empty());
    Ok(chapters)
}
