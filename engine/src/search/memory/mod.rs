//! What the threads of one engine share. Two engines share nothing.
//!
//! `shared` holds the pools, the ledger and, for each budget, the `known` states. Those are indexed by
//! `dominance`.

pub mod dominance;
pub mod known;
pub mod shared;
pub mod track;
