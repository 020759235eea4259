//! Parts, states, cuts and the canonical star forest N(k).

mod cut;
mod part;
pub mod stars;
mod state;

pub use cut::{Outcome, Pick, child_parts};
pub use part::Part;
pub use state::{State, fits_inside, injection, mass};

/// A number of tests.
pub type Budget = u32;

/// 3^k, the number of answer words; saturates above k = 80.
pub fn words(budget: Budget) -> u128 {
    3u128.saturating_pow(budget)
}
