//! The engine's delegate: it writes each subproblem in one encoding, and reads the solver's answer back.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use qgt_encodings::Checker;
use qgt_encodings::leftovers::Leftovers;
use qgt_encodings::{self as encodings, Cnf, Context, Draft, Model, Pair, Split, Statistics, StopSignal};
use qgt_encodings::{Tree, count, vertex};
use qgt_engine::control::{Control, Stop};
use qgt_engine::model::{Budget, Part, Pick};
use qgt_engine::proof::{Ledger, Question, StepId, Subject};
use qgt_engine::search::{Delegate, Pricing, Proposer, Scope};

use super::evidence::SolverEvidence;
use super::proposer::{CutProposer, problem};
use super::tally::Tally;
use super::{Configuration, Encoding, subtree};
use crate::error::Result;

/// Decides subproblems through one encoding and one back end, and counts its answers.
pub struct Solver {
    /// What the user chose.
    pub configuration: Configuration,
    pub(super) context: Context,
    /// The limits of the query in hand, which the context's stop signal reads.
    control: Arc<RwLock<Arc<Control>>>,
    /// Where unsatisfiable formulas are kept, if anywhere.
    pub evidence: Option<SolverEvidence>,
    /// The steps that it has proposed.
    pub tally: Tally,
    satisfiable: AtomicU64,
    unsatisfiable: AtomicU64,
}

impl Solver {
    pub fn new(
        configuration: Configuration,
        evidence: Option<&Path>,
        leftovers: &Leftovers,
    ) -> Result<Solver> {
        let control: Arc<RwLock<Arc<Control>>> = Arc::default();
        let watched = control.clone();
        let stop = StopSignal::new(move || watched.read().is_ok_and(|control| control.check().is_err()));
        Ok(Solver {
            context: Context::new(
                configuration.backend.clone(),
                configuration.switches,
                stop.listing_in(leftovers),
            ),
            evidence: evidence
                .map(|directory| SolverEvidence::create(directory, Checker::BuiltIn, leftovers))
                .transpose()?,
            tally: Tally::default(),
            satisfiable: AtomicU64::new(0),
            unsatisfiable: AtomicU64::new(0),
            configuration,
            control,
        })
    }

    /// Call before each question, so that its time limit and Ctrl-C reach the back end.
    pub fn stop_with(&self, control: &Arc<Control>) {
        *self.control.write().unwrap_or_else(PoisonError::into_inner) = control.clone();
    }

    /// The calls to the back end so far.
    pub fn statistics(&self) -> Statistics {
        self.context.statistics()
    }

    /// How many subproblems were satisfiable, and how many were not.
    pub fn answers(&self) -> [u64; 2] {
        [&self.satisfiable, &self.unsatisfiable].map(|count| count.load(Ordering::Relaxed))
    }

    pub(super) fn count(&self, is_satisfiable: bool) {
        let counter = if is_satisfiable { &self.satisfiable } else { &self.unsatisfiable };
        counter.fetch_add(1, Ordering::Relaxed);
    }

    /// Solves a formula for a whole strategy, and pushes that to the ledger.
    fn solve_tree(
        &self,
        question: Question,
        ledger: &Ledger,
        draft: &Draft,
        decode: impl Fn(&Model) -> Tree<Vec<Split>>,
    ) -> Result<Option<StepId>, Stop> {
        let model = self.context.solve_draft(draft).map_err(|error| self.stop(error))?;
        if model.is_none() {
            self.keep(&question.subject, question.budget, draft.formula().cnf())?;
        }
        self.count(model.is_some());
        Ok(model.map(|model| subtree::push(ledger, &self.tally, &decode(&model), question.budget)))
    }

    /// Records an unsatisfiable formula, if evidence is wanted.
    pub(super) fn keep(&self, subject: &Subject, budget: Budget, cnf: &Cnf) -> Result<(), Stop> {
        let Some(evidence) = &self.evidence else { return Ok(()) };
        let kept =
            evidence.record(&self.context, subject.to_string(), budget, self.configuration.encoding, cnf);
        kept.map_err(|error| self.stop(error))
    }

    /// The reason to stop that an error of the back end stands for.
    pub(super) fn stop(&self, error: encodings::Error) -> Stop {
        let control = self.control.read().unwrap_or_else(PoisonError::into_inner);
        match error {
            encodings::Error::TooLarge { .. } => Stop::TooLarge(format!("{error}; lower --sat-depth")),
            // A solver may fail because the signal that stopped the run reached it too.
            _ => control.check().err().unwrap_or_else(|| Stop::Failed(error.to_string())),
        }
    }
}

impl Delegate for Solver {
    fn depth(&self) -> Budget {
        self.configuration.depth
    }

    fn forced_depth(&self) -> Budget {
        self.configuration.forced_depth
    }

    fn scope(&self) -> Scope {
        let backend = &self.context.backend;
        match self.configuration.encoding {
            Encoding::Vertex | Encoding::Count => Scope::WholeTree,
            _ if !self.configuration.switches.prices => Scope::FirstTest(Pricing::Mass),
            Encoding::Cut if !backend.is_incremental() && !backend.takes_rows() => {
                Scope::FirstTest(Pricing::Few)
            }
            Encoding::Cut | Encoding::Ilp => Scope::FirstTest(Pricing::Full),
        }
    }

    fn solve_whole(&self, parts: &[Part], budget: Budget, ledger: &Ledger) -> Result<Option<StepId>, Stop> {
        let question = Question::new(Subject::Parts(parts.to_vec()), budget);
        let (parts, switches, stop) = (pairs(parts), self.configuration.switches, |error| self.stop(error));
        let mut draft = self.context.draft();
        if self.configuration.encoding == Encoding::Vertex {
            let encoded = vertex::PartsFormula::new(&parts, budget, switches, &mut draft).map_err(stop)?;
            self.solve_tree(question, ledger, &draft, |model| encoded.decode(model))
        } else {
            let encoded = count::Formula::new(&parts, budget, switches, &mut draft).map_err(stop)?;
            self.solve_tree(question, ledger, &draft, |model| encoded.decode(model))
        }
    }

    fn proposer(&self, parts: &[Part], options: &[Vec<Pick>]) -> Box<dyn Proposer + '_> {
        Box::new(CutProposer::new(self, problem(parts, options)))
    }
}

pub(super) fn pairs(parts: &[Part]) -> Vec<Pair> {
    parts.iter().map(|part| (part.n, part.m)).collect()
}
