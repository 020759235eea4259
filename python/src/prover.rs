//! The prover. A question runs on a thread of its own, while the caller waits without the GIL and looks for signals.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError, mpsc};
use std::time::Duration;
use std::{mem, process};

use pyo3::prelude::*;
use qgt::{Encoding, Event, Outcome};
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::Serialize;

use crate::values::{Certificate, State, Strategy};
use crate::{Error, InputError, detached, exception, json};

/// How often a waiting caller lets Python run its signal handlers.
const SIGNAL_PERIOD: Duration = Duration::from_millis(50);
/// That of the main thread, on which the command line asks.
const STACK_BYTES: usize = 8 << 20;

/// The JSON of an outcome, and its certificate.
type Answer = (String, Option<Certificate>);

/// `Settings` of `qgt/prover.py`.
#[derive(FromPyObject)]
struct Settings {
    threads: Option<u16>,
    time_limit: Option<f64>,
    grace: Option<f64>,
    memory_limit: Option<u64>,
    store: Option<PathBuf>,
    lemmas: Vec<PathBuf>,
    cite_lemmas: bool,
    built_in: bool,
    encoding: Option<String>,
    sat_depth: Option<u32>,
    parameters: BTreeMap<String, String>,
}

impl Settings {
    fn options(&self) -> PyResult<qgt::Options> {
        // Seconds too many for a `Duration` are no limit.
        let duration = |seconds| Duration::try_from_secs_f64(seconds).ok();
        let mut options = qgt::Options::default();
        options.threads = self.threads;
        options.time_limit = self.time_limit.and_then(duration);
        options.grace = self.grace.and_then(duration);
        options.memory_limit = self.memory_limit;
        options.store.clone_from(&self.store);
        options.lemmas.clone_from(&self.lemmas);
        options.cite_lemmas = self.cite_lemmas;
        options.built_in = self.built_in;
        for (key, value) in &self.parameters {
            options.set(key, value).map_err(exception)?;
        }
        Ok(options)
    }

    fn solver(&self) -> PyResult<Option<qgt::SatOptions>> {
        let mut sat = qgt::SatOptions::default();
        sat.depth = self.sat_depth;
        sat.encoding = match self.encoding.as_deref() {
            None if sat.depth.is_none() => return Ok(None),
            None | Some("cut") => Encoding::Cut,
            Some("count") => Encoding::Count,
            Some("vertex") => Encoding::Vertex,
            Some("ilp") => Encoding::Ilp,
            Some(other) => {
                return Err(InputError::new_err(format!(
                    "encoding is cut, count, vertex or ilp, not '{other}'"
                )));
            }
        };
        Ok(Some(sat))
    }
}

/// It must be asked only in the process that made it, and by one thread at a time. `qgt/prover.py` sees to both.
#[pyclass(frozen, module = "qgt._native")]
pub struct Prover {
    /// `None` once it is closed.
    prover: Mutex<Option<qgt::Prover>>,
    /// The one thread on which questions run. Starting one for each would slow small questions by a fifth.
    worker: Option<ThreadPool>,
    cancel: qgt::CancelHandle,
    warnings: Arc<Mutex<Vec<String>>>,
    process: u32,
}

