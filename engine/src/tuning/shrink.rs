//! How hard a finished proof is shrunk.
//!
//! Fitted on: the refutation of K113,80 in nine tests. Several times the work, in any of these, gains under 2%.

use crate::work::Work;

/// How many times the refuted states of a budget are merged into cores one item smaller.
pub const CORE_ROUNDS: usize = 6;

/// The work for one try at saving bytes: refuting a core, finding a hint, or walking through the cuts without one.
pub const SHRINKING_WORK: Work = Work::micros(500);

/// The compressed size of one citation.
pub const BYTES_OF_HINT: f32 = 1.5;

/// The compressed size of a step with so many hints, whose refuted states take `below` and are often shared.
pub fn bytes_of_step(hints: usize, below: f32) -> f32 {
    8.0 + BYTES_OF_HINT * hints as f32 + 0.3 * below
}
