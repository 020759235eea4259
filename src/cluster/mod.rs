//! Work for many machines: a frontier or one query is split into jobs, and their certificates are merged.
//!
//! A plan and its job files only steer. Whatever a merge concludes, the verifier checks in full.

mod facts;
pub mod job;
mod lemmas;
pub mod merge;
pub mod plan;
pub mod split;
#[cfg(test)]
mod tests;
mod tree;
pub mod work;
