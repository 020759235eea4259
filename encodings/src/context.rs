//! What every solver call of a run shares: the back end, the switches, the stop signal and the counters.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::backend::{Backend, Process, SatSolver};
use crate::cnf::Lit;
use crate::program::{Program, Solution};
use crate::stop::Meter;
use crate::{Cnf, Draft, Error, Form, Model, StopSignal, drat};

/// Constraints that change no answer, only the time to reach it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Switches {
    /// Whether to keep only some of the strategies that are images of each other.
    pub symmetry: bool,
    /// Whether to bound the children of a test by price functions.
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
    /// How often a solver was asked.
    pub calls: u64,
    /// Added up over threads.
    pub time: Duration,
    /// Each variable counts once, however many calls see it.
    pub variables: u64,
    /// Each clause counts once, however many calls see it.
    pub clauses: u64,
}

/// The way to a solver. Threads may share it.
#[derive(Default)]
pub struct Context {
    /// The solver. Integer programs go to `microlp` unless it takes them.
    pub backend: Backend,
    /// The optional constraints that the encodings add.
    pub switches: Switches,
    /// Ends every call of this context.
    pub(crate) stop: StopSignal,
    statistics: Mutex<Statistics>,
}

impl Context {
    /// A context whose counters are zero.
    pub fn new(backend: Backend, switches: Switches, stop: StopSignal) -> Context {
        Context { backend, switches, stop, statistics: Mutex::default() }
    }

    /// The counters so far.
    pub fn statistics(&self) -> Statistics {
        *self.counters()
    }

    /// `None` if the formula is unsatisfiable.
    pub fn solve(&self, cnf: &Cnf) -> Result<Option<Model>, Error> {
        self.incremental_solver().solve(cnf)
    }

    /// An empty draft, in the form that suits the back end.
    pub fn draft(&self) -> Draft<'static> {
        Draft::new(if self.backend.takes_rows() { Form::Rows } else { Form::Clauses })
    }

    /// `None` if the formula of a [`Context::draft`] is unsatisfiable.
    pub fn solve_draft(&self, draft: &Draft) -> Result<Option<Model>, Error> {
        let opb = draft.formula();
        let Some(process) = self.solver_of_rows() else { return self.solve(&opb.cnf) };
        self.call(opb.cnf.variables(), opb.cnf.clauses() + opb.constraints.len(), || process.solve_rows(opb))
    }

    /// Only microlp stops when the meter says so. The others always run to their answer.
    pub(crate) fn solve_program(&self, program: &Program, meter: &mut Meter) -> Result<Solution, Error> {
        let point = match self.solver_of_rows() {
            Some(process) => process.solve_program(program)?,
            #[cfg(feature = "highs")]
            None if self.backend == Backend::Highs => program.solve_by_highs(&self.stop)?,
            None => return program.solve_while(meter, &self.stop),
        };
        meter(program.effort_to_build());
        Ok(point.map_or(Solution::Infeasible, Solution::Point))
    }

    fn solver_of_rows(&self) -> Option<Process> {
        let Backend::Command(command) = &self.backend else { return None };
        self.backend.takes_rows().then(|| Process::new(command.clone(), self.stop.clone()))
    }

    /// Whether the formula is unsatisfiable. If so, `path` holds a DRAT proof.
    pub fn refute(&self, cnf: &Cnf, path: &Path) -> Result<bool, Error> {
        if !self.call(0, 0, || self.backend.start(&self.stop).prove(cnf, path))? {
            return Ok(false);
        }
        // If unit clauses falsify a clause as that is read, CaDiCaL only deletes. The check has the last word.
        if drat::only_deletes(BufReader::new(File::open(path)?), &self.stop) {
            fs::write(path, "0\n")?;
        }
        Ok(true)
    }

    /// Solves an unsatisfiable formula afresh, and writes a DRAT proof to `path`.
    pub fn prove(&self, cnf: &Cnf, path: &Path) -> Result<(), Error> {
        if !self.refute(cnf, path)? {
            return Err(Error::Failed("a formula that the solver called unsatisfiable has a model".into()));
        }
        Ok(())
    }

    /// A new solver, for a formula that will grow.
    pub(crate) fn incremental_solver(&self) -> IncrementalSolver<'_> {
        IncrementalSolver {
            context: self,
            solver: self.backend.start(&self.stop),
            counted: (0, 0),
            effort: 0,
        }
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
pub(crate) struct IncrementalSolver<'a> {
    context: &'a Context,
    solver: Box<dyn SatSolver>,
    /// The variables and clauses that earlier calls have added to the statistics.
    counted: (usize, usize),
    /// An estimate for the calls since it was last taken, in units of about a nanosecond.
    effort: u64,
}

impl IncrementalSolver<'_> {
    /// `None` if the formula is unsatisfiable.
    pub fn solve(&mut self, cnf: &Cnf) -> Result<Option<Model>, Error> {
        let (variables, clauses) = std::mem::replace(&mut self.counted, (cnf.variables(), cnf.clauses()));
        let (variables, clauses) = (cnf.variables() - variables, cnf.clauses() - clauses);
        // A call loads the new clauses and gives every variable a value. Its conflicts cannot be counted.
        self.effort += (2000 + 300 * clauses + 100 * cnf.variables()) as u64;
        self.context.call(variables, clauses, || self.solver.solve(cnf))
    }

    /// `None` if no model makes all the assumptions true. Only a linked solver takes them.
    pub fn solve_assuming(&mut self, cnf: &Cnf, assumptions: &[Lit]) -> Result<Option<Model>, Error> {
        self.solver.assume(assumptions)?;
        self.solve(cnf)
    }

    /// The effort of the calls since the last time.
    pub fn take_effort(&mut self) -> u64 {
        std::mem::take(&mut self.effort)
    }
}
