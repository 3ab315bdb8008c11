//! Tables 5.1 to 5.6.

use std::collections::{HashMap, HashSet};

use schedlab_tables::{Grid, Page, Row};

use super::published::{RESOURCES, SETTINGS, TABLES, Table};
use super::runs::{Runs, add_overview, has_additions, is_proven, mean, switch};
use super::{ADDITIONS, limits};
use crate::config::SweepConfig;
use crate::report::exhibit::cuts;
use crate::run::REFERENCE;

const CELLS: &str = "In each cell our figure comes first, and the published one follows in parentheses. r: the number of \
    resources. # opt: instances proven optimal; the thesis has 10 in a class. avg. time: seconds, over the \
    instances that all four settings solved.";

/// The algorithm whose schedule `branch-and-cut` starts from.
const START: &str = "edd-insertion";

/// A row of a table.
struct Line {
    /// An index into `SETTINGS`.
    setting: usize,
    has_additions: bool,
}

impl Line {
    /// The four settings, each as the thesis has it unless it ran only with our additions. Then those that
    /// ran in both ways, with the additions.
    fn all(runs: &Runs) -> Vec<Self> {
        let (mut first, mut more) = (Vec::new(), Vec::new());
        for setting in 0..SETTINGS.len() {
            let [plain, added] = [false, true].map(|has_additions| Self { setting, has_additions });
            match [&plain, &added].map(|line| line.select(runs).0.is_empty()) {
                [_, true] => first.push(plain),
                [true, false] => first.push(added),
                [false, false] => {
                    first.push(plain);
                    more.push(added);
                }
            }
        }
        first.into_iter().chain(more).collect()
    }

    fn select<'a>(&self, runs: &Runs<'a>) -> Runs<'a> {
        let cuts = SETTINGS[self.setting].0;
        runs.such_that(|row| switch(row, "cuts") == Some(cuts) && has_additions(row) == self.has_additions)
    }

    fn name(&self) -> String {
        format!("{}{}", SETTINGS[self.setting].0, if self.has_additions { " + additions" } else { "" })
    }
}

pub fn add(page: &mut Page, config: &SweepConfig, rows: &[Row]) {
    let all = Runs(rows.iter().collect());
    let layout = Line::all(&all);
    page.paragraph(CELLS);
    if layout.iter().any(|line| line.has_additions) {
        page.paragraph(format!("A row with \"+ additions\" has {ADDITIONS}. No other row has them."));
    }
    for table in &TABLES {
        let runs = all.with("jobs", table.jobs).with("supplies", table.supplies);
        if let Some(first) = runs.0.first() {
            let Table { number, jobs, supplies, .. } = table;
            page.heading(format!(
                "Table {number}: {jobs} jobs, {supplies} supply dates; {}",
                limits(config, first)
            ));
            add_table(page, table, &layout, &runs);
        }
    }

    let names = layout.iter().map(|line| format!("cuts={}", line.name())).chain([REFERENCE.to_owned()]);
    let mut grid = Grid::default();
    grid.words("setting", names);
    add_overview(&mut grid, "all: ", &lines(&layout, &all));
    for resources in all.values("resources") {
        add_overview(
            &mut grid,
            &format!("r={resources}: "),
            &lines(&layout, &all.with("resources", resources)),
        );
    }
    page.heading("Over all the tables").table(grid).paragraph(cuts(&all.0));
    add_improvements(page, &layout, &all);
}

/// How often each line improves on its start, if the config also runs that.
fn add_improvements(page: &mut Page, layout: &[Line], all: &Runs) {
    let values = |algorithm: &str| -> HashMap<_, _> {
        let rows = all.0.iter().filter(|row| &*row.algorithm == algorithm);
        rows.filter_map(|row| Some((&row.instance.label, row.objective.as_ref()?))).collect()
    };
    let (mut starts, references) = (values(START), values(REFERENCE));
    starts.retain(|instance, start| references.get(instance).is_some_and(|reference| reference < start));
    if starts.is_empty() {
        return;
    }
    let share = |runs: Runs| {
        let poor = runs.such_that(|row| starts.contains_key(&row.instance.label));
        let improved = poor
            .such_that(|row| row.objective.as_ref().is_some_and(|value| value < starts[&row.instance.label]));
        format!("{}/{}", improved.0.len(), poor.0.len())
    };
    let mut grid = Grid::default();
    grid.words("cuts", layout.iter().map(Line::name));
    for jobs in all.values("jobs") {
        let runs = all.with("jobs", jobs);
        grid.figures(&format!("{jobs} jobs"), layout.iter().map(|line| share(line.select(&runs))));
    }
    page.heading("Starts that were improved")
        .table(grid)
        .paragraph(format!("Out of the instances on which {REFERENCE} beats the start, which is {START}."));
}

