//! The public operations and their results. The command line is one client of them.

pub mod batch;
pub mod beside;
pub mod bound;
pub mod cut;
pub mod cuts;
pub mod decision;
pub mod embed;
pub mod error;
pub mod explain;
pub mod export;
pub mod figure;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
pub mod lookup;
pub mod names;
pub mod once;
pub mod outcome;
mod parameters;
pub mod plan;
pub mod prover;
pub mod row;
pub mod sat;
pub mod state;
pub mod strategy;
pub mod table;
pub mod verify;
