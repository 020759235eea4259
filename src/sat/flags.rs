//! The command-line spelling of a solver configuration.

use std::fmt;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use qgt_encodings::{Backend, SolverCommand, Switches};
use qgt_engine::model::Budget;

use super::{Configuration, Solver};
use crate::error::{Error, Result};
use crate::notation;

const DEFAULT_DEPTH: Budget = 3;

#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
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

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.write_str(value.get_name()))
    }
}

#[derive(ValueEnum, Clone, Copy, Debug)]
pub enum BackendName {
    Varisat,
    /// Only in a build with `--features cadical`
    Cadical,
}

impl BackendName {
    pub fn backend(self) -> Result<Backend> {
        match self {
            BackendName::Varisat => Ok(Backend::Varisat),
            #[cfg(feature = "cadical")]
            BackendName::Cadical => Ok(Backend::Cadical),
            #[cfg(not(feature = "cadical"))]
            BackendName::Cadical => Err(Error::input(
                "this qgt was built without CaDiCaL: build it with `--features cadical`, \
                 or run an installed one with `--solver-command cadical`",
            )),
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
pub struct Flags {
    /// How a subproblem is written for the solver [default: cut]
    #[arg(long, value_name = "NAME", value_enum, ignore_case = true)]
    encoding: Option<Encoding>,

    /// Hand the solver every subproblem with at most D tests left; with D = K, the state itself
    #[arg(long, value_name = "D", default_value_t = DEFAULT_DEPTH)]
    #[arg(value_parser = notation::budget, allow_negative_numbers = true)]
    sat_depth: Budget,

    /// The linked SAT solver [default: varisat]
    #[arg(long, value_name = "NAME", value_enum, ignore_case = true)]
    backend: Option<BackendName>,

    /// An outside DIMACS solver, such as "kissat -q"; {cnf}, {model} and {proof} stand for its files
    #[arg(long, value_name = "COMMAND", conflicts_with = "backend")]
    solver_command: Option<SolverCommand>,

    /// Write each unsatisfiable formula here, with its DRAT proof and a manifest
    #[arg(long, value_name = "DIR")]
    evidence: Option<PathBuf>,

    #[command(flatten)]
    switches: SwitchFlags,
}

impl Flags {
    pub fn solver(&self) -> Result<Solver> {
        let encoding = self.encoding.unwrap_or_default();
        let backend = match (&self.solver_command, self.backend) {
            (Some(command), _) => Some(Backend::Command(command.clone())),
            (None, name) => name.map(BackendName::backend).transpose()?,
        };
        if encoding == Encoding::Ilp && (backend.is_some() || self.evidence.is_some()) {
            return Err(Error::input(
                "--backend, --solver-command and --evidence need a SAT encoding: \
                 `ilp` is solved by microlp, which writes no proof",
            ));
        }
        let (backend, switches) = (backend.unwrap_or_default(), self.switches.switches());
        Solver::new(
            Configuration { encoding, depth: self.sat_depth, backend, switches },
            self.evidence.as_deref(),
        )
    }
}
