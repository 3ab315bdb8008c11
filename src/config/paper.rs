//! Reading `[[table]]`, `[[plot]]` and `[labels]`: what a sweep writes for a paper.

use std::collections::{BTreeMap, HashSet};

use schedlab_tables::TableOptions;
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::catalog::Catalog;
use super::document::{Table, Value};
use super::labels;
use super::swept::SweptClass;
use super::values::{Count, FileName};
use crate::error::Result;

#[derive(Deserialize, JsonSchema)]
pub struct PivotKeys {
    /// Its files are `tables/NAME.tex`, `.md` and `.csv`. The default is `table-1`, `table-2` and so on.
    name: Option<FileName>,
    /// The keys of the rows. The default is `class`.
    rows: Option<Vec<String>>,
    /// The keys of the columns. The default is `algorithm`.
    columns: Option<Vec<String>>,
    /// One or more statistics, such as `median(seconds)` or `optimal`. The default is `mean(ratio)`.
    value: Option<Vec<String>>,
    /// Conditions that the runs must meet, such as `jobs >= 50`.
    r#where: Option<Vec<String>>,
    /// The decimals of the figures.
    decimals: Option<Count<0, 12>>,
}

#[derive(Deserialize, JsonSchema)]
pub struct PlotKeys {
    /// Its files are `figures/NAME.pdf` and `.svg`. The default is `plot-1`, `plot-2` and so on.
    name: Option<FileName>,
    /// The key on the horizontal axis.
    x: String,
    /// The statistic on the vertical axis. The default is `mean(ratio)`.
    y: Option<String>,
    /// The keys whose values each get a line. The default is `algorithm`.
    by: Option<Vec<String>>,
    /// Conditions that the runs must meet, such as `jobs >= 50`.
    r#where: Option<Vec<String>>,
    /// Whether the horizontal axis is logarithmic.
    log_x: Option<bool>,
    /// Whether the vertical axis is.
    log_y: Option<bool>,
}

/// What [`Lab::plot`](crate::Lab::plot) draws. Keys, statistics and filters are those of a [`TableOptions`].
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlotOptions {
    /// The key on the horizontal axis.
    pub x: String,
    /// The statistic on the vertical axis. The default is `mean(ratio)`.
    pub y: Option<String>,
    /// The keys whose values each get a line. The default is `algorithm`.
    pub by: Vec<String>,
    /// Conditions that the runs must meet.
    pub filters: Vec<String>,
    /// Whether the horizontal axis is logarithmic.
    pub log_x: bool,
    /// Whether the vertical axis is.
    pub log_y: bool,
    /// Display names for keys, their values and statistics. They come before those of the sweeps.
    #[serde(skip)]
    pub labels: BTreeMap<String, String>,
}

impl PlotOptions {
    /// A plot of the mean ratio against this key.
    pub fn new(x: &str) -> Self {
        Self { x: x.to_owned(), ..Self::default() }
    }

    /// The table of the figures that it draws.
    pub(crate) fn table(&self) -> TableOptions {
        let mut table = TableOptions::default();
        (table.rows, table.columns) = (vec![self.x.clone()], self.by.clone());
        (table.values, table.filters) = (Vec::from_iter(self.y.clone()), self.filters.clone());
        table.labels = self.labels.clone();
        table
    }
}

/// The tables and the plots have the stems of their files.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Paper {
    pub tables: Vec<(FileName, TableOptions)>,
    pub plots: Vec<(FileName, PlotOptions)>,
    pub labels: BTreeMap<String, String>,
}

/// The three keys. They are read last, since the classes decide which keys a table can have.
pub struct Unread<'a>([Option<Value<'a>>; 3]);

impl<'a> Unread<'a> {
    pub fn take(table: &mut Table<'a>) -> Self {
        Self(["table", "plot", "labels"].map(|key| table.take(key)))
    }

    pub fn read(self, classes: &[SweptClass], catalog: &Catalog) -> Result<Paper> {
        let [tables, plots, labels] = self.0;
        let check = |options: &TableOptions| {
            let infos: Vec<_> = classes.iter().map(|class| &*class.info).collect();
            options.check(&infos, &labels::algorithm_keys(classes)).map_err(|cause| cause.to_string())
        };
        let table = |PivotKeys { name, rows, columns, value, r#where, decimals }| {
            let mut options = TableOptions::default();
            [options.rows, options.columns, options.values, options.filters] =
                [rows, columns, value, r#where].map(Option::unwrap_or_default);
            options.decimals = decimals.map(|decimals| decimals.0 as usize);
            check(&options).map(|()| (name, options))
        };
        let plot = |PlotKeys { name, x, y, by, r#where, log_x, log_y }| {
            if x.contains(',') || y.as_ref().is_some_and(|y| y.contains(',')) {
                return Err("a plot has one key for x, and one value for y".to_owned());
            }
            let [by, filters] = [by, r#where].map(Option::unwrap_or_default);
            let [log_x, log_y] = [log_x, log_y].map(Option::unwrap_or_default);
            let options = PlotOptions { x, y, by, filters, log_x, log_y, labels: BTreeMap::new() };
            check(&options.table()).map(|()| (name, options))
        };
        let (tables, plots) = (blocks(tables, table)?, blocks(plots, plot)?);
        let all =
            tables.iter().map(|(_, table)| table.clone()).chain(plots.iter().map(|(_, plot)| plot.table()));
        let mut keys = all.flat_map(|table| [table.rows, table.columns].concat());
        let shows_folders = keys.any(|key| key.contains("label") || key.contains("folder"));
        let labels =
            labels.map(|labels| labels::read(labels, classes, shows_folders, catalog)).transpose()?;
        Ok(Paper { tables, plots, labels: labels.unwrap_or_default() })
    }
}

fn blocks<Keys: DeserializeOwned, T>(
    list: Option<Value>,
    read: impl Fn(Keys) -> Result<(Option<FileName>, T), String>,
) -> Result<Vec<(FileName, T)>> {
    let mut names = HashSet::new();
    let block = |(number, value): (usize, Value)| {
        let mut table = value.table()?;
        let keys = table.parse()?;
        table.finish()?;
        let (name, options) = read(keys).map_err(|cause| value.keyed_error(cause))?;
        let name = name.unwrap_or_else(|| FileName(format!("{}-{number}", value.key)));
        if !names.insert(name.0.to_lowercase()) {
            return Err(value.keyed_error(format!("another one has the name `{}`", name.0)));
        }
        Ok((name, options))
    };
    (1..).zip(list.iter().flat_map(Value::items)).map(block).collect()
}