/// The runs of each line, and then those of `exact`.
fn lines<'a>(layout: &[Line], runs: &Runs<'a>) -> Vec<Runs<'a>> {
    let settings = layout.iter().map(|line| line.select(runs));
    settings.chain([runs.such_that(|row| &*row.algorithm == REFERENCE)]).collect()
}

fn add_table(page: &mut Page, table: &Table, layout: &[Line], runs: &Runs) {
    let mut grid = Grid::default();
    let names = layout.iter().map(|line| format!("{} ({})", line.name(), SETTINGS[line.setting].1));
    grid.words("cuts", names.chain([REFERENCE.to_owned()]));
    let (mut common_counts, mut sizes) = (Vec::new(), Vec::new());
    for (column, resources) in RESOURCES.into_iter().enumerate() {
        let lines = lines(layout, &runs.with("resources", resources));
        let published = |line: usize| layout.get(line).map(|line| table.cells[line.setting][column]);
        let beside = |ours: &dyn Fn(&Runs) -> String, theirs: fn((usize, &str)) -> String| -> Vec<String> {
            let cell = |(line, runs): (usize, &Runs)| {
                let ours = if runs.0.is_empty() { "-".to_owned() } else { ours(runs) };
                published(line).map_or(ours.clone(), |cell| format!("{ours} ({})", theirs(cell)))
            };
            lines.iter().enumerate().map(cell).collect()
        };
        let second = |(_, figure): (usize, &str)| figure.to_owned();
        let solved = beside(&|runs| runs.proven().to_string(), |(solved, _)| solved.to_string());
        grid.figures(&format!("r={resources}: # opt"), solved);
        if table.shows_time {
            let common = solved_by_all(&lines[..SETTINGS.len()]);
            grid.figures("avg. time", beside(&|runs| mean_time(runs, &common), second));
            common_counts.push(common.len().to_string());
        } else {
            grid.figures("avg. gap", beside(&|runs| runs.mean_gap(), second));
        }
        grid.figures("median gap", lines.iter().map(Runs::median_gap))
            .figures("no lb", lines.iter().map(Runs::unbounded));
        sizes.push(lines.iter().map(|runs| runs.0.len()).max().unwrap_or(0).to_string());
    }
    let mut notes = vec![format!("Instances: {}.", sizes.join(", "))];
    notes.extend(
        table.shows_time.then(|| format!("Solved by all four settings: {}.", common_counts.join(", "))),
    );
    notes.extend(
        lines(layout, runs)[2..SETTINGS.len()]
            .iter()
            .filter_map(|runs| runs.0.first().map(|row| cut_classes(row))),
    );
    page.table(grid).paragraph(notes.join(" ")).paragraph(cuts(&runs.0));
}

/// A footnote on the classes that a row separates.
fn cut_classes(row: &Row) -> String {
    let is_on = |class: &&str| switch(row, class).map_or(*class != "c1", |value| value != "off");
    let classes: Vec<_> = ["c1", "c2", "c3", "c4"].into_iter().filter(is_on).map(str::to_uppercase).collect();
    format!("Cuts of {}: {}.", switch(row, "cuts").unwrap_or_default(), classes.join(" + "))
}

fn solved_by_all<'a>(settings: &[Runs<'a>]) -> HashSet<&'a str> {
    let solved = |runs: &Runs<'a>| {
        runs.0.iter().filter(|row| is_proven(row)).map(|row| &*row.instance.label).collect()
    };
    settings.iter().map(solved).reduce(|left: HashSet<_>, right| &left & &right).unwrap_or_default()
}

/// There is none if the runs leave one of the instances unsolved.
fn mean_time(runs: &Runs, instances: &HashSet<&str>) -> String {
    let runs = runs.such_that(|row| instances.contains(&*row.instance.label));
    let seconds: Vec<_> = runs.0.iter().map(|row| row.seconds).collect();
    match mean(&seconds).filter(|_| runs.proven() == seconds.len()) {
        Some(mean) if mean < 0.005 => format!("{mean:.5}"),
        Some(mean) => format!("{mean:.2}"),
        None => "-".to_owned(),
    }
}
