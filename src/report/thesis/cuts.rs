//! Figure 5.2, as a table: the gaps with and without a class of cuts.

use std::collections::HashMap;

use schedlab_tables::{Grid, Page, Row};

use super::runs::{Runs, add_overview, gap, has_additions, switch};
use super::{ADDITIONS, limits};
use crate::config::SweepConfig;
use crate::report::exhibit::cuts;

const VARIANTS: [&str; 3] = ["the table's cuts", "without C4", "with C1"];

fn variants<'a>(runs: &Runs<'a>) -> [Runs<'a>; 3] {
    let variant = |row: &Row| match (switch(row, "c4") == Some("off"), switch(row, "c1") == Some("on")) {
        _ if switch(row, "cuts").is_none() => None,
        (false, false) => Some(0),
        (true, false) => Some(1),
        (false, true) => Some(2),
        (true, true) => None,
    };
    [0, 1, 2].map(|index| runs.such_that(|row| variant(row) == Some(index)))
}

pub fn add(page: &mut Page, config: &SweepConfig, rows: &[Row]) {
    let all = Runs(rows.iter().collect());
    if variants(&all).iter().flat_map(|runs| &runs.0).any(|row| has_additions(row)) {
        page.paragraph(format!("Runs on this page have {ADDITIONS}."));
    }
    let named = || {
        let mut grid = Grid::default();
        grid.words("cuts", VARIANTS.map(str::to_owned));
        grid
    };
    for jobs in all.values("jobs") {
        for supplies in all.with("jobs", jobs).values("supplies") {
            let (runs, mut grid) = (all.with("jobs", jobs).with("supplies", supplies), named());
            for resources in runs.values("resources") {
                add_overview(
                    &mut grid,
                    &format!("r={resources}: "),
                    &variants(&runs.with("resources", resources)),
                );
            }
            page.heading(format!("{jobs} jobs, {supplies} supply dates; {}", limits(config, runs.0[0])))
                .table(grid)
                .paragraph(cuts(&runs.0));
        }
    }

    let (lines, mut grid) = (variants(&all), named());
    add_overview(&mut grid, "", &lines);
    let base: HashMap<_, _> = lines[0].0.iter().map(|row| (&row.instance.label, gap(row))).collect();
    for (heading, order) in ["smaller gap", "same", "larger gap"].into_iter().zip(-1..) {
        let is_so = |row: &Row| {
            base.get(&row.instance.label).is_some_and(|base| gap(row).total_cmp(base) as i8 == order)
        };
        let counts = lines[1..].iter().map(|runs| runs.such_that(is_so).0.len().to_string());
        grid.figures(heading, [String::new()].into_iter().chain(counts));
    }
    page.heading("Over all the classes")
        .table(grid)
        .paragraph("The last three columns count instances, each against its run with the table's cuts.")
        .paragraph(cuts(&all.0));
}
