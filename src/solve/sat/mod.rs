//! The encodings, plugged into the search.

mod configuration;
mod decode;
mod evidence;
mod export;
mod graph;
mod proposer;
mod solver;
mod subtree;
mod tally;

pub use configuration::{Configuration, DEFAULT_DEPTH, Encoding, linked};
pub use decode::decode;
pub use evidence::SolverEvidence;
pub use export::{Export, Syntax};
pub use solver::Solver;
pub use tally::Share;
