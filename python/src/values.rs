//! States, certificates and strategies. None of them owns a thread or a lock, so a fork leaves them whole.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::{detached, exception, json};

#[pyclass(frozen, eq, module = "qgt._native")]
#[derive(PartialEq)]
pub struct State(pub qgt::State);

#[pymethods]
impl State {
    #[staticmethod]
    fn parse(text: &str) -> PyResult<State> {
        text.parse().map(State).map_err(exception)
    }

    #[staticmethod]
    fn from_parts(parts: Vec<(u32, u32)>) -> PyResult<State> {
        qgt::State::from_parts(parts).map(State).map_err(exception)
    }

    #[staticmethod]
    fn from_edges(edges: Vec<(u32, u32)>) -> PyResult<State> {
        qgt::State::from_edges(edges).map(State).map_err(exception)
    }

    fn with_names(&self, names: Vec<String>) -> PyResult<State> {
        self.0.clone().with_names(names).map(State).map_err(exception)
    }

    fn items(&self) -> u64 {
        self.0.items()
    }

    fn pairs(&self) -> u128 {
        self.0.pairs()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

#[pyclass(frozen, module = "qgt._native")]
pub struct Certificate(pub qgt::Certificate);

#[pymethods]
impl Certificate {
    fn conclusions(&self) -> Vec<String> {
        self.0.conclusions()
    }

    fn text(&self, py: Python) -> PyResult<String> {
        detached(py, || self.0.text())
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        detached(py, || self.0.save(path))
    }
}

#[pyclass(frozen, module = "qgt._native")]
pub struct Strategy(pub qgt::Strategy);

#[pymethods]
impl Strategy {
    fn tests_left(&self) -> u32 {
        self.0.tests_left()
    }

    fn pairs(&self) -> u128 {
        self.0.pairs()
    }

    fn found(&self) -> Option<[u64; 2]> {
        self.0.found()
    }

    fn pool(&self) -> Vec<u64> {
        self.0.pool().collect()
    }

    fn names(&self) -> Option<Vec<String>> {
        self.0.names().map(<[_]>::to_vec)
    }

    fn after(&self, defectives: u8) -> PyResult<Strategy> {
        self.0.after(defectives).map(Strategy).map_err(exception)
    }

    fn json(&self, py: Python, depth: Option<u32>) -> PyResult<String> {
        detached(py, || self.0.json(depth))
    }

    fn svg(&self, py: Python, depth: Option<u32>) -> PyResult<String> {
        detached(py, || self.0.svg(depth))
    }

    fn html(&self, py: Python) -> String {
        py.detach(|| self.0.html())
    }

    fn adder_code(&self, py: Python) -> PyResult<String> {
        detached(py, || json(&self.0.adder_code()?))
    }

    fn certificate(&self, py: Python) -> PyResult<String> {
        detached(py, || self.0.certificate())
    }
}
