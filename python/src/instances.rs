//! Making, reading and checking instances. They come from Python as JSON.

use std::collections::HashMap;
use std::path::PathBuf;

use pyo3::prelude::*;
use schedlab::Reading;
use schedlab::model::import::DecimalMark;

use crate::caller::{lab, work};
use crate::errors::bad_input;
use crate::values::{self, Object};

#[pyfunction]
pub fn algorithms() -> PyResult<Vec<&'static str>> {
    Ok(lab()?.algorithms().iter().map(|entry| entry.name).collect())
}

#[pyfunction]
pub fn parse_instance<'py>(py: Python<'py>, json: &str) -> PyResult<Object<'py>> {
    values::instance(py, values::problem(json)?.instance())
}

#[pyfunction]
pub fn format_instance(json: &str) -> PyResult<String> {
    Ok(values::problem(json)?.instance().to_json())
}

#[pyfunction]
pub fn generate<'py>(
    py: Python<'py>,
    family: &str,
    keys: Vec<(String, String)>,
    seed: u64,
    replicate: u64,
) -> PyResult<Object<'py>> {
    let pairs = keys.iter().map(|(key, value)| (key.as_str(), value.as_str()));
    let class = lab()?.families().class(family, pairs).map_err(bad_input)?;
    values::instance(py, &py.detach(|| class.generate(seed, replicate)).instance)
}

#[pyfunction]
pub fn read(
    py: Python<'_>,
    path: PathBuf,
    supplies: Option<PathBuf>,
    keys: HashMap<String, String>,
) -> PyResult<Vec<Object<'_>>> {
    fn parsed<T: std::str::FromStr<Err: std::fmt::Display>>(
        keys: &HashMap<String, String>,
        key: &str,
    ) -> PyResult<Option<T>> {
        keys.get(key)
            .map(|text| text.parse())
            .transpose()
            .map_err(|cause| bad_input(format!("{key}: {cause}")))
    }
    let mut reading = Reading::default();
    (reading.format, reading.objective) = (parsed(&keys, "format")?, parsed(&keys, "objective")?);
    (reading.machines, reading.beta) = (parsed(&keys, "machines")?, parsed(&keys, "beta")?);
    (reading.supplies, reading.problem) = (supplies, parsed(&keys, "problem")?);
    reading.decimal = match keys.get("decimal").map(|mark| mark.to_lowercase()).as_deref() {
        None => None,
        Some("point") => Some(DecimalMark::Point),
        Some("comma") => Some(DecimalMark::Comma),
        Some(other) => return Err(bad_input(format!("decimal: `{other}` is neither point nor comma"))),
    };
    let all = work(py, &[], |lab| lab.read(&path, &reading))?;
    for (loaded, note) in all.iter().flat_map(|loaded| loaded.notes.iter().map(move |note| (loaded, note))) {
        py.import("schedlab._messages")?.call_method1("warn", (format!("{}: {note}", loaded.file),))?;
    }
    all.iter().map(|loaded| values::instance(py, loaded.problem.instance())).collect()
}

#[pyfunction]
pub fn check<'py>(py: Python<'py>, instance: &str, answer: &str) -> PyResult<Object<'py>> {
    let problem = values::problem(instance)?;
    if let Some(shortfall) = problem.shortfall() {
        return Err(bad_input(format!("the instance has no schedule: {shortfall}")));
    }
    let outcome = schedlab::read_answer(&problem, answer, 0.0);
    let schedule =
        outcome.schedule.ok_or_else(|| bad_input(outcome.message.as_deref().unwrap_or("no schedule")))?;
    values::fraction(py, &schedlab::model::check(&problem, &schedule).map_err(bad_input)?)
}
