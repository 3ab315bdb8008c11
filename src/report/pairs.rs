//! Wins, ties and losses for each pair of algorithms.

use std::collections::HashMap;

use schedlab_model::{Number, Status};
use schedlab_tables::{Grid, Row};

use super::exhibit::{Exhibit, block_title, by_algorithm, by_instance};

pub const INTRODUCTION: &str = "On how many instances the row's algorithm has a better, the same or a worse value than the \
    column's, compared exactly. Repeats count with their mean. A schedule beats none, and an instance to which one of the \
    two does not apply is left out.";

pub fn exhibit(rows: &[&Row]) -> Option<Exhibit> {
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
    (names.len() > 1).then(|| Exhibit { title: block_title(rows), table: grid.html(), ..Exhibit::default() })
}
