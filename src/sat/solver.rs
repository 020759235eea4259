//! The engine's delegate: it writes each subproblem in one encoding, and reads the solver's answer back.

mod graph;

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use qgt_encodings::first_test::{self, CutFinder, IlpFinder, Problem, SatFinder};
use qgt_encodings::{self as encodings, Backend, Cnf, Context, Model, Pair, Split, Statistics, StopSignal};
use qgt_encodings::{Switches, Tree, count, vertex};
use qgt_engine::control::{Control, Stop};
use qgt_engine::model::{Budget, Part, State};
use qgt_engine::search::{Constraint, Delegate, Proposal, Settings, Subproblem};
use serde_json::json;

use super::evidence::Evidence;
use super::{Encoding, subtree};
use crate::console::counted;
use crate::error::Result;
use crate::run::{Options, Report, Run};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Configuration {
    pub encoding: Encoding,
    pub depth: Budget,
    pub backend: Backend,
    pub switches: Switches,
}

impl Configuration {
    pub fn backend_name(&self) -> &str {
        if self.encoding == Encoding::Ilp { "microlp" } else { self.backend.name() }
    }
}

pub struct Solver {
    configuration: Configuration,
    context: Context,
    /// The limits of the query in hand, which the context's stop signal reads.
    control: Arc<RwLock<Arc<Control>>>,
    evidence: Option<Evidence>,
    satisfiable: AtomicU64,
    unsatisfiable: AtomicU64,
}

impl Solver {
    pub fn new(configuration: Configuration, evidence: Option<&Path>) -> Result<Solver> {
        let control: Arc<RwLock<Arc<Control>>> = Arc::default();
        let watched = control.clone();
        let stop = StopSignal::new(move || watched.read().is_ok_and(|control| control.check().is_err()));
        Ok(Solver {
            context: Context::new(configuration.backend.clone(), configuration.switches, stop),
            evidence: evidence.map(Evidence::create).transpose()?,
            satisfiable: AtomicU64::new(0),
            unsatisfiable: AtomicU64::new(0),
            configuration,
            control,
        })
    }

    /// The engine's settings, with this solver as the delegate.
    pub fn settings(self: &Arc<Self>, options: &Options) -> Settings {
        Settings { delegate: Some(self.clone()), ..options.settings() }
    }

    /// Call before each query, so that its time limit and Ctrl-C reach the back end.
    pub fn obey(&self, run: &Run) {
        *self.control.write().unwrap_or_else(PoisonError::into_inner) = run.engine.control().clone();
    }

    pub fn statistics(&self) -> Statistics {
        self.context.statistics()
    }

    /// The total size of the DRAT proofs, if evidence is kept.
    pub fn proof_bytes(&self) -> Option<u64> {
        self.evidence.as_ref().map(Evidence::proof_bytes)
    }

    /// Adds the solver's calls and time, and the evidence, to a report.
    pub fn describe(&self, report: &mut Report) {
        let Configuration { encoding, depth, switches, .. } = self.configuration;
        let Statistics { calls, time, variables, clauses } = self.statistics();
        let [satisfiable, unsatisfiable] =
            [&self.satisfiable, &self.unsatisfiable].map(|n| n.load(Ordering::Relaxed));
        let (backend, seconds) = (self.configuration.backend_name(), time.as_secs_f64());
        report.note(format!(
            "sat: {} to {backend} in {seconds:.2} s; `{encoding}` to depth {depth}: \
             {satisfiable} subproblems satisfiable, {unsatisfiable} unsatisfiable",
            counted(calls, "call"),
        ));
        report.field(
            "sat",
            json!({
                "encoding": encoding.to_string(), "backend": backend, "depth": depth,
                "symmetry": switches.symmetry, "prices": switches.prices,
                "calls": calls, "seconds": seconds, "variables": variables, "clauses": clauses,
                "satisfiable": satisfiable, "unsatisfiable": unsatisfiable,
            }),
        );
        self.evidence.iter().for_each(|evidence| evidence.describe(report));
    }

    fn decide_tree(
        &self,
        subproblem: &dyn Subproblem,
        cnf: &Cnf,
        decode: impl Fn(&Model) -> Tree<Vec<Split>>,
    ) -> Result<Proposal, Stop> {
        match self.context.solve(cnf).map_err(|error| self.stop(error))? {
            Some(model) => {
                Ok(Proposal::Solved(subtree::push(subproblem.ledger(), &decode(&model), subproblem.budget())))
            }
            None => self.keep(subproblem, cnf).map(|()| Proposal::Unsatisfiable),
        }
    }

