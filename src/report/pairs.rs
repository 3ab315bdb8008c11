//! Wins, ties and losses for each pair of algorithms.

use std::collections::HashMap;

use schedlab_model::{Number, Status};
use schedlab_tables::{Grid, Pair, Row};

use super::axis::label;
use super::exhibit::{Exhibit, block_of, block_title, by_algorithm, by_instance};

pub const INTRODUCTION: &str = "On how many instances the row's algorithm has a better, the same or a worse value than the \
    column's, compared exactly. Repeats count with their mean. A schedule beats none, and an instance to which one of the \
    two does not apply is left out. The second table has the tests of pairs.csv, on the instances that both solved: the \
    mean of the first one's ratio less the second one's, its 95% confidence interval, and the p-value of Wilcoxon's \
    signed-rank test, before and after Holm's correction.";

/// `pairs.csv` has them all.
const TESTS_SHOWN: usize = 200;

/// Two significant digits, rounded up, so that no value seems to be below the level that is not.
pub fn p_value(p: f64) -> String {
    let exponent = p.log10().floor();
    let digits = (p / 10f64.powf(exponent) * 10.0 - 1e-9).ceil() / 10.0;
    if p < 1e-3 { format!("{digits:.1}e{exponent}") } else { label(digits * 10f64.powf(exponent)) }
}

fn figure(value: f64) -> String {
    if value.abs() < 1e6 { format!("{value:.4}") } else { format!("{value:.4e}") }
}

fn tests(pairs: &[&Pair]) -> Grid {
    let cells =
        |cell: fn(&Pair) -> Option<String>| pairs.iter().map(move |pair| cell(pair).unwrap_or_default());
    let mut grid = Grid::default();
    grid.words("first", cells(|pair| Some(pair.first.to_owned())))
        .words("second", cells(|pair| Some(pair.second.to_owned())))
        .figures("instances", cells(|pair| Some(pair.instances().to_string())))
        .figures("difference", cells(|pair| pair.mean_difference.map(figure)))
        .figures(
            "interval",
            cells(|pair| pair.interval.map(|(low, high)| format!("{} to {}", figure(low), figure(high)))),
        )
        .figures("p", cells(|pair| pair.p_value.map(p_value)))
        .figures("corrected", cells(|pair| pair.p_holm.map(p_value)))
        .words("significantly better", cells(|pair| pair.winner().map(str::to_owned)));
    grid
}

pub fn exhibit(rows: &[&Row], pairs: &[Pair]) -> Option<Exhibit> {
    let names: Vec<&str> = by_algorithm(rows).iter().map(|rows| &*rows[0].algorithm).collect();
    let positions: HashMap<_, _> = names.iter().copied().zip(0..).collect();
    let mut tallies = vec![vec![[0u64; 3]; names.len()]; names.len()];
    for rows in by_instance(rows) {
        let entry = |repeats: &[&Row]| {
            let sum = repeats.iter().map(|row| row.objective.as_ref()).sum::<Option<Number>>();
            let is_compared = !matches!(repeats[0].status, Status::NotApplicable | Status::Infeasible);
            let position: usize = *positions.get(&*repeats[0].algorithm).filter(|_| is_compared)?;
            Some((position, (sum.is_none(), sum.map(|sum| sum / Number::from(repeats.len())))))
        };
        let values: Vec<_> =
            rows.chunk_by(|left, right| left.algorithm == right.algorithm).filter_map(entry).collect();
        for (first, value) in &values {
            values.iter().for_each(|(second, other)| {
                tallies[*first][*second][(value.cmp(other) as i8 + 1) as usize] += 1
            });
        }
    }
    let mut grid = Grid::default();
    grid.words("wins / ties / losses", names.iter().map(|name| name.to_string()));
    for (second, name) in names.iter().enumerate() {
        let cell = |(first, tallies): (usize, &Vec<[u64; 3]>)| {
            let [wins, ties, losses] = tallies[second];
            if first == second { String::new() } else { format!("{wins} / {ties} / {losses}") }
        };
        grid.figures(name, tallies.iter().enumerate().map(cell));
    }
    let own = pairs
        .iter()
        .filter(|pair| block_of(pair.block) == block_of(&rows[0].instance) && pair.instances() > 0);
    let own: Vec<_> = own.collect();
    let table = grid.html()
        + &if (1..=TESTS_SHOWN).contains(&own.len()) { tests(&own).html() } else { String::new() };
    (names.len() > 1).then(|| Exhibit { title: block_title(rows), table, ..Exhibit::default() })
}
