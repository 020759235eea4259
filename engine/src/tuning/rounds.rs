//! How the search of one state is divided into rounds, and how much work each child gets.
//!
//! Fitted on: states of nine tests near the boundary of solvability; their list is not recorded. The
//! number of rounds was judged by the time for K192,136.

use crate::model::Budget;
use crate::work::Work;

/// Whether so few states like this one are solvable that its cuts are all admitted in one round. More parts pack
/// better, so they stay solvable up to a higher load.
/// Fitted on, for the loads above 0.968: the states of the strategy for K329, which lie just below them.
pub fn is_doomed(parts: usize, budget: Budget, load: f32) -> bool {
    load > match (parts, budget) {
        (5.., 6) => 0.984,
        (5.., 7) => 0.987,
        (3..=4, 8) => 0.975,
        (2, 9) => 0.972,
        _ => 0.968,
    }
}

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
/// Fitted on: 18 solvable cells of the nine-test frontier, K192,136 and K329. With one or two parts a margin loses.
pub fn pure_margin(parts: usize, budget: Budget, load: f32) -> f32 {
    match (parts, budget) {
        _ if is_doomed(parts, budget, load) => 0.0,
        (5.., 7) => 0.018,
        (3..=4, 8) => 0.022,
        (3.., 6..) => 0.01,
        _ => 0.0,
    }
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

/// Whether a pure child is first refuted through a lighter state inside it. At six tests that saves no time.
/// Fitted on, like the next two: `85:83,106:55` in nine tests, and two of the four-part states below `81:81,111:56`.
pub fn is_lightened(parts: usize, budget: Budget) -> bool {
    (3..=4).contains(&parts) && budget == 7
}

/// The least load of that state. At 0.968 the nogoods are a third fewer, and the search takes half as long again.
pub const LIGHTENED_LOAD: f64 = 0.975;

/// The work for that state.
pub const LIGHTENED_WORK: Work = Work::millis(3);

/// Below this budget a search is too short for threads to keep out of each other's way.
/// Fitted on: not recorded.
pub const THREADS_AVOID_EACH_OTHER_FROM: Budget = 5;

/// The work between two looks at the clock and at the other threads. Fitted on: not recorded.
pub const POLL_INTERVAL: Work = Work::micros(200);
