//! Certified strategies and refutations for adaptive quantitative group testing with two defectives.
//!
//! Two items are defective, and a test of a pool says how many of them it holds. [`solve`] decides whether a
//! number of tests always suffices to name the pair, and [`verify`] checks a saved proof.
//!
//! ```
//! let limits = qgt::Limits::default();
//! assert!(qgt::solve("K13", 5, &limits)?.solvable);
//!
//! let answer = qgt::solve("K14", 5, &limits)?;
//! assert!(!answer.solvable);
//! assert_eq!(qgt::verify(answer.certificate.as_bytes())?, ["K14 is not solvable in 5 tests"]);
//! # Ok::<(), qgt::Error>(())
//! ```
#![warn(missing_docs)]

mod api;
mod bench;
mod certify;
mod cli;
mod cluster;
mod error;
mod evidence;
mod formats;
mod input;
mod results;
mod run;
mod solve;
mod statements;
mod strategy;
#[cfg(test)]
mod testing;

pub use api::{Answer, Error, Limits, solve, verify};
#[doc(hidden)]
pub use cli::main as command_line;
