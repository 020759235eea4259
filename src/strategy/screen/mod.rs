//! Screening real samples, where the number of defectives may not be two, an answer may be wrong, and a pool has a
//! largest size.
//!
//! A [`Protocol`] is a playbook under some [`Rules`], with its worst cases. A [`Search`] is one point of it: a state
//! machine that does no input or output. A [`Screening`] adds the answers so far, and keeps them in a [`Log`].

mod confirmation;
mod follower;
mod groups;
mod log;
mod program;
mod protocol;
mod question;
mod screening;
mod search;
mod tactics;
#[cfg(test)]
mod tests;
mod worst_case;

pub use log::Log;
pub use program::Program;
pub use protocol::{Protocol, Rules};
pub use question::{Purpose, Test};
pub use screening::Screening;
pub use search::{Next, Refusal, Search};
