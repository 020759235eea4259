//! Which encoding goes to which solver, and how deep.

use std::fmt;

use qgt_encodings::{Backend, Switches};
use qgt_engine::model::Budget;

use crate::error::{Error, Result};

/// The depth of `cut` on a linked solver: the deepest that keeps K95,94 in nine tests within twice the time of
/// the native search. `docs/encodings.md` has the measurement.
pub const DEFAULT_DEPTH: Budget = 5;
/// The depth that every encoding and solver can afford.
const SHALLOW_DEPTH: Budget = 3;

/// How a subproblem is written for a solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// The whole tree, with a variable for each vertex and node.
    Vertex,
    /// The whole tree, by cut sizes.
    Count,
    /// One test at a time, as clauses.
    #[default]
    Cut,
    /// One test at a time, as an integer program.
    Ilp,
}

impl Encoding {
    /// Every encoding.
    pub(crate) const ALL: [Encoding; 4] = [Encoding::Vertex, Encoding::Count, Encoding::Cut, Encoding::Ilp];

    /// Its name on the command line and in reports.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Encoding::Vertex => "vertex",
            Encoding::Count => "count",
            Encoding::Cut => "cut",
            Encoding::Ilp => "ilp",
        }
    }

    /// The encoding with this name.
    pub(crate) fn named(name: &str) -> Option<Encoding> {
        Encoding::ALL.into_iter().find(|encoding| encoding.name() == name)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The linked solver of this name, or an error if this build lacks it. `None` if no build has one.
pub fn linked(name: &str) -> Option<Result<Backend>> {
    let builds = [
        Backend::Varisat,
        #[cfg(feature = "cadical")]
        Backend::Cadical,
        #[cfg(feature = "highs")]
        Backend::Highs,
        #[cfg(feature = "ipasir")]
        Backend::Ipasir,
    ];
    if let Some(backend) = builds.into_iter().find(|backend| backend.name() == name) {
        return Some(Ok(backend));
    }
    let (solver, command) = match name {
        "cadical" => ("CaDiCaL", "cadical"),
        "highs" => ("HiGHS", "'highs --solution_file {model} {lp}'"),
        "ipasir" => ("an IPASIR solver", "COMMAND"),
        _ => return None,
    };
    Some(Err(Error::input(format!(
        "this qgt was built without {solver}: build it with `--features {name}`, \
         or run an installed one with `--solver-command {command}`"
    ))))
}

/// Everything that a user chooses about the solver.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Configuration {
    /// How subproblems are written.
    pub encoding: Encoding,
    /// The solver gets every subproblem with at most this many tests left.
    pub depth: Budget,
    /// Up to this many tests it also gets what may take it far longer than the search: a question that a rule
    /// settles at once, and a graph that is not a state, which only `vertex` can write. At most `depth`.
    pub forced_depth: Budget,
    /// Whether the default depth was lowered, for a choice that cannot afford the usual one.
    pub is_lowered: bool,
    /// The solver. `ilp` uses it only if it takes integer programs.
    pub backend: Backend,
    /// The optional constraints.
    pub switches: Switches,
}

impl Configuration {
    /// The solver gets everything with at most `depth` tests left.
    pub fn at_depth(
        encoding: Encoding,
        depth: Budget,
        backend: Backend,
        switches: Switches,
    ) -> Configuration {
        Configuration { encoding, depth, forced_depth: depth, is_lowered: false, backend, switches }
    }

    /// The default depths. `has_evidence` says that each refutation is written out and proved again.
    pub fn by_default(
        encoding: Encoding,
        backend: Backend,
        switches: Switches,
        has_evidence: bool,
    ) -> Configuration {
        let is_fast =
            encoding == Encoding::Cut && backend.is_incremental() && switches.prices && !has_evidence;
        let shallow = Configuration::at_depth(encoding, SHALLOW_DEPTH, backend, switches);
        Configuration {
            depth: if is_fast { DEFAULT_DEPTH } else { SHALLOW_DEPTH },
            is_lowered: !is_fast,
            ..shallow
        }
    }

    /// The name of the solver that is in fact called.
    pub fn backend_name(&self) -> &str {
        if self.encoding == Encoding::Ilp && !self.backend.takes_programs() {
            "microlp"
        } else {
            self.backend.name()
        }
    }
}
