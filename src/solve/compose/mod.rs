//! Strategies for large populations, composed from small ones, and refutations of cliques that are cheap
//! to prove.
//!
//! Forecasts only choose what to ask the engine. Every result is a step in its ledger.

mod composer;
mod lower;
mod products;
#[cfg(test)]
mod tests;

pub use composer::{Composer, FIRST_LEVEL, HIGHEST_FACTOR, LAST_EXACT_LEVEL};
pub use lower::{CliqueRefuter, Refuted};
pub use products::Products;
