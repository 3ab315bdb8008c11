//! The native part of the Python package: [`schedlab::Lab`], with plain values in and out.
//!
//! `schedlab/_native.pyi` has the signatures, and the package's Python files turn the values into its classes.

mod caller;
mod errors;
mod experiments;
mod folders;
mod function;
mod instances;
mod proofs;
mod values;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Runs the command line, and returns its exit code.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
    let lab = caller::lab()?;
    let code = py.detach(|| lab.main_with_arguments(arguments));
    Ok((0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(1))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::caller::set_up;
    #[pymodule_export]
    use super::errors::Error;
    #[pymodule_export]
    use super::experiments::{check_claims, hunt, report, solve, stored_run, sweep};
    #[pymodule_export]
    use super::folders::{compare, history, plot, table, verify};
    #[pymodule_export]
    use super::instances::{algorithms, check, format_instance, generate, parse_instance, read};
    #[pymodule_export]
    use super::main;
    #[pymodule_export]
    use super::proofs::prove;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