#[pymethods]
impl Prover {
    #[new]
    fn new(py: Python, settings: Settings) -> PyResult<Prover> {
        let (mut options, solver) = (settings.options()?, settings.solver()?);
        let warnings = Arc::<Mutex<Vec<String>>>::default();
        // Only files give cause for warnings, and listening costs each question a thread.
        if options.store.is_some() || !options.lemmas.is_empty() {
            let heard = warnings.clone();
            options.on_event(move |event| {
                if let Event::Warning(warning) = event {
                    heard.lock().unwrap_or_else(PoisonError::into_inner).push(warning.to_owned());
                }
            });
        }
        let prover = detached(py, || match solver {
            Some(solver) => qgt::Prover::with_solver(options, &solver),
            None => qgt::Prover::new(options),
        })?;
        let cancel = prover.cancel_handle();
        let worker = ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_BYTES).build();
        let worker = Some(worker.map_err(|error| Error::new_err(format!("cannot start a thread: {error}")))?);
        Ok(Prover { prover: Mutex::new(Some(prover)), worker, cancel, warnings, process: process::id() })
    }

    fn solve(&self, py: Python, state: &State, tests: Option<u32>) -> PyResult<Answer> {
        self.ask(py, |prover| match tests {
            Some(tests) => answer(prover.solve(&state.0, tests)?),
            None => answer(prover.least_budget(&state.0)?),
        })
    }

    fn bound(&self, py: Python, state: &State, tests: u32) -> PyResult<Answer> {
        self.ask(py, |prover| answer(prover.bound(&state.0, tests)?))
    }

    fn plan(&self, py: Python, state: &State) -> PyResult<Answer> {
        self.ask(py, |prover| answer(prover.plan(&state.0)?))
    }

    fn cuts(
        &self,
        py: Python,
        state: &State,
        tests: u32,
        all: bool,
        rejected: bool,
        limit: Option<usize>,
    ) -> PyResult<Answer> {
        let mut options = qgt::CutOptions::default();
        (options.all, options.rejected, options.limit) = (all, rejected, limit.unwrap_or(options.limit));
        self.ask(py, |prover| answer(prover.cuts_with(&state.0, tests, &options)?))
    }

    fn explain(&self, py: Python, state: &State, tests: Option<u32>) -> PyResult<(Answer, String)> {
        self.ask(py, |prover| in_words(prover.explain(&state.0, tests)?))
    }

    fn explain_certificate(
        &self,
        py: Python,
        path: PathBuf,
        step: Option<u32>,
    ) -> PyResult<(Answer, String)> {
        self.ask(py, |prover| in_words(prover.explain_certificate(path, step)?))
    }

    fn frontier(
        &self,
        py: Python,
        tests: u32,
        first: u32,
        last: Option<u32>,
        beside: Option<&State>,
        within: Option<u32>,
    ) -> PyResult<Answer> {
        let shores = first..=last.unwrap_or(u32::MAX);
        self.ask(py, |prover| match beside {
            Some(State(fixed)) => answer(prover.frontier_with(tests, fixed, shores, within)?),
            None => answer(prover.frontier(tests, shores, within)?),
        })
    }

    fn threshold(&self, py: Python, highest: u32) -> PyResult<Answer> {
        self.ask(py, |prover| answer(prover.threshold(highest)?))
    }

    fn strategy(&self, py: Python, state: &State, tests: Option<u32>) -> PyResult<Strategy> {
        self.ask(py, |prover| prover.strategy(&state.0, tests).map(Strategy))
    }

    fn read_strategy(&self, py: Python, path: PathBuf, state: Option<&State>) -> PyResult<Strategy> {
        self.ask(py, |prover| prover.read_strategy(path, state.map(|state| &state.0)).map(Strategy))
    }

    fn verify(&self, py: Python, paths: Vec<PathBuf>) -> PyResult<String> {
        self.ask(py, |prover| json(&prover.verify(&paths)))
    }

    fn cancel(&self) {
        self.cancel.cancel();
    }

    fn take_warnings(&self) -> Vec<String> {
        mem::take(&mut self.warnings.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn close(&self) -> PyResult<()> {
        *self.lock()? = None;
        Ok(())
    }
}

impl Prover {
    /// It never waits: the lock is taken only if a signal handler has interrupted a question of its own thread.
    fn lock(&self) -> PyResult<MutexGuard<'_, Option<qgt::Prover>>> {
        match self.prover.try_lock() {
            Ok(prover) => Ok(prover),
            Err(TryLockError::Poisoned(prover)) => Ok(prover.into_inner()),
            Err(TryLockError::WouldBlock) => Err(Error::new_err("the prover is in the middle of a question")),
        }
    }

    /// If a signal handler raises, the question is cancelled, and the exception follows once it has ended.
    fn ask<T: Send>(
        &self,
        py: Python,
        question: impl FnOnce(&mut qgt::Prover) -> Result<T, qgt::Error> + Send,
    ) -> PyResult<T> {
        let mut prover = self.lock()?;
        let prover = prover.as_mut().ok_or_else(|| Error::new_err("the prover is closed"))?;
        self.cancel.reset();
        let worker = self.worker.as_ref().expect("it is taken only when the prover is dropped");
        worker.in_place_scope(|scope| {
            let (sender, mut receiver) = mpsc::channel();
            scope.spawn(move |_| {
                let panicked =
                    |_| qgt::Error::Failure("internal error: a panic. This is a bug in qgt".to_owned());
                let answer = panic::catch_unwind(AssertUnwindSafe(|| question(prover)));
                sender.send(answer.map_err(panicked).flatten()).expect("the caller waits for the answer");
            });
            let mut signalled = Ok(());
            loop {
                match wait_a_period(py, &mut receiver) {
                    Some(answer) => return signalled.and(answer.map_err(exception)),
                    None if signalled.is_ok() => {
                        signalled = py.check_signals().inspect_err(|_| self.cancel.cancel());
                    }
                    None => {}
                }
            }
        })
    }
}

/// Waits without the GIL.
fn wait_a_period<T: Send>(py: Python, receiver: &mut mpsc::Receiver<T>) -> Option<T> {
    py.detach(move || receiver.recv_timeout(SIGNAL_PERIOD).ok())
}

/// A forked process has none of the prover's threads, and must neither wait for them nor write to its store.
impl Drop for Prover {
    fn drop(&mut self) {
        if self.process != process::id() {
            mem::forget(self.prover.get_mut().unwrap_or_else(PoisonError::into_inner).take());
            mem::forget(self.worker.take());
        }
    }
}

fn answer<T: Serialize>(outcome: Outcome<T>) -> Result<Answer, qgt::Error> {
    Ok((json(&outcome)?, outcome.certificate.map(Certificate)))
}

fn in_words(outcome: Outcome<qgt::Explanation>) -> Result<(Answer, String), qgt::Error> {
    let words = outcome.answer.to_string();
    Ok((answer(outcome)?, words))
}
