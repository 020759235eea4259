//! Every constant that was chosen by measurement or by judgement, and not derived.
//!
//! None of them bears on soundness: the verifier checks whatever the search finds. They decide how fast
//! an answer comes, and which of many proofs is written, so a change here changes certificates.
//!
//! `parameters` holds those that a user can change. Each other file begins with what its constants were fitted
//! on, and a constant with a record of its own gives it. "Not recorded" means that no measurement was kept,
//! so the value may be far from the best.
//!
//! Constants that follow from a format, from the width of a vector or from the precision of a float stand
//! beside the code that needs them.

mod annealing;
mod assess;
pub mod costs;
mod cuts;
mod dominance;
mod memory;
mod parameters;
mod prices;
mod questions;
mod rounds;
mod scaled;
mod shrink;

pub use annealing::*;
pub use assess::*;
pub use cuts::*;
pub use dominance::*;
pub use memory::*;
pub use parameters::*;
pub use prices::*;
pub use questions::*;
pub use rounds::*;
pub use scaled::*;
pub use shrink::*;
