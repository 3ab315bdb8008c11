//! Errors as Python's exceptions.

use std::fmt::Display;
use std::io;

use pyo3::exceptions::{PyBaseException, PyKeyboardInterrupt, PyValueError};
use pyo3::{PyErr, create_exception};

create_exception!(schedlab, Error, PyValueError, "Bad input. The message names the place and the cause.");
create_exception!(schedlab, TimeLimit, PyBaseException, "Ends a function that has passed its time limit.");

pub fn bad_input(cause: impl Display) -> PyErr {
    Error::new_err(cause.to_string())
}

pub fn exception(error: impl Into<schedlab::Error>) -> PyErr {
    match error.into() {
        schedlab::Error::Cancelled => PyKeyboardInterrupt::new_err(()),
        ref error @ schedlab::Error::Io { ref cause, .. } => {
            io::Error::new(cause.kind(), error.to_string()).into()
        }
        error => bad_input(error),
    }
}
