//! The table with one line for each run.

use std::collections::BTreeSet;
use std::fmt::Display;

use polars::prelude::*;

use crate::{ClassInfo, Interval, Row};

pub fn text<T: Display>(name: &str, values: impl Iterator<Item = Option<T>>) -> Column {
    Column::new(name.into(), values.map(|value| value.map(|value| value.to_string())).collect::<Vec<_>>())
}

pub fn names<'a>(name: &str, values: impl Iterator<Item = Option<&'a str>>) -> Column {
    Column::new(name.into(), values.collect::<Vec<_>>())
}

pub fn counts(name: &str, values: impl Iterator<Item = u64>) -> Column {
    Column::new(name.into(), values.collect::<Vec<_>>())
}

pub fn floats(name: &str, values: impl Iterator<Item = Option<f64>>) -> Column {
    Column::new(name.into(), values.collect::<Vec<_>>())
}

/// A column `param_KEY` for each parameter of any class, as text.
pub fn parameter_columns(classes: &[&ClassInfo]) -> Vec<Column> {
    let mut keys: Vec<&str> = Vec::new();
    for same in classes.chunk_by(|left, right| std::ptr::eq(*left, *right)) {
        for (key, _) in &same[0].parameters {
            if !keys.contains(&key.as_str()) {
                keys.push(key);
            }
        }
    }
    let column =
        |key: &&str| names(&format!("param_{key}"), classes.iter().map(|class| class.parameter(key)));
    keys.iter().map(column).collect()
}

pub fn frame(rows: &[Row]) -> PolarsResult<DataFrame> {
    let rows = || rows.iter();
    let instances = || rows().map(|row| &*row.instance);
    let ends = |name: &str, interval: fn(&Row) -> Option<Interval>| {
        [
            floats(&format!("{name}_low"), rows().map(|row| interval(row).map(|interval| interval.low))),
            floats(&format!("{name}_high"), rows().map(|row| interval(row)?.high)),
        ]
    };
    let yes_or_no = |answer: bool| if answer { "yes" } else { "no" };
    let mut columns = vec![
        names("instance", instances().map(|instance| Some(&*instance.label))),
        names("family", instances().map(|instance| Some(&*instance.class.family))),
        names("class", instances().map(|instance| Some(&*instance.class.label))),
        counts("replicate", instances().map(|instance| instance.replicate)),
        counts("jobs", instances().map(|instance| instance.jobs as u64)),
        names("algorithm", rows().map(|row| Some(&*row.algorithm))),
        counts("repeat", rows().map(|row| row.repeat)),
        names("status", rows().map(|row| Some(row.status.name()))),
        text("objective", rows().map(|row| row.objective.as_ref())),
        text("lower_bound", rows().map(|row| row.lower_bound.as_ref())),
        text("best_known", instances().map(|instance| instance.best_known.as_ref())),
        text("best_bound", instances().map(|instance| instance.best_bound.as_ref())),
        names("measure", instances().map(|instance| Some(instance.measure()))),
    ];
    columns.extend(ends("ratio", |row| row.ratio));
    columns.extend(ends("difference", |row| row.difference));
    columns.extend(ends("plain_ratio", |row| row.plain_ratio));
    columns.extend([
        text("guarantee", rows().map(|row| row.guarantee.as_ref())),
        names("verdict", rows().map(|row| row.verdict.map(|verdict| verdict.name()))),
        text("threshold", instances().map(|instance| instance.threshold.as_ref())),
        names("decision", instances().map(|instance| instance.decision().map(yes_or_no))),
        floats("seconds", rows().map(|row| Some(row.seconds))),
        counts("work", rows().map(|row| row.work)),
        names("stopped_by", rows().map(|row| row.stopped_by.map(|stop| stop.name()))),
        names("message", rows().map(|row| row.message.as_deref())),
    ]);
    columns.extend(parameter_columns(&instances().map(|instance| &*instance.class).collect::<Vec<_>>()));
    if instances().any(|instance| instance.knapsack_offset.is_some()) {
        columns.push(text(
            "knapsack_value",
            rows().map(|row| row.instance.knapsack_value(row.objective.as_ref()?)),
        ));
    }
    for name in rows().flat_map(|row| row.counters.keys()).collect::<BTreeSet<_>>() {
        let counts: Vec<_> = rows().map(|row| row.counters.get(name).copied()).collect();
        columns.push(Column::new(format!("count_{name}").into(), counts));
    }
    DataFrame::new_infer_height(columns)
}
