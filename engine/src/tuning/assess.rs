//! When the LP of a state is solved, and how closely.
//!
//! Fitted on: not recorded, except that the closer look at high levels was judged by the time for K192,136.

use super::Parameters;
use crate::model::Budget;
use crate::work::Work;

/// From this budget on, states are few and dear enough for a close LP.
pub const HIGH_LEVEL: Budget = 8;

/// Whether a pure child of this load is searched before the LPs of the other children are solved.
/// Fitted on: the refutations of K96,94 and K113,80 in nine tests, where it saves a third of the LPs.
pub fn is_quickly_refuted(load: f32, budget: Budget) -> bool {
    budget <= 6 && load > 0.975
}

/// The work after which the load of a state has all but converged: 1 ms up to seven tests, eight times
/// as much for each test more, and no more than at ten.
pub fn work_to_converge(budget: Budget) -> Work {
    Work::millis(1) * 8u64.pow(budget.saturating_sub(7).min(3))
}

/// Before a child of a high level is searched, its LP gets one part in this many of that work.
pub const CHILD_WORK_PER_LP_WORK: u64 = 32;

/// An LP is solved again only if it is offered at least this many times the work that it has had.
pub const REASSESS_FACTOR: u64 = 2;

/// A state below this load needs no better functions. The pools under a high level may be all but empty,
/// so a low load means less there.
pub fn plainly_easy_load(budget: Budget) -> f64 {
    if budget <= 6 { 0.8 } else { 0.4 }
}

/// The gap between the LP's bounds that may stay at its first solve.
pub fn first_gap(budget: Budget) -> f64 {
    if budget >= HIGH_LEVEL { 0.0003 } else { 0.001 }
}

/// The gap that may stay once the load is known to be about `load`. It shrinks as the load nears 1,
/// where a small gain is a refutation.
pub fn gap_at(load: f64) -> f64 {
    ((1.0 - load).abs() / 4.0).max(2e-5)
}

/// One solve of the LP ends at this load: a higher one refutes no better.
pub const AMPLY_REFUTING_LOAD: f64 = 1.005;

/// A load above this is expected to stay above 1 when the weights are rounded to integers.
pub const REFUTING_LOAD: f64 = 1.0002;

/// An LP has converged after this many descents in a row that found no better function.
pub const MOST_IDLE_DESCENTS: u32 = 200;

/// When the load itself is the question: the gap for the LPs of the levels below.
pub const REPORTED_LOAD_GAP: f64 = 2e-4;

/// When the load itself is the question: the gap for its own LP, and the least rise that counts as one.
pub const REPORTED_LOAD_STEP: f64 = REPORTED_LOAD_GAP / 10.0;

/// When the load itself is the question: the descents in a row without a rise after which it is reported.
pub const REPORTED_LOAD_IDLE_DESCENTS: u32 = 100;

/// When the load itself is the question: the work after which it is reported anyway.
pub const REPORTED_LOAD_WORK: Work = Work::seconds(2);

impl Parameters {
    /// The gain in load for which a state's LP adds a function to the pool. Low levels meet so many states
    /// that only a clear gain earns one.
    pub(crate) fn gain_worth_a_function(&self, budget: Budget) -> f64 {
        if budget >= HIGH_LEVEL { 0.001 } else { self.function_gain }
    }

    /// The mean number of times that an LP asks the level below for better functions, even with no work to spare.
    pub(crate) fn mean_descents(&self, budget: Budget) -> f64 {
        match budget {
            ..=5 => 0.08,
            6 => self.descents_at_6,
            7 => self.descents_at_7,
            8 => self.descents_at_8,
            _ => self.descents_above,
        }
    }
}
