//! The search for loose states and cliques.
//!
//! Fitted on: the cliques K500 and K550 in 12 tests and K900 in 13, K384 in 11, and wide parts in 10 tests.

use crate::model::Budget;
use crate::work::Work;

/// The number of tests of a model. Its LP rests on exact limits, and its tables are still small.
pub const MODEL_LEVEL: Budget = 8;

/// Whether a state is first tried as a loose one. Below ten tests the full tables cost little. Many parts are
/// each too small for a model.
pub fn is_worth_scaling(parts: usize, budget: Budget) -> bool {
    budget >= 10 && parts <= 8
}

/// The factor by which one test more lets both shores grow.
/// Fitted on: the diagonal of the frontiers, from 33:32 in seven tests to 95:94 in nine.
pub const SHORE_GROWTH: f32 = 1.71;

/// The forecast of a frontier relates n(k+1, m times this) to n(k,m).
/// Fitted on: not recorded.
pub const NARROW_GROWTH: f64 = 1.5;

/// A cut of a model is no use if a child has this load or more.
pub const LOOSE_LOAD: f32 = 0.96;

/// The work for the LP of a model of this scale. The few models near the root get the most.
pub fn model_lp_work(scale: f32) -> Work {
    Work::millis(4).scaled(f64::from(scale * scale))
}

/// The work for the LP of each child of a model's cut.
pub const MODEL_CHILD_LP_WORK: Work = Work::micros(500);

/// The load that a model's cuts may have rises in steps of this, until there are some.
pub const MODEL_LOAD_STEP: f32 = 0.01;

/// How many cuts of a model are enlarged and polished.
pub const MODEL_CUTS: usize = 4;

/// How many of those are tried.
pub const SCALED_CUTS: usize = 3;

/// The score of a cut adds up its children's loads to this power.
pub const SCALED_SCORE_POWER: i32 = 32;

/// The work of each thread for a child of `MODEL_LEVEL` tests.
pub const SCALED_LEAF_WORK: Work = Work::millis(200);

/// How many cuts may fail in one attempt. Each test more triples the cuts that a strategy needs.
pub fn scaled_failures(budget: Budget) -> u32 {
    3u32.pow(budget.saturating_sub(MODEL_LEVEL + 1))
}

/// A clique counts as overloaded from this multiple of the threshold that `SHORE_GROWTH` forecasts.
pub const OVERLOADED_CLIQUE: f32 = 1.08;

/// The threshold of this budget is computed, and those above it are forecast.
pub const FORECAST_FROM: Budget = 6;

/// The work for the LP of a mixed child of an overloaded clique. Each test more makes a table about eight times as dear.
pub fn coarse_lp_work(budget: Budget) -> Work {
    Work::millis(20) * 8u64.pow(budget.saturating_sub(MODEL_LEVEL))
}
