//! Arbitrary graphs: bounding them by cliques and states, and searching their vertex sets.

mod balance;
mod bounds;
mod comparison;
mod disguise;
mod graph;
mod pattern;
mod search;
mod steps;
mod subsets;
#[cfg(test)]
mod tests;

pub use disguise::Disguise;
pub use graph::{MAX_ENUMERATED, renumbered};
pub use search::{Memo, Patience, Search, TreeSolver};
pub use steps::push_tree;
