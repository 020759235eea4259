//! The command-line spelling of a solver configuration.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use qgt_encodings::Switches;
use qgt_engine::model::Budget;

use super::evidence::CheckerFlags;
use crate::api::sat::{Backend, SatOptions};
use crate::error::Result;
use crate::formats::notation;
use crate::solve::sat::{Encoding, Solver};

#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EncodingName {
    /// The whole tree, with a variable for each vertex and node; takes any graph
    Vertex,
    /// The whole tree, by cut sizes
    Count,
    /// One test at a time, under mass, prices and refuted children
    #[default]
    Cut,
    /// Like cut, as an integer program over counts of equal parts
    Ilp,
}

impl From<EncodingName> for Encoding {
    fn from(name: EncodingName) -> Encoding {
        match name {
            EncodingName::Vertex => Encoding::Vertex,
            EncodingName::Count => Encoding::Count,
            EncodingName::Cut => Encoding::Cut,
            EncodingName::Ilp => Encoding::Ilp,
        }
    }
}

#[derive(ValueEnum, Clone, Copy, Debug)]
pub enum BackendName {
    Varisat,
    /// Only in a build with `--features cadical`
    Cadical,
    /// The solver that a build with `--features ipasir` has linked
    Ipasir,
    /// For `ilp`, in a build with `--features highs`
    Highs,
}

impl BackendName {
    pub fn backend(self) -> Backend {
        match self {
            BackendName::Varisat => Backend::Varisat,
            BackendName::Cadical => Backend::Cadical,
            BackendName::Ipasir => Backend::Ipasir,
            BackendName::Highs => Backend::Highs,
        }
    }
}

#[derive(Args, Clone, Copy, Debug)]
pub struct SwitchFlags {
    /// Leave symmetry breaking out of the encoding
    #[arg(long)]
    no_symmetry: bool,

    /// Leave the price constraints out of the encoding
    #[arg(long)]
    no_prices: bool,
}

impl SwitchFlags {
    pub fn switches(self) -> Switches {
        Switches { symmetry: !self.no_symmetry, prices: !self.no_prices }
    }
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Solver options")]
pub struct SolverFlags {
    /// How a subproblem is written for the solver [default: cut]
    #[arg(long, value_name = "NAME", value_enum, ignore_case = true)]
    encoding: Option<EncodingName>,

    /// Hand the solver every subproblem with at most D tests left; with D = K, the state itself
    /// [default: 5 for cut on a linked solver, with prices and without --evidence; else 3]
    #[arg(long, value_name = "D", value_parser = notation::budget, allow_negative_numbers = true)]
    sat_depth: Option<Budget>,

    /// The linked solver [default: varisat]
    #[arg(long, value_name = "NAME", value_enum, ignore_case = true)]
    backend: Option<BackendName>,

    /// An outside SAT, pseudo-Boolean or MIP solver, such as "kissat -q"; {cnf}, {opb} or {lp} stands for its
    /// formula, and {model} and {proof} for what it writes
    #[arg(long, value_name = "COMMAND", conflicts_with = "backend")]
    solver_command: Option<String>,

    /// Write each unsatisfiable formula here, with its DRAT proof and a manifest
    #[arg(long, value_name = "DIR")]
    evidence: Option<PathBuf>,

    #[command(flatten)]
    checking: CheckerFlags,

    #[command(flatten)]
    switches: SwitchFlags,
}

impl SolverFlags {
    pub fn solver(&self, run: &super::Options) -> Result<Solver> {
        let command = self.solver_command.clone().map(Backend::Command);
        let options = SatOptions {
            encoding: self.encoding.unwrap_or_default().into(),
            depth: self.sat_depth,
            backend: command.or(self.backend.map(BackendName::backend)),
            no_symmetry: self.switches.no_symmetry,
            no_prices: self.switches.no_prices,
        };
        let mut solver =
            Solver::new(options.configuration(self.evidence.is_some())?, None, &run.supervisor.leftovers)?;
        solver.evidence = self.checking.evidence(self.evidence.as_deref(), run)?;
        Ok(solver)
    }
}
