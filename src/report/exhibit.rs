//! What the chapters of the report are made of.

use schedlab_model::Stop;
use schedlab_tables::{InstanceInfo, Row, group_by};
use serde::Serialize;

/// A plot or a table under a heading of the report.
#[derive(Serialize, Default)]
pub struct Exhibit {
    pub title: String,
    pub caption: String,
    /// SVG, which is also saved as a file.
    pub pictures: Vec<String>,
    /// HTML.
    pub table: String,
    pub command: String,
}

impl Exhibit {
    pub fn with_cuts(self, rows: &[&Row]) -> Self {
        Self { caption: format!("{} {}", self.caption, cuts(rows)).trim().to_owned(), ..self }
    }
}

/// A sentence on the runs that a limit has cut, or nothing.
pub fn cuts(rows: &[&Row]) -> String {
    let cut = rows.iter().filter_map(|row| Some((&row.algorithm, row.stopped_by?)));
    let counted =
        |same: &Vec<(_, Stop)>| format!("{} of {} by the {} limit", same.len(), same[0].0, same[0].1.name());
    let counts: Vec<_> = group_by(cut, |kind| kind).iter().map(counted).collect();
    if counts.is_empty() { String::new() } else { format!("Runs that were cut: {}.", counts.join(", ")) }
}

/// The rows of each algorithm that has a schedule on some instance.
pub fn by_algorithm<'a>(rows: &[&'a Row]) -> Vec<Vec<&'a Row>> {
    let mut algorithms = group_by(rows.iter().copied(), |row| &row.algorithm);
    algorithms.retain(|rows| rows.iter().any(|row| row.is_solved()));
    algorithms
}

/// The rows of each instance, which stand together.
pub fn by_instance<'a, 'b>(rows: &'b [&'a Row]) -> impl Iterator<Item = &'b [&'a Row]> {
    rows.chunk_by(|left, right| std::sync::Arc::ptr_eq(&left.instance, &right.instance))
}

/// Objectives are never compared with each other, so a block counts once for each of its measures.
pub fn block_of(instance: &InstanceInfo) -> (usize, &'static str) {
    (instance.class.block, instance.measure())
}

pub fn block_title(rows: &[&Row]) -> String {
    format!("{} ({})", rows[0].instance.class.block_title, rows[0].instance.measure())
}
