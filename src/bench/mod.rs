//! Comparing encodings and back ends on suites of states.

mod cactus;
mod contender;
mod measure;
mod suite;
mod tables;

pub use cactus::cactus_plot;
pub use contender::Lineup;
pub use measure::{Results, measure};
pub use suite::read_suite;
pub use tables::Format;
