//! The encodings, plugged into the search.

mod configuration;
mod evidence;
mod export;
mod graph;
mod proposer;
mod solver;
mod subtree;
mod tally;

pub use configuration::{Configuration, Encoding, cadical};
pub use evidence::SolverEvidence;
pub use export::{Export, Syntax};
pub use solver::Solver;
pub use tally::Share;
