//! From a ledger to a verified claim, and from a file to verified steps. No verdict takes another way.

mod accepted;
mod bounds;
mod certified;
mod claim;
mod conditional;
pub mod cones;
mod growing;
pub mod lemmas;
mod linked;
pub mod links;
mod shrink;
mod trees;
mod unsent;
mod verifier;

pub use accepted::{Accepted, Sharing};
pub use bounds::{Bounds, bounds, least_budget, whole_or_bounds};
pub use certified::{Certified, Output, Summary, claims, conclusions, verdict};
pub use claim::{Claim, Proved, are_concluded, as_conclusions};
pub use conditional::{Conditional, offered};
pub use growing::GrowingProof;
pub use linked::load_linked;
pub use shrink::shrink;
#[cfg(test)]
pub use trees::check_any;
pub use trees::check_any_assuming;
pub use verifier::{check, load, load_assuming};
