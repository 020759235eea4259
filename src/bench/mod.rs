//! Comparing encodings and back ends on suites of states.

mod cactus;
mod clock;
mod contender;
mod measure;
mod suite;
mod tables;

pub use cactus::cactus_plot;
pub use clock::Clock;
pub use contender::Lineup;
pub use measure::{Results, Rules, measure};
pub use suite::read_suite;
