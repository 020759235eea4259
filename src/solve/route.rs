//! Who looks for an answer. `methods` has the order in which a question is put to them.

use std::sync::Arc;

use qgt_engine::control::{Control, Stop};
use qgt_engine::proof::{Ledger, Question, Verdict};
use qgt_engine::search::Settings;

use super::methods::{Effort, Methods};
use super::sat::Solver;
use super::stars::SlotPacker;
use super::{Open, known};
use crate::certify::lemmas;
use crate::error::Result;
use crate::run::{Lemmas, Run, RunOptions, Runner};

/// Who looks for the answer. Every route uses the store, the lemmas and the built-in
/// certificates that the options allow.
#[derive(Clone)]
pub enum Route {
    /// A strategy composed of small ones if there is one, and else the complete search.
    Fastest,
    /// The complete search alone.
    Search,
    /// The complete search, with the subproblems of small budget handed to a solver.
    Solver(Arc<Solver>),
}

impl Route {
    /// Calls `work` once on a new engine for this route. See [`Runner::ask`].
    pub fn execute<T>(&self, options: &RunOptions, work: impl FnMut(&mut Run) -> Result<T>) -> Result<T> {
        self.runner(options.clone())?.ask(work)
    }

    /// What keeps an engine for this route, with the lemmas, store and limits of `options`.
    pub fn runner(&self, options: RunOptions) -> Result<Runner> {
        let settings = Settings {
            threads: options.threads.map_or(0, usize::from),
            lp: options.lp,
            parameters: options.parameters.clone(),
            delegate: self.solver().map(|solver| solver.clone() as _),
            packer: Some(Arc::new(SlotPacker)),
        };
        let load_lemmas = |options: &RunOptions, ledger: &Ledger, control: &Control| {
            let imported = lemmas::import(options, ledger, control)?;
            Ok(Lemmas { statements: known::statements_of(ledger), ..imported })
        };
        Runner::new(options, settings, load_lemmas)
    }

    /// The unverified answer. Its step is on exactly the subject and budget of the question.
    pub fn decide(&self, run: &mut Run, question: &Question) -> Result<Verdict, Stop> {
        let mut methods = Methods::of(self, run, &question.subject, Effort::Complete)?;
        Ok(methods.attempt(question)?.ok_or(Open::LargeGraph)?.verdict)
    }

    /// The solver, if this route has one.
    pub fn solver(&self) -> Option<&Arc<Solver>> {
        match self {
            Route::Solver(solver) => Some(solver),
            Route::Fastest | Route::Search => None,
        }
    }
}
