//! Certified strategies and refutations for adaptive quantitative group testing with two defectives.
//!
//! Two items are defective, and a test of a pool says how many of them it holds. A [`Prover`] decides whether a
//! number of tests always suffices to name the pair. It also finds least budgets, tables, bounds and plans, and
//! an independent verifier has accepted every answer that it gives.
//!
//! ```
//! let mut prover = qgt::Prover::new(qgt::Options::default())?;
//! let outcome = prover.solve(&"K14".parse()?, 5)?;
//! assert_eq!(outcome.solvable(), Some(false));
//! assert_eq!(serde_json::to_value(&outcome).unwrap()["status"], "UNSOLVABLE");
//! # Ok::<(), qgt::Error>(())
//! ```
//!
//! The default feature `cli` builds the `qgt` command. A library does without it.
#![warn(missing_docs)]
// Much of what the commands do is no public operation.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod bench;
mod certify;
#[cfg(feature = "cli")]
mod cli;
mod cluster;
mod error;
mod evidence;
mod explain;
mod formats;
mod input;
mod results;
mod run;
mod solve;
mod statements;
mod strategy;
#[cfg(test)]
mod testing;

pub use api::bound::Bound;
pub use api::cut::Cut;
pub use api::cuts::{CutOptions, Cuts};
pub use api::decision::{BudgetBounds, Decision};
pub use api::error::Error;
pub use api::explain::Explanation;
#[cfg(fuzzing)]
pub use api::fuzzing;
pub use api::lookup::lookup;
pub use api::once::{Answer, Limits, solve, verify};
pub use api::outcome::{Certificate, Outcome, Statistics, Status};
pub use api::plan::Plan;
pub use api::prover::{CancelHandle, Prover};
pub use api::sat::{Backend, SatOptions};
pub use api::state::State;
pub use api::strategy::Strategy;
pub use api::table::{Row, Table};
pub use api::verify::{Verification, VerifiedFile};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{main as command_line, run as command_line_with};
pub use formats::count::Count;
pub use results::{Proof, Recorded, RecordedAnswer, RecordedBounds};
pub use run::{Event, RunOptions as Options, SearchCounts};
pub use solve::sat::Encoding;
pub use strategy::draw::adder::AdderCode;

/// Has `cargo test` run the examples of the manual's page on the library.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
