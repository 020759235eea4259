//! `qgt._native`: the library behind the Python package, which checks the arguments and wraps the results.
//!
//! Answers cross as the JSON of the command line. The module keeps the system's allocator, which survives a fork.
#![cfg(feature = "extension")]

mod prover;
mod values;

use std::ffi::OsString;

use pyo3::prelude::*;
use serde::Serialize;

pyo3::import_exception!(qgt.errors, Error);
pyo3::import_exception!(qgt.errors, InputError);
pyo3::import_exception!(qgt.errors, NotVerifiedError);
pyo3::import_exception!(qgt.errors, UnknownError);

fn exception(error: qgt::Error) -> PyErr {
    match error {
        qgt::Error::Input(message) => InputError::new_err(message),
        qgt::Error::Unknown(message) => UnknownError::new_err(message),
        qgt::Error::NotVerified(message) => NotVerifiedError::new_err(message),
        other => Error::new_err(other.to_string()),
    }
}

fn json(value: &impl Serialize) -> Result<String, qgt::Error> {
    serde_json::to_string(value).map_err(|error| qgt::Error::Failure(error.to_string()))
}

/// Calls `work` without the GIL. It is for work that ends soon by itself, since Ctrl-C waits for it.
fn detached<T: Send>(py: Python, work: impl FnOnce() -> Result<T, qgt::Error> + Send) -> PyResult<T> {
    py.detach(work).map_err(exception)
}

#[pyfunction]
fn lookup(py: Python, state: &values::State, tests: Option<u32>) -> PyResult<String> {
    detached(py, || json(&qgt::lookup(&state.0, tests)?))
}

#[pyfunction]
fn draw_tables(py: Python, tables: Vec<String>) -> PyResult<String> {
    detached(py, || {
        let tables: Result<Vec<qgt::Table>, _> =
            tables.iter().map(|text| qgt::Table::from_json(text)).collect();
        qgt::Table::svg_of(&tables?)
    })
}

#[pyfunction]
fn compress(py: Python, bytes: &[u8]) -> PyResult<Vec<u8>> {
    Ok(py.detach(|| zstd::encode_all(bytes, zstd::DEFAULT_COMPRESSION_LEVEL))?)
}

#[pyfunction]
fn command_line(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| qgt::command_line_with(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::prover::Prover;
    #[pymodule_export]
    use super::values::{Certificate, State, Strategy};
    #[pymodule_export]
    use super::{command_line, compress, draw_tables, lookup};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
