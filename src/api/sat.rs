//! The choice of a SAT or ILP solver, and its share in an answer.

use qgt_encodings::{self as encodings, Switches};
use qgt_engine::model::Budget;
use serde::Serialize;

use super::outcome::Certificate;
use crate::error::{Error, Result};
use crate::solve::sat::{self, Configuration, Encoding, Share, Solver};

/// What [`Prover::with_solver`](crate::Prover::with_solver) hands to which solver. The default is that of
/// `qgt sat-solve`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SatOptions {
    /// How a subproblem is written.
    pub encoding: Encoding,
    /// The solver gets every subproblem with at most this many tests left.
    pub depth: Option<u32>,
    /// The solver. The default is varisat, or for `Ilp` microlp.
    pub backend: Option<Backend>,
    /// Leaves symmetry breaking out of the encoding.
    pub no_symmetry: bool,
    /// Leaves the price constraints out of the encoding.
    pub no_prices: bool,
}

/// A solver.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The linked varisat.
    Varisat,
    /// The linked CaDiCaL, in a build with the feature `cadical`.
    Cadical,
    /// The solver that a build with the feature `ipasir` has linked.
    Ipasir,
    /// The linked HiGHS, in a build with the feature `highs`. It takes only `Ilp`.
    Highs,
    /// An outside solver, such as `kissat -q`. One of `{cnf}`, `{opb}` and `{lp}` stands for its formula, and
    /// `{model}` and `{proof}` for what it writes.
    Command(String),
}

impl Backend {
    pub(crate) fn linked(&self) -> Result<encodings::Backend> {
        let name = match self {
            Backend::Varisat => "varisat",
            Backend::Cadical => "cadical",
            Backend::Ipasir => "ipasir",
            Backend::Highs => "highs",
            Backend::Command(line) => {
                return line.parse().map(encodings::Backend::Command).map_err(Error::input);
            }
        };
        sat::linked(name).expect("some build has it")
    }
}

impl SatOptions {
    /// `has_evidence` says that each refutation is to be written out and proved again.
    pub(crate) fn configuration(&self, has_evidence: bool) -> Result<Configuration> {
        let backend = self.backend.as_ref().map(Backend::linked).transpose()?.unwrap_or_default();
        let is_ilp = self.encoding == Encoding::Ilp;
        if is_ilp && (has_evidence || (self.backend.is_some() && !backend.takes_programs())) {
            return Err(Error::input(
                "a SAT solver and --evidence need a SAT encoding: `ilp` is solved by microlp, by \
                 `--backend highs`, or by a --solver-command with {lp} or {opb}, and none of them writes DRAT",
            ));
        } else if !is_ilp && backend.takes_only_programs() {
            return Err(Error::input("HiGHS solves integer programs: add --encoding ilp"));
        } else if has_evidence && backend.takes_rows() {
            return Err(Error::input("--evidence keeps DRAT proofs, so it needs a solver that reads {cnf}"));
        }
        let switches = Switches { symmetry: !self.no_symmetry, prices: !self.no_prices };
        Ok(match self.depth {
            Some(depth) => Configuration::at_depth(self.encoding, depth, backend, switches),
            None => Configuration::by_default(self.encoding, backend, switches, has_evidence),
        })
    }
}

/// The calls of a solver since its prover was made.
#[derive(Clone, Debug, Serialize)]
pub struct SatStatistics {
    pub encoding: &'static str,
    pub backend: String,
    pub depth: Budget,
    /// The usual default, if the depth is a lower default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lowered_from: Option<Budget>,
    symmetry: bool,
    prices: bool,
    pub calls: u64,
    pub seconds: f64,
    variables: u64,
    clauses: u64,
    pub satisfiable: u64,
    pub unsatisfiable: u64,
    /// Its share of the certificate, if there is one.
    pub steps: Option<Shares>,
}

/// The searched steps of a certificate, and those of them that the solver proposed.
#[derive(Clone, Debug, Serialize)]
pub struct Shares {
    #[serde(flatten)]
    pub total: Share,
    /// By falling budget.
    pub budgets: Vec<BudgetShare>,
}

#[derive(Clone, Debug, Serialize)]
pub struct BudgetShare {
    pub k: Budget,
    #[serde(flatten)]
    pub share: Share,
}

impl SatStatistics {
    pub(super) fn of(solver: &Solver, certificate: Option<&Certificate>) -> SatStatistics {
        let Configuration { encoding, depth, is_lowered, switches, .. } = solver.configuration;
        let encodings::Statistics { calls, time, variables, clauses } = solver.statistics();
        let [satisfiable, unsatisfiable] = solver.answers();
        let shares = certificate.map(|Certificate(proof)| solver.tally.shares(proof.steps_at_hand()));
        SatStatistics {
            encoding: encoding.name(),
            backend: solver.configuration.backend_name().to_owned(),
            depth,
            lowered_from: is_lowered.then_some(sat::DEFAULT_DEPTH),
            symmetry: switches.symmetry,
            prices: switches.prices,
            calls,
            seconds: time.as_secs_f64(),
            variables,
            clauses,
            satisfiable,
            unsatisfiable,
            steps: shares.map(|shares| Shares {
                total: shares.values().copied().sum(),
                budgets: shares.into_iter().rev().map(|(k, share)| BudgetShare { k, share }).collect(),
            }),
        }
    }
}
