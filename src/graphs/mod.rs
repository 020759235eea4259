//! Arbitrary graphs: reading them, bounding them by cliques and states, and searching their vertex sets.

mod answer;
mod balance;
mod bounds;
#[cfg(test)]
pub mod brute_force;
mod comparison;
mod graph;
mod pattern;
pub mod read;
mod search;
mod steps;
mod subsets;
#[cfg(test)]
mod tests;

pub use answer::answer;
pub use search::Solver;
