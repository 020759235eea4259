//! How hard a finished proof is shrunk.
//!
//! Fitted on: the refutation of K113,80 in nine tests. Several times the work, in any of these, gains under 2%.

use crate::model::Budget;
use crate::work::Work;

/// Steps of higher budget are few, and their tables large. They keep their hints.
pub const HIGHEST_SHRUNK_BUDGET: Budget = 8;

/// How many times the refuted states of a budget are merged into cores one item smaller. At seven tests no core
/// was found that paid.
pub fn core_rounds(budget: Budget) -> usize {
    if (4..=6).contains(&budget) { 6 } else { 0 }
}

/// The work for refuting one core.
pub const CORE_WORK: Work = Work::micros(400);

/// A state that holds this many cores calls for no more.
pub const CORES_FOR_A_STATE: u32 = 2;

/// The work for finding new hints for a step that has this many.
pub fn reproving_work(hints: usize) -> Work {
    Work::micros(500) * (4 + hints as u64)
}

/// If a walk through a step's cuts costs no more than this, it is tried without each hint in turn.
pub const MOST_WORK_OF_THINNED_WALK: Work = Work::micros(500);

/// The most that a walk may cost without one hint, if it took `work` with all. The verifier pays likewise.
pub fn work_with_fewer_hints(work: Work) -> Work {
    work * 2 + Work::micros(20)
}

/// The compressed size of one citation.
pub const BYTES_OF_HINT: f32 = 1.5;

/// The compressed size of a step with so many hints, whose refuted states take `below` and are often shared.
pub fn bytes_of_step(hints: usize, below: f32) -> f32 {
    8.0 + BYTES_OF_HINT * hints as f32 + 0.3 * below
}
