//! The prover: its life, and the frame that every question runs in. Each question has a file of its own.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use qgt_engine::model::Budget;

use super::error::{Error, Result};
use super::outcome::{Outcome, Statistics};
use super::sat::{SatOptions, SatStatistics};
use crate::certify::{GrowingProof, Output, Sharing};
use crate::error;
use crate::formats::notation;
use crate::run::{Run, RunOptions, Runner, Supervisor};
use crate::solve::Route;
use crate::solve::sat::Solver;

/// Answers questions, each checked by the independent verifier, and keeps what it learns for the next.
///
/// It owns its engine, threads, lemmas and store, so several provers can work at once in one process.
/// Every question fails with [`Error::Input`] if it is malformed or past a stated limit on size.
pub struct Prover {
    pub(super) runner: Runner,
    route: Route,
    /// Where a command wants its certificate. The verifier then reads the very bytes of that file.
    pub(crate) certificate_path: Option<PathBuf>,
    /// What the verifier has accepted for earlier questions.
    proof: GrowingProof,
    /// Whether there has been a question. One alone is cheapest to check as a certificate of its own.
    is_warm: bool,
}

impl Prover {
    /// Starts the verifier's threads, and locks the store. The first question reads the store and the lemmas.
    ///
    /// ```
    /// let mut options = qgt::Options::default();
    /// options.threads = Some(1);
    /// let mut prover = qgt::Prover::new(options)?;
    /// assert_eq!(prover.least_budget(&"K22".parse()?)?.k, Some(6));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn new(options: RunOptions) -> Result<Prover> {
        Ok(Prover::in_process(options.for_embedding()?, None)?)
    }

    /// The same, with the tests of small subproblems proposed by a SAT or ILP solver.
    ///
    /// ```
    /// let mut sat = qgt::SatOptions::default();
    /// (sat.encoding, sat.depth) = (qgt::Encoding::Count, Some(3));
    /// let mut prover = qgt::Prover::with_solver(qgt::Options::default(), &sat)?;
    /// assert_eq!(prover.solve(&"K7,5".parse()?, 4)?.solvable(), Some(true));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn with_solver(options: RunOptions, sat: &SatOptions) -> Result<Prover> {
        let options = options.for_embedding()?;
        let solver = Solver::new(sat.configuration(false)?, None, &options.supervisor.leftovers)?;
        Ok(Prover::in_process(options, Some(Arc::new(solver)))?)
    }

    /// A prover whose limits are those of the whole process, as on the command line.
    pub(crate) fn in_process(options: RunOptions, solver: Option<Arc<Solver>>) -> error::Result<Prover> {
        let route = solver.map_or(Route::Fastest, Route::Solver);
        let runner = route.runner(options)?;
        Ok(Prover { runner, route, certificate_path: None, proof: GrowingProof::default(), is_warm: false })
    }

    /// A handle by which another thread stops this prover's questions.
    ///
    /// ```
    /// let mut prover = qgt::Prover::new(qgt::Options::default())?;
    /// let handle = prover.cancel_handle();
    /// std::thread::scope(|scope| {
    ///     scope.spawn(|| handle.cancel());
    ///     assert_eq!(prover.solve(&"K330".parse()?, 11)?.status, qgt::Status::Unknown);
    ///     Ok::<(), qgt::Error>(())
    /// })?;
    /// handle.reset();
    /// assert_eq!(prover.solve(&"K13".parse()?, 5)?.solvable(), Some(true));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn cancel_handle(&self) -> CancelHandle {
        CancelHandle(self.runner.options.supervisor.clone())
    }

    /// Has `work` fill in an outcome that starts open, with `blank` for its answer. At a limit, the outcome
    /// is what `work` has made of it by then.
    pub(crate) fn ask<T: Clone>(
        &mut self,
        blank: T,
        mut work: impl FnMut(&mut Asking, &mut Outcome<T>) -> error::Result<()>,
    ) -> Result<Outcome<T>> {
        let (started, mut outcome) = (Instant::now(), Outcome::open(blank.clone()));
        // A file, the citing of lemmas and the statistics of a solver all need a whole certificate.
        let may_share = std::mem::replace(&mut self.is_warm, true)
            && self.certificate_path.is_none()
            && !self.runner.options.cite_lemmas
            && self.route.solver().is_none();
        let ended = self.runner.ask(|run| {
            // After a false step of the store, the work starts again.
            outcome = Outcome::open(blank.clone());
            let output = Output::to(self.certificate_path.as_deref());
            let sharing = Sharing { proof: &self.proof, is_allowed: may_share };
            let ended = work(&mut Asking { run, route: &self.route, output, sharing }, &mut outcome);
            outcome.statistics = Statistics::of(run);
            ended
        });
        if let Err(error) = ended {
            outcome.stop(error.into_limit()?);
        }
        outcome.statistics.seconds = started.elapsed().as_secs_f64();
        outcome.statistics.sat =
            self.route.solver().map(|solver| SatStatistics::of(solver, outcome.certificate.as_ref()));
        Ok(outcome)
    }
}

/// What a question works with.
pub struct Asking<'a> {
    pub run: &'a mut Run,
    pub route: &'a Route,
    /// Where the certificate of the answer goes.
    pub output: Output,
    pub sharing: Sharing<'a>,
}

/// Stops the questions of one prover. The example of [`Prover::cancel_handle`] uses it.
#[derive(Clone, Debug)]
pub struct CancelHandle(Arc<Supervisor>);

impl CancelHandle {
    /// Stops the question in hand, which returns its bounds within two seconds, and every later one until `reset`.
    pub fn cancel(&self) {
        self.0.interrupt();
    }

    /// Lets the prover work again, with all that it has learnt. Call it once the question has returned.
    pub fn reset(&self) {
        self.0.resume();
    }
}

/// Refuses more tests than can be asked about.
pub(super) fn budget(tests: u32) -> Result<Budget> {
    notation::budget(&tests.to_string()).map_err(Error::Input)
}
