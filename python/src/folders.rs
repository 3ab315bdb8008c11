//! Tables, plots, histories, comparisons and verifications of result folders.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pyo3::prelude::*;
use schedlab::tables::{TableFormat, TableOptions};
use schedlab::{Gate, PlotOptions, VerifyOptions, parse_factor, parse_tolerance};

use crate::caller::work_with_tables;
use crate::experiments::{Fields, quantity};
use crate::values::dict;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct TableKeys {
    rows: Vec<String>,
    columns: Vec<String>,
    values: Vec<String>,
    filters: Vec<String>,
    decimals: Option<usize>,
    labels: BTreeMap<String, String>,
}

#[pyfunction]
pub fn table(py: Python<'_>, folders: Vec<PathBuf>, keys: TableKeys) -> Fields<'_> {
    let mut options = TableOptions::default();
    (options.rows, options.columns, options.values) = (keys.rows, keys.columns, keys.values);
    (options.filters, options.decimals, options.labels) = (keys.filters, keys.decimals, keys.labels);
    let table = work_with_tables(py, &[], |lab| lab.table(&folders, &options))?;
    Ok(dict!(py, {
        text: table.format(TableFormat::Text),
        markdown: table.format(TableFormat::Markdown),
        latex: table.format(TableFormat::Latex),
        csv: table.format(TableFormat::Csv),
        notes: table.notes(),
    }))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct PlotKeys {
    x: String,
    y: String,
    by: Vec<String>,
    filters: Vec<String>,
    log_x: bool,
    log_y: bool,
    labels: BTreeMap<String, String>,
}

/// Returns the SVG.
#[pyfunction]
pub fn plot(py: Python<'_>, folders: Vec<PathBuf>, keys: PlotKeys, out: Option<PathBuf>) -> PyResult<String> {
    let mut options = PlotOptions::new(&keys.x);
    (options.y, options.by, options.filters) = (Some(keys.y), keys.by, keys.filters);
    (options.log_x, options.log_y, options.labels) = (keys.log_x, keys.log_y, keys.labels);
    work_with_tables(py, &[], |lab| {
        let figure = lab.plot(&folders, &options)?;
        out.iter().try_for_each(|path| figure.write(path)).map(|()| figure.svg().to_owned())
    })
}

#[pyfunction]
pub fn history(py: Python<'_>, folders: Vec<PathBuf>, out: Option<PathBuf>) -> Fields<'_> {
    let history = work_with_tables(py, &[], |lab| {
        let history = lab.history(&folders)?;
        out.iter().try_for_each(|path| history.write_html(path)).map(|()| history)
    })?;
    Ok(dict!(py, { text: history.to_string(), json: history.json() }))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct GateKeys {
    exact: bool,
    by_class: bool,
    tolerance: Option<String>,
    max_slowdown: Option<String>,
}

#[pyfunction]
pub fn compare(py: Python<'_>, baseline: PathBuf, new: PathBuf, keys: GateKeys) -> Fields<'_> {
    let mut gate = Gate::default();
    (gate.is_exact, gate.is_by_class) = (keys.exact, keys.by_class);
    gate.tolerance = quantity("tolerance", keys.tolerance, parse_tolerance)?.unwrap_or_default();
    gate.max_slowdown = quantity("max_slowdown", keys.max_slowdown, parse_factor)?;
    let comparison =
        work_with_tables(py, &[], |lab| lab.compare(&lab.open(baseline)?, &lab.open(new)?, &gate))?;
    Ok(dict!(py, { text: comparison.text(), markdown: comparison.markdown(), json: comparison.json() }))
}

#[pyfunction]
pub fn verify(
    py: Python<'_>,
    folder: PathBuf,
    archive: Option<PathBuf>,
    config: Option<PathBuf>,
) -> Fields<'_> {
    let mut options = VerifyOptions::default();
    (options.archive, options.config) = (archive, config);
    let verification = work_with_tables(py, &[], |lab| lab.verify(folder, &options))?;
    Ok(dict!(py, { text: verification.to_string(), json: verification.json() }))
}
