//! SAT and ILP encodings of two-defective group testing, and their solver back ends. Internal: use the
//! `qgt` crate for a stable API. `docs/encodings.md` gives the variables, clauses and proofs.
//!
//! Nothing here is trusted: a model or a refutation is a proposal for the verifier to check.

mod backend;
mod cnf;
mod context;
pub mod count;
pub mod first_test;
pub mod packing;
mod program;
mod sums;
pub mod vertex;

pub use backend::{Backend, SolverCommand};
pub use cnf::{Cnf, Model};
pub use context::{Context, Statistics, StopSignal, Switches};

/// The shores `(n, m)` of a complete bipartite part, or what a test takes from them.
pub type Pair = (u32, u32);

/// What a test takes from one part. Both shores are positive, and either may be the larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Split {
    pub part: Pair,
    pub taken: Pair,
}

/// A whole strategy. `T` describes one test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree<T> {
    /// At most one edge is left.
    Leaf,
    /// `children` is indexed by outcome.
    Test { test: T, children: Box<[Tree<T>; 3]> },
}

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the solver was stopped")]
    Stopped,
    #[error("the `{0}` encoding would need more than {limit} clauses", limit = cnf::MAX_CLAUSES)]
    TooLarge(&'static str),
    #[error("{0}")]
    Failed(String),
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        Error::Failed(format!("cannot read or write a solver's file: {error}"))
    }
}
