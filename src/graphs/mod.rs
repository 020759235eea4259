//! Arbitrary graphs: reading them, bounding them by cliques and states, and searching their vertex sets.

mod answer;
mod balance;
mod bounds;
mod graph;
mod pattern;
pub mod read;
mod search;
mod subsets;

pub use answer::answer;
pub use search::Solver;
