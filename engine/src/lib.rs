//! The model, price functions and search behind `qgt`. Internal: use the `qgt` crate for a stable API.
//!
//! Nothing here is trusted. Every result is a step in a [`proof::Ledger`], for the verifier to check.

pub mod control;
pub mod model;
pub mod prices;
pub mod proof;
pub mod search;
mod simd;
