//! How the search of one state is divided into rounds, and how much work each child gets.
//!
//! Fitted on: states of nine tests near the boundary of solvability; their list is not recorded. The
//! number of rounds was judged by the time for K192,136.

use crate::model::Budget;
use crate::work::Work;

/// Few states above this load are solvable, so their cuts are all admitted in one round.
pub const DOOMED_LOAD: f32 = 0.968;

/// The number of rounds in which the admitted load rises from a state's own load to 1.
pub fn rounds(budget: Budget) -> u8 {
    match budget {
        ..=5 => 1,
        6 => 6,
        _ => 16,
    }
}

/// How much heavier than they are the pure children of a state count, while a strategy is likely. They have half
/// the parts of the mixed child, and so pack worse at equal load.
/// Fitted on: 18 solvable cells of the nine-test frontier, and K192,136. With one or two parts a margin loses.
pub fn pure_margin(parts: usize, budget: Budget, load: f32) -> f32 {
    if parts >= 3 && budget >= 6 && load <= DOOMED_LOAD { 0.01 } else { 0.0 }
}

/// The usual share of the pure children in the weight of a state's best function.
pub const USUAL_PURE_SHARE: f32 = 0.35;

/// The least rise of the admitted load from one round to the next.
pub const LEAST_LOAD_STEP: f32 = 0.002;

/// A round that would admit this load admits every load.
pub const NEARLY_FULL_LOAD: f32 = 0.999;

/// The work for a child that a round only just admits: 4 ms under a state of six tests, and four times as
/// much for each test more. A state with a single round gives ten times that.
pub fn work_of_admitted_child(budget: Budget, is_single_round: bool) -> Work {
    let boost = if is_single_round { 10.0 } else { 1.0 };
    Work::millis(4).scaled(4f64.powi(budget as i32 - 6) * boost)
}

/// Each round multiplies the work of the children admitted before by this. Equal work for all was
/// measured and is slower: strategies lie among the lightest few cuts.
pub const CHILD_WORK_GROWTH: f64 = 3.0;

/// A state on which one visit spent `tried` in vain is entered again only with more work than this.
/// Fitted on: not recorded.
pub fn work_worth_a_retry(tried: Work) -> Work {
    tried + tried / 2
}

/// Whether the walks through a state's cuts go on from each other. With fewer parts the time goes into the
/// children, and the memo has those.
pub fn keeps_headway(parts: usize, budget: Budget) -> bool {
    parts >= 5 && budget >= 6
}

/// Below this budget a search is too short for threads to keep out of each other's way.
/// Fitted on: not recorded.
pub const THREADS_AVOID_EACH_OTHER_FROM: Budget = 5;

/// The work between two looks at the clock and at the other threads. Fitted on: not recorded.
pub const POLL_INTERVAL: Work = Work::micros(200);
