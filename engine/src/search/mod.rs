//! The complete search. `docs/method.md` describes it.
//!
//! Each row uses only the rows below it, and each folder's `mod.rs` has a map of its files.
//!
//! | Module | Job |
//! | --- | --- |
//! | `engine` | The public questions. |
//! | `shrink/` | Making a finished proof smaller. |
//! | `reading` | The prices of a finished refutation, and the cuts that they leave. |
//! | `questions/` | States, cliques, frontiers, and the limits below them. |
//! | `state/` | The search of one state. |
//! | `memory/` | What the threads share. |
//! | `settings`, `delegate` | Choices, size limits, and what outside solvers plug into. |
//! | `cuts/`, `annealing/` | The enumeration of one state's cuts, and a local search among them. |
//! | `forecast`, `boundary` | Guesses at how far one test more reaches, and at whether a state is solvable. |

mod annealing;
mod boundary;
mod cuts;
mod delegate;
mod engine;
mod forecast;
mod memory;
mod questions;
mod reading;
mod settings;
mod shrink;
mod state;

pub use delegate::{Constraint, Delegate, Packer, Pricing, Proposal, Proposer, Scope};
pub use engine::Engine;
pub use forecast::Frontier;
pub use questions::counting::Counting;
pub use questions::states::Load;
pub use questions::table::{Cell, ProvedCells};
pub use reading::{Charge, CutsLeft, Reading};
pub use settings::{MAX_SEARCHED_BUDGET, MAX_SEARCHED_PARTS, MAX_SEARCHED_SHORE, Settings, check_searchable};
pub use shrink::shrink;
pub use state::first_test::FirstTest;

pub use crate::prices::LpBackend;
pub use crate::tuning::{Description, Mechanism, Parameters};
