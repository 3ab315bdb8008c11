//! The exact worst ratio of a list rule.

use std::num::NonZeroUsize;

use pyo3::prelude::*;
use schedlab::{ProveOptions, parse_duration};

use crate::caller::interruptible_work;
use crate::experiments::{Fields, quantity};
use crate::values::{self, dict};

#[pyfunction]
pub fn prove<'py>(
    py: Python<'py>,
    spec: &str,
    keys: Vec<(String, String)>,
    conditions: Vec<String>,
    time_limit: Option<String>,
    threads: Option<NonZeroUsize>,
) -> Fields<'py> {
    let mut options = ProveOptions::default();
    options.time_limit = quantity("time_limit", time_limit, parse_duration)?.unwrap_or(options.time_limit);
    (options.conditions, options.threads) = (conditions, threads);
    let class: Vec<_> = keys.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
    let (proof, interruption) = interruptible_work(py, &[], |lab| lab.prove(spec, &class, &options))?;

    let (witness, sizes) = (proof.witness.as_ref(), pyo3::types::PyDict::new(py));
    for size in &proof.sizes {
        sizes.set_item(size.jobs, values::fraction(py, &size.supremum)?)?;
    }
    Ok(dict!(py, {
        supremum: proof.supremum().map(|supremum| values::fraction(py, supremum)).transpose()?,
        lower_bound: values::fraction(py, &proof.lower)?,
        upper_bound: values::fraction(py, &proof.upper)?,
        sizes: sizes,
        interruption: interruption,
        instance: witness.map(|witness| values::instance(py, &witness.instance)).transpose()?,
        ratio: witness.map(|witness| values::fraction(py, &witness.ratio)).transpose()?,
        findings: values::texts(&proof.finding),
    }))
}
