//! What a table is asked to show.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::filter::Filter;
use super::value::Value;
use crate::columns::Names;
use crate::{ClassInfo, TableError, runs};

const MAX_DECIMALS: usize = 12;

/// What a [`Pivot`](crate::Pivot) shows.
///
/// Keys are the columns of `runs.csv`, where `param_` and `algo_` may be left off, and `block`, `folder` and `label`.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The keys of the rows. An entry may hold several, between commas. The default is `class`.
    pub rows: Vec<String>,
    /// The keys of the columns. The default is `algorithm`, unless that is a key of the rows.
    pub columns: Vec<String>,
    /// The statistics, such as `median(seconds)` or `optimal`. The default is `mean(ratio)`.
    pub values: Vec<String>,
    /// Conditions that the runs must meet, such as `jobs >= 50`.
    pub filters: Vec<String>,
    /// The decimals of all figures but counts. CSV always has full precision.
    pub decimals: Option<usize>,
    /// Display names for keys, their values and statistics. They come before those of the sweeps.
    pub labels: BTreeMap<String, String>,
}

/// A key as it was asked for, and its column.
#[derive(Debug, Clone)]
pub struct Named {
    pub text: String,
    pub column: String,
}

impl Named {
    pub fn of(column: &str) -> Self {
        Self { text: column.to_owned(), column: column.to_owned() }
    }
}

pub struct Request {
    pub rows: Vec<Named>,
    pub columns: Vec<Named>,
    pub values: Vec<Value>,
    pub filters: Vec<Filter>,
}

impl TableOptions {
    /// Finds the mistakes that show before any run: `classes` and `algorithm_keys` give a sweep's parameters. The
    /// counters that its runs will report are not known yet, so any `count_NAME` passes.
    pub fn check(&self, classes: &[&ClassInfo], algorithm_keys: &[&str]) -> Result<(), TableError> {
        self.request(&self.names(classes, algorithm_keys)?).map(drop)
    }

    /// Whether a text is a key or a statistic of such a sweep.
    pub fn is_heading(text: &str, classes: &[&ClassInfo], algorithm_keys: &[&str]) -> bool {
        let names = Self { rows: vec![text.to_owned()], ..Self::default() }.names(classes, algorithm_keys);
        names.is_ok_and(|names| names.find(text, &[]).is_ok() || Value::parse(text, &names).is_ok())
    }

    fn names(&self, classes: &[&ClassInfo], algorithm_keys: &[&str]) -> Result<Names, TableError> {
        let columns = [runs::frame(&[])?.into_columns(), runs::parameter_columns(classes)].concat();
        let algorithms: Vec<_> = algorithm_keys.iter().map(|key| format!("algo_{key}")).collect();
        let texts = [&self.rows, &self.columns, &self.values, &self.filters].into_iter().flatten();
        let words = texts.flat_map(|text| text.split(['(', ')', ',', ' ', '=', '!', '<', '>']));
        let names = (columns.iter().map(|column| column.name().as_str()))
            .chain(algorithms.iter().map(String::as_str))
            .chain(["knapsack_value", "block"])
            .chain(words.filter(|word| word.starts_with("count_")));
        Ok(Names::new(names))
    }

    pub(super) fn request(&self, names: &Names) -> Result<Request, TableError> {
        let keys = |lists: &[String]| -> Result<Vec<_>, TableError> {
            let keys =
                lists.iter().flat_map(|list| list.split(',')).map(str::trim).filter(|key| !key.is_empty());
            keys.map(|key| Ok(Named { text: key.to_owned(), column: names.find(key, &[])? })).collect()
        };
        let (mut rows, mut columns) = (keys(&self.rows)?, keys(&self.columns)?);
        let is_among = |keys: &[Named], column: &str| keys.iter().any(|key| key.column == column);
        if self.rows.is_empty() && !is_among(&columns, "class") {
            rows.push(Named::of("class"));
        }
        if self.columns.is_empty() && !is_among(&rows, "algorithm") {
            columns.push(Named::of("algorithm"));
        }
        let all = [&*rows, &*columns].concat();
        if let Some(twice) = (0..all.len()).find(|&index| is_among(&all[..index], &all[index].column)) {
            return Err(TableError::Request(format!("the key `{}` is given twice", all[twice].text)));
        }
        if self.decimals.is_some_and(|decimals| decimals > MAX_DECIMALS) {
            return Err(TableError::Request(format!(
                "at most {MAX_DECIMALS} decimals can be shown; CSV has all"
            )));
        }
        let mut texts: Vec<_> = self.values.iter().flat_map(|list| list.split(',')).collect();
        texts.extend(texts.is_empty().then_some("mean(ratio)"));
        let values = texts.into_iter().map(|text| Value::parse(text, names)).collect::<Result<_, _>>()?;
        let filters =
            self.filters.iter().map(|text| Filter::parse(text, names)).collect::<Result<Vec<_>, _>>()?;
        Ok(Request { rows, columns, values, filters: filters.into_iter().flatten().collect() })
    }
}
