//! Everything that is derived from a sweep's runs: the tables, the plots and `report.html`.

mod answer;
mod axis;
mod canvas;
mod chart;
pub mod claims;
mod exhibit;
mod figure;
pub mod gantt;
mod history;
mod pages;
mod pairs;
mod paper;
mod pdf;
mod plots;
mod thesis;
pub mod verdicts;
mod worst;

use minijinja::context;
use schedlab_tables::{Row, RunTable, Tables, group_by};
use serde::Serialize;

use self::exhibit::{Exhibit, block_of};
pub use self::figure::Figure;
pub use self::history::History;
use self::pages::{write_page, write_template};
use crate::error::{Error, Result};
use crate::paths::replace;
use crate::sweep::store::{cache, derived, stamp};
use crate::sweep::{Outline, Results};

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
    let blocks = group_by(results.rows(), |row| block_of(&row.instance));
    let all = results.tables()?;
    let Outline { runs, provenance } = Outline::of(results, &all)?;
    let is_finished = results.missing_runs() == 0;
    let (written, chapters) = rayon::join(
        || {
            all.write(path, &header.name, introduction.trim())?;
            if is_finished { cache::write(path, &runs, findings.len()) } else { Ok(()) }
        },
        || chapters(results, &all, &runs, &blocks),
    );
    let (mut chapters, summary, mut text) = (written.and(chapters)?, all.page(&header.name, ""), all.text());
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
    let (exhibits, failure) = paper::write(path, &config.paper, &[runs]);
    if !exhibits.is_empty() {
        chapters.insert(
            0,
            Chapter { name: "paper", title: "For the paper", introduction: paper::INTRODUCTION, exhibits },
        );
    }

    let values = context! {
        answers => answer::answers(results, &all, &blocks),
        facts => answer::facts(results, &provenance),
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
    // The runs that a table lacks may be among those that are still to come.
    failure.filter(|_| is_finished).map_or(Ok(text), |cause| Err(Error::input(&header.path, None, cause)))
}

fn chapters(
    results: &Results,
    tables: &Tables,
    runs: &RunTable,
    blocks: &[Vec<&Row>],
) -> Result<Vec<Chapter>> {
    let families = group_by(results.rows(), |row| (&row.instance.class.family, row.instance.measure()));
    let each = |groups: &[Vec<&Row>], exhibit: &dyn Fn(&[&Row]) -> Option<Exhibit>| {
        let marked = |rows: &Vec<&Row>| exhibit(rows).map(|exhibit| exhibit.with_cuts(rows));
        groups.iter().filter_map(marked).collect()
    };
    let chapter = |name, title, introduction, exhibits| Chapter { name, title, introduction, exhibits };
    let mut chapters = vec![
        chapter(
            "parameters",
            "Parameters",
            plots::parameters::INTRODUCTION,
            plots::parameters::exhibits(results.rows(), runs)?,
        ),
        chapter(
            "ratios",
            "Ratios",
            plots::distribution::INTRODUCTION,
            each(blocks, &plots::distribution::exhibit),
        ),
        chapter(
            "tight",
            "Tight families",
            plots::convergence::INTRODUCTION,
            each(blocks, &plots::convergence::exhibit),
        ),
        chapter(
            "runtime",
            "Runtime against size",
            plots::runtime::INTRODUCTION,
            each(&families, &plots::runtime::exhibit),
        ),
        chapter(
            "profiles",
            "Performance profiles",
            plots::profile::INTRODUCTION,
            each(blocks, &plots::profile::exhibit),
        ),
        chapter("worst", "Worst instances", worst::INTRODUCTION, worst::exhibits(results)?),
        chapter(
            "pairs",
            "Wins, ties and losses",
            pairs::INTRODUCTION,
            each(blocks, &|rows| pairs::exhibit(rows, tables.pairs())),
        ),
    ];
    chapters.retain(|chapter| !chapter.exhibits.is_empty());
    Ok(chapters)
}