    /// Offers cuts to the engine until it accepts one, and returns false if none is left.
    fn find_cut(&self, subproblem: &mut dyn Subproblem, finder: &mut dyn CutFinder) -> Result<bool, Stop> {
        let initial = initial_constraints(subproblem, self.configuration.switches.prices);
        initial.into_iter().for_each(|constraint| finder.require(constraint));
        while let Some(cut) = finder.next_cut().map_err(|error| self.stop(error))? {
            let Some(reasons) = subproblem.judge(&cut)? else { return Ok(true) };
            let reasons: Vec<_> = reasons.into_iter().map(converted).collect();
            if reasons.iter().all(|reason| reason.allows(&cut)) {
                return Err(Stop::Failed("the search rejected a cut and gave no reason".into()));
            }
            reasons.into_iter().for_each(|reason| finder.require(reason));
        }
        Ok(false)
    }

    /// Records an unsatisfiable formula, if evidence is wanted.
    fn keep(&self, subproblem: &dyn Subproblem, cnf: &Cnf) -> Result<(), Stop> {
        let Some(evidence) = &self.evidence else { return Ok(()) };
        let state: State = subproblem.parts().iter().copied().collect();
        let kept = evidence.record(
            &self.context,
            state.to_string(),
            subproblem.budget(),
            self.configuration.encoding,
            cnf,
        );
        kept.map_err(|error| self.stop(error))
    }

    fn stop(&self, error: encodings::Error) -> Stop {
        let control = self.control.read().unwrap_or_else(PoisonError::into_inner);
        match error {
            encodings::Error::TooLarge(_) => Stop::TooLarge(format!("{error}; lower --sat-depth")),
            // A solver may fail because the signal that stopped the run reached it too.
            _ => control.check().err().unwrap_or_else(|| Stop::Failed(error.to_string())),
        }
    }
}

impl Delegate for Solver {
    fn depth(&self) -> Budget {
        self.configuration.depth
    }

    fn decide(&self, subproblem: &mut dyn Subproblem) -> Result<Proposal, Stop> {
        let (parts, budget, switches) =
            (pairs(subproblem.parts()), subproblem.budget(), self.configuration.switches);
        let proposal = match self.configuration.encoding {
            Encoding::Vertex => {
                let encoded =
                    vertex::PartsFormula::new(&parts, budget, switches).map_err(|error| self.stop(error))?;
                self.decide_tree(subproblem, &encoded.formula.cnf, |model| encoded.decode(model))?
            }
            Encoding::Count => {
                let encoded =
                    count::Formula::new(&parts, budget, switches).map_err(|error| self.stop(error))?;
                self.decide_tree(subproblem, &encoded.cnf, |model| encoded.decode(model))?
            }
            Encoding::Cut => {
                let mut finder = SatFinder::new(problem(subproblem), &self.context);
                match self.find_cut(subproblem, &mut finder)? {
                    true => Proposal::Accepted,
                    false => self.keep(subproblem, finder.cnf()).map(|()| Proposal::Exhausted)?,
                }
            }
            Encoding::Ilp => {
                let mut finder = IlpFinder::new(problem(subproblem), &self.context);
                if self.find_cut(subproblem, &mut finder)? { Proposal::Accepted } else { Proposal::Exhausted }
            }
        };
        match proposal {
            Proposal::Accepted | Proposal::Solved(_) => self.satisfiable.fetch_add(1, Ordering::Relaxed),
            Proposal::Exhausted | Proposal::Unsatisfiable => {
                self.unsatisfiable.fetch_add(1, Ordering::Relaxed)
            }
        };
        Ok(proposal)
    }
}

pub(super) fn pairs(parts: &[Part]) -> Vec<Pair> {
    parts.iter().map(|part| (part.n, part.m)).collect()
}

pub(super) fn problem(subproblem: &dyn Subproblem) -> Problem {
    let options =
        subproblem.options().iter().map(|picks| picks.iter().map(|pick| (pick.a, pick.b)).collect());
    Problem { parts: pairs(subproblem.parts()), options: options.collect() }
}

pub(super) fn initial_constraints(
    subproblem: &mut dyn Subproblem,
    prices: bool,
) -> Vec<first_test::Constraint> {
    subproblem.initial_constraints(prices).into_iter().map(converted).collect()
}

fn converted(constraint: Constraint) -> first_test::Constraint {
    match constraint {
        Constraint::AtMost { values, capacity } => first_test::Constraint::AtMost { values, capacity },
        Constraint::Nogood(listed) => first_test::Constraint::Nogood(listed),
    }
}
