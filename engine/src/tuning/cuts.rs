//! The enumeration of one state's cuts.
//!
//! Fitted on: not recorded, except where a constant says otherwise.

use crate::work::Work;

/// How many of the best functions of a state's own level its enumeration starts with.
pub const STARTING_FUNCTIONS: usize = 4;

/// How many of those go to a solver that has to write each one out.
pub const DELEGATED_FUNCTIONS: usize = 2;

/// A solver's work is charged at one part in this many. It takes that much longer than the enumeration for the
/// same cuts, and the work of a child is fitted to the enumeration.
/// Fitted on: `cut` at full depth on six tight states of six to nine tests, K56,55 and K95,94 among them. From
/// 2 to 8 the time varies no more than it does by chance.
pub const SOLVER_WORK_PER_WORK: u64 = 8;

/// Past this many lanes, new ones overwrite old ones.
pub const MOST_LANES: usize = 1024;

/// The first lanes, which are never overwritten.
pub const LASTING_LANES: usize = 128;

/// The blocks of lanes that sieve a branch with this many open parts. Early on, the later lanes drop little.
/// Fitted on, like the next: K113,80 in nine tests, and 34 refutations of six to eight parts.
pub fn sieved_blocks(open_parts: usize) -> usize {
    if open_parts >= 3 { 4 } else { usize::MAX }
}

/// Whether one part has lost enough options for the others to be sieved again. The time hardly depends on it.
pub fn is_worth_another_turn(dropped: usize, kept: usize) -> bool {
    4 * dropped > kept
}

/// The blocks of lanes by which options are ordered. Later lanes hardly change the order.
pub const SCORED_BLOCKS: usize = 4;

/// A group of at most this many options is not halved again.
/// Fitted on, like the next: the refutation of K95,95 in nine tests.
pub const LARGEST_PROBED_GROUP: usize = 2;

/// The blocks of lanes that a probe uses. With all of them, the groups that survive cost more than is saved.
pub const PROBED_BLOCKS: usize = 2;

/// In an option's score, a later part counts as this mix of its mean option and, for the rest, its cheapest.
pub const SCORE_WEIGHT_OF_MEAN: f32 = 0.5;

/// A score adds up the lanes' loads, each squared this many times: the more, the closer to their maximum.
pub const SCORE_SQUARINGS: u32 = 5;

/// A branch gets an LP only while this many parts are still to be chosen.
pub const BRANCH_LP_OPEN_PARTS: usize = 3;

/// The gap between the bounds of a branch's LP that may stay.
pub const BRANCH_LP_GAP: f64 = 0.001;

/// A branch's LP ends this far above the admitted load: the branch is closed.
pub const BRANCH_LP_MARGIN_ABOVE: f64 = 0.01;

/// It also ends this far below the admitted load, and its inequality is then not worth a lane.
pub const BRANCH_LP_MARGIN_BELOW: f64 = 0.02;

/// The running mean of the work on one branch, after one more that took `latest`.
pub fn recent_branch_work(mean: Work, latest: Work) -> Work {
    (mean * 3 + latest) / 4
}
