//! Every constant that was chosen by measurement or by judgement, and not derived.
//!
//! None of them bears on soundness: the verifier checks whatever the search finds. They decide how fast
//! an answer comes, and which of many proofs is written, so a change here changes certificates.
//!
//! `parameters` holds those that a user can change. A new choice should first try a constant that is here: most
//! serve several purposes, since the time hardly depends on their exact values. `docs/tuning.md` says how
//! they were chosen, and a constant with a record of its own gives it.
//!
//! Constants that follow from a format, from the width of a vector or from the precision of a float stand
//! beside the code that needs them. So do guards against endless loops, and the rules for limits on memory.

pub mod costs;
mod dominance;
mod parameters;
mod prices;
mod questions;
mod search;
mod shrink;

pub use dominance::*;
pub use parameters::*;
pub use prices::*;
pub use questions::*;
pub use search::*;
pub use shrink::*;
