//! The solvers. Those that take clauses stand behind one trait.

#[cfg(feature = "cadical")]
mod cadical;
mod command;
#[cfg(feature = "ipasir")]
mod ipasir;
mod outside;
mod reply;
mod varisat;

use std::path::Path;

pub use command::{Language, SolverCommand, outside_cpu_time};
pub(crate) use outside::Process;
pub use reply::Reply;

use crate::cnf::Lit;
use crate::{Cnf, Error, Model, StopSignal};

/// `solve` and `prove` end with `Error::Stopped` soon after the stop signal. After any error the solver is spent.
pub(crate) trait SatSolver {
    /// `None` if unsatisfiable. From one call to the next, the formula only gains variables and clauses.
    fn solve(&mut self, cnf: &Cnf) -> Result<Option<Model>, Error>;

    /// Makes these literals true in the next call of `solve`, and no longer.
    fn assume(&mut self, _literals: &[Lit]) -> Result<(), Error> {
        Err(Error::Failed("this solver takes no assumptions".into()))
    }

    /// Whether the formula is unsatisfiable; if so, `path` holds a DRAT proof. Requires an unused solver.
    fn prove(self: Box<Self>, cnf: &Cnf, path: &Path) -> Result<bool, Error>;
}

/// The choice of a solver.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Backend {
    /// varisat for clauses and microlp for integer programs, which are always linked in.
    #[default]
    Varisat,
    /// CaDiCaL, linked in.
    #[cfg(feature = "cadical")]
    Cadical,
    /// The solver that was linked in through IPASIR.
    #[cfg(feature = "ipasir")]
    Ipasir,
    /// HiGHS, linked in, for integer programs. Clauses go to varisat.
    #[cfg(feature = "highs")]
    Highs,
    /// An outside program, started for each call.
    Command(SolverCommand),
}

impl Backend {
    /// The name for reports: that of the solver, or of the outside program.
    pub fn name(&self) -> &str {
        match self {
            Backend::Varisat => "varisat",
            #[cfg(feature = "cadical")]
            Backend::Cadical => "cadical",
            #[cfg(feature = "ipasir")]
            Backend::Ipasir => "ipasir",
            #[cfg(feature = "highs")]
            Backend::Highs => "highs",
            Backend::Command(command) => command.name(),
        }
    }

    /// Whether a later call goes on from what the earlier ones learned, and can have assumptions.
    pub fn is_incremental(&self) -> bool {
        !matches!(self, Backend::Command(_))
    }

    /// Whether it is an outside solver that takes sums as they are, and not as clauses.
    pub fn takes_rows(&self) -> bool {
        matches!(self, Backend::Command(command) if command.language() != Language::Dimacs)
    }

    /// Whether it solves integer programs and nothing else.
    pub fn takes_only_programs(&self) -> bool {
        #[cfg(feature = "highs")]
        return *self == Backend::Highs;
        #[cfg(not(feature = "highs"))]
        false
    }

    /// Whether integer programs go to it, and not to microlp.
    pub fn takes_programs(&self) -> bool {
        self.takes_rows() || self.takes_only_programs()
    }

    /// A solver that has seen no clause.
    pub(crate) fn start(&self, stop: &StopSignal) -> Box<dyn SatSolver> {
        match self {
            Backend::Varisat => Box::new(varisat::Varisat::new(stop.clone())),
            #[cfg(feature = "cadical")]
            Backend::Cadical => Box::new(cadical::Cadical::new(stop.clone())),
            #[cfg(feature = "ipasir")]
            Backend::Ipasir => Box::new(ipasir::Ipasir::new(stop.clone())),
            #[cfg(feature = "highs")]
            Backend::Highs => Backend::Varisat.start(stop),
            Backend::Command(command) => Box::new(Process::new(command.clone(), stop.clone())),
        }
    }
}

/// Hands over the clauses that come after the first `loaded`.
fn load(cnf: &Cnf, loaded: &mut usize, stop: &StopSignal, mut add: impl FnMut(&[Lit])) -> Result<(), Error> {
    for clause in cnf.clauses_from(*loaded) {
        add(clause);
        *loaded += 1;
        if loaded.is_multiple_of(4096) {
            stop.check()?;
        }
    }
    Ok(())
}
