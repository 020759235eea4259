//! The model, price functions and search behind `qgt`. Internal: use the `qgt` crate for a stable API.
//!
//! Nothing here is trusted. Every result is a step in a [`proof::Ledger`], for the verifier to check.
//! `docs/method.md` describes the method. Each module uses only those below it in this list:
//!
//! | Module | Holds |
//! | --- | --- |
//! | [`search`] | The questions, the threads that answer them, and the enumeration of cuts. |
//! | [`prices`] | Price functions, and the LP that finds them. |
//! | [`proof`] | Steps, the ledger, and its trimming into a certificate. |
//! | [`control`] | Limits and progress. |
//! | `tuning` | The parameters, and every other fitted constant. |
//! | [`model`] | Parts, states, cuts and N(k). |
//! | [`work`], `simd` | The unit of effort, and vector instructions. |
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod control;
pub mod model;
pub mod prices;
pub mod proof;
pub mod search;
mod simd;
mod tuning;
pub mod work;
