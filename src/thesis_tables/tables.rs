//! Tables 5.1 to 5.6.

use std::collections::HashSet;

use schedlab_tables::{Grid, Page, Row};

use super::limits;
use super::published::{RESOURCES, SETTINGS, TABLES, Table};
use super::runs::{Runs, add_overview, is_proven, mean, switch};
use crate::config::Config;
use crate::execute::REFERENCE;
use crate::report::cuts;

const CELLS: &str = "In each cell our figure comes first, and the published one follows in parentheses. r: the number of \
    resources. # opt: instances proven optimal; the thesis has 10 in a class. avg. time: seconds, over the \
    instances that all four settings solved.";

pub fn add(page: &mut Page, config: &Config, rows: &[Row]) {
    let all = Runs(rows.iter().collect());
    page.paragraph(CELLS);
    for table in &TABLES {
        let runs = all.with("jobs", table.jobs).with("supplies", table.supplies);
        if let Some(first) = runs.0.first() {
            let Table { number, jobs, supplies, .. } = table;
            page.heading(format!(
                "Table {number}: {jobs} jobs, {supplies} supply dates; {}",
                limits(config, first)
            ));
            add_table(page, table, &runs);
        }
    }

    let names = SETTINGS.iter().map(|(cuts, _)| format!("cuts={cuts}")).chain([REFERENCE.to_owned()]);
    let mut grid = Grid::default();
    grid.words("setting", names);
    add_overview(&mut grid, "all: ", &lines(&all));
    for resources in all.values("resources") {
        add_overview(&mut grid, &format!("r={resources}: "), &lines(&all.with("resources", resources)));
    }
    page.heading("Over all the tables").table(grid).paragraph(cuts(&all.0));
}

/// The runs of the four settings, and then those of `exact`.
fn lines<'a>(runs: &Runs<'a>) -> Vec<Runs<'a>> {
    let settings = SETTINGS.iter().map(|(cuts, _)| runs.such_that(|row| switch(row, "cuts") == Some(cuts)));
    settings.chain([runs.such_that(|row| &*row.algorithm == REFERENCE)]).collect()
}

fn add_table(page: &mut Page, table: &Table, runs: &Runs) {
    let mut grid = Grid::default();
    let names = SETTINGS.iter().map(|(cuts, published)| format!("{cuts} ({published})"));
    grid.words("cuts", names.chain([REFERENCE.to_owned()]));
    let (mut common_counts, mut sizes) = (Vec::new(), Vec::new());
    for (column, resources) in RESOURCES.into_iter().enumerate() {
        let lines = lines(&runs.with("resources", resources));
        let published = |line: usize| table.cells.get(line).map(|cells| cells[column]);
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
        lines(runs)[2..SETTINGS.len()].iter().filter_map(|runs| runs.0.first().map(|row| cut_classes(row))),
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

fn mean_time(runs: &Runs, instances: &HashSet<&str>) -> String {
    let seconds: Vec<_> =
        runs.0.iter().filter(|row| instances.contains(&*row.instance.label)).map(|row| row.seconds).collect();
    match mean(&seconds) {
        Some(mean) if mean < 0.005 => format!("{mean:.5}"),
        Some(mean) => format!("{mean:.2}"),
        None => "-".to_owned(),
    }
}
