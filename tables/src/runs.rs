//! The table with one line for each run.

use std::collections::{BTreeMap, BTreeSet, HashMap};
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

/// A column `algo_KEY` for each parameter of any algorithm, as text.
fn algorithm_columns(rows: &[Row]) -> Vec<Column> {
    let mut by_label = HashMap::new();
    for row in rows {
        by_label.entry(&*row.algorithm).or_insert_with(|| BTreeMap::from_iter(row.parameters()));
    }
    let column = |key: &&str| {
        names(&format!("algo_{key}"), rows.iter().map(|row| by_label[&*row.algorithm].get(key).copied()))
    };
    by_label.values().flat_map(BTreeMap::keys).collect::<BTreeSet<_>>().into_iter().map(column).collect()
}

/// A column `count_NAME` for each figure that any run reports. It has floats if one of them is no count.
fn counter_columns(rows: &[Row]) -> Vec<Column> {
    let measured: BTreeSet<_> = rows.iter().flat_map(|row| row.measurements.keys()).collect();
    let counted: BTreeSet<_> = rows.iter().flat_map(|row| row.counters.keys()).collect();
    let column = |&name: &&String| {
        let (title, count) = (format!("count_{name}"), |row: &Row| row.counters.get(name).copied());
        let float = |row: &Row| row.measurements.get(name).copied().or(count(row).map(|count| count as f64));
        match measured.contains(name) {
            true => floats(&title, rows.iter().map(float)),
            false => Column::new(title.into(), rows.iter().map(count).collect::<Vec<_>>()),
        }
    };
    counted.union(&measured).map(column).collect()
}

pub fn frame(all: &[Row]) -> PolarsResult<DataFrame> {
    let rows = || all.iter();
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
        Column::new("seed".into(), rows().map(|row| row.seed).collect::<Vec<_>>()),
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
    columns.extend(counter_columns(all));
    columns.extend(algorithm_columns(all));
    DataFrame::new_infer_height(columns)
}
