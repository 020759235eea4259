//! What every solver call of a run shares: the back end, the switches, the stop signal and the counters.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::backend::{Backend, SatSolver};
use crate::{Cnf, Error, Model};

/// Polled while a solver works. Once it returns true, it always does.
#[derive(Clone)]
pub struct StopSignal(Arc<dyn Fn() -> bool + Send + Sync>);

impl StopSignal {
    pub fn new(is_raised: impl Fn() -> bool + Send + Sync + 'static) -> StopSignal {
        StopSignal(Arc::new(is_raised))
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if (self.0)() { Err(Error::Stopped) } else { Ok(()) }
    }
}

impl Default for StopSignal {
    fn default() -> StopSignal {
        StopSignal::new(|| false)
    }
}

/// Constraints that change no answer, only the time to reach it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Switches {
    pub symmetry: bool,
    pub prices: bool,
}

impl Default for Switches {
    fn default() -> Switches {
        Switches { symmetry: true, prices: true }
    }
}

/// Totals over all formulas. An integer program counts its rows as clauses.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub calls: u64,
    /// Added up over threads.
    pub time: Duration,
    pub variables: u64,
    pub clauses: u64,
}

#[derive(Default)]
pub struct Context {
    pub backend: Backend,
    pub switches: Switches,
    pub(crate) stop: StopSignal,
    statistics: Mutex<Statistics>,
}

impl Context {
    pub fn new(backend: Backend, switches: Switches, stop: StopSignal) -> Context {
        Context { backend, switches, stop, statistics: Mutex::default() }
    }

    pub fn statistics(&self) -> Statistics {
        *self.counters()
    }

    /// `None` if the formula is unsatisfiable.
    pub fn solve(&self, cnf: &Cnf) -> Result<Option<Model>, Error> {
        self.session().solve(cnf)
    }

    /// Solves an unsatisfiable formula afresh, and writes a DRAT proof to `path`.
    pub fn prove(&self, cnf: &Cnf, path: &Path) -> Result<(), Error> {
        match self.call(0, 0, || self.backend.start(&self.stop).prove(cnf, path))? {
            true => Ok(()),
            false => Err(Error::Failed("a formula that the solver called unsatisfiable has a model".into())),
        }
    }

    pub(crate) fn session(&self) -> Session<'_> {
        Session { context: self, solver: self.backend.start(&self.stop), counted: (0, 0) }
    }

    /// Counts and times one solver call, which brings this many new variables and clauses.
    pub(crate) fn call<T>(
        &self,
        variables: usize,
        clauses: usize,
        solve: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.stop.check()?;
        let start = Instant::now();
        let result = solve();
        let mut counters = self.counters();
        counters.calls += 1;
        counters.time += start.elapsed();
        counters.variables += variables as u64;
        counters.clauses += clauses as u64;
        result
    }

    fn counters(&self) -> MutexGuard<'_, Statistics> {
        self.statistics.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One solver, and the one formula that grows between its calls.
pub(crate) struct Session<'a> {
    context: &'a Context,
    solver: Box<dyn SatSolver>,
    counted: (usize, usize),
}

impl Session<'_> {
    pub fn solve(&mut self, cnf: &Cnf) -> Result<Option<Model>, Error> {
        let (variables, clauses) = std::mem::replace(&mut self.counted, (cnf.variables(), cnf.clauses()));
        self.context.call(cnf.variables() - variables, cnf.clauses() - clauses, || self.solver.solve(cnf))
    }
}
