//! Numbers, instances and schedules as Python's objects.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyTuple, PyType};
use pyo3::{IntoPyObjectExt, intern};
use schedlab::Finding;
use schedlab::model::{Instance, Number, Problem, Ratio, Schedule};

use crate::errors::{bad_input, exception};

pub type Object<'py> = Bound<'py, PyAny>;

/// A dict with these keys, each with a value that converts to Python.
macro_rules! dict {
    ($py:expr, { $($key:ident: $value:expr),* $(,)? }) => {{
        let dict = pyo3::types::PyDict::new($py);
        $(dict.set_item(pyo3::intern!($py, stringify!($key)), $value)?;)*
        dict
    }};
}
pub(crate) use dict;

/// An object of one of the package's data classes. Its values are sound, so its constructor is left out.
macro_rules! record {
    ($py:expr, $class:literal, { $($key:ident: $value:expr),* $(,)? }) => {{
        static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let (object, fields) = blank(CLASS.import($py, "schedlab._model", $class)?)?;
        $(fields.set_item(intern!($py, stringify!($key)), $value)?;)*
        Ok(object)
    }};
}

/// A new object, and the dict of its fields.
fn blank<'py>(class: &Bound<'py, PyType>) -> PyResult<(Object<'py>, Bound<'py, PyDict>)> {
    let object = class.call_method1(intern!(class.py(), "__new__"), (class,))?;
    let fields = object.getattr(intern!(class.py(), "__dict__"))?.cast_into()?;
    Ok((object, fields))
}

/// An `int` if it is whole, and otherwise a `Fraction`.
pub fn number<'py>(py: Python<'py>, value: &Number) -> PyResult<Object<'py>> {
    static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    match value.to_i64() {
        Some(short) => short.into_bound_py_any(py),
        // `int` refuses a text of more than 4,300 digits.
        None if value.is_integer() => {
            DECIMAL.import(py, "decimal", "Decimal")?.call1((value.to_string(),))?.call_method0("__int__")
        }
        None => fraction(py, value),
    }
}

pub fn fraction<'py>(py: Python<'py>, value: &Number) -> PyResult<Object<'py>> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let denominator = value.denominator();
    let parts = (number(py, &(value * &denominator))?, number(py, &denominator)?);
    FRACTION.import(py, "fractions", "Fraction")?.call1(parts)
}

/// A `Fraction`, or `math.inf`.
pub fn ratio<'py>(py: Python<'py>, ratio: Option<&Ratio>) -> PyResult<Option<Object<'py>>> {
    let convert = |ratio: &Ratio| match ratio {
        Ratio::Finite(ratio) => fraction(py, ratio),
        _ => f64::INFINITY.into_bound_py_any(py),
    };
    ratio.map(convert).transpose()
}

fn tuple<'py>(
    py: Python<'py>,
    items: impl Iterator<Item = PyResult<Object<'py>>>,
) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, items.collect::<PyResult<Vec<_>>>()?)
}

pub fn problem(json: &str) -> PyResult<Problem> {
    Problem::new(Instance::from_json(json).map_err(bad_input)?).map_err(exception)
}

/// Each job gets a demand for every resource.
pub fn instance<'py>(py: Python<'py>, instance: &Instance) -> PyResult<Object<'py>> {
    let amounts = instance.supplies.iter().map(|supply| supply.amounts.len());
    let resources = instance.jobs.iter().map(|job| job.demand.len()).chain(amounts).max().unwrap_or(0);
    let optional = |value: &Option<Number>| value.as_ref().map(|value| number(py, value)).transpose();
    let jobs = instance.jobs.iter().map(|job| {
        record!(py, "Job", {
            p: number(py, &job.processing_time)?,
            w: number(py, &job.weight)?,
            r: number(py, &job.release)?,
            d: optional(&job.due)?,
            a: tuple(py, (0..resources).map(|resource| number(py, job.demand_for(resource))))?,
            machine: job.machine,
            beta: optional(&job.beta)?,
            name: &job.name,
        })
    });
    let supplies = instance.supplies.iter().map(|supply| {
        let amounts = tuple(py, supply.amounts.iter().map(|amount| number(py, amount)))?;
        record!(py, "Supply", { time: number(py, &supply.time)?, amounts: amounts })
    });
    record!(py, "Instance", {
        objective: instance.objective.name(),
        jobs: tuple(py, jobs)?,
        supplies: tuple(py, supplies)?,
        machines: instance.machines,
        beta: number(py, &instance.beta)?,
        name: &instance.name,
    })
}

pub fn schedule<'py>(py: Python<'py>, schedule: Option<&Schedule>) -> PyResult<Option<Bound<'py, PyTuple>>> {
    let convert = |schedule: &Schedule| {
        let placements = schedule.placements().iter().map(|placed| {
            record!(py, "Placement", { job: placed.job, start: number(py, &placed.start)?, machine: placed.machine })
        });
        tuple(py, placements)
    };
    schedule.map(convert).transpose()
}

pub fn texts<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Vec<String> {
    findings.into_iter().map(ToString::to_string).collect()
}
