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
mod picture;
mod plots;
mod thesis;
pub mod verdicts;
mod worst;

use std::path::Path;

use minijinja::context;
use schedlab_tables::{Row, Tables, group_by};
use serde::Serialize;

use self::exhibit::{Exhibit, block_of};
pub use self::figure::Figure;
pub use self::history::History;
use self::pages::{write_page, write_template};
pub use self::picture::PictureFile;
use crate::error::{Error, Result};
use crate::paths::replace;
use crate::sweep::store::{Naming, cache, derived, stamp};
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

impl Chapter {
    fn new(
        name: &'static str,
        title: &'static str,
        introduction: &'static str,
        exhibits: Vec<Exhibit>,
    ) -> Self {
        Self { name, title, introduction, exhibits }
    }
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
    write_as(results, &Naming::of(results.folder()))
}

/// The same, as if the folder had these names.
pub fn write_as(results: &Results, naming: &Naming) -> Result<String> {
    let path = results.folder();
    let Written { text, supplement, failure } = write_into(path, results, naming)?;
    if let Some(supplement) = supplement {
        cache::write(path, naming, &supplement, results.findings().len())?;
    }
    failure.map_or(Ok(text), |cause| Err(Error::input(&results.config.header.path, None, cause)))
}

/// What comes of writing the derived files.
pub struct Written {
    /// The summary for a terminal.
    text: String,
    /// For the cache of a finished sweep.
    pub supplement: Option<Vec<u8>>,
    /// Why one of the config's own tables or plots could not be made.
    pub failure: Option<Error>,
}

/// Writes all derived files but the cache into any folder, as if the result folder had these names.
pub fn write_into(path: &Path, results: &Results, naming: &Naming) -> Result<Written> {
    let (config, findings) = (&results.config, results.findings());
    let header = &config.header;
    let unfinished = match results.missing_runs() {
        0 => String::new(),
        runs => format!("UNFINISHED: {runs} runs are missing, and no figure here includes them. "),
    };
    let introduction = format!("{unfinished}{}", header.description);
    let blocks = group_by(results.rows(), |row| block_of(&row.instance));
    let is_finished = results.missing_runs() == 0;
    let columns = |all: &Tables| -> Result<_> {
        let outline = Outline::of(results, all, naming.clone())?;
        let parameters = plots::parameters::exhibits(results.rows(), &outline.runs)?;
        let supplement = is_finished.then(|| outline.runs.supplement()).transpose()?;
        Ok((supplement, outline, parameters))
    };
    let (tabulated, pictured) = rayon::join(
        || -> Result<_> {
            let all = results.tables()?;
            let (written, columns) =
                rayon::join(|| all.write(path, &header.name, introduction.trim()), || columns(&all));
            Ok((written.map(|()| all)?, columns?))
        },
        || pictured_chapters(results, &blocks),
    );
    let (all, (supplement, Outline { runs, provenance }, parameters)) = tabulated?;
    let (summary, mut text) = (all.page(&header.name, ""), all.text());
    let mut tables = summary.html();
    if let Some(layout) = config.layout {
        let page = thesis::page(layout, config, results.rows(), &unfinished);
        write_page(path, layout.name(), &page)?;
        (tables, text) = (page.html() + &tables, page.text());
    }

    let (for_paper, failure) = paper::write(path, &config.paper, &[runs]);
    let pairs = each(&blocks, |rows| pairs::exhibit(rows, all.pairs()));
    let mut chapters = vec![
        Chapter::new("paper", "For the paper", paper::INTRODUCTION, for_paper),
        Chapter::new("parameters", "Parameters", plots::parameters::INTRODUCTION, parameters),
    ];
    chapters.extend(pictured?);
    chapters.push(Chapter::new("pairs", "Wins, ties and losses", pairs::INTRODUCTION, pairs));
    chapters.retain(|chapter| !chapter.exhibits.is_empty());
    write_plots(path, &chapters)?;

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
    Ok(Written { text, supplement, failure: failure.filter(|_| is_finished) })
}

/// The config's own plots have their files already.
fn write_plots(folder: &Path, chapters: &[Chapter]) -> Result<()> {
    derived::remove_plots(folder)?;
    for chapter in chapters.iter().filter(|chapter| chapter.name != "paper") {
        for (number, picture) in (1..).zip(chapter.exhibits.iter().flat_map(|exhibit| &exhibit.pictures)) {
            replace(&folder.join(derived::PLOTS).join(format!("{}-{number}.svg", chapter.name)), picture)?;
        }
    }
    Ok(())
}

fn each(groups: &[Vec<&Row>], exhibit: impl Fn(&[&Row]) -> Option<Exhibit>) -> Vec<Exhibit> {
    groups.iter().filter_map(|rows| Some(exhibit(rows)?.with_cuts(rows))).collect()
}

/// Those that need only the rows.
fn pictured_chapters(results: &Results, blocks: &[Vec<&Row>]) -> Result<[Chapter; 5]> {
    use plots::{convergence, distribution, profile, runtime};
    let families = group_by(results.rows(), |row| (&row.instance.class.family, row.instance.measure()));
    Ok([
        Chapter::new("ratios", "Ratios", distribution::INTRODUCTION, each(blocks, distribution::exhibit)),
        Chapter::new(
            "tight",
            "Tight families",
            convergence::INTRODUCTION,
            each(blocks, convergence::exhibit),
        ),
        Chapter::new(
            "runtime",
            "Runtime against size",
            runtime::INTRODUCTION,
            each(&families, runtime::exhibit),
        ),
        Chapter::new(
            "profiles",
            "Performance profiles",
            profile::INTRODUCTION,
            each(blocks, profile::exhibit),
        ),
        Chapter::new("worst", "Worst instances", worst::INTRODUCTION, worst::exhibits(results)?),
    ])
}
