//! How the search of one state is divided into rounds, and how much work each child gets.
//!
//! Fitted on: states of nine tests near the boundary of solvability; their list is not recorded.

use std::ops::RangeInclusive;

use crate::model::Budget;
use crate::work::Work;

/// However many parts a state has, no more than half of those with this load are taken to be solvable.
pub const HIGHEST_BOUNDARY: f32 = 0.997;

/// The usual share of the pure children in the weight of a state's best function.
pub const USUAL_PURE_SHARE: f32 = 0.35;

/// The least rise of the admitted load from one round to the next.
pub const LEAST_LOAD_STEP: f32 = 0.002;

/// A round that would admit this load admits every load.
pub const NEARLY_FULL_LOAD: f32 = 0.999;

/// A state on which one visit spent `tried` in vain is entered again only with more work than this.
/// Fitted on: not recorded.
pub fn work_worth_a_retry(tried: Work) -> Work {
    tried + tried / 2
}

/// The numbers of parts of the pure children that are first refuted through a lighter state inside them.
/// Fitted on, like the next: `85:83,106:55` in nine tests, and two of the four-part states below `81:81,111:56`.
pub const LIGHTENED_PARTS: RangeInclusive<usize> = 3..=4;

/// The work for that state.
pub const LIGHTENED_WORK: Work = Work::millis(3);

/// Below this budget a search is too short for threads to keep out of each other's way.
/// Fitted on: not recorded.
pub const THREADS_AVOID_EACH_OTHER_FROM: Budget = 5;

/// The work between two looks at the clock and at the other threads. Fitted on: not recorded.
pub const POLL_INTERVAL: Work = Work::micros(200);
