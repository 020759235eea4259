//! SAT and ILP encodings of two-defective group testing, and their solver back ends. Internal: use the
//! `qgt` crate for a stable API. `docs/encodings.md` gives the variables, clauses and proofs.
//!
//! Nothing here is trusted: a model or a refutation is a proposal for the verifier to check.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod backend;
mod checker;
mod cnf;
mod context;
pub mod count;
mod draft;
pub mod drat;
pub mod escape;
pub mod first_test;
pub mod leftovers;
mod opb;
pub mod packing;
mod program;
mod stop;
mod sums;
pub mod vertex;

pub use backend::{Backend, Language, Reply, SolverCommand, outside_cpu_time};
pub use checker::{Checker, CheckerCommand};
pub use cnf::{Cnf, MAX_CLAUSES, Model};
pub use context::{Context, Statistics, Switches};
pub use draft::{Draft, Form, Outlet};
pub use opb::{Header, Opb, Size};
pub use stop::StopSignal;

/// The shores `(n, m)` of a complete bipartite part, or what a test takes from them.
pub type Pair = (u32, u32);

/// What a test takes from one part. Both shores are positive, and either may be the larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Split {
    /// The sizes of the two shores.
    pub part: Pair,
    /// How many vertices the test takes from each.
    pub taken: Pair,
}

/// A whole strategy. `T` describes one test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree<T> {
    /// At most one edge is left.
    Leaf,
    /// A test, and what to do after it.
    Test {
        /// What to pool.
        test: T,
        /// The strategy for each outcome.
        children: Box<[Tree<T>; 3]>,
    },
}

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The stop signal was raised.
    #[error("the solver was stopped")]
    Stopped,
    /// The formula of the named encoding outgrew the limit on clauses.
    #[error("the `{encoding}` encoding would need more than {limit} clauses")]
    TooLarge {
        /// Its name.
        encoding: &'static str,
        /// The most clauses allowed.
        limit: usize,
    },
    /// A solver or one of its files failed.
    #[error("{0}")]
    Failed(String),
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        Error::Failed(format!("cannot read or write a solver's file: {error}"))
    }
}
